import { latin1Text } from '../../platform/bytes';

export { foreignContent } from '../../workbook/faults';

const SAVE_AGAIN = 'open it in a spreadsheet program, and save it as xlsx';

/* eslint-disable no-control-regex -- file signatures are made of control codes */
const SIGNATURES: [RegExp, string][] = [
  [/^%PDF-\d/, 'a PDF document'],
  [/^\x89PNG|^\xff\xd8\xff|^GIF8[79]a|^RIFF[^]{4}WEBP/, 'an image'],
  [/^SQLite format 3\0/, 'an SQLite database'],
  [/^PAR1\x15/, 'a Parquet file'],
  [/^BZh\d1AY&SY|^\xfd7zXZ|^\x28\xb5\x2f\xfd/, 'compressed data other than gzip'],
  [/^\x1f\x8b/, 'gzip inside gzip'],
  [/^7z\xbc\xaf|^Rar!\x1a|^[^]{257}ustar[\0 ]/, 'an archive'],
  [/^\t(\0\x04|[\x02\x04]\x06)\0/, `a file of Excel 2 to 4 (${SAVE_AGAIN})`],
  [/^\t\x08[\x06-\x10]\0/, `the bare records of an Excel file (${SAVE_AGAIN})`],
  [/^\x7fELF/, 'a program'],
];
/* eslint-enable no-control-regex */

const MARKUP: [RegExp, string][] = [
  [
    /^<(!doctype html|!--|(html|head|body|table|meta|style|div|script|title|h1|br|center|pre)[\s/>])/i,
    'HTML',
  ],
  [/^<\?xml\s/, 'XML'],
  [/^MIME-Version: /, 'a web archive'],
  [/^\{\\rtf/, 'an RTF document'],
];

/** What a file that starts with these bytes is, if that is a known kind that holds no rows. */
export function binaryKind(head: Uint8Array): string | undefined {
  const start = latin1Text(head);
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1];
}

/** What a text that starts with this line is, if that is markup. */
export function markupKind(firstLine: string): string | undefined {
  return MARKUP.find(([opening]) => opening.test(firstLine))?.[1];
}

/** Whether this line opens a Markdown code block. */
export function isFence(line: string): boolean {
  return /^(```+|~~~(?=\w)) ?\w*$/.test(line);
}
