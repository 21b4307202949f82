import { guardFormula } from '../delimited/formula-guard';

/** How lines are written. */
interface LineStyle {
  colSep: string;
  rowSep: string;
  quoteChar: string;
  /** Quote every field, or those at these positions. */
  forceQuotes: boolean | ReadonlySet<number>;
  /** Quote `''`, which keeps it apart from `null`. */
  quoteEmpty: boolean;
  escapeFormulas: boolean;
  /** More characters that make a field quoted. */
  alsoQuote?: string;
}

/** Makes the function that writes one row as a line. `null` and `undefined` are empty; the rest goes to `cellText`. */
export function createLineWriter(
  style: LineStyle,
  cellText: (value: unknown) => string,
): (cells: ArrayLike<unknown>) => string {
  const { colSep, rowSep, quoteChar, forceQuotes, quoteEmpty, escapeFormulas, alsoQuote = '' } = style;
  // Any one character of a longer separator counts, since a field's edge could complete it.
  const special = characterClass(`${colSep}${rowSep}${quoteChar}${alsoQuote}\r\n\ufeff`);
  const doubledQuote = quoteChar + quoteChar;

  function writeField(value: unknown, isForced: boolean): string {
    if (value === null || value === undefined) return isForced ? doubledQuote : '';
    let text = typeof value === 'string' ? value : cellText(value);
    if (text === '') return isForced || quoteEmpty ? doubledQuote : '';
    if (escapeFormulas) text = guardFormula(text);
    if (!isForced && !special.test(text)) return text;
    return (
      quoteChar + (text.includes(quoteChar) ? text.split(quoteChar).join(doubledQuote) : text) + quoteChar
    );
  }

  return (cells) => {
    let line = '';
    for (let index = 0; index < cells.length; index++) {
      const field = writeField(
        cells[index],
        typeof forceQuotes === 'boolean' ? forceQuotes : forceQuotes.has(index),
      );
      line = index === 0 ? field : line + colSep + field;
    }
    return line + rowSep;
  };
}

function characterClass(characters: string): RegExp {
  const escapes = characters
    .split('')
    .map((each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return new RegExp(`[${escapes.join('')}]`);
}
