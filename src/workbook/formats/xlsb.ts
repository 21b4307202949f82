import type { ParsingOptions, WorkBook } from '@e965/xlsx';
import { nativeBytes } from '../../platform/bytes';
import { sheetJs } from '../../platform/libraries';
import { shown } from '../../printable';
import type { Book } from '../book';
import { readUint32, readUint8, writeUint } from '../container/little-endian';
import type { ZipArchive } from '../container/zip-archive';
import { damaged } from '../faults';
import { gridBook } from '../grid-rows';
import type { Task } from '../task';
import { callSheetJs, gridOf, sheetsOf, standardiseStyles, VALUES_ONLY } from './sheetjs';

const BINARY_PART = /(^|\/)(workbook|styles|sharedStrings|metadata|(work|chart)sheets\/sheet[^/]*)\.bin$/i;
// Without its relationships a sheet has no comments or drawings. The others would send SheetJS to another reader.
const UNUSED_PART =
  /sheets\/_rels\/|^docProps\/|^META-INF\/|^objectdata\.xml$|\/(externalLinks|pivotCache)\//i;
const BULKY_PART = /worksheets\/|sharedStrings/i;

const FAR_COLUMN = 104;
const [ROW, LAST_ADDRESSED_CELL, LAST_CELL] = [0x00, 0x0b, 0x12];
const [BEGIN_SHEET, END_SHEET] = [0x81, 0x82];

/** Beside rows and cells, the records of MS-XLSB that affect values. SheetJS loops on some of the others. */
const RECORDS = {
  bookProperties: 0x99,
  sheet: 0x9c,
  format: 0x2c,
  style: 0x2f,
  beginCellStyles: 0x269,
  endCellStyles: 0x26a,
  sharedString: 0x13,
  richStringCell: 0x3e,
  merge: 0xb0,
};
const KEPT = new Set(Object.values(RECORDS));

/** An xlsb workbook. SheetJS gets the unpacked parts, never the archive. */
export function* xlsbBook(archive: ZipArchive): Task<Book> {
  // Without SheetJS, unpacking would be in vain.
  sheetJs();
  const parts: [name: string, part: TrimmedPart][] = [];
  for (const entry of archive.entries) {
    const { name } = entry;
    if (UNUSED_PART.test(name) || !(BINARY_PART.test(name) || /Types\]\.xml$|\.rels$/i.test(name))) continue;
    const content = yield* archive.bytesOf(entry);
    parts.push([
      name,
      BINARY_PART.test(name) ? trimXlsbPart(name, content) : { content, hasFarColumn: false },
    ]);
  }
  yield* archive.measureRest();

  function parse(given: typeof parts, options: ParsingOptions): WorkBook {
    const archive = {
      FullPaths: given.map(([name]) => `Root Entry/${name}`),
      FileIndex: given.map(([name, { content }]) => ({ name, content: nativeBytes(content), type: 2 })),
    };
    return callSheetJs((xlsx) =>
      (xlsx as unknown as ArchiveReader).parse_zip(archive, { ...VALUES_ONLY, ...options }),
    );
  }

  const outline = parse(
    parts.filter(([name]) => !BULKY_PART.test(name)),
    {},
  );
  const dense = !parts.some(([, part]) => part.hasFarColumn);
  return gridBook(sheetsOf(outline), (position) =>
    gridOf(parse(parts, { sheets: position, dense }), position),
  );
}

/** Exported by SheetJS, and missing from its types. */
interface ArchiveReader {
  parse_zip(archive: object, options: ParsingOptions): WorkBook;
}

/** A part of an archive that is ready for SheetJS. */
interface TrimmedPart {
  content: Uint8Array;
  /** It has a cell from column DA on. SheetJS's faster, dense rows take memory for every column up to their last. */
  hasFarColumn: boolean;
}

/** A binary part with only the records that SheetJS should see. */
function trimXlsbPart(name: string, content: Uint8Array): TrimmedPart {
  const kept = new Uint8Array(content.length);
  const [styles, formats]: Uint8Array[][] = [[], []];
  let [size, at, type, isSheet, hasFarColumn] = [0, 0, 0, false, false];

  function readVarint(): number {
    let [value, byte] = [0, 0x80];
    for (let shift = 0; byte & 0x80 && shift < 28; shift += 7) {
      value |= ((byte = readUint8(content, at++)) & 0x7f) << shift;
    }
    return value;
  }

  while (at < content.length) {
    const start = at;
    type = readVarint();
    const length = readVarint();
    at += length;
    isSheet ||= type === BEGIN_SHEET;
    if (!(KEPT.has(type) || (isSheet && type <= LAST_CELL))) continue;
    const record = content.subarray(start, at);
    kept.set(record, size);
    size += record.length;
    const body = size - length;
    if (type > ROW && type <= LAST_ADDRESSED_CELL) hasFarColumn ||= readUint32(kept, body) >= FAR_COLUMN;
    else if (type === RECORDS.style) styles.push(kept.subarray(body, size));
    else if (type === RECORDS.format) formats.push(kept.subarray(body, size));
    // Clears the flags for runs of fonts, whose count SheetJS would trust.
    else if (type === RECORDS.sharedString) writeUint(kept.subarray(body, size), 0, 1, 0);
    else if (type === RECORDS.richStringCell) writeUint(kept.subarray(body, size), 8, 1, 0);
  }
  const isWhole = at === content.length && (!/sheets\//i.test(name) || type === END_SHEET);
  if (!isWhole) throw damaged(`its part ${shown(name)} is cut short`);
  standardiseStyles(styles, formats);
  return { content: kept.subarray(0, size), hasFarColumn };
}
