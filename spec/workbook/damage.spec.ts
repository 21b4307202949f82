import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseRows, SourceError } from 'conformist-ts';
import fc from 'fast-check';
import { type CursorSource, openCursors, plainRequest } from '../../src/rows/source';
import { withoutFastPaths } from '../support/fast-paths';
import {
  compound,
  faultOf,
  odsParts,
  rowsOf,
  SHEET_PART,
  unzip,
  written,
  xlsStream,
  xlsx,
  xlsxParts,
  zip,
} from './build-workbook';

const fixture = (name: string) => readFileSync(join(__dirname, 'fixtures', name));
const fault = (code: string, words: string) => ({
  name: 'SourceError',
  code,
  message: expect.stringContaining(words),
});
const ROW = '<row><c><v>1</v></c></row>';
const RECORDS = xlsStream(fixture('kinds.xls'));
const XLSB = unzip(
  written('xlsb', { Stock: [['bolt', 1.5, true], [{ t: 'n', v: 45366, z: 'yyyy-mm-dd' }]] }),
);

function changed(bytes: Buffer, change: (copy: Buffer) => void) {
  const copy = Buffer.from(bytes);
  change(copy);
  return copy;
}

it('does not take a sheet of buttons, or a sort map, for damage', () => {
  const parts = {
    ...xlsxParts(ROW),
    'xl/worksheets/sheet2.xml': '<worksheet><sheetData/><from><xdr:row>1</xdr:row></from></worksheet>',
    'xl/worksheets/wsSortMap1.xml': '<worksheetSortMap/>',
  };
  expect(rowsOf(zip(parts))).toEqual([['1']]);
});

it('reads a sheet whose namespace prefix is too long for a regular expression', () => {
  const name = `${'p'.repeat(200_000)}:sheetData`;
  const sheet = `<worksheet><${name}>${ROW}</${name}></worksheet>`;
  expect(rowsOf(zip({ ...xlsxParts(''), [SHEET_PART]: sheet }))).toEqual([['1']]);
});

it('reads an archive with Zip64 fields', () => {
  expect(rowsOf(zip(xlsxParts(ROW), { zip64: true }))).toEqual([['1']]);
});

it.each([
  ['xlsx', compound({ EncryptionInfo: 'info', EncryptedPackage: 'secret' })],
  ['xls', compound({ Workbook: changed(RECORDS, (copy) => copy.writeUInt16LE(0x2f, 20)) })],
  ['ods', zip({ ...odsParts(''), 'META-INF/manifest.xml': '<manifest:encryption-data/>' })],
  ['zip', zip(xlsxParts(ROW), { flags: 1 })],
])('says that an encrypted %s is password-protected', (_, bytes) => {
  expect(faultOf(bytes)).toMatchObject(fault('workbook', 'password-protected'));
});

it('says what helps where Excel has encrypted a workbook that needs no password', () => {
  const bytes = compound({ EncryptionInfo: 'info', EncryptedPackage: 'secret' });
  expect(faultOf(bytes)).toMatchObject(
    fault('workbook', 'If it opens without one, turn off Review > Protect Workbook'),
  );
});

it.each(['biff2', 'biff3', 'biff4'] as const)('names a file of %s, and says how to go on', (type) => {
  const error = faultOf(written(type, { Stock: [['bolt', 1]] }));
  expect(error).toMatchObject(
    fault('format', 'Excel 2 to 4 (open it in a spreadsheet program, and save it as xlsx)'),
  );
});

it.each([
  ['a Word document', zip({ '[Content_Types].xml': '', 'word/document.xml': '' })],
  ['a PowerPoint presentation', zip({ '[Content_Types].xml': '', 'ppt/presentation.xml': '' })],
  [
    'other than a spreadsheet',
    zip({ mimetype: 'application/vnd.oasis.opendocument.text', 'content.xml': '' }),
  ],
  ['Apple Numbers', zip({ 'Index/Document.iwa': '' })],
  ['it holds "stock.csv" and 1 more', zip({ 'stock.csv': 'a,b\n', 'prices.csv': 'a,b\n' })],
  ['an empty zip archive', zip({})],
  ['a Word document', compound({ WordDocument: 'text', 'ObjectPool/_1/Workbook': RECORDS })],
  ['a Microsoft compound file', compound({ Thumbnail: 'image' })],
])('says what a container without a workbook is: %s', (words, bytes) => {
  expect(faultOf(bytes)).toMatchObject(fault('format', words));
});

