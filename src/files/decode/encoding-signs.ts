import { isAscii, isUtf8, latin1Bytes, latin1Text, utf8Text } from '../../platform/bytes';
import { WideDecoder, withoutUnfinishedCharacter } from './decoders';

const HEAD_SIZE = 1024;
const LF = 0x0a;
// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
const BYTE_ORDER_MARKS = Object.entries({
  'utf-8': '\xef\xbb\xbf',
  'utf-32le': '\xff\xfe\x00\x00',
  'utf-32be': '\x00\x00\xfe\xff',
  'utf-16le': '\xff\xfe',
  'utf-16be': '\xfe\xff',
}).map(([encoding, mark]) => ({ encoding, mark: latin1Bytes(mark) }));

// Two or three characters of an East Asian code page are sometimes valid UTF-8 by chance, but seldom decode to
// these.
const TYPICAL_TEXT =
  /[\w ][\xa0-\u017f]|[\xa0-\u017f][\w\xa0-\u017f]|[\u2010-\u2122\u3000-\u9fff\uac00-\ud7a3\p{Emoji_Presentation}]|[\u0386-\u045f]{3}/u;
const FIVE_NON_ASCII = /(?:[^\0-\x7f][\0-\x7f]*){5}/;

/** The first bytes of an input, which show its kind and its encoding. `undefined` while too few have come. */
export function headOf(prefix: Uint8Array, isLast: boolean): Uint8Array | undefined {
  const head = prefix.subarray(0, HEAD_SIZE);
  // A first line of clean text is enough, so that a slow stream gives its first rows at once.
  const firstLine = head.subarray(0, head.indexOf(LF, 8) + 1);
  if (firstLine.length > 0 && isUtf8(firstLine) && !firstLine.some(isBinaryCode)) return firstLine;
  return isLast || head.length === HEAD_SIZE ? head : undefined;
}

/** Whether this is a control code that text does not hold. Separators, escape and end-of-file marks may occur. */
export function isBinaryCode(code: number): boolean {
  return code < 0x09 || (code > 0x0d && code < 0x1a);
}

/** The byte-order mark that the input starts with, and its encoding. */
export function byteOrderMark(head: Uint8Array): { encoding: string; mark: Uint8Array } | undefined {
  return BYTE_ORDER_MARKS.find(({ mark }) => mark.every((byte, at) => head[at] === byte));
}

/** Whether the bytes are too full of control codes to be text in UTF-8 or a code page. */
export function hasManyControlCodes(head: Uint8Array): boolean {
  const controls = head.filter(isBinaryCode).length;
  return controls > 1 && controls / head.length > (isUtf8(withoutUnfinishedCharacter(head)) ? 0.1 : 0.02);
}

/** The byte order of UTF-16 that has no mark, detected from its ASCII characters and line ends. */
export function unmarkedUtf16(head: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const isOneCharacter = head.length === 2;
  if (!head.includes(0) || !(isOneCharacter || hasManyControlCodes(head) || !isUtf8(head))) return undefined;
  const [little, big] = (['utf-16le', 'utf-16be'] as const).map((encoding) => {
    const decoder = new WideDecoder(encoding);
    const text = decoder.write(head, false);
    if (decoder.fault || [...text].some((character) => isBinaryCode(character.charCodeAt(0)))) return 0;
    const asciiCount = text.replace(/[^\t\n\r -~]/g, '').length;
    const lineEnds = text.split('\n').length - 1;
    // In a code page with a stray NUL, most LF bytes would not be line ends of UTF-16.
    const hasOwnLines = lineEnds * 2 >= head.filter((byte) => byte === 0x0a).length;
    return asciiCount * 4 >= text.length || (hasOwnLines && /[\n\r\t,;|]/.test(text)) ? asciiCount : 0;
  });
  if (little === 0 && big === 0) return undefined;
  return little >= big ? 'utf-16le' : 'utf-16be';
}

/**
 * Whether most characters beyond ASCII are valid UTF-8. A code page would silently garble such a text, so a few
 * damaged bytes must not cause a fallback.
 */
export function isMostlyUtf8(bytes: Uint8Array): boolean {
  if (isUtf8(bytes)) return true;
  const text = utf8Text(bytes);
  let balance = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x80) balance += code === 0xfffd ? -1 : 1;
  }
  return balance > 0;
}

/** Whether the bytes are UTF-8, and not by chance. */
export function isClearlyUtf8(bytes: Uint8Array): boolean {
  if (!isUtf8(bytes)) return false;
  const text = utf8Text(bytes);
  return TYPICAL_TEXT.test(text) || FIVE_NON_ASCII.test(text);
}

/** Whether the bytes are UTF-8, damaged or not: most characters are valid, or one line in three is clearly so. */
export function seemsUtf8(bytes: Uint8Array): boolean {
  if (isUtf8(bytes)) return true;
  const lines = latin1Text(bytes)
    .split(/[\r\n]/)
    .map((line) => latin1Bytes(line))
    .filter((line) => !isAscii(line));
  return (
    lines.filter(isClearlyUtf8).length * 3 >= lines.length ||
    (isMostlyUtf8(bytes) && TYPICAL_TEXT.test(utf8Text(bytes)))
  );
}
