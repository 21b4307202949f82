import type { RowError } from '../errors';

/** The headers of the two cells that a rejects file adds to each row. */
export const NOTE_HEADERS = ['rejected_line', 'rejected_reasons'];

/** Those two cells for a bad row. */
export function notesOf({ line, issues }: RowError): string[] {
  return [String(line), issues.map(({ message }) => message).join('; ')];
}

/** Where the notes of an earlier rejection start in a row or a header; -1 if it has none. */
export function notesIndex(width: number, cell: (index: number) => unknown): number {
  let last = width - 1;
  // A spreadsheet pads every row to the widest.
  while (last > 0 && (cell(last) ?? '') === '') last--;
  const [line, reasons] = [cell(last - 1), cell(last)];
  if (typeof line !== 'string' || typeof reasons !== 'string') return -1;
  const isHeader = line === NOTE_HEADERS[0] && reasons === NOTE_HEADERS[1];
  return isHeader || /^line (\d+)[,: ]/.exec(reasons)?.[1] === line ? last - 1 : -1;
}
