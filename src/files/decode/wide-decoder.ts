import { concatBytes, utf16Text } from '../../platform/bytes';
import type { Decoder, DecodingFault } from './decoder';

/** The encodings whose code units are wider than a byte. */
export const WIDE_ENCODINGS = ['utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'] as const;
/** One of `WIDE_ENCODINGS`. */
export type WideEncoding = (typeof WIDE_ENCODINGS)[number];

const LONE_SURROGATE = /\p{Cs}/u;

/** Decodes UTF-16 and UTF-32, and stops at the first unit that is no character. */
export class WideDecoder implements Decoder {
  fault: DecodingFault | undefined;
  private unfinished: Uint8Array = new Uint8Array(0);

  constructor(readonly encoding: WideEncoding) {}

  write(chunk: Uint8Array, isLast: boolean): string {
    const bytes = concatBytes([this.unfinished, chunk]);
    const unitSize = this.encoding.startsWith('utf-16') ? 2 : 4;
    let length = bytes.length - (bytes.length % unitSize);
    const units = new Uint8Array(bytes.subarray(0, length));
    let text = unitSize === 2 ? this.fromUtf16(units) : this.fromUtf32(units);
    if (unitSize === 2 && !isLast && /[\ud800-\udbff]/.test(text.slice(-1))) {
      text = text.slice(0, -1);
      length -= unitSize;
    }
    this.unfinished = bytes.subarray(length);
    const bad = text.search(LONE_SURROGATE);
    if (bad >= 0 || (isLast && this.unfinished.length > 0)) this.fault = {};
    return bad >= 0 ? text.slice(0, bad) : text;
  }

  private fromUtf16(units: Uint8Array): string {
    if (this.encoding === 'utf-16be') {
      for (let at = 0; at < units.length; at += 2) {
        const high = units[at];
        units[at] = units[at + 1];
        units[at + 1] = high;
      }
    }
    return utf16Text(units);
  }

  private fromUtf32(units: Uint8Array): string {
    const view = new DataView(units.buffer, units.byteOffset, units.length);
    const isLittleEndian = this.encoding === 'utf-32le';
    let text = '';
    for (let at = 0; at < units.length; at += 4) {
      const code = view.getUint32(at, isLittleEndian);
      if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
        this.fault = {};
        break;
      }
      text += String.fromCodePoint(code);
    }
    return text;
  }
}
