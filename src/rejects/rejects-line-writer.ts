import type { Dialect } from '../delimited/dialect';
import { EXTRA_SEPARATOR } from '../delimited/fixed-width-scan';
import { guardFormula } from '../delimited/formula-guard';
import { createLineWriter } from '../write/line-writer';

/** Gives the line of a row with its notes. */
export type RejectsLineWriter = (cells: string[], notes: string[]) => string;

/** Makes the function that writes a row in the dialect of the input, so that the same options read it again. */
export function rejectsLineWriter(dialect: Partial<Dialect> = {}): RejectsLineWriter {
  const { colSep = ',', quoteChar = '"', escapeChar, skipLines, widths } = dialect;
  if (widths) return (cells, notes) => fixedWidthLine(cells, notes, widths, skipLines);
  if (quoteChar === null) {
    return (cells, notes) =>
      `${[...cells.map(guardFormula), ...notes.map((note) => note.replaceAll(colSep, colSep === ' ' ? '_' : ' '))].join(colSep)}\n`;
  }
  const escape = escapeChar === quoteChar ? undefined : escapeChar;
  const writeLine = createLineWriter(
    {
      colSep,
      rowSep: '\n',
      quoteChar,
      // A bare first cell could look like a comment.
      forceQuotes: skipLines === undefined ? false : new Set([0]),
      quoteEmpty: false,
      escapeFormulas: true,
      // Without quotes, any of the usual separators could be taken for that of the file.
      alsoQuote: `,;\t|${escape ?? ''}`,
    },
    String,
  );
  return (cells, notes) =>
    writeLine([...cells, ...notes].map((text) => (escape ? text.split(escape).join(escape + escape) : text)));
}

/** The notes follow the last column, where the scanner takes them as extra cells. */
function fixedWidthLine(
  cells: string[],
  notes: string[],
  widths: readonly number[],
  skipLines: Dialect['skipLines'],
): string {
  const [overflow = '', ...others] = cells.slice(widths.length);
  const extras = [...others, ...notes].map((text) => EXTRA_SEPARATOR + text.replace(/[\t\r\n]/g, ' '));
  // Text that ran over the last width gets no gap before it, so that it is doubted again.
  const lineOf = (isRightAligned: boolean): string =>
    widths.map((width, at) => fitted(cells[at] ?? '', width, isRightAligned)).join('') +
    overflow +
    extras.join('');
  const line = lineOf(false);
  // Without its leading spaces, a first cell could look like a comment.
  const isSkipped =
    skipLines !== undefined &&
    (typeof skipLines === 'string' ? line.startsWith(skipLines) : line.search(skipLines) >= 0);
  return `${isSkipped ? lineOf(true) : line}\n`;
}

/** A cell came out of its column, so it fits. A guard may not, nor a name given by the `headers` option. */
function fitted(cell: string, width: number, isRightAligned: boolean): string {
  const guarded = [...guardFormula(cell)];
  const characters = guarded.length <= width ? guarded : [...cell].slice(0, width);
  const padding = ' '.repeat(width - characters.length);
  return isRightAligned ? padding + characters.join('') : characters.join('') + padding;
}
