import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { column, conform, defineSchema, parseRows } from 'conformist-ts';
import {
  compound,
  ods,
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
const issuesOf = (bytes: Buffer, type: 'string' | 'number' | 'isoDate') =>
  conform(defineSchema({ value: column(0, { type }) }), parseRows(bytes))
    .collect()
    .errors.flatMap((error) => error.issues.map(({ code, line }) => [line, code]));

describe('a workbook that LibreOffice wrote', () => {
  it.each(['kinds.xlsx', 'kinds.xls', 'kinds.ods', 'kinds-1904.xlsx', 'kinds-1904.xls'])(
    '%s gives every kind of cell',
    (name) => {
      expect(Object.fromEntries(rowsOf(fixture(name)))).toEqual({
        text: 'Zürich 東京 😀 &lt; _x000D_',
        spaces: ' a   b',
        lines: 'one\ntwo',
        comment: 'kept',
        link: 'site',
        'zip code': '00501',
        masked: '012-34-5678',
        price: '1250.50',
        rounded: '3.14159',
        long: '123456789012345',
        tiny: '0.00000012',
        negative: '-7.25',
        share: '0.125',
        sum: '0.3',
        joined: 'é&lt;',
        nothing: '',
        division: '#DIV/0!',
        missing: '#N/A',
        yes: 'TRUE',
        day: '2024-03-15',
        moment: '2024-03-10T02:30:15',
        early: '1900-01-15',
        earlier: '1850-07-04',
        japanese: '2024-03-15',
        clock: '13:30:00',
        duration: '36:15:00',
      });
      expect(rowsOf(fixture(name), { sheet: 'R&D Köln', fillMerged: true }).slice(2)).toEqual([
        ['', 'bolt', '7', '7'],
        ['', 'bolt', '8', ''],
      ]);
    },
  );
});

describe.each(['xlsx', 'xlsm', 'xlsb', 'biff8', 'biff5'] as const)('a number in %s', (type) => {
  it.each([
    [42, 'General', '42'],
    [501, '00000', '00501'],
    [-501, '00000', '-00501'],
    [501.5, '00000', '501.5'],
    [0, '000', '000'],
    [5010042, '00000\\-0000', '00501-0042'],
    [1234, '0####', '01234'],
    [612345678, '0#" "##" "##" "##" "##', '06 12 34 56 78'],
    [612345678, '0#\\.##\\.##\\.##\\.##', '06.12.34.56.78'],
    [612345678, '"0"#', '0612345678'],
    [612345, '0\\ ###\\ ###', '0 612 345'],
    [1234567000195, '00\\.000\\.000\\/0000\\-00', '01.234.567/0001-95'],
    [1234500, '#,##0.00,', '1234500'],
    [42, '"INV-"0000', 'INV-0042'],
    [5551234567, '[<=9999999]###\\-####;\\(###\\)\\ ###\\-####', '(555) 123-4567'],
    [1234567, '#,##0', '1234567'],
    [-1234.5, '"$"#,##0.00;("$"#,##0.00)', '-1234.50'],
    [0, '"$"#,##0.00', '0.00'],
    [2.675, '0.0', '2.675'],
    [0.5, '0.00%', '0.5'],
    [12, '0.0 "days"', '12.0'],
    [12, '[Red]0\\ \\m', '12'],
    [123456789012, '0.00E+00', '123456789012'],
    [1.5e21, 'General', '1500000000000000000000'],
    [1234567890123457, 'General', '1234567890123457'],
    [1.1 * 1.1, 'General', '1.21'],
    [123456789012.3456, 'General', '123456789012.3456'],
    [45366, 'd-mmm', '2024-03-15'],
    [45366, '[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy', '2024-03-15'],
    [45366, '[$-411]ge\\.m\\.d', '2024-03-15'],
    [45366.75, 'yyyy-mm-dd', '2024-03-15T18:00:00'],
    [45366.999999999, 'yyyy-mm-dd hh:mm', '2024-03-16'],
    [45366 + 0.25 / 86400, 'yyyy-mm-dd hh:mm:ss.000', '2024-03-15T00:00:00.250'],
    [45366.5, 'h:mm', '2024-03-15T12:00:00'],
    [59, 'yyyy-mm-dd', '1900-02-28'],
    [61, 'yyyy-mm-dd', '1900-03-01'],
    [1e9, 'yyyy-mm-dd', '1000000000'],
    [0.5625, 'h:mm AM/PM', '13:30:00'],
    [90.5 / 86400, 'mm:ss.0', '00:01:30.500'],
    [400.5, '[h]:mm', '9612:00:00'],
    [-0.25, '[h]:mm', '-06:00:00'],
  ])('%p formatted %s reads as %s', (v, z, text) => {
    expect(rowsOf(written(type, { Stock: [[{ t: 'n', v, z }]] }))).toEqual([[text]]);
  });
});

describe.each(['xlsx', 'xlsb', 'biff8', 'ods'] as const)('a sheet in %s', (type) => {
  it('does not read a number under the locale once it has passed a preprocessor or a join', () => {
    const amounts = defineSchema({
      either: column(0, 1, { type: 'number', preprocess: ([debit, credit]) => debit || credit }),
      signed: column(1, 2, { type: 'number', preprocess: ([amount, sign]) => sign + amount }),
      joined: column(2, 1, { type: 'decimal', join: '' }),
    });
    const rows = parseRows(written(type, { Stock: [['', 1.125, '-']] }));
    expect([...amounts.conform(rows, { locale: 'de' })]).toEqual([
      { either: 1.125, signed: -1.125, joined: '-1.125' },
    ]);
  });

  it('gives a decimal the places that it shows, and never fewer than it has', () => {
    const sheet = written(type, { Stock: [1250.5, 3.14159].map((v) => [{ t: 'n', v, z: '0.00' }]) });
    const prices = defineSchema({ price: column(0, { type: 'decimal' }) });
    expect([...prices.conform(parseRows(sheet))]).toEqual([{ price: '1250.50' }, { price: '3.14159' }]);
  });

  it('gives the same records as its CSV export, whatever the locale of the model', () => {
    const part = defineSchema({
      code: column('Code'),
      price: column('Price', { type: 'number' }),
      day: column('Day', { type: 'isoDate', format: 'dd/MM/yyyy' }),
      isSold: column(-1, { type: 'boolean' }),
    });
    const sheet = [
      ['Code', 'Price', 'Day', 'Sold'],
      [{ t: 'n', v: 501, z: '00000' }, 1.234, { t: 'n', v: 45414, z: 'm/d/yy' }, true],
      ['Größe', 2],
    ];
    const csv = 'Code;Price;Day;Sold\n00501;1,234;02/05/2024;TRUE\nGröße;2;;\n';
    const read = (content: string | Buffer) => conform(part, parseRows(content), { locale: 'de' }).toArray();
    expect(read(written(type, { Stock: sheet }))).toEqual(read(csv));
  });
});

describe.each(['xlsx', 'xlsb', 'biff8'] as const)('in %s', (type) => {
  it('an error cell is invalid even as text', () => {
    expect(issuesOf(written(type, { Stock: [['#N/A'], [{ t: 'e', v: 0x2a }]] }), 'string')).toEqual([
      [2, 'invalid'],
    ]);
  });

  it('the 1904 date system counts from its own first day', () => {
    const days = [0, 43904].map((v) => ({ t: 'n', v, z: 'yyyy-mm-dd' }));
    const bytes = written(type, { Stock: [days] }, { WBProps: { date1904: true } });
    expect(rowsOf(bytes)).toEqual([['1904-01-01', '2024-03-15']]);
  });

  it('day 0 and 29 February 1900 are no dates', () => {
    const bytes = written(type, { Stock: [0, 60].map((v) => [{ t: 'n', v, z: 'yyyy-mm-dd' }]) });
    expect(issuesOf(bytes, 'isoDate')).toEqual([
      [1, 'invalid'],
      [2, 'invalid'],
    ]);
  });
});

describe('a built-in East Asian format', () => {
  const dated = { Stock: [[{ t: 'n', v: 45366, z: 'm/d/yy' }]] };
  const restyled = (bytes: Buffer, style: RegExp) =>
    Buffer.from(bytes.toString('latin1').replace(style, '$1\x1f'), 'latin1');

  it.each([27, 31, 36, 50, 55, 56, 58])('%i is a date in xlsx', (formatId) => {
    expect(rowsOf(xlsx('<row><c s="1"><v>45366</v></c></row>', { formatId }))).toEqual([['2024-03-15']]);
  });

  it.each([32, 35])('%i is a time in xlsx', (formatId) => {
    expect(rowsOf(xlsx('<row><c s="1"><v>0.5</v></c></row>', { formatId }))).toEqual([['12:00:00']]);
  });

  /* eslint-disable no-control-regex */
  it('is a date in xls', () => {
    const stream = xlsStream(written('biff8', dated));
    const Workbook = restyled(stream, /(\xe0\0\x14\0\0\0)\x0e/);
    expect(Workbook).not.toEqual(stream);
    expect(rowsOf(compound({ Workbook }))).toEqual([['2024-03-15']]);
  });

  it('is a date in xlsb', () => {
    const parts = unzip(written('xlsb', dated));
    const styles = restyled(parts['xl/styles.bin'], /(\x2f\x10\0\0)\x0e/);
    expect(styles).not.toEqual(Buffer.from(parts['xl/styles.bin']));
    expect(rowsOf(zip({ ...parts, 'xl/styles.bin': styles }))).toEqual([['2024-03-15']]);
  });
  /* eslint-enable no-control-regex */
});

describe('an xls of Excel 95', () => {
  it.each([
    [1252, '80e9e8f1', '€éèñ'],
    [1251, 'c1eeebf2', 'Болт'],
    [932, '938c8b9e', '東京'],
    [10000, '8a9a9fa7', 'äöüß'],
  ])('is read in its code page %i', (codePage, hex, text) => {
    const Book = xlsStream(written('biff5', { Stock: [['????']] }));
    Book.writeUInt16LE(codePage, Book.indexOf('42000200', 0, 'hex') + 4);
    Book.write(hex, Book.indexOf('????'), 'hex');
    expect(rowsOf(compound({ Book }))).toEqual([[text]]);
    expect(rowsOf(compound({ Book }), { encoding: 'koi8-r' })).toEqual([[text]]);
  });

  it.each([
    [{ encoding: 'windows-1251' }, 'c1eeebf2', 'Болт'],
    [{ fallbackEncoding: 'cp866' }, '81aeabe2', 'Болт'],
    [{ encoding: 'shift_jis' }, '938c8b9e', '東京'],
    [{}, '80e9e8f1', '€éèñ'],
  ])('that names no code page is read under %j', (options, hex, text) => {
    const Book = xlsStream(written('biff5', { QQQQ: [['????']] }));
    Book.writeUInt16LE(0x9c, Book.indexOf('42000200', 0, 'hex'));
    for (const mark of ['????', 'QQQQ']) Book.write(hex, Book.indexOf(mark), 'hex');
    expect(rowsOf(compound({ Book }), { ...options, sheet: text })).toEqual([[text]]);
  });
});

describe('an xlsx cell as other programs write it', () => {
  it.each([
    ['<c t="inlineStr"><is><t>&#128512;&#xe9;&amp;amp;</t></is></c>', '😀é&amp;'],
    ['<c t="inlineStr"><is><t>a_x000D_\nb_x005F_x0041_</t></is></c>', 'a\r\nb_x0041_'],
    ['<c t="inlineStr"><is><t><![CDATA[<b> &amp; é]]></t></is></c>', '<b> &amp; é'],
    ['<c t="inlineStr"><is><t>color="RED"</t></is></c>', 'color="RED"'],
    ['<c t="inlineStr"><is><r><t>東</t></r><r><t>京</t></r><rPh><t>トウ</t></rPh></is></c>', '東京'],
    ['<c t="inlineStr"><is><t>\x02e\x01amp;</t></is></c>', '\x02e\x01amp;'],
    ['<c t="inlineStr"><v>bolt</v></c>', 'bolt'],
    ['<c t="str"><f>B1</f><v>&#233;&amp;lt;</v></c>', 'é&lt;'],
    ['<c t="str"><f>""</f><v></v></c>', ''],
    ['<c><v>12345678901234567891</v></c>', '12345678901234567891'],
    ['<c><v>1,5</v></c>', '1,5'],
    ['<c><v>1.5E-3</v></c>', '0.0015'],
    ['<c t="b"><v>0</v></c>', 'FALSE'],
    ['<c t="b"></c>', ''],
    ['<c t="d"><v>2024-03-10T02:30:00</v></c>', '2024-03-10T02:30:00'],
    ['<c t="d"><v>2024-03-15T00:00:00.000Z</v></c>', '2024-03-15'],
    ['<c t="d"><v>13:30:00</v></c>', '13:30:00'],
    ['<c t="e"><v>#SPILL!</v></c>', '#SPILL!'],
    ['<!-- <c><v>9</v></c> --><c><f>1+1</f><v>2</v></c>', '2'],
  ])('%j reads as %j', (cell, text) => {
    expect(rowsOf(xlsx(`<row>${cell}<c><v>1</v></c></row>`))).toEqual([[text, '1']]);
  });

  it.each([
    '<c><f>1+1</f></c>',
    '<c><f>1+1</f><v/></c>',
    '<c t="n"><f t="shared" si="0"/><v></v></c>',
    '<c t="str"><f>B1</f></c>',
  ])('%s has no result, and is invalid', (cell) =>
    expect(issuesOf(xlsx(`<row>${cell}</row>`), 'string')).toEqual([[1, 'invalid']]),
  );

  it('keeps its place after an empty shared string, and after an empty row without a number', () => {
    const bytes = xlsx('<row/><row><c t="s"><v>1</v></c></row>', {
      strings: '<si/><si><t>nut</t></si><si><t>bolt</t></si>',
    });
    expect(rowsOf(bytes)).toEqual([[''], ['nut']]);
  });

  it('may have a namespace prefix, in a part that is UTF-16', () => {
    const cells = '<x:c t="str"><x:v>é</x:v></x:c><x:c t="e"><x:v>#N/A</x:v></x:c>';
    const sheet = `\ufeff<x:worksheet><x:sheetData><x:row>${cells}</x:row></x:sheetData></x:worksheet>`;
    expect(rowsOf(zip({ ...xlsxParts(''), [SHEET_PART]: Buffer.from(sheet, 'utf16le') }))).toEqual([
      ['é', '#N/A'],
    ]);
  });
});

describe('an ods cell', () => {
  const cell = (attributes: string, content = '') =>
    ods(`<table:table-row><table:table-cell ${attributes}>${content}</table:table-cell></table:table-row>`);

  it.each([
    ['office:value-type="float" office:value="7.5"', '', '7.5'],
    ['office:value-type="currency" office:value="1234.5"', '<text:p>1.234,50 €</text:p>', '1234.50'],
    ['office:value-type="float" office:value="1000"', '<text:p>1.000</text:p>', '1000'],
    ['office:value-type="date" office:date-value="0099-01-02"', '', '0099-01-02'],
    ['office:value-type="time" office:time-value="-P1DT2H0M0.5S"', '', '-26:00:00.500'],
    ['office:value-type="boolean" office:boolean-value="false"', '<text:p>FALSCH</text:p>', 'FALSE'],
    ['office:value-type="string" office:string-value="a > b"', '<text:p>shown</text:p>', 'a > b'],
    ['', '<text:p>a<text:tab/><text:span>b</text:span></text:p><text:p/><text:p>c</text:p>', 'a\tb\n\nc'],
    ['', '<text:p>a</text:p><draw:frame><text:p>caption</text:p></draw:frame>', 'a'],
  ])('with %j and %j reads as %j', (attributes, content, text) => {
    expect(rowsOf(cell(attributes, content))).toEqual([[text]]);
  });

  it.each([
    ['table:formula="of:=1+1"', ''],
    ['table:formula="of:=A1" office:value-type="float" office:value="0"', '<text:p>Err:522</text:p>'],
    ['office:value-type="string" office:string-value="" calcext:value-type="error"', '<text:p>#NV</text:p>'],
  ])('with %j and %j is invalid', (attributes, content) => {
    expect(issuesOf(cell(attributes, content), 'string')).toEqual([[1, 'invalid']]);
  });
});
