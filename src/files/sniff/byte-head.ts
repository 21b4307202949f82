import { concatBytes, isUtf8 } from '../../platform/bytes';

const HEAD_SIZE = 1024;
const LF = 0x0a;

/** Whether this is a control code that text does not hold. Separators, escape and end-of-file marks may occur. */
export function isBinaryCode(code: number): boolean {
  return code < 0x09 || (code > 0x0d && code < 0x1a);
}

/** The first bytes of an input, and all that has come with them. */
export interface Start {
  /** The same bytes wherever the chunks were split. */
  head: Uint8Array;
  bytes: Uint8Array;
}

/** Holds back an input's first bytes until they are enough to tell its kind and its encoding. */
export class ByteHead {
  private held: Uint8Array = new Uint8Array(0);

  /** Takes in a chunk, and gives the start of the input once it is complete. */
  add(chunk: Uint8Array, isLast: boolean): Start | undefined {
    const bytes = concatBytes([this.held, chunk]);
    const head = bytes.subarray(0, HEAD_SIZE);
    // A first line of clean text is enough, so that a slow stream gives its first rows at once.
    const firstLine = head.subarray(0, head.indexOf(LF, 8) + 1);
    if (firstLine.length > 0 && isUtf8(firstLine) && !firstLine.some(isBinaryCode)) {
      return { head: firstLine, bytes };
    }
    this.held = bytes;
    return isLast || head.length === HEAD_SIZE ? { head, bytes } : undefined;
  }
}
