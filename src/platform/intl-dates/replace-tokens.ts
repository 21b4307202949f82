const PIECE = /'([^']*)'|([a-zA-Z])\2*|[^]/g;

/** Rewrites each token of a pattern, and each piece of plain text. An empty pair of quotes stands for a quote. */
export function replaceTokens(
  pattern: string,
  ofToken: (token: string) => string,
  ofText: (text: string) => string,
): string {
  return pattern.replace(PIECE, (piece, quoted?: string, letter?: string) =>
    letter ? ofToken(piece) : ofText(quoted === '' ? "'" : (quoted ?? piece)),
  );
}
