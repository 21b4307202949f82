import {
  concatBytes,
  isAscii,
  isUtf8,
  latin1Text,
  utf16Text,
  utf8Text,
  validUtf8Text,
} from '../../platform/bytes';
import { isCodePage, openCodePage } from '../../platform/code-pages';
import type { CodePageReader } from '../../platform/shared';

const LONE_SURROGATE = /\p{Cs}/u;

/**
 * Turns bytes that arrive in chunks into text, and never makes up a character. It copies what it holds back, so a
 * caller may reuse its buffer.
 */
export interface Decoder {
  /** A name that `createDecoder` takes. */
  readonly encoding: string;
  /** Set at the first bytes that cannot be decoded. The text given so far is all that comes before them. */
  readonly fault: DecodingFault | undefined;
  /** The text that these bytes complete. */
  write(bytes: Uint8Array, isLast: boolean): string;
}

/** Bytes that cannot be decoded. */
export interface DecodingFault {
  /** The first bad byte, if it is known. */
  byte?: number;
}

/** A decoder for this encoding. It looks for no byte-order mark. */
export function createDecoder(name: string): Decoder {
  const unicode = unicodeName(name);
  if (unicode === undefined) return new CodePageDecoder(name);
  if (unicode === 'utf-8') return new Utf8Decoder();
  return new WideDecoder((unicode.endsWith('e') ? unicode : `${unicode}le`) as WideEncoding);
}

/** `utf-8`, `utf-16`, `utf-32be` and so on for any spelling of a Unicode encoding's name. */
export function unicodeName(name: string): string | undefined {
  const plain = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  const match = /^utf(8|(?:16|32)(?:le|be)?)(?:sig|bom)?$/.exec(
    plain.replace('ucs2', 'utf16').replace('ucs4', 'utf32'),
  );
  return match ? `utf-${match[1]}` : undefined;
}

/** Whether `createDecoder` takes this name. */
export function isKnownEncoding(name: string): boolean {
  return unicodeName(name) !== undefined || isCodePage(name);
}

/** Decodes UTF-8, and stops at the first byte that is not. */
export class Utf8Decoder implements Decoder {
  readonly encoding = 'utf-8';
  fault: DecodingFault | undefined;
  /** The bytes from the fault on. They are a view of the caller's chunk, not a copy. */
  unread: Uint8Array = new Uint8Array(0);
  private unfinished: Uint8Array = new Uint8Array(0);

  write(chunk: Uint8Array, isLast: boolean): string {
    const bytes = this.unfinished.length === 0 ? chunk : concatBytes([this.unfinished, chunk]);
    const whole = isLast ? bytes : withoutUnfinishedCharacter(bytes);
    this.unfinished = new Uint8Array(bytes.subarray(whole.length));
    if (isAscii(whole)) return latin1Text(whole);
    const text = validUtf8Text(whole);
    if (text !== undefined) return text;
    const validLength = lengthOfValidStart(whole);
    this.fault = { byte: whole[validLength] };
    this.unread = bytes.subarray(validLength);
    return utf8Text(whole.subarray(0, validLength));
  }
}

/** The bytes without a last character that more bytes could complete. */
export function withoutUnfinishedCharacter(bytes: Uint8Array): Uint8Array {
  for (let at = bytes.length - 1; at >= 0 && at >= bytes.length - 3; at--) {
    if (isContinuation(bytes[at])) continue;
    return at + sequenceLength(bytes[at]) > bytes.length ? bytes.subarray(0, at) : bytes;
  }
  return bytes;
}

function lengthOfValidStart(bytes: Uint8Array): number {
  let at = 0;
  while (bytes[at] < 0x80 || isUtf8(bytes.subarray(at, at + sequenceLength(bytes[at])))) {
    at += sequenceLength(bytes[at]);
  }
  return at;
}

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

function sequenceLength(firstByte: number): number {
  if (firstByte < 0xe0) return firstByte < 0xc0 ? 1 : 2;
  return firstByte < 0xf0 ? 3 : 4;
}

/** The encodings whose code units are wider than a byte. */
type WideEncoding = `utf-${16 | 32}${'le' | 'be'}`;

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

/** Decodes a legacy code page, and stops at the first bytes that it does not define. */
export class CodePageDecoder implements Decoder {
  fault: DecodingFault | undefined;
  private readonly read: CodePageReader;

  constructor(readonly encoding: string) {
    this.read = openCodePage(encoding);
  }

  write(bytes: Uint8Array, isLast: boolean): string {
    const text = this.read(bytes, isLast);
    const bad = text.indexOf('\ufffd');
    if (bad < 0) return text;
    this.fault = {};
    return text.slice(0, bad);
  }
}
