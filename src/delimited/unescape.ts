/** The text of a quoted field, in which `quote` and `escape` (both character codes) make a quote or themselves literal. */
export function unescape(text: string, quote: number, escape: number): string {
  let result = '';
  let from = 0;
  for (let at = 0; at < text.length - 1; at++) {
    const code = text.charCodeAt(at);
    if (code !== quote && code !== escape) continue;
    const following = text.charCodeAt(at + 1);
    if (following === quote || following === code) {
      result += text.slice(from, at);
      from = ++at;
    }
  }
  return result + text.slice(from);
}
