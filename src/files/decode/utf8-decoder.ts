import { isAscii, isUtf8, transcode } from 'node:buffer';
import type { Decoder, DecodingFault } from './decoder';

/** Decodes UTF-8, and stops at the first byte that is not. */
export class Utf8Decoder implements Decoder {
  readonly encoding = 'utf-8';
  fault: DecodingFault | undefined;
  /** The bytes from the fault on. They are the caller's own, and not a copy. */
  unread: Buffer = Buffer.alloc(0);
  private unfinished = Buffer.alloc(0);

  write(chunk: Buffer, isLast: boolean): string {
    const bytes = this.unfinished.length === 0 ? chunk : Buffer.concat([this.unfinished, chunk]);
    const whole = isLast ? bytes : withoutUnfinishedCharacter(bytes);
    this.unfinished = Buffer.from(bytes.subarray(whole.length));
    if (isAscii(whole)) return whole.toString('latin1');
    // Several times as fast as toString('utf8'), which decodes a character at a time.
    if (isUtf8(whole)) return transcode(whole, 'utf8', 'utf16le').toString('utf16le');
    const validLength = lengthOfValidStart(whole);
    this.fault = { byte: whole[validLength] };
    this.unread = bytes.subarray(validLength);
    return whole.toString('utf8', 0, validLength);
  }
}

/** The bytes without a last character that more bytes could complete. */
export function withoutUnfinishedCharacter(bytes: Buffer): Buffer {
  for (let at = bytes.length - 1; at >= 0 && at >= bytes.length - 3; at--) {
    if (isContinuation(bytes[at])) continue;
    return at + sequenceLength(bytes[at]) > bytes.length ? bytes.subarray(0, at) : bytes;
  }
  return bytes;
}

function lengthOfValidStart(bytes: Buffer): number {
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
