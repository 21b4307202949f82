import { isUtf8 } from 'node:buffer';
import { withoutUnfinishedCharacter } from '../decode/utf8-decoder';
import { WideDecoder } from '../decode/wide-decoder';
import { isBinaryCode } from './byte-head';

// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
const BYTE_ORDER_MARKS = Object.entries({
  'utf-8': 'efbbbf',
  'utf-32le': 'fffe0000',
  'utf-32be': '0000feff',
  'utf-16le': 'fffe',
  'utf-16be': 'feff',
}).map(([encoding, hex]) => ({ encoding, mark: Buffer.from(hex, 'hex') }));

/** The byte-order mark that the input starts with, and the encoding that it stands for. */
export function byteOrderMark(head: Buffer): { encoding: string; mark: Buffer } | undefined {
  return BYTE_ORDER_MARKS.find(({ mark }) => mark.equals(head.subarray(0, mark.length)));
}

/** Whether the bytes are too full of control codes to be text in UTF-8 or a code page. */
export function hasBinaryLook(head: Buffer): boolean {
  const controls = head.filter(isBinaryCode).length;
  return controls > 1 && controls / head.length > (isUtf8(withoutUnfinishedCharacter(head)) ? 0.1 : 0.02);
}

/** The byte order of text that is UTF-16 and has no mark. Its separators and line ends give it away. */
export function unmarkedUtf16(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const isOneCharacter = head.length === 2;
  if (!head.includes(0) || !(isOneCharacter || hasBinaryLook(head) || !isUtf8(head))) return undefined;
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
