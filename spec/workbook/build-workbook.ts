import { deflateRawSync, gzipSync } from 'node:zlib';
import * as XLSX from '@e965/xlsx';
import { parseRows, type ReadOptions, readRows } from 'conformist-ts';

export type Parts = Record<string, string | Buffer>;

export const rowsOf = (bytes: Buffer, options?: ReadOptions) => [...parseRows(bytes, options)];

/** The same through `readRows`. */
export async function streamedRowsOf(...given: Parameters<typeof readRows>) {
  const rows = [];
  for await (const row of readRows(...given)) rows.push(row);
  return rows;
}

/** What reading throws. */
export function faultOf(bytes: Buffer, options?: ReadOptions) {
  try {
    rowsOf(bytes, options);
  } catch (error) {
    return error;
  }
  throw new Error('it was read without a fault');
}

/** A workbook as SheetJS writes it. */
export function written(
  bookType: XLSX.BookType,
  sheets: Record<string, unknown[][] | XLSX.WorkSheet>,
  Workbook = {},
) {
  const entries = Object.entries(sheets).map(([name, sheet]) => [
    name,
    Array.isArray(sheet) ? XLSX.utils.aoa_to_sheet(sheet) : sheet,
  ]);
  const workbook = { SheetNames: Object.keys(sheets), Sheets: Object.fromEntries(entries), Workbook };
  return XLSX.write(workbook, { type: 'buffer', bookType, bookSST: bookType === 'xlsb' }) as Buffer;
}

function fields(...pairs: [bytes: number, value: number][]) {
  return Buffer.concat(
    pairs.map(([size, value]) => {
      const field = Buffer.alloc(size);
      field.writeUIntLE(value, 0, Math.min(size, 6));
      return field;
    }),
  );
}

/** A zip archive, which may lie about its sizes. */
export function zip(
  parts: Parts,
  { declaredSize = undefined as number | undefined, flags = 0, zip64 = false, isStored = false } = {},
) {
  const [files, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, part] of Object.entries(parts)) {
    const [name, content] = [Buffer.from(path), Buffer.from(part)];
    const packed = isStored ? content : deflateRawSync(content);
    const size = declaredSize ?? content.length;
    const checksum = gzipSync(content, { level: 0 }).subarray(-8).readUInt32LE();
    const narrow = (value: number): [number, number] => [4, zip64 ? 0xffffffff : value];
    const extra = zip64
      ? fields([2, 1], [2, 24], [8, size], [8, packed.length], [8, offset])
      : Buffer.alloc(0);
    const shared = fields(
      [2, 20],
      [2, flags],
      [2, isStored ? 0 : 8],
      [4, 0],
      [4, checksum],
      narrow(packed.length),
      narrow(size),
      [2, name.length],
      [2, extra.length],
    );
    const file = Buffer.concat([Buffer.from('PK\x03\x04'), shared, name, extra, packed]);
    directory.push(Buffer.from('PK\x01\x02\x14\0'), shared, fields([10, 0], narrow(offset)), name, extra);
    files.push(file);
    offset += file.length;
  }
  const list = Buffer.concat(directory);
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, files.length],
    [2, files.length],
    [4, list.length],
    [4, offset],
    [2, 0],
  );
  return Buffer.concat([...files, list, end]);
}

/** The files of a zip archive. */
export function unzip(bytes: Buffer): Record<string, Buffer> {
  const { FullPaths, FileIndex } = XLSX.CFB.read(bytes, { type: 'buffer' });
  const entries = FullPaths.map((path: string, at: number) => [
    path.replace('Root Entry/', ''),
    FileIndex[at].content,
  ]);
  return Object.fromEntries(
    entries.filter(([path]: string[]) => /\w$/.test(path) && !path.includes('Sh33tJ5')),
  );
}

/** A compound file with these streams. */
export function compound(streams: Parts) {
  const file = XLSX.CFB.utils.cfb_new();
  for (const [name, content] of Object.entries(streams))
    XLSX.CFB.utils.cfb_add(file, name, Buffer.from(content));
  return XLSX.CFB.write(file, { type: 'buffer' }) as Buffer;
}

/** The records of an xls workbook. */
export function xlsStream(bytes: Buffer) {
  const file = XLSX.CFB.read(bytes, { type: 'buffer' });
  return Buffer.from((XLSX.CFB.find(file, 'Workbook') ?? XLSX.CFB.find(file, 'Book')).content);
}

export const SHEET_PART = 'xl/worksheets/sheet1.xml';
const TEMPLATE = unzip(
  XLSX.write(
    { SheetNames: ['Stock'], Sheets: { Stock: XLSX.utils.aoa_to_sheet([['a']]) } },
    { type: 'buffer', bookType: 'xlsx', bookSST: true },
  ),
);

/** The parts of an xlsx whose sheet has these `<row>`s. Style 1 has the format `formatId`. */
export function xlsxParts(rows: string, { strings = '', formatId = 0, before = '', after = '' } = {}): Parts {
  return {
    ...TEMPLATE,
    [SHEET_PART]: `<worksheet>${before}<sheetData>${rows}</sheetData>${after}</worksheet>`,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="${formatId}"/></cellXfs></styleSheet>`,
  };
}

export const xlsx = (...given: Parameters<typeof xlsxParts>) => zip(xlsxParts(...given));

/** The parts of an ods whose sheet has these `<table:table-row>`s. */
export function odsParts(rows: string): Parts {
  const table = `<table:table table:name="Stock">${rows}</table:table>`;
  return {
    mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
    'content.xml': `<office:document-content><office:body>${table}</office:body></office:document-content>`,
  };
}

export const ods = (rows: string) => zip(odsParts(rows));
