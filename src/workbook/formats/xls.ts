import type { ParsingOptions } from '@e965/xlsx';
import { sourceError } from '../../errors';
import type { ForeignContent } from '../../messages/sources';
import { latin1Bytes, latin1Text, nativeBytes } from '../../platform/bytes';
import { sheetJs } from '../../platform/libraries';
import type { Book } from '../book';
import { compoundStreams } from '../container/compound-file';
import { readUint16, readUint32, writeUint } from '../container/little-endian';
import { damaged, foreignContent } from '../faults';
import { gridBook } from '../grid-rows';
import { STANDARD_FORMATS } from '../number-format';
import { callSheetJs, gridOf, sheetsOf, standardiseStyles, VALUES_ONLY } from './sheetjs';

const FOREIGN_STREAMS: [stream: string, content: ForeignContent][] = [
  ['worddocument', 'word'],
  ['powerpoint document', 'powerpoint'],
  ['__properties_version1.0', 'outlook'],
];

/** The records of MS-XLS that affect values. SheetJS prints or loops on some of the others. */
const RECORDS = {
  begin: 0x809,
  end: 0x0a,
  continuation: 0x3c,
  codePage: 0x42,
  dateSystem: 0x22,
  sheet: 0x85,
  format: 0x41e,
  style: 0xe0,
  sharedStrings: 0xfc,
  dimensions: 0x200,
  row: 0x208,
  merges: 0xe5,
  number: 0x203,
  shortNumber: 0x27e,
  shortNumbers: 0xbd,
  sharedString: 0xfd,
  label: 0x204,
  richLabel: 0xd6,
  booleanOrError: 0x205,
  formula: 0x06,
  formulaString: 0x207,
};
const KEPT = new Set(Object.values(RECORDS));
const PASSWORD = 0x2f;
const EXCEL_97 = 0x600;
const LATIN_1 = 28591;
const HEADER_SIZE = 4;
/** The record that names who saved the file, as LibreOffice writes it. */
const LIBREOFFICE_AS_USER = '\x5c\0\x70\0\x04\0\0Calc';

/** The workbook in a compound file: xls, or a newer one that is encrypted. See `xlsBook` for `decode`. */
export function compoundBook(bytes: Uint8Array, decode?: (bytes: Uint8Array) => string): Book {
  const streams = compoundStreams(bytes);
  if (streams.has('encryptedpackage')) throw sourceError('password-protected', { format: 'excel' });
  const records = streams.get('workbook') ?? streams.get('book');
  if (records) return xlsBook(records(), decode);
  const kind = FOREIGN_STREAMS.find(([stream]) => streams.has(stream))?.[1];
  throw foreignContent(kind ?? 'compound-file');
}

/**
 * A workbook of Excel 5 to 2003, from the stream that holds its records.
 * `decode` reads the texts of one from before Excel 97 that names no code page.
 */
function xlsBook(stream: Uint8Array, decode?: (bytes: Uint8Array) => string): Book {
  const { records, namesCodePage } = valueRecords(stream);

  // SheetJS would otherwise keep the formats of the workbook that it read before.
  (sheetJs().SSF as { load_table(formats: object): void }).load_table(STANDARD_FORMATS);
  // Under Latin-1, SheetJS passes the bytes through unchanged.
  const readText =
    decode && !namesCodePage && readUint16(stream, HEADER_SIZE) !== EXCEL_97
      ? (text: string) => decode(latin1Bytes(text))
      : undefined;
  const options: ParsingOptions = {
    ...VALUES_ONLY,
    type: 'buffer',
    dense: true,
    ...(readText && { codepage: LATIN_1 }),
  };
  const workbook = callSheetJs((xlsx) => xlsx.read(nativeBytes(records), options));
  const isFromLibreOffice = latin1Text(stream.subarray(0, 256)).includes(LIBREOFFICE_AS_USER);
  const sheets = sheetsOf(workbook).map((sheet) => ({
    ...sheet,
    name: readText?.(sheet.name) ?? sheet.name,
  }));
  return gridBook(sheets, (position) => gridOf(workbook, position, { isFromLibreOffice, readText }));
}

/** A copy of the stream with only the `RECORDS`, and with the offsets of its sheets corrected. */
function valueRecords(stream: Uint8Array): { records: Uint8Array; namesCodePage: boolean } {
  if (readUint16(stream, 0) !== RECORDS.begin) throw damaged('it does not start as a workbook does');
  const kept = new Uint8Array(stream.length);
  const [sheets, styles, formats]: Uint8Array[][] = [[], [], []];
  const movedBegins = new Map<number, number>();
  let [size, depth, isKept, namesCodePage] = [0, 0, false, false];
  for (let at = 0, end; at + HEADER_SIZE <= stream.length; at = end) {
    const type = readUint16(stream, at);
    end = at + HEADER_SIZE + readUint16(stream, at + 2);
    if (depth === 0 && type !== RECORDS.begin) break;
    if (type === PASSWORD) throw sourceError('password-protected', { format: 'excel' });
    if (type !== RECORDS.continuation) isKept = KEPT.has(type);
    if (!isKept) continue;
    namesCodePage ||= type === RECORDS.codePage;

    const start = size;
    const record = stream.subarray(at, end);
    kept.set(record, start);
    size += record.length;
    if (type === RECORDS.begin) {
      if (depth++ === 0) movedBegins.set(at, start);
    } else if (type === RECORDS.end) depth--;
    else if (type === RECORDS.sheet) sheets.push(kept.subarray(start + HEADER_SIZE, size));
    else if (type === RECORDS.style) styles.push(kept.subarray(start + HEADER_SIZE, size));
    else if (type === RECORDS.format) formats.push(kept.subarray(start + HEADER_SIZE, size));
    // This length makes SheetJS skip the formula's tokens, not all of which it knows.
    else if (type === RECORDS.formula) writeUint(kept.subarray(start + HEADER_SIZE, size), 20, 2, 0xffff);
  }
  if (depth !== 0) throw damaged('it ends in the middle of a sheet');
  correctOffsets(sheets, movedBegins);
  standardiseStyles(styles, formats);
  return { records: kept.subarray(0, size), namesCodePage };
}

/** Points each sheet's record to where its content now begins. Some programs miscount, so that only the order of their offsets holds. */
function correctOffsets(sheets: Uint8Array[], movedBegins: Map<number, number>): void {
  const begins = [...movedBegins.values()].slice(1);
  const areExact = sheets.every((sheet) => movedBegins.get(readUint32(sheet, 0)));
  if (!areExact && begins.length !== sheets.length) throw damaged('a sheet is not where the workbook says');
  sheets
    .toSorted((a, b) => readUint32(a, 0) - readUint32(b, 0))
    .forEach((sheet, at) =>
      writeUint(sheet, 0, 4, (areExact && movedBegins.get(readUint32(sheet, 0))) || begins[at]),
    );
}
