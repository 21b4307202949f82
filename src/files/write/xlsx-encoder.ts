import type { CellObject } from '@e965/xlsx';
import { SourceError } from '../../errors';
import { DAY } from '../../workbook/cells/date-cell';
import { sheetJs } from '../../workbook/sheetjs';
import type { RowEncoder, WritableCell } from './writable-cells';

const [MOST_ROWS, MOST_COLUMNS, LONGEST_TEXT] = [1_048_576, 16_384, 32_767];
/** Excel keeps 15 digits. */
const LARGEST_EXACT = 10n ** 15n - 1n;
const EPOCH = Date.UTC(1899, 11, 30);
/** Programs disagree on the serial numbers of earlier days, and have none for later ones. */
const [FIRST_DATE, END_OF_DATES] = [Date.UTC(1900, 2, 1), Date.UTC(10_000, 0, 1)];
// What XML cannot hold or would normalise, and text that only looks like an escape.
// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[\da-f]{4})/gi;

/** Gathers rows into a workbook of one sheet. Text goes into text cells, which a spreadsheet never runs. */
export class XlsxEncoder implements RowEncoder {
  private readonly xlsx = sheetJs();
  private readonly rows: (CellObject | undefined)[][] = [];
  private width = 0;

  constructor(private readonly sheetName: string) {}

  add(cells: readonly WritableCell[], line: number): string {
    if (line > MOST_ROWS) throw tooLarge(`${MOST_ROWS} rows`, line);
    if (cells.length > MOST_COLUMNS) throw tooLarge(`${MOST_COLUMNS} columns`, line);
    const row = cells.map((cell) =>
      cell === null || cell === undefined || cell === '' ? undefined : cellOf(cell, line),
    );
    if (row.length > this.width) {
      // A sheet is only as wide as its cells, and positions counted from the end depend on that.
      row[row.length - 1] ??= { t: 's', v: '' };
      this.width = row.length;
    }
    this.rows.push(row);
    return '';
  }

  end(): Uint8Array {
    const { xlsx, rows } = this;
    if (rows.length === 0) rows.push([]);
    const last = { r: rows.length - 1, c: Math.max(this.width - 1, 0) };
    const sheet = { '!data': rows as CellObject[][], '!ref': xlsx.utils.encode_range({ r: 0, c: 0 }, last) };
    const workbook = { SheetNames: [this.sheetName], Sheets: { [this.sheetName]: sheet } };
    return xlsx.write(workbook, {
      type: 'buffer',
      bookType: 'xlsx',
      bookSST: true,
      compression: true,
    }) as Buffer;
  }
}

function cellOf(cell: NonNullable<WritableCell>, line: number): CellObject {
  if (typeof cell === 'number') return { t: 'n', v: cell };
  if (typeof cell === 'boolean') return { t: 'b', v: cell };
  if (typeof cell === 'bigint') {
    const isExact = cell >= -LARGEST_EXACT && cell <= LARGEST_EXACT;
    return isExact ? { t: 'n', v: Number(cell), z: '0' } : cellOf(String(cell), line);
  }
  if (typeof cell === 'object') return dateCellOf(cell);
  const text = cell.replace(NEEDS_ESCAPE, escape);
  if (text.length <= LONGEST_TEXT) return { t: 's', v: text };
  throw tooLarge(`${LONGEST_TEXT} characters in a cell, where a control code counts as 7`, line);
}

function dateCellOf(date: Date): CellObject {
  const time = date.getTime();
  if (time < FIRST_DATE || time >= END_OF_DATES) return { t: 's', v: date.toISOString() };
  return { t: 'n', v: (time - EPOCH) / DAY, z: time % DAY === 0 ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss' };
}

function escape(character: string): string {
  return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
}

function tooLarge(limit: string, line: number): SourceError {
  return new SourceError('limit', `an xlsx sheet holds at most ${limit}; write CSV instead`, { line });
}