it.each([
  ['an xlsx that is cut short', fixture('kinds.xlsx').subarray(0, -100)],
  ['an xls that is cut short', fixture('kinds.xls').subarray(0, 4000)],
  ['a wrong checksum', changed(xlsx(ROW), (copy) => copy[copy.indexOf('PK\x01\x02') + 16]++)],
  ['a sheet that is cut short', zip({ ...xlsxParts(''), [SHEET_PART]: `<worksheet><sheetData>${ROW}` })],
  ['a sheet that is no XML', zip({ ...xlsxParts(''), [SHEET_PART]: 'a,b' })],
  ['a sheet with no bytes', zip({ ...xlsxParts(''), [SHEET_PART]: '' })],
  [
    'a sheet that is not UTF-8',
    zip({ ...xlsxParts(''), 'xl/sharedStrings.xml': Buffer.from('<sst>é</sst>', 'latin1') }),
  ],
  [
    'a missing sheet',
    zip(Object.fromEntries(Object.entries(xlsxParts('')).filter(([name]) => name !== SHEET_PART))),
  ],
  ['a missing shared string', xlsx('<row><c t="s"><v>1</v></c></row>', { strings: '<si><t>a</t></si>' })],
  ['a shared string that is no number', xlsx('<row><c t="s"><v>x</v></c></row>', { strings: '<si/>' })],
  ['a row with no end', xlsx(`<row><c><v>1</v></c>${ROW}`)],
  ['a cell with no end', xlsx('<row><c><v>1</v></row>')],
  ['a tag inside a text', xlsx('<row><c t="inlineStr"><is><t>a<br/>b</t></is></c></row>')],
  ['a text outside its tag', xlsx(ROW, { strings: '<si>bolt</si>' })],
  ['a row outside the data', xlsx(ROW, { after: ROW })],
  ['a cell outside any row', xlsx('<c><v>1</v></c>')],
  ['a cell with no true address', xlsx('<row><c r="1A"><v>1</v></c></row>')],
  ['a tag with no end', xlsx(`${ROW}<row r="2><c><v>1</v></c></row>`)],
  ['a comment with no end', xlsx(`${ROW}<!-- ${ROW}`)],
  ['two sheets in one part', xlsx(`${ROW}</sheetData></worksheet><worksheet><sheetData>`)],
  [
    'entities of its own',
    zip({ ...xlsxParts(''), [SHEET_PART]: '<!DOCTYPE a [<!ENTITY b "c">]><worksheet/>' }),
  ],
  ['a row beyond any sheet', xlsx('<row r="2000000000"><c><v>1</v></c></row>')],
  ['xls records that are cut short', compound({ Workbook: RECORDS.subarray(0, -40) })],
  [
    'xlsb records that are cut short',
    zip({ ...XLSB, 'xl/worksheets/sheet1.bin': XLSB['xl/worksheets/sheet1.bin'].subarray(0, -3) }),
  ],
  [
    'ods content that is cut short',
    zip({ ...odsParts(''), 'content.xml': '<table:table><table:table-row>' }),
  ],
  ['an ods cell outside any table', zip({ ...odsParts(''), 'content.xml': '<table:table-cell/>' })],
  [
    'a zip directory that runs past its end',
    changed(xlsx(ROW), (copy) => copy.writeUInt16LE(0xffff, copy.indexOf('PK\x01\x02') + 28)),
  ],
  [
    'sectors in a loop',
    changed(fixture('kinds.xls'), (copy) =>
      copy.writeInt32LE(copy.readInt32LE(48), 512 + copy.readInt32LE(48) * 4),
    ),
  ],
])('says that a workbook is damaged: %s', (_, bytes) => {
  expect(faultOf(bytes)).toMatchObject(fault('workbook', 'damaged'));
});

