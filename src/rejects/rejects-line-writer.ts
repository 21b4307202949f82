import type { Dialect } from '../delimited/dialect';
import { guardFormula } from '../delimited/formula-guard';
import { createLineWriter } from '../delimited/line-writer';

/** Makes the function that writes a row in the dialect of the input, so that the same options read it again. */
export function rejectsLineWriter(
  dialect: Partial<Dialect> = {},
): (cells: string[], notes: string[]) => string {
  const { colSep = ',', quoteChar = '"', escapeChar, skipLines } = dialect;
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
      // Bare, any of the usual separators could be taken for that of the file.
      alsoQuote: `,;\t|${escape ?? ''}`,
    },
    String,
  );
  return (cells, notes) =>
    writeLine([...cells, ...notes].map((text) => (escape ? text.split(escape).join(escape + escape) : text)));
}
