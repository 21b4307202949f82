import { plainCell } from '../rows/cursor';

/** The headers of the two cells that a rejects file adds to each row. */
export const NOTE_HEADERS = ['rejected_line', 'rejected_reasons'];

/** The two notes of a bad row. Without a header, `notesIndex` finds them by the line that starts the reasons. */
export function notesOf(line: number, reasons: string, isUnderHeader: boolean): string[] {
  const isMarked = isUnderHeader || lineIn(reasons) === String(line);
  return [String(line), isMarked ? reasons : `line ${line}: ${reasons}`];
}

/** The rows that end a rejects file for `skipLast`, which would otherwise take bad rows for the footer. */
export function footerOf(skipLast = 0): string[][] {
  return Array.from({ length: skipLast }, () => ['end']);
}

/** Where the notes of an earlier rejection start in a row or a header; -1 if it has none. */
export function notesIndex(width: number, cell: (index: number) => unknown): number {
  let last = width - 1;
  // A spreadsheet pads every row to the widest.
  while (last > 0 && (cell(last) ?? '') === '') last--;
  const [line, reasons] = [plainCell(cell(last - 1)), cell(last)];
  if (typeof line !== 'string' || typeof reasons !== 'string') return -1;
  const isHeader = line === NOTE_HEADERS[0] && reasons === NOTE_HEADERS[1];
  return isHeader || lineIn(reasons) === line ? last - 1 : -1;
}

function lineIn(reasons: string): string | undefined {
  return /^line (\d+)[,: ]/.exec(reasons)?.[1];
}
