import { SheetCell } from '../convert/sheet-cell';
import { type Doubt, doubtOf } from '../doubts';
import type { PlannedColumn } from '../plan/plan';

const POINT_BEFORE_THREE_DIGITS = /^[^\d.]*[1-9]\d{0,2}\.\d{3}\D*$/;
const SCIENTIFIC = /^\D*\d(?:[.,](\d*))?e\+?(\d+)\D*$/i;
/** Below this, people write `1e6` themselves. A spreadsheet does so for long numbers, or in a narrow column. */
const MIN_ROUNDED_EXPONENT = 7;
const NOT_OF_A_UNIT = /[\p{Nd}\p{Cf}\s.,'’٫٬()（）+\-−–%]|(?<=\d)e(?=[+-]?\d)/giu;

/** The units that a column has shown. */
export class ColumnUnits {
  first: string | undefined;
  /** The units that raise no doubt: none, `%`, and the names of the first unit. */
  readonly same = new Set(['', '%']);
}

/** Watches the cells of one column of numbers, after its codec has read them. */
export class NumberDoubts {
  /** Whether a cell such as `1.250` is in doubt, so that no fast reader may read it. */
  readonly doubtsPoint: boolean;
  private readonly isWhole: boolean;
  private readonly checksUnits: boolean;

  constructor(
    private readonly column: PlannedColumn,
    colSep: string | undefined,
    private readonly units = new ColumnUnits(),
  ) {
    this.isWhole = column.type === 'integer' || column.type === 'bigint';
    // Only a locale reads a currency sign, and the keys of an enum are no units.
    this.checksUnits = (column.locale !== undefined || column.auto !== undefined) && !column.options.enum;
    // Under 'auto', only a comma between the cells speaks for a decimal point.
    const isUnproved = column.auto !== undefined && colSep !== undefined && colSep !== ',';
    this.doubtsPoint = column.locale === undefined && (this.isWhole || colSep === ';' || isUnproved);
  }

  /** The doubt about a cell, if there is one. */
  about(cell: unknown): Doubt | undefined {
    if (cell instanceof SheetCell) return this.unitDoubt(cell.unit ?? '');
    if (typeof cell !== 'string') return undefined;
    if (this.doubtsPoint && POINT_BEFORE_THREE_DIGITS.test(cell))
      return doubtOf('doubtful-point', { text: cell });
    if (this.isWhole && isRounded(cell)) return doubtOf('rounded-number', { text: cell });
    return this.checksUnits ? this.unitDoubt(cell.replace(NOT_OF_A_UNIT, '')) : undefined;
  }

  private unitDoubt(unit: string): Doubt | undefined {
    if (this.units.same.has(unit) || this.column.steps.length > 0) return undefined;
    const first = (this.units.first ??= unit);
    if (!areOneCurrency(unit, first) && !areOneCurrency(first, unit))
      return doubtOf('mixed-units', { unit, first });
    this.units.same.add(unit);
    return undefined;
  }
}

function isRounded(text: string): boolean {
  const [, fraction = '', exponent] = SCIENTIFIC.exec(text) ?? [];
  return Number(exponent) >= MIN_ROUNDED_EXPONENT && fraction.length < Number(exponent);
}

/** `EUR` is `€`, and `USD` is `$`. */
function areOneCurrency(code: string, sign: string): boolean {
  if (code.normalize('NFKC') === sign.normalize('NFKC')) return true;
  if (!/^[A-Z]{3}$/.test(code)) return false;
  const format = new Intl.NumberFormat('en', {
    style: 'currency',
    currency: code,
    currencyDisplay: 'narrowSymbol',
  });
  return format.formatToParts(1).some(({ type, value }) => type === 'currency' && value === sign);
}
