import { GroupedNumber, SHEET_DIGITS, SheetCell } from '../convert/sheet-cell';
import { printable } from '../printable';
import type { Findings } from '../rows/source';
import type { Sink } from '../write/destination';
import { FormattedNumber } from '../write/writable-cells';
import { isSheetName } from '../write/write-options';
import { loadXlsxEncoder } from '../write/xlsx/load-encoder';
import {
  type SheetColumn,
  sheetDate,
  type SheetValue,
  SpecialCell,
  TEXT_FORMAT,
} from '../write/xlsx/sheet-values';
import type { XlsxEncoder } from '../write/xlsx/xlsx-encoder';
import { plainTextOf } from './rejects-csv';
import type { ReadRow, RejectsFormat } from './rejects-format';

const ERRORS = ['#NULL!', '#DIV/0!', '#VALUE!', '#REF!', '#NAME?', '#NUM!', '#N/A'];
const MAX_PLACES = 30;
const MAX_NOTE_LENGTH = 4000;

/** Writes bad rows as a workbook in which each bad cell is filled. Text stays text, and a typed cell keeps its type. */
export class RejectsWorkbook implements RejectsFormat {
  readonly showsReasons = true;
  private readonly encoder: XlsxEncoder;
  private line: number;
  /** The empty sheets that keep the position which the options name. */
  private placeholders: number;

  constructor(
    sink: Sink,
    { sheet = '', sheetPosition = 0 }: Findings,
    { skipRows, headerHeight, width }: { skipRows: number; headerHeight: number; width: number },
  ) {
    // What is typed into a cell later stays text too.
    const columns: SheetColumn[] = Array.from({ length: width }, () => ({ format: TEXT_FORMAT, room: 0 }));
    if (headerHeight > 0) columns.push({ isNumeric: true, room: 0 }, { format: TEXT_FORMAT });
    const name = isSheetName(sheet) ? sheet : 'Sheet1';
    const hidden = Array.from({ length: sheetPosition }, (_, at) => ({
      name: `(${at + 1})`,
      isHidden: true,
    }));
    const layout = { headerLine: headerHeight > 0 ? skipRows + headerHeight : 0, columns };
    this.encoder = new (loadXlsxEncoder())(sink, [...hidden, { name, layout }]);
    this.placeholders = sheetPosition;
    this.line = skipRows;
  }

  async write(
    cells: readonly unknown[],
    notes: readonly string[],
    marked: ReadonlySet<number | undefined> = new Set(),
  ): Promise<void> {
    await this.reachSheet();
    const row = cells.map((cell, index) => {
      const isError = cell instanceof SheetCell && cell.kind === 'error';
      const value = isError ? (ERRORS.includes(cell.text) ? cell.text : '#VALUE!') : sheetCellOf(cell);
      return isError || marked.has(index) ? new SpecialCell(value, marked.has(index), isError) : value;
    });
    const noted = notes.map((note, at) =>
      at === 0 && /^\d+$/.test(note) ? Number(note) : note.slice(0, MAX_NOTE_LENGTH),
    );
    await this.encoder.add([...row, ...noted], this.line + 1);
    this.line++;
  }

  cellsOf({ cells }: ReadRow): unknown[] {
    return [...cells];
  }

  async end(): Promise<void> {
    await this.reachSheet();
    await this.encoder.end();
  }

  destroy(): void {
    this.encoder.destroy();
  }

  private async reachSheet(): Promise<void> {
    for (; this.placeholders > 0; this.placeholders--) await this.encoder.nextSheet();
  }
}

/** The cell that reads as this one did. */
function sheetCellOf(cell: unknown): SheetValue {
  if (typeof cell === 'boolean' || Number.isFinite(cell)) return cell as boolean | number;
  if (!(cell instanceof SheetCell)) return plainTextOf(cell);
  const { kind, text, value, unit, places = 0 } = cell;
  if (kind === 'boolean') return value === 1;
  if (kind === 'date') return sheetDate(value, text) ?? text;
  if (kind === 'time') return new FormattedNumber(value, '[hh]:mm:ss', text);
  const zeros = (count: number): string => (count > 0 ? `.${'0'.repeat(Math.min(count, MAX_PLACES))}` : '');
  if (unit === '%') return new FormattedNumber(value, `0${zeros(places)}%`, text);
  const [, whole, fraction = ''] = /^-?(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  // A mask, or more digits than a double has.
  if (whole === undefined || (whole.length > SHEET_DIGITS && !/^0+$/.test(whole.slice(SHEET_DIGITS))))
    return text;
  const digits =
    cell instanceof GroupedNumber ? '#,##0' : '0'.repeat(whole.startsWith('0') ? whole.length : 1);
  const shownUnit = unit && /^[^"\\;]{1,8}$/.test(unit) ? ` "${printable(unit)}"` : '';
  return new FormattedNumber(value, digits + zeros(fraction.length) + shownUnit, text);
}
