import type { ForeignContent } from '../../messages/files';
import { latin1Text } from '../../platform/bytes';

/* eslint-disable no-control-regex -- file signatures are made of control codes */
const SIGNATURES: [RegExp, ForeignContent][] = [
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

const MARKUP: [RegExp, ForeignContent][] = [
  [
    /^<(!doctype html|!--|(html|head|body|table|meta|style|div|script|title|h1|br|center|pre)[\s/>])/i,
    'html',
  ],
  [/^<\?xml\s/, 'xml'],
  [/^MIME-Version: /, 'web-archive'],
  [/^\{\\rtf/, 'rtf'],
];

/** What a file that starts with these bytes is, if that is a known kind that holds no rows. */
export function binaryKind(head: Uint8Array): ForeignContent | undefined {
  const start = latin1Text(head);
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}

/** What a text that starts with this line is, if that is markup. */
export function markupKind(firstLine: string): ForeignContent | undefined {
  return MARKUP.find(([opening]) => opening.test(firstLine))?.[1];
}

/** Whether this line opens a Markdown code block. */
export function isFence(line: string): boolean {
  return /^(```+|~~~(?=\w)) ?\w*$/.test(line);
}
