import { numeralsOf } from '../convert/numbers/numerals';
import { GroupedNumber, SHEET_DIGITS, SheetCell } from '../convert/sheet-cell';
import { type Doubt, doubtOf } from '../doubts';
import type { PlannedColumn } from '../plan/plan';
import type { Findings } from '../rows/source';

const POINT_BEFORE_THREE_DIGITS = /^[^\d.]*[1-9]\d{0,2}\.\d{3}\D*$/;
const SCIENTIFIC = /^\D*\d(?:[.,](\d*))?e\+?(\d+)\D*$/i;
/** Below this, people write `1e6` themselves. A spreadsheet does so for long numbers, or in a narrow column. */
const MIN_ROUNDED_EXPONENT = 7;
const NOT_OF_A_UNIT = /[\p{Nd}\p{Cf}\s.,'’٫٬()（）+\-−–%]|(?<=\d)e(?=[+-]?\d)/giu;

const CUT_ID = /^\d(?:[.,]\d+)?E\+\d\d$/;

/** Excel's errors in English, German, French, Spanish, Italian, Portuguese, Dutch, the Nordic languages, Polish, Czech, Hungarian, Turkish and Russian. */
const ERROR_NAMES = new Set(
  (
    'N/A REF VALUE NAME NUM NULL DIV/0 SPILL CALC FIELD BLOCKED GETTING_DATA NV BEZUG WERT ZAHL ÜBERLAUF VALEUR NOM NOMBRE NUL ' +
    'N/D VALOR NULO RIF VALORE NOME NULLO NÚM N/B VERW WAARDE NAAM GETAL LEEG DEEL/0 DELING.DOOR.0 SAKNAS REFERENS VÄRDEFEL ' +
    'NAMN OGILTIGT SKÄRNING DIVISION/0 I/T REFERENCE VÆRDI VERDI NAVN PUUTTUU VIITTAUS ARVO NIMI LUKU JAKO/0 ADR ARG NAZWA ' +
    'LICZBA DZIEL/0 NENÍ_K_DISPOZICI ODKAZ HODNOTA NÁZEV ČÍSLO DĚLENÍ_NULOU HIÁNYZIK HIV ÉRTÉK NÉV SZÁM ZÉRÓOSZTÓ ' +
    'YOK BAŞV DEĞER AD SAYI SAYI/0 Н/Д ССЫЛКА ЗНАЧ ИМЯ ЧИСЛО ПУСТО ДЕЛ/0'
  ).split(' '),
);
/** Only the words for "not available" end without `!` or `?`. Any other would be a hashtag. */
const BARE_ERROR = /^(?:.\/.|NV|YOK|SAKNAS|HIÁNYZIK|\S+_\S+)$/;
const BRACKETS = ['()', '[]', '{}'];
/** A backslash that ends a path, as in `C:\` or `a\b\`, escapes nothing. */
const ENDS_WITH_ESCAPE = /^[^\\]*(?<!:)\\$/;

/** What the cells of a column have shown so far. */
export class ColumnHistory {
  firstUnit: string | undefined;
  /** The units that raise no doubt: none, `%`, and the names of the first unit. */
  readonly sameUnits = new Set(['', '%']);
  hasText = false;
  /** The first date or time of a sheet's text column. */
  firstDate: { line: number; column: number; value: string } | undefined;
}

/** Watches the cells of one column of numbers, after its codec has read them. */
export class NumberDoubts {
  /** Whether a cell such as `1.250` is in doubt, so that no fast reader may read it. */
  readonly doubtsPoint: boolean;
  private readonly isWhole: boolean;
  private readonly checksUnits: boolean;

  constructor(
    private readonly column: PlannedColumn,
    { dialect, holdsCsvText }: Findings,
    private readonly history: ColumnHistory,
  ) {
    this.isWhole = column.type === 'integer' || column.type === 'bigint';
    // Only a locale reads a currency sign, and the keys of an enum are no units.
    this.checksUnits = (column.locale !== undefined || column.auto !== undefined) && !column.options.enum;
    // Semicolons between the cells speak for a decimal comma. Under 'auto', only commas there speak for a point.
    const colSep = dialect?.colSep ?? ',';
    const mayMeanComma = holdsCsvText || colSep === ';' || (column.auto !== undefined && colSep !== ',');
    this.doubtsPoint = column.locale === undefined && (this.isWhole || mayMeanComma);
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
    if (this.history.sameUnits.has(unit) || this.column.steps.length > 0) return undefined;
    const first = (this.history.firstUnit ??= unit);
    if (!areOneCurrency(unit, first) && !areOneCurrency(first, unit))
      return doubtOf('mixed-units', { unit, first });
    this.history.sameUnits.add(unit);
    return undefined;
  }
}

/**
 * The doubt about a trimmed cell of a text column, if there is one. A sheet has error cells of their own, so its text
 * is meant as text. The fast paths leave text to this if it starts with `#` or has a `+` third from its end.
 */
export function textDoubt(cell: unknown, found: Findings): Doubt | undefined {
  if (cell instanceof SheetCell)
    return isRoundedBySheet(cell) ? doubtOf('rounded-code', { text: cell.text }) : undefined;
  if (typeof cell !== 'string') return undefined;
  if (CUT_ID.test(cell) && isRounded(cell)) return doubtOf('rounded-code', { text: cell });
  const hasErrorCells = found.kind === 'workbook' && found.wrapper !== 'markup' && !found.holdsCsvText;
  return !hasErrorCells && isErrorText(cell) ? doubtOf('error-cell', { text: cell }) : undefined;
}

/** Whether this is how a spreadsheet saves an error in a text file. */
export function isErrorText(text: string): boolean {
  const [, name, end] = /^#[¡¿]?([^!?]{2,20})([!?]?)$/.exec(text) ?? [];
  return ERROR_NAMES.has(name) && (end !== '' || BARE_ERROR.test(name));
}

/** A library may store more digits than a spreadsheet or a double keeps, which shows that neither has rounded them. */
function isRoundedBySheet({ kind, text, value }: SheetCell): boolean {
  if (kind !== 'number' || !(Math.abs(value) >= 10 ** SHEET_DIGITS)) return false;
  const digits = text.replace(/\D/g, '');
  if (/^0+$/.test(digits.slice(SHEET_DIGITS))) return true;
  return !Number.isSafeInteger(value) && [String(value), String(BigInt(value))].includes(text);
}

/** The doubt about a cell that `split` takes apart, if there is one. */
export function listDoubt(cell: unknown, separator: string, locale: string | undefined): Doubt | undefined {
  if (typeof cell === 'string')
    return cutsThrough(cell, separator) ? doubtOf('cut-list', { text: cell, separator }) : undefined;
  if (!(cell instanceof SheetCell) || cell.kind !== 'number' || separator.trim() !== ',') return undefined;
  const showsComma =
    cell instanceof GroupedNumber || (cell.text.includes('.') && numeralsOf(locale).marks.decimal === ',');
  return showsComma ? doubtOf('list-as-number', { text: cell.text, separator }) : undefined;
}

function cutsThrough(text: string, separator: string): boolean {
  if (!/["'([{\\]/.test(text) || /["'()[\]{}\\]/.test(separator)) return false;
  if (/^\[(?:".*")?\]$/.test(text)) return true;
  const parts = text.split(separator).map((part) => part.trim());
  const spans = (opens: (part: string) => boolean, closes: (part: string) => boolean): boolean => {
    const first = parts.findIndex(opens);
    return first >= 0 && parts.findLastIndex(closes) > first;
  };
  const count = (part: string, mark: string): number => part.split(mark).length;
  return (
    parts.slice(0, -1).some((part) => ENDS_WITH_ESCAPE.test(part)) ||
    // A quote opens only at the start of a part, so that inches and apostrophes open none.
    ['"', "'"].some((quote) =>
      spans(
        (part) => part.lastIndexOf(quote) === 0,
        (part) => part.endsWith(quote),
      ),
    ) ||
    BRACKETS.some(([open, close]) =>
      spans(
        (part) => count(part, open) > count(part, close),
        (part) => count(part, close) > count(part, open),
      ),
    )
  );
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
