import type { ForeignContent } from '../../messages/sources';
import { latin1Text } from '../../platform/bytes';
import { foreignContent } from '../../workbook/faults';
import {
  hasEarlyTag,
  leadsToTable,
  looksLikeWorkbook,
  type MarkupKind,
  markupSheetKind,
} from '../../workbook/signatures';
import {
  byteOrderMark,
  hasManyControlCodes,
  headOf,
  isBinaryCode,
  unmarkedUtf16,
} from '../decode/encoding-signs';
import type { ReadSettings } from '../read-options';

/** How many bytes or characters of an input show its kind of markup. */
export const OPENING_SIZE = 1 << 13;
/** White space, and the bytes of byte-order marks and of wide encodings, before a first `<`. */
const BEFORE_MARKUP = /^[\s\0\xef\xbb\xbf\xfe\xff]*/;

/* eslint-disable no-control-regex -- file signatures are made of control codes */
const FOREIGN_SIGNATURES: [RegExp, ForeignContent][] = [
  [/^%PDF-\d/, 'pdf'],
  [/^\x89PNG|^\xff\xd8\xff|^GIF8[79]a|^RIFF[^]{4}WEBP/, 'image'],
  [/^SQLite format 3\0/, 'sqlite'],
  [/^PAR1\x15/, 'parquet'],
  [/^BZh\d1AY&SY|^\xfd7zXZ|^\x28\xb5\x2f\xfd/, 'compressed'],
  [/^\x1f\x8b/, 'nested-gzip'],
  [/^7z\xbc\xaf|^Rar!\x1a|^[^]{257}ustar[\0 ]/, 'archive'],
  [/^\t(\0\x04|[\x02\x04]\x06)\0/, 'excel-2-to-4'],
  [/^\t\x08[\x06-\x10]\0/, 'excel-records'],
  [/^\x7fELF/, 'program'],
];
/* eslint-enable no-control-regex */

const FOREIGN_MARKUP: [RegExp, ForeignContent][] = [
  [
    /^<(!doctype html|!--|(html|head|body|table|meta|style|div|script|title|h1|br|center|pre)[\s/>])/i,
    'html',
  ],
  [/^<\?xml\s/, 'xml'],
  [/^MIME-Version: /, 'web-archive'],
  [/^\{\\rtf/, 'rtf'],
];

const JSON_START_SIZE = 1024;
/** An object with a key; an array of objects, of arrays or of strings; an empty array; a line that is an array of numbers. */
const JSON_START =
  /^(?:\[\s*)*\{\s*"(?:[^"\\\n]|\\.)*"\s*:|^\[\s*\[\s*["\d-]|^\[\s*"[^"\n]*"\s*[,\]]|^\[\s*\]\s*$|^\[[-\d. ]+,.*\] *(?:[\r\n]|$)/;

/** What an input holds. A `container` is a zip archive or a compound file. */
export type ContentKind = 'text' | 'container' | MarkupKind;

/** The kind of an input that starts with these bytes; `undefined` while too few have come. Throws for foreign content. */
export function detectContent(
  prefix: Uint8Array,
  isLast: boolean,
  settings: ReadSettings,
): ContentKind | undefined {
  const opening = openingOf(prefix);
  const mayBePage =
    opening === '' || opening.startsWith('<') || (!isDelimited(settings) && hasEarlyTag(opening) !== false);
  if (mayBePage && !looksLikeWorkbook(prefix)) {
    if (!isLast && prefix.length < OPENING_SIZE) return undefined;
    const markup = pageKind(opening, settings);
    if (markup) return markup;
  }
  const head = headOf(prefix, isLast);
  if (!head) return undefined;
  if (looksLikeWorkbook(head)) return 'container';
  const foreign = binaryKind(head);
  if (foreign) throw foreignContent(foreign);
  if (hasManyControlCodes(head) && !explainsControlCodes(head, settings)) throw foreignContent('binary');
  return 'text';
}

/** The kind of markup that may hold a sheet, for a text that starts so after any white space. */
export function pageKind(opening: string, settings: ReadSettings): MarkupKind | undefined {
  return markupSheetKind(opening) ?? (!isDelimited(settings) && leadsToTable(opening) ? 'html' : undefined);
}

/** Whether the options say that the input is text, and how its cells are set apart. */
export function isDelimited({ colSep, widths }: ReadSettings): boolean {
  return colSep !== undefined || widths !== undefined;
}

/** Whether a text starts as JSON or JSON Lines do, and not as a row whose first cell is JSON. */
export function startsAsJson(text: string): boolean {
  const start = text.slice(0, JSON_START_SIZE).trimStart();
  return JSON_START.test(start) && !/^.*[}\]] *[\t;|]/.test(start.replace(/"(?:[^"\\\n]|\\.)*"/g, '""'));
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

/** What a file that starts with these bytes is, if that is a known kind that holds no rows. */
export function binaryKind(head: Uint8Array): ForeignContent | undefined {
  const start = latin1Text(head);
  return FOREIGN_SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}

/** What a text that starts with this line is, if that is markup. */
export function markupKind(firstLine: string): ForeignContent | undefined {
  return FOREIGN_MARKUP.find(([opening]) => opening.test(firstLine))?.[1];
}

/** Whether this line opens a Markdown code block. */
export function isFence(line: string): boolean {
  return /^(```+|~~~(?=\w)) ?\w*$/.test(line);
}
