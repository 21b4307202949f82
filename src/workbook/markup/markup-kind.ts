const HTML_START =
  /^<(!doctype html|(html|head|body|table|meta|style|div|script|title|h1|br|center|pre)[\s/>])/i;
const COMMENTED_HTML = /^<!--[^]*<(!doctype html|html|table)[\s>]/i;
const XML_START = /^<(\?xml\s|\?mso-application\s|(\w+:)?Workbook\s)/;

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
