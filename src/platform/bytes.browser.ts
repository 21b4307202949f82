export const { TextDecoder, TextEncoder } = globalThis;

/** A call takes only so many arguments. */
const CODES_AT_ONCE = 8192;

export function nativeBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export function concatBytes(
  pieces: readonly Uint8Array[],
  size = pieces.reduce((sum, piece) => sum + piece.length, 0),
): Uint8Array {
  const bytes = new Uint8Array(size);
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

export function isAscii(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] >= 0x80) return false;
  return true;
}

export function isUtf8(bytes: Uint8Array): boolean {
  return validUtf8Text(bytes) !== undefined;
}

/** To `TextDecoder`, Latin-1 is a name of windows-1252. */
export function latin1Text(bytes: Uint8Array): string {
  return isAscii(bytes) ? utf8Text(bytes) : textOfCodes(bytes);
}

export function latin1Bytes(text: string): Uint8Array {
  return new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
}

/** `TextDecoder` would replace lone surrogates. */
export function utf16Text(bytes: Uint8Array): string {
  return textOfCodes(
    new Uint16Array(bytes.length >> 1).map((_, at) => bytes[2 * at] | (bytes[2 * at + 1] << 8)),
  );
}

export function utf8Text(bytes: Uint8Array): string {
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
}

export function validUtf8Text(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { ignoreBOM: true, fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export function utf8Bytes(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function utf8Size(text: string): number {
  return utf8Bytes(text).length;
}

function textOfCodes(codes: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < codes.length; at += CODES_AT_ONCE) {
    text += Reflect.apply(String.fromCharCode, null, codes.subarray(at, at + CODES_AT_ONCE)) as string;
  }
  return text;
}

/** Copies the UTF-16 code units of `text` to the start of `target`, which must have room for them. */
export function copyCodeUnits(text: string, target: Uint16Array): void {
  for (let at = 0; at < text.length; at++) target[at] = text.charCodeAt(at);
}
