// Writes workbooks with the XML that Excel writes: shared strings, an address on each cell, and spans on each row.
const { createWriteStream, existsSync, mkdirSync, readFileSync, renameSync } = require('node:fs');
const { join } = require('node:path');
const { pipeline } = require('node:stream/promises');
const { crc32, createDeflateRaw } = require('node:zlib');

const FOLDER = join(__dirname, '../data');
const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const LINKS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n';
const SERIAL_OF_1970 = 25_569;

/** The FAA's bird strikes, from vega-datasets: few distinct texts, days and whole numbers. */
function strikes() {
  const text = readFileSync(join(__dirname, '../node_modules/vega-datasets/data/birdstrikes.csv'), 'utf8');
  const [headers, ...rows] = text
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const types = headers.map((_, at) => (at === 3 ? 'date' : at >= 10 ? 'number' : 'string'));
  const typed = rows.map((row) =>
    row.map((cell, at) => (at === 3 ? Date.parse(cell) / 864e5 + SERIAL_OF_1970 : cell)),
  );
  return { headers, types, rowAt: (index) => typed[index % typed.length] };
}

/** Seven texts that never repeat, and seven fractions, four of them with all their digits. */
function distinct() {
  const types = Array.from({ length: 14 }, (_, at) => (at % 2 === 0 ? 'string' : 'number'));
  const words = ['Order', 'Müller & Co', 'Warehouse shelf', 'SKU', 'Delivered to', 'Ref', 'Batch'];
  let seed = 1;
  const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  const cellAt = (type, at) => {
    if (type === 'string') return `${words[at / 2]} ${random().toString(36).slice(2, 11)}`;
    return at < 6 ? Math.round(random() * 1e6) / 100 : random() * 1000;
  };
  return { headers: types.map((type, at) => `${type} ${at}`), types, rowAt: () => types.map(cellAt) };
}

const TABLES = { strikes, distinct };

function* sheetXml({ headers, types, rowAt }, count, strings) {
  yield `<worksheet xmlns="${MAIN}" xmlns:x14ac="http://schemas.microsoft.com/office/spreadsheetml/2009/9/ac">`;
  let xml = `<dimension ref="A1:N${count + 1}"/><sheetData>`;
  for (let line = 1; line <= count + 1; line++) {
    xml += `<row r="${line}" spans="1:14" x14ac:dyDescent="0.25">`;
    (line === 1 ? headers : rowAt(line - 2)).forEach((cell, at) => {
      const start = `<c r="${String.fromCharCode(65 + at)}${line}"`;
      if (cell === '') return;
      if (line > 1 && types[at] !== 'string') {
        xml += `${start}${types[at] === 'date' ? ' s="1"' : ''}><v>${cell}</v></c>`;
        return;
      }
      if (!strings.has(cell)) strings.set(cell, strings.size);
      xml += `${start} t="s"><v>${strings.get(cell)}</v></c>`;
    });
    xml += '</row>';
    if (line % 500 === 0) {
      yield xml;
      xml = '';
    }
  }
  yield `${xml}</sheetData></worksheet>`;
}

function* stringsXml(strings) {
  const items = Array.from(strings.keys(), (text) => `<si><t>${text.replaceAll('&', '&amp;')}</t></si>`);
  yield `<sst xmlns="${MAIN}" uniqueCount="${items.length}">`;
  for (let at = 0; at < items.length; at += 5000) yield items.slice(at, at + 5000).join('');
  yield '</sst>';
}

function partsOf(table, count) {
  const strings = new Map();
  const parts = {
    worksheet: 'worksheets/sheet1.xml',
    styles: 'styles.xml',
    sharedStrings: 'sharedStrings.xml',
  };
  const links = (targets) => {
    const each = Object.entries(targets).map(
      ([type, target], at) => `<Relationship Id="rId${at + 1}" Type="${LINKS}/${type}" Target="${target}"/>`,
    );
    return [`<Relationships xmlns="${PACKAGE}/relationships">${each.join('')}</Relationships>`];
  };
  const overrides = Object.entries({ 'sheet.main': 'workbook.xml', ...parts }).map(
    ([type, name]) =>
      `<Override PartName="/xl/${name}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  );
  const defaults =
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>';
  return {
    '[Content_Types].xml': [
      `<Types xmlns="${PACKAGE}/content-types">${defaults}${overrides.join('')}</Types>`,
    ],
    '_rels/.rels': links({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml': [
      `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}"><workbookPr/><sheets><sheet name="Data" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    ],
    'xl/_rels/workbook.xml.rels': links(parts),
    'xl/worksheets/sheet1.xml': sheetXml(table, count, strings),
    'xl/styles.xml': [
      `<styleSheet xmlns="${MAIN}"><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="14" applyNumberFormat="1"/></cellXfs></styleSheet>`,
    ],
    'xl/sharedStrings.xml': stringsXml(strings),
  };
}

/** Little-endian fields of these sizes. */
function fields(sizes, values) {
  return Buffer.concat(sizes.map((size, at) => Buffer.from(Uint32Array.of(values[at]).buffer, 0, size)));
}

async function* zipped(parts) {
  const directory = [];
  let offset = 0;
  for (const [path, texts] of Object.entries(parts)) {
    let [size, checksum] = [0, 0];
    const measured = function* () {
      for (const text of (function* () {
        yield DECLARATION;
        yield* texts;
      })()) {
        [size, checksum] = [size + Buffer.byteLength(text), crc32(text, checksum)];
        yield text;
      }
    };
    let packed;
    await pipeline(
      measured,
      createDeflateRaw(),
      async (chunks) => (packed = Buffer.concat(await chunks.toArray())),
    );
    const name = Buffer.from(path);
    const shared = fields(
      [2, 2, 2, 4, 4, 4, 4, 2, 2],
      [20, 0, 8, 0x210000, checksum, packed.length, size, name.length, 0],
    );
    directory.push(Buffer.from('PK\x01\x02\x14\0'), shared, Buffer.alloc(10), fields([4], [offset]), name);
    const file = Buffer.concat([Buffer.from('PK\x03\x04'), shared, name, packed]);
    offset += file.length;
    yield file;
  }
  const [list, count] = [Buffer.concat(directory), Object.keys(parts).length];
  yield Buffer.concat([
    list,
    fields([4, 4, 2, 2, 4, 4, 2], [0x06054b50, 0, count, count, list.length, offset, 0]),
  ]);
}

/** The path and the columns of a workbook of 14 columns, which is written if it is not there. */
async function sampleWorkbook(name, count) {
  const table = TABLES[name]();
  const path = join(FOLDER, `${name}-${count}.xlsx`);
  if (!existsSync(path)) {
    mkdirSync(FOLDER, { recursive: true });
    await pipeline(zipped(partsOf(table, count)), createWriteStream(`${path}.part`));
    renameSync(`${path}.part`, path);
  }
  return { path, headers: table.headers, types: table.types };
}

module.exports = { sampleWorkbook };
