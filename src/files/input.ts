import { SchemaError } from '../errors';
import { nativeBytes } from '../platform/bytes';
import type { NativeBytes } from '../platform/shared';
import { shown } from '../printable';
import { discardOneShot } from '../sequence/iterables';
import { isArrayBuffer, isUrl } from '../type-guards';

/** A path, a file `URL`, bytes, a `Blob`, a Node stream or a web stream. */
export type Input =
  | string
  | URL
  | Uint8Array
  | ArrayBuffer
  | { readonly size: number; stream(): unknown }
  | AsyncIterable<Uint8Array | string>
  | { getReader(): unknown };

/** Throws a `SchemaError` that starts with `owner` unless this is an `Input`. Call it when the input is given. */
export function checkInput(owner: string, input: Input): void {
  if (isUrl(input) && input.protocol !== 'file:') {
    throw new SchemaError(`${owner}: only a file: URL can be read; fetch it, and give the response's body`);
  }
  const isBytes = ArrayBuffer.isView(input) || isArrayBuffer(input);
  if (!(typeof input === 'string' || isUrl(input) || isBytes || isBlob(input) || isStream(input))) {
    throw new SchemaError(
      `${owner}: expected a path, a file URL, bytes, a Blob or a stream, got ${shown(input)}`,
    );
  }
  // Without a listener, a stream that fails before it is read would crash the process. It keeps its error for the
  // reader.
  (input as { on?(event: string, listener: () => void): void }).on?.('error', () => {});
}

/** Closes a stream that was never read. A reading that has begun closes the stream by itself. */
export function closeUnread(input: Input): void {
  if (isStream(input)) discardOneShot(input as object);
}

/** Whether this is a `Blob` or like one. */
export function isBlob(input: unknown): input is Blob {
  return (
    typeof (input as Blob | undefined)?.stream === 'function' && typeof (input as Blob).size === 'number'
  );
}

/** Whether this is a Node stream, a web stream or any other async iterable. */
export function isStream(input: unknown): boolean {
  return (
    typeof input === 'object' && input !== null && (Symbol.asyncIterator in input || 'getReader' in input)
  );
}

/** An array over the same memory, if the value is bytes of any kind. In Node it is a `Buffer`. */
export function bufferOf(value: unknown): NativeBytes | undefined {
  if (ArrayBuffer.isView(value)) return nativeBytes(value);
  return isArrayBuffer(value) ? nativeBytes(new Uint8Array(value)) : undefined;
}
