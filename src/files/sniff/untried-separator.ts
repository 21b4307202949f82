import type { ReadRequest } from '../../rows/source';
import type { SeparatorTrial } from './separator-trial';

/** Marks that seldom stand inside a value. */
const RARE_MARKS = ['#', '^', '~'];
/** A space comes last, since cells between any of the others may hold one. */
const MARKS = [...RARE_MARKS, ':', ' '];

// Quoted text, times of day, URLs, drive letters, and MAC and IPv6 addresses.
const INSEPARABLE =
  /"[^"]*"|(?<!\d)\d{1,3}:[0-5]\d(?::[0-5]\d)?(?!\d)|:\/\/\S*|:\\|\b[\da-f]{1,4}(?:::?[\da-f]{1,4}){5,7}\b/gi;
const NUMBER = /^[+-]?\d+(?:[.,]\d+)*$/;
/** A part of a name, an address, a telephone number or an account number. */
const NAME_PART = /^(?:\p{Lu}[\p{L}\d.'-]*|[\d()+/-]+[a-z]?|_)$/u;
const SPELLED_DATE = /^\d\d?\.? \p{L}+\.? \d{4}\b/u;

/**
 * A mark that is never chosen as the separator, and seems to be the true one of these rows. It is looked for only
 * where the chosen separator explains little: it splits few rows, too few cells, or nothing but numbers.
 */
export function untriedSeparator(
  { rows, score, dialect }: SeparatorTrial,
  { neededWidth = 1, newHeaderTest }: ReadRequest,
  splitsOnlyNumbers: boolean,
): string | undefined {
  const isTooNarrow = rows.every(({ width }) => width < neededWidth);
  const marks = !score || isTooNarrow ? MARKS : splitsOnlyNumbers ? RARE_MARKS : [];
  const free = marks.filter((mark) => mark !== dialect.quoteChar && mark !== dialect.escapeChar);
  if (rows.length === 0 || free.length === 0) return undefined;
  const cellsOf = (text: string, mark: string): string[] => text.split(mark === ' ' ? / +/ : mark);

  if (newHeaderTest) {
    return free.find((mark) => {
      const isHeader = newHeaderTest();
      return rows.some(({ text }) => isHeader(cellsOf(text.replaceAll('"', ''), mark)));
    });
  }
  const texts = rows.map(({ text }) => text.replace(INSEPARABLE, '_'));
  return free.find((mark) => {
    const table = texts.map((text) => cellsOf(text, mark));
    const givesNeededCells = table.filter(({ length }) => length >= neededWidth).length * 2 > table.length;
    if (isTooNarrow && !score) return givesNeededCells;
    return givesNeededCells && looksLikeTable(table, mark);
  });
}

/** Whether the rows are more than one column of values that happen to hold the mark. */
function looksLikeTable(table: string[][], mark: string): boolean {
  const [first, ...others] = table;
  if (others.length === 0 || first.length < 2 || others.some(({ length }) => length !== first.length))
    return false;
  // As in "#ff0000", "C#" and "Order #12".
  if (first.length === 2 && table.every(([left, right]) => /^$| $/.test(left) || /^$|^ /.test(right)))
    return false;
  if (RARE_MARKS.includes(mark)) return true;
  if (!first.some((_, column) => others.every((cells) => NUMBER.test(cells[column])))) return false;
  // As in "16:9".
  if (mark === ':') return first.length > 2 || !table.flat().every((cell) => NUMBER.test(cell));
  const isOneValue = (cells: string[]): boolean =>
    cells.every((cell) => NAME_PART.test(cell)) || SPELLED_DATE.test(cells.join(' '));
  return first.length > 2 && !table.every(isOneValue);
}
