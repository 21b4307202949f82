import type { CellObject, ParsingOptions, WorkBook, WorkSheet } from '@e965/xlsx';
import { sheetJs } from '../../platform/libraries';
import type { SheetJs } from '../../platform/library-types';
import { shown } from '../../printable';
import type { Block, Cell, Grid, SheetEntry } from '../book';
import { errorCell, FALSE_CELL, TRUE_CELL } from '../cells';
import { readUint16, writeUint } from '../container/little-endian';
import { brokenStructure, damaged } from '../faults';
import { numberFormat, standardFormatId } from '../number-format';

/** Values and format codes only: SheetJS's own dates and texts depend on the machine's zone, or round. */
export const VALUES_ONLY: ParsingOptions = {
  cellNF: true,
  cellText: false,
  cellHTML: false,
  cellFormula: false,
  cellDates: false,
  nodim: true,
};

const ERRORS: Record<number, string> = {
  0x00: '#NULL!',
  0x07: '#DIV/0!',
  0x0f: '#VALUE!',
  0x17: '#REF!',
  0x1d: '#NAME?',
  0x24: '#NUM!',
  0x2a: '#N/A',
  0x2b: '#GETTING_DATA',
};

/** Makes a call of SheetJS, which throws anything at all for a damaged file. Keep our own code out of `call`. */
export function callSheetJs<Result>(call: (xlsx: SheetJs) => Result): Result {
  const xlsx = sheetJs();
  try {
    return call(xlsx);
  } catch (cause) {
    throw brokenStructure(cause);
  }
}

/** The sheets of a workbook that SheetJS has read. */
export function sheetsOf({ SheetNames, Sheets, Workbook }: WorkBook): SheetEntry[] {
  const hidden = new Set(Workbook?.Sheets?.filter(({ Hidden }) => Hidden).map(({ name }) => name));
  return SheetNames.map((name) => ({
    name: String(name),
    isHidden: hidden.has(name),
    hasCells: (Sheets[name]?.['!type'] ?? 'sheet') === 'sheet',
  }));
}

/** What a format's own reader knows about a workbook. */
interface WorkbookQuirks {
  isFromLibreOffice?: boolean;
  /** Corrects each string and format code. */
  readText?: (text: string) => string;
}

/** One sheet of a workbook that SheetJS has read. */
export function gridOf(
  workbook: WorkBook,
  position: number,
  { isFromLibreOffice, readText = String }: WorkbookQuirks = {},
): Grid {
  const name = workbook.SheetNames[position];
  // SheetJS leaves out a sheet that it fails on.
  const sheet = workbook.Sheets[name] as WorkSheet | undefined;
  if (typeof sheet !== 'object' || !sheet) throw damaged(`its sheet ${shown(name)} cannot be read`);
  const system = workbook.Workbook?.WBProps?.date1904 ? 1904 : isFromLibreOffice ? 1899 : 1900;
  const readers = new Map<string, (value: number) => Cell>();
  const blocks: Block[] = [];

  function cellOf({ t: type, v: value, z }: CellObject): Cell {
    if (type === 's') return readText(value as string);
    if (type === 'b') return value ? TRUE_CELL : FALSE_CELL;
    if (type !== 'n') return errorCell(ERRORS[value as number] ?? '#ERROR!');
    const format = String(z ?? '');
    let read = readers.get(format);
    if (!read) readers.set(format, (read = numberFormat(readText(format), system).read));
    return read(value as number);
  }

  forEachCell(sheet, (row, column, cell) => {
    if (cell.t === 'z') return;
    blocks.push({ top: row, left: column, bottom: row, right: column, cell: cellOf(cell) });
  });
  const merges = (sheet['!merges'] ?? []).map(({ s, e }) => ({
    top: s.r,
    left: s.c,
    bottom: e.r,
    right: e.c,
  }));
  const hiddenRows = Object.entries(sheet['!rows'] ?? []).flatMap(([row, { hidden }]) =>
    hidden ? { top: Number(row), bottom: Number(row) } : [],
  );
  return { blocks, merges, hiddenRows };
}

/** Iterates by keys, since neither the declared size nor the length of a sparse array says what is there. */
function forEachCell(sheet: WorkSheet, visit: (row: number, column: number, cell: CellObject) => void): void {
  const rows = sheet['!data'];
  for (const key of Object.keys(rows ?? sheet)) {
    if (rows) {
      const cells = rows[key as `${number}`];
      for (const column of Object.keys(cells))
        visit(Number(key), Number(column), cells[column as `${number}`]);
    } else if (!key.startsWith('!')) {
      const { r, c } = sheetJs().utils.decode_cell(key);
      visit(r, c, sheet[key] as CellObject);
    }
  }
}

/**
 * Rewrites the format id, at offset 2, of each binary cell style whose format is not among `definitions`, to the
 * standard id of its kind.
 */
export function standardiseStyles(styles: Uint8Array[], definitions: Uint8Array[]): void {
  const defined = new Set(definitions.map((definition) => readUint16(definition, 0)));
  for (const style of styles) {
    const id = readUint16(style, 2);
    if (!defined.has(id)) writeUint(style, 2, 2, standardFormatId(id));
  }
}
