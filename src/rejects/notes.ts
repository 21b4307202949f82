import type { RowError } from '../errors';

/** The headers of the two cells that a rejects file adds to each row. */
export const NOTE_HEADERS = ['rejected_line', 'rejected_reasons'];

/** Those two cells for a bad row. Unless a header marks them, they must be such that `notesIndex` finds them. */
export function notesOf({ line, issues }: RowError, isUnderHeader: boolean): string[] {
  const reasons = issues.map(({ message }) => message).join('; ');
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
  const [line, reasons] = [cell(last - 1), cell(last)];
  if (typeof line !== 'string' || typeof reasons !== 'string') return -1;
  const isHeader = line === NOTE_HEADERS[0] && reasons === NOTE_HEADERS[1];
  return isHeader || lineIn(reasons) === line ? last - 1 : -1;
}

function lineIn(reasons: string): string | undefined {
  return /^line (\d+)[,: ]/.exec(reasons)?.[1];
}
