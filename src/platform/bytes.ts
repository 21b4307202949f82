// Bytes to text and back. `Buffer` does each of these several times as fast as portable code.

import { isUtf8, transcode } from 'node:buffer';
import { simd } from './simd';

export { isAscii, isUtf8 } from 'node:buffer';
// Jest's jsdom environment lacks these as globals.
export { TextDecoder, TextEncoder } from 'node:util';

/** So many bytes, their padding and their text fit the memory of `simd`. */
const MAX_NARROWED_SIZE = 100_000;
const PADDING_SIZE = 16;

const IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

/** The same memory, in the kind of array that the platform searches fastest. */
export function nativeBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** A copy of the pieces, one after another, padded with zeros up to `size`. */
export function concatBytes(pieces: readonly Uint8Array[], size?: number): Uint8Array {
  return Buffer.concat(pieces, size);
}

/** One character for each byte. */
export function latin1Text(bytes: Uint8Array): string {
  return nativeBytes(bytes).toString('latin1');
}

/** One byte for each character. */
export function latin1Bytes(text: string): Uint8Array {
  return Buffer.from(text, 'latin1');
}

/** The text of UTF-16LE, with lone surrogates left as they are. */
export function utf16Text(bytes: Uint8Array): string {
  return nativeBytes(bytes).toString('utf16le');
}

/** The text of UTF-8, with U+FFFD for bad bytes. A byte-order mark is kept. */
export function utf8Text(bytes: Uint8Array): string {
  return nativeBytes(bytes).toString('utf8');
}

/** The text of UTF-8, or `undefined` if there are bad bytes. */
export function validUtf8Text(bytes: Uint8Array): string | undefined {
  // Both are several times as fast as toString('utf8'), which decodes a character at a time.
  return (
    narrowedText(bytes) ??
    (isUtf8(bytes) ? transcode(bytes, 'utf8', 'utf16le').toString('utf16le') : undefined)
  );
}

/**
 * The fast path for UTF-8 that has only characters of Latin-1. It allocates no buffer, since those soon cause a
 * full garbage collection.
 */
function narrowedText(bytes: Uint8Array): string | undefined {
  const { length } = bytes;
  const engine = length > MAX_NARROWED_SIZE ? null : simd();
  if (engine === null) return undefined;
  const start = length + PADDING_SIZE;
  engine.bytes.set(bytes);
  engine.bytes.fill(0, length, start);
  const end = engine.narrow(length, start);
  return end === 0 ? undefined : latin1Text(engine.bytes.subarray(start, end));
}

/** A text as UTF-8. */
export function utf8Bytes(text: string): Uint8Array {
  return Buffer.from(text);
}

/** How many bytes a text has as UTF-8. */
export function utf8Size(text: string): number {
  return Buffer.byteLength(text);
}

/** Copies the UTF-16 code units of `text` to the start of `target`, which must have room for them. */
export function copyCodeUnits(text: string, target: Uint16Array): void {
  const bytes = Buffer.from(target.buffer, target.byteOffset, text.length * 2);
  bytes.write(text, 'utf16le');
  if (IS_BIG_ENDIAN) bytes.swap16();
}
