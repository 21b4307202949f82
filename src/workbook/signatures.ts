const ZIP_STARTS = [
  [0x50, 0x4b, 0x03, 0x04],
  [0x50, 0x4b, 0x05, 0x06],
];
const COMPOUND_START = [0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1];

const HTML_START =
  /^<(!doctype html|(html|head|body|table|meta|style|div|script|title|h1|br|center|pre)[\s/>])/i;
const COMMENTED_HTML = /^<!--[^]*<(!doctype html|html|table)[\s>]/i;
const XML_START = /^<(\?xml\s|\?mso-application\s|(\w+:)?Workbook\s)/;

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

/** The kinds of markup that programs save under the name of a workbook. */
export type MarkupKind = 'html' | 'xml';

/** The kind of markup that may hold a sheet, for a text that starts so after any white space. */
export function markupSheetKind(opening: string): MarkupKind | undefined {
  if (!XML_START.test(opening))
    return HTML_START.test(opening) || COMMENTED_HTML.test(opening) ? 'html' : undefined;
  if (opening.includes('urn:schemas-microsoft-com:office:spreadsheet')) return 'xml';
  return /<(!doctype )?html[\s>]/i.test(opening) ? 'html' : undefined;
}

/** The encoding that a document declares in its opening. */
export function declaredEncoding(opening: string): string | undefined {
  return /<(?:\?xml\s[^<>]*?encoding|meta\s[^<>]*?charset)\s*=\s*["']?([\w:.-]+)/i.exec(opening)?.[1];
}
