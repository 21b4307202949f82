// Each of these throws that the workbook is damaged if it would pass the end of the bytes. A `DataView` for each
// record would be slower.

import { brokenStructure } from '../faults';

export function readUint8(bytes: Uint8Array, at: number): number {
  if (!(at >= 0 && at < bytes.length)) throw brokenStructure();
  return bytes[at];
}

export function readUint16(bytes: Uint8Array, at: number): number {
  return readUint8(bytes, at) | (readUint8(bytes, at + 1) << 8);
}

export function readInt32(bytes: Uint8Array, at: number): number {
  return readUint16(bytes, at) | (readUint16(bytes, at + 2) << 16);
}

export function readUint32(bytes: Uint8Array, at: number): number {
  return readInt32(bytes, at) >>> 0;
}

/** It rounds beyond 2^53, where no offset can be. */
export function readUint64(bytes: Uint8Array, at: number): number {
  return readUint32(bytes, at) + readUint32(bytes, at + 4) * 2 ** 32;
}

/** Writes a whole number into `size` bytes. */
export function writeUint(bytes: Uint8Array, at: number, size: number, value: number): void {
  readUint8(bytes, at + size - 1);
  for (let index = 0; index < size; index++) bytes[at + index] = value >>> (8 * index);
}
