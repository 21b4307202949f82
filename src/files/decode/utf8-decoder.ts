import { concatBytes, isAscii, isUtf8, latin1Text, utf8Text, validUtf8Text } from '../../platform/bytes';
import type { Decoder, DecodingFault } from './decoder';

/** Decodes UTF-8, and stops at the first byte that is not. */
export class Utf8Decoder implements Decoder {
  readonly encoding = 'utf-8';
  fault: DecodingFault | undefined;
  /** The bytes from the fault on. They are the caller's own, and not a copy. */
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
