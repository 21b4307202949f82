const ZIP_STARTS = [
  [0x50, 0x4b, 0x03, 0x04],
  [0x50, 0x4b, 0x05, 0x06],
];
const COMPOUND_START = [0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1];

/** Whether a file that starts with these bytes is a zip archive or a compound file, as every binary workbook is. */
export function looksLikeWorkbook(head: Uint8Array): boolean {
  return isCompound(head) || ZIP_STARTS.some((start) => startsWith(head, start));
}

/** Whether a file that starts with these bytes is a compound file: xls, or an encrypted workbook. */
export function isCompound(head: Uint8Array): boolean {
  return startsWith(head, COMPOUND_START);
}

function startsWith(head: Uint8Array, start: number[]): boolean {
  return start.every((byte, at) => head[at] === byte);
}