it.each([
  ['links to other sheets', 'xl/workbook.bin', 'ea0204ffffff7f'],
  ['fonts in a string', 'xl/sharedStrings.bin', '13090100000000ffffff7f'],
])('does not trust the count of %s in an xlsb', (_, name, record) => {
  const part = Buffer.concat([Buffer.from(record, 'hex'), XLSB[name]]);
  expect(rowsOf(zip({ ...XLSB, [name]: part }))[1][0]).toBe('2024-03-15');
});

it('does not blame the file for an error in other code', () => {
  const bug = new TypeError('a bug');
  const source = parseRows(zip({ 'stock.csv': 'a,b;c\nd,e;f\n' })) as unknown as CursorSource;
  const raise = () => {
    throw bug;
  };
  expect(() => [...(source[openCursors]({ ...plainRequest(), raise }) as Iterable<unknown>)]).toThrow(bug);
});

describe('any damage ends in rows or a SourceError, with fast paths as without, and prints nothing', () => {
  const inPart = (parts: Record<string, Buffer>, name: string): [Buffer, (part: Buffer) => Buffer] => [
    parts[name],
    (part) => zip({ ...parts, [name]: part }),
  ];
  const [xlsxFiles, odsFiles] = [unzip(fixture('kinds.xlsx')), unzip(fixture('kinds.ods'))];
  const targets: Record<string, [Buffer, (part: Buffer) => Buffer]> = {
    'a zip archive': [fixture('kinds.xlsx'), (bytes) => bytes],
    'a compound file': [fixture('kinds.xls'), (bytes) => bytes],
    'xls records': [RECORDS, (Workbook) => compound({ Workbook })],
    // The first sheet is hidden, and so is never read.
    'an xlsx sheet': inPart(xlsxFiles, 'xl/worksheets/sheet2.xml'),
    'xlsx strings': inPart(xlsxFiles, 'xl/sharedStrings.xml'),
    'xlsx styles': inPart(xlsxFiles, 'xl/styles.xml'),
    'an xlsx outline': inPart(xlsxFiles, 'xl/workbook.xml'),
    'an xlsb sheet': inPart(XLSB, 'xl/worksheets/sheet1.bin'),
    'an xlsb outline': inPart(XLSB, 'xl/workbook.bin'),
    'xlsb styles': inPart(XLSB, 'xl/styles.bin'),
    'ods content': inPart(odsFiles, 'content.xml'),
  };
  afterEach(() => jest.restoreAllMocks());

  it.each(Object.keys(targets))('in %s', (name) => {
    const [sound, pack] = targets[name];
    const spies = (['log', 'warn', 'error'] as const).map((method) => jest.spyOn(console, method));
    const edits = fc.array(fc.tuple(fc.noBias(fc.nat(sound.length - 1)), fc.nat(255)), {
      minLength: 1,
      maxLength: 6,
    });
    let refusals = 0;
    const property = fc.property(edits, (changes) => {
      const bytes = pack(changed(sound, (copy) => changes.forEach(([at, byte]) => (copy[at] = byte))));
      const outcome = () => {
        try {
          return rowsOf(bytes, { fillMerged: true });
        } catch (error) {
          if (!(error instanceof SourceError)) throw error;
          refusals++;
          return error.message;
        }
      };
      expect(outcome()).toEqual(withoutFastPaths(outcome));
    });
    fc.assert(property, { seed: 1900, numRuns: 40 });
    expect(refusals).toBeGreaterThan(0);
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  });
});

it('reads xlsx when SheetJS is absent, and gives the install command for xls', () => {
  jest.isolateModules(() => {
    jest.doMock('@e965/xlsx', () => {
      throw new Error('Cannot find module');
    });
    const { parseRows } = jest.requireActual('conformist-ts');
    expect([...parseRows(xlsx('<row><c s="1"><v>1</v></c></row>', { formatId: 2 }))]).toEqual([['1.00']]);
    expect(() => [...parseRows(fixture('kinds.xls'))]).toThrow(
      expect.objectContaining(fault('dependency', 'npm install @e965/xlsx')),
    );
  });
});
