import { nativeBytes } from '../platform/bytes';
import type { NativeBytes } from '../platform/native-bytes';
import { isArrayBuffer } from '../type-guards';

/** An array over the same memory, if the value is bytes of any kind. In Node it is a `Buffer`. */
export function bufferOf(value: unknown): NativeBytes | undefined {
  if (ArrayBuffer.isView(value)) return nativeBytes(value);
  return isArrayBuffer(value) ? nativeBytes(new Uint8Array(value)) : undefined;
}
