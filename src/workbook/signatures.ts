const ZIP_STARTS = [
  [0x50, 0x4b, 0x03, 0x04],
  [0x50, 0x4b, 0x05, 0x06],
];
const COMPOUND_START = [0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1];

const HTML_START =
  /^<(!doctype html|(html|head|body|table|meta|style|div|script|title|h1|br|center|pre)[\s/>])/i;
const COMMENTED_HTML = /^<!--[^]*<(!doctype html|html|table)[\s>]/i;
/** Browsers read these as windows-1252, so documents that declare them hold its euro sign and quotes. */
const MEANS_1252 = /^(iso[-_]?8859-1|latin-?1|(us-)?ascii)$/i;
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
  // A page that Excel saves names the namespace of its spreadsheets too.
  if (/<(?:!doctype )?html[\s>]|<(?:\w+:)?Workbook\s/i.exec(opening)?.[0].match(/html/i)) return 'html';
  return opening.includes('urn:schemas-microsoft-com:office:spreadsheet') ? 'xml' : undefined;
}

/** Whether a tag stands in a text's first line, or starts its second. `undefined` if the text ends before that shows. */
export function hasEarlyTag(opening: string): boolean | undefined {
  const [, next] = /^[^\r\n<]*\s*([^]?)/.exec(opening) ?? [];
  return next ? next === '<' : undefined;
}

/** In CSV, a quote, another cell or a line of plain text follows the cell that has a table. */
const ROWS_AFTER_TABLE = /<\/table>(?:<\/\w+>)*(?: *"| *\t+[^\s<]|[^<&\r\n]*(?:[,;|]|[\r\n]\s*[^\s<&]))/i;

/** Whether a text is a page that has a heading or a line of text above its table, and no CSV whose cells hold HTML. */
export function leadsToTable(opening: string): boolean {
  const start = opening.search(/<table[\s>]/i);
  if (start < 0 || XML_START.test(opening) || !hasEarlyTag(opening) || ROWS_AFTER_TABLE.test(opening))
    return false;
  const above = opening
    .slice(0, start)
    .replace(/<(style|script)\b[^]*?<\/\1>/gi, '<>')
    .replace(/<[^<>]*>/g, '<>')
    .replace(/&#?\w+;/g, ' ');
  // In CSV, a separator or a quote opens the cell that has the table.
  if (/(?:[",;|]|[^\s>]\t) *$|(?:[,;|]|[^\s>]\t)"?<>/.test(above)) return false;
  const lines = above.split(/[\r\n]+/).filter((line) => /[,;|]|\S\t+\S/.test(line));
  return above.startsWith('<>') || (!above.includes('"') && lines.length < 2);
}

/** The encoding that a document declares in its opening. */
export function declaredEncoding(opening: string): string | undefined {
  const name = /<(?:\?xml\s[^<>]*?encoding|meta\s[^<>]*?charset)\s*=\s*["']?([\w:.-]+)/i.exec(opening)?.[1];
  return name && MEANS_1252.test(name) ? 'windows-1252' : name;
}
