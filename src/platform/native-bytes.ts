/** `Buffer` in Node, else `Uint8Array`. It is not named, since a front end reads these declarations without Node's. */
export type NativeBytes = typeof globalThis extends {
  Buffer: { isBuffer(value: unknown): value is infer Kind };
}
  ? Kind
  : Uint8Array;
