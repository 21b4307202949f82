import { FormattedNumber } from '../writable-cells';
import { DAY_AND_TIME_FORMAT, type SheetColumn, type SheetValue, SpecialCell } from './sheet-values';

// All lengths are in the width of a digit, as Excel's are.
const [MIN_WIDTH, MAX_WIDTH, MARGIN] = [8, 80, 2];
const [BOLD, CAPITAL, IDEOGRAPH] = [1.1, 1.25, 2];
const FIRST_IDEOGRAPH = 0x2e80;
/** For a column of unknown type: enough for a date with a time, and so for any number. */
const ROOM_FOR_ANYTHING = DAY_AND_TIME_FORMAT.length;
const MAX_NAME_LENGTH = 11;
const DROP_DOWN_MARGIN = 1;
const FILTER_BUTTON = 2;

/** Finds how wide each column must be. A number or a date that does not fit shows as `###`. */
export class ColumnWidths {
  private readonly lengths: number[];
  private readonly dateLengths = new Map<string, number | undefined>();

  constructor(private readonly columns: readonly SheetColumn[]) {
    this.lengths = columns.map(({ format = '', choices = [] }) =>
      choices.reduce<number>(
        (most, choice) => Math.max(most, this.lengthOf(choice) + DROP_DOWN_MARGIN),
        this.dateLength(format) ?? 0,
      ),
    );
  }

  measure(cells: readonly (SheetValue | SpecialCell)[], isHeader: boolean): void {
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index];
      const own = this.lengthOf(cell instanceof SpecialCell ? cell.value : cell);
      const length = isHeader ? own * BOLD + FILTER_BUTTON : own;
      this.lengths[index] = Math.max(this.lengths[index] ?? 0, length);
    }
  }

  /** With `leavesRoom`, also for values that have not been measured. */
  widths(leavesRoom: boolean): number[] {
    return this.lengths.map((length, index) => {
      const room = leavesRoom ? (this.columns[index]?.room ?? ROOM_FOR_ANYTHING) : 0;
      return Math.ceil(Math.min(Math.max(length, room, MIN_WIDTH), MAX_WIDTH)) + MARGIN;
    });
  }

  private lengthOf(cell: SheetValue): number {
    if (typeof cell === 'string') return textLength(cell);
    if (!(cell instanceof FormattedNumber)) return String(cell ?? '').length;
    const { value, format } = cell;
    const whole = Math.round(format.endsWith('%') ? value * 100 : value);
    return this.dateLength(format) ?? String(whole).length + format.length;
  }

  private dateLength(format: string): number | undefined {
    if (!this.dateLengths.has(format)) this.dateLengths.set(format, longestDate(format));
    return this.dateLengths.get(format);
  }
}

function textLength(text: string): number {
  let length = 0;
  for (let index = 0; index < text.length && length < MAX_WIDTH; index++) {
    const code = text.charCodeAt(index);
    if (code >= FIRST_IDEOGRAPH) length += IDEOGRAPH;
    else length += code > 0x7f || (code >= 0x40 && code <= 0x5a) ? CAPITAL : 1;
  }
  return length;
}

/** `undefined` if the format is not that of a date or a time. */
function longestDate(format: string): number | undefined {
  if (!/[yh]/.test(format)) return undefined;
  const shown = format.replace(/\\(.)|([dmhs])\2*/g, (field, literal?: string) => {
    if (literal !== undefined) return literal;
    return '0'.repeat(field.length > 3 ? MAX_NAME_LENGTH : field.length === 3 ? 5 : 2);
  });
  return textLength(shown);
}
