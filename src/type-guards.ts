// `instanceof` misses values from another realm, such as jest's sandbox or a frame, so these go by the tag.

function hasTag(value: unknown, tag: string): boolean {
  return typeof value === 'object' && Object.prototype.toString.call(value) === tag;
}

/** Whether this is a `Date`, valid or not. */
export function isDate(value: unknown): value is Date {
  return hasTag(value, '[object Date]');
}

/** Whether this is a `RegExp`. */
export function isRegExp(value: unknown): value is RegExp {
  return hasTag(value, '[object RegExp]');
}

/** Whether this is a `Map`. */
export function isMap(value: unknown): value is Map<unknown, unknown> {
  return hasTag(value, '[object Map]');
}

/** Whether this is a `Uint8Array` or a `Buffer`. */
export function isUint8Array(value: unknown): value is Uint8Array {
  return hasTag(value, '[object Uint8Array]');
}

/** Whether this is an `ArrayBuffer`, shared or not. */
export function isArrayBuffer(value: unknown): value is ArrayBufferLike {
  return hasTag(value, '[object ArrayBuffer]') || hasTag(value, '[object SharedArrayBuffer]');
}

/** Whether this is a `URL`. */
export function isUrl(value: unknown): value is URL {
  return hasTag(value, '[object URL]');
}

/** Whether this is an `Error`. */
export function isError(value: unknown): value is Error {
  return hasTag(value, '[object Error]');
}

/** Whether this is an object of keys and values, and not an array, a `Map`, a `Date` or the like. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return hasTag(value, '[object Object]');
}

/** Whether this is an object literal, and no instance of a class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && value.constructor?.name === 'Object';
}
