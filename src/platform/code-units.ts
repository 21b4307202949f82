const IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

/** Copies the UTF-16 code units of `text` to the start of `target`, which must have room for them. */
export function copyCodeUnits(text: string, target: Uint16Array): void {
  const bytes = Buffer.from(target.buffer, target.byteOffset, text.length * 2);
  bytes.write(text, 'utf16le');
  if (IS_BIG_ENDIAN) bytes.swap16();
}
