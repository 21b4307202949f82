import { latin1Text } from '../../platform/bytes';
import { foreignContent } from '../../workbook/faults';
import { looksLikeWorkbook, type MarkupKind, markupSheetKind } from '../../workbook/signatures';
import type { ReadSettings } from '../read-options';
import { byteOrderMark, hasBinaryLook, headOf, isBinaryCode, unmarkedUtf16 } from './encoding-signs';
import { binaryKind } from './foreign-content';

/** How many bytes or characters of an input show its kind of markup. */
export const OPENING_SIZE = 1 << 13;
/** White space, and the bytes of byte-order marks and of wide encodings, before a first `<`. */
const BEFORE_MARKUP = /^[\s\0\xef\xbb\xbf\xfe\xff]*/;

/** What an input holds. A `container` is a zip archive or a compound file. */
export type ContentKind = 'text' | 'container' | MarkupKind;

/** The kind of an input that starts with these bytes; `undefined` while too few have come. Throws for foreign content. */
export function detectContent(
  prefix: Uint8Array,
  isLast: boolean,
  settings: ReadSettings,
): ContentKind | undefined {
  const opening = openingOf(prefix);
  if (opening === '' || opening.startsWith('<')) {
    if (!isLast && prefix.length < OPENING_SIZE) return undefined;
    const markup = markupSheetKind(opening);
    if (markup) return markup;
  }
  const head = headOf(prefix, isLast);
  if (!head) return undefined;
  if (looksLikeWorkbook(head)) return 'container';
  const foreign = binaryKind(head);
  if (foreign) throw foreignContent(foreign);
  if (hasBinaryLook(head) && !explainsControlCodes(head, settings)) throw foreignContent('binary');
  return 'text';
}

/** The start of an input as text, good enough to find ASCII markup in whatever encoding. */
export function openingOf(prefix: Uint8Array): string {
  return latin1Text(prefix.subarray(0, OPENING_SIZE)).replace(BEFORE_MARKUP, '').replaceAll('\0', '');
}

function explainsControlCodes(head: Uint8Array, { encoding = 'auto', colSep = ',' }: ReadSettings): boolean {
  return (
    encoding !== 'auto' ||
    isBinaryCode(colSep.charCodeAt(0)) ||
    (byteOrderMark(head) ?? unmarkedUtf16(head)) !== undefined
  );
}
