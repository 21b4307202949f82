import { concatBytes, latin1Text } from '../platform/bytes';
import { declaredEncoding, type MarkupKind, markupSheetKind } from '../workbook/signatures';

/** White space, and the bytes of byte-order marks and of wide encodings that stand before a first `<`. */
const LEAD = /^[\s\0\xef\xbb\xbf\xfe\xff]*/;
/** How much of an input tells its kind of markup. */
export const OPENING_SIZE = 1 << 13;

/** How an input opens. */
export interface Opening {
  /** Set if the input may be an HTML table or XML Spreadsheet 2003. */
  markup?: { kind: MarkupKind; encoding: string | undefined };
  /** All that has come. */
  bytes: Uint8Array;
}

/** Holds back an input that starts with a tag, until there is enough of it to tell whether it may be a sheet. */
export class MarkupHead {
  private held: Uint8Array | undefined;

  /** Takes in a chunk, and gives the opening once it is known. */
  add(chunk: Uint8Array, isLast: boolean): Opening | undefined {
    const bytes = this.held ? concatBytes([this.held, chunk]) : chunk;
    const text = latin1Text(bytes.subarray(0, OPENING_SIZE)).replace(LEAD, '');
    if (text !== '' && !text.startsWith('<')) return { bytes };
    if (!isLast && bytes.length < OPENING_SIZE) {
      this.held = new Uint8Array(bytes);
      return undefined;
    }
    const opening = text.replaceAll('\0', '');
    const kind = markupSheetKind(opening);
    return { bytes, markup: kind && { kind, encoding: declaredEncoding(opening) } };
  }
}
