const NAMED = [
  ['&amp;', '&'],
  ['&lt;', '<'],
  ['&gt;', '>'],
  ['&quot;', '"'],
  ['&apos;', "'"],
];
const NUMBERED = /&#(x[\da-fA-F]+|\d+);/y;

/** XML text with its references, such as `&amp;` and `&#10;`, resolved, and its line ends as LF. */
export function unescapeXml(raw: string): string {
  const text = withLineFeeds(raw);
  let [plain, done] = ['', 0];
  for (let at = text.indexOf('&'); at >= 0; at = text.indexOf('&', done)) {
    const reference = referenceAt(text, at);
    plain += text.slice(done, at) + reference[1];
    done = at + reference[0].length;
  }
  return plain + text.slice(done);
}

/** The reference that starts here, and its character. An `&` that starts none stands for itself. */
function referenceAt(text: string, at: number): string[] {
  for (const named of NAMED) if (text.startsWith(named[0], at)) return named;
  NUMBERED.lastIndex = at;
  const match = NUMBERED.exec(text);
  const code = Number(`0${match?.[1]}`);
  return code <= 0x10ffff ? [match![0], String.fromCodePoint(code)] : ['&', '&'];
}

/** A CR that stands alone is kept, since the libraries that write one mean it. */
export function withLineFeeds(text: string): string {
  return text.includes('\r') ? text.replaceAll('\r\n', '\n') : text;
}

/** A name without its namespace prefix. */
export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
