// Exporters write ="00731" so that a spreadsheet shows 00731 and keeps its zeros.

const QUOTE = 0x22;

/** The place of the quote that closes a formula's text, which starts at `from`; `end` if none comes before that. */
export function closingQuote(text: string, from: number, end: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && at < end && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at < 0 || at > end ? end : at;
}

/** What a spreadsheet shows for a formula that is one text and nothing else. Any other cell stays as it is. */
export function unwrapTextFormula(cell: string): string {
  const isWrapped = cell.startsWith('="') && closingQuote(cell, 2, cell.length) === cell.length - 1;
  return isWrapped ? cell.slice(2, -1).replaceAll('""', '"') : cell;
}
