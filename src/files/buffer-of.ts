import { isArrayBuffer } from '../kinds';

/** A `Buffer` over the same memory, if the value is bytes of any kind. */
export function bufferOf(value: unknown): Buffer | undefined {
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  return isArrayBuffer(value) ? Buffer.from(value) : undefined;
}
