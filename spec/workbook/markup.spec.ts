import { Readable } from 'node:stream';
import { column, conform, defineSchema, parseRows } from 'conformist-ts';
import { faultOf, rowsOf, streamedRowsOf } from './build-workbook';

const read = (text: string, options = {}) => rowsOf(Buffer.from(text), options);
const table = (rows: string) => `<table>${rows}</table>`;

describe('an HTML table', () => {
  it.each([
    ['007', '007'],
    ['1,234.50', '1,234.50'],
    [' a\n  <b>b</b> &amp; &euro;&#233; ', 'a b & €é'],
    ['a<br>b<br/> <br>c', 'a\nb\n\nc'],
    ['<p>a</p> <p>b</p>', 'a\nb'],
    ['&nbsp;', ''],
    ['1&nbsp;234', '1\xa0234'],
    ['a<script>"<td>"</script><!-- <td> --><style>td {}</style>', 'a'],
    ['a < b', 'a < b'],
    ['<span style="color: red; display: none">7<span>0</span>0</span>5', '5'],
    ['<input hidden>5<i hidden>7', '5'],
    ['12<sup>1</sup> m', '12¹ m'],
    ['<del>10</del><ins>800</ins>', '10\n800'],
    [table('<tr><td>a<td>b<tr><td>c'), 'a b\nc'],
  ])('reads the cell %j as %j', (cell, text) => {
    expect(read(table(`<tr><td>${cell}</td><td>end</td></tr>`))).toEqual([[text, 'end']]);
  });

  it('has its footer last, and no place for a hidden cell', () => {
    const html = '<thead><tr><th>a<tfoot><tr><td>Total</tfoot><tbody><tr><td style="display:none">9<td>1';
    expect(read(table(html))).toEqual([['a'], ['1'], ['Total']]);
  });

  it('needs no end tags for its rows and cells', () => {
    expect(read('<HTML><TABLE><THEAD><TR><TH>a<TH>b<TBODY><TR><TD>1<TD><FONT>2<TR><TD>3</HTML>')).toEqual([
      ['a', 'b'],
      ['1', '2'],
      ['3', ''],
    ]);
  });

  it.each([
    '<div><table><tr><td>1</div></td></tr><tr><td>2</td></tr></table>',
    '<body><form><table><tr><td>1</td></tr></form><tr><td>2</td></tr></table>',
    '<table><tr><td>1</td></tr></table><tr><td>2</td></tr></table>',
    '<table><tr><td><ruby>1<rt>one</ruby><tr><td>2</table>',
  ])('loses no row to the stray or missing end tag in %s', (html) =>
    expect(read(html)).toEqual([['1'], ['2']]),
  );

  it('reads the same wherever a chunk ends', () => {
    const rows = read(
      table(
        '<tr><td colspan="02">é&euro;&#233; x<td>b</td></tr>\n'
          .repeat(9000)
          .replaceAll('\n', (_, at) => ' '.repeat(at % 7)),
      ),
    );
    expect([rows.length, ...new Set(rows.map(String))]).toEqual([9000, 'é€é x,,b']);
  });

  it('keeps cells in their columns beside those that span', () => {
    const html = table('<tr><td rowspan=2>a<td colspan="2">b<tr><td>c<td>d');
    expect(read(html)).toEqual([
      ['a', 'b', ''],
      ['', 'c', 'd'],
    ]);
    expect(read(html, { fillMerged: true })).toEqual([
      ['a', 'b', 'b'],
      ['a', 'c', 'd'],
    ]);
  });

  it('has every table of the page, also inside one that only lays them out', () => {
    const inner = table('<tr><td>a<td>b') + table('<tr><td>c<td>d');
    expect(
      read(`<body><h1>Report</h1>${table(`<tr><td>Title</td></tr><tr><td>${inner}</td></tr>`)}`),
    ).toEqual([
      ['Title', ''],
      ['a', 'b'],
      ['c', 'd'],
    ]);
  });

  it.each([
    ['that it declares', Buffer.from('<meta charset=windows-1251><table><td>\xc1</table>', 'latin1'), {}],
    [
      'of the option',
      Buffer.from('<meta charset="utf-8"><table><td>\xc1</table>', 'latin1'),
      { encoding: 'cp1251' },
    ],
    [
      'of its byte-order mark',
      Buffer.from('\ufeff\r\n<meta charset=cp1252><table><td>Б</table>', 'utf16le'),
      {},
    ],
    ['UTF-8, after many blank lines', Buffer.from(`${'\r\n'.repeat(50)}<table><td>Б</table>`), {}],
  ])('is in the encoding %s', async (_, bytes, options) => {
    expect(await streamedRowsOf(Readable.from([...bytes].map((byte) => Buffer.of(byte))), options)).toEqual([
      ['Б'],
    ]);
  });

  it('may be given as a string', () => {
    expect([...parseRows('<meta charset=cp1252><table><td>Б</table>')]).toEqual([['Б']]);
  });

  it.each([
    ['bytes that are not UTF-8', Buffer.from(table('<td>é</td>'), 'latin1'), 'encoding'],
    ['no end', Buffer.from('<html><table><tr><td>1</td></tr><tr><td>2'), 'workbook'],
    [
      'no table, in any encoding',
      Buffer.from('<html>\n<body>Accès refusé</body></html>', 'latin1'),
      'format',
    ],
    ['no table', Buffer.from('<html><body>Please log in</body></html>'), 'format'],
    ['tables that never end', Buffer.from('<table><td>'.repeat(5000)), 'workbook'],
  ])('is refused with %s', (_, bytes, code) => expect(faultOf(bytes)).toMatchObject({ code }));

  it('is not a CSV file that has one in a cell', () => {
    expect(read(`text,n\n${table('<td>a')},1\n`)[1]).toEqual([table('<td>a'), '1']);
  });
});

describe('XML Spreadsheet 2003', () => {
  const formats = { zip: '00000', share: 'Percent', span: '[h]:mm', day: 'Short Date' };
  const styles = Object.entries(formats).map(
    ([id, format]) => `<Style ss:ID="${id}"><NumberFormat ss:Format="${format}"/></Style>`,
  );
  const sheet = (name: string, rows: string, after = '') =>
    `<Worksheet ss:Name="${name}"><Table>${rows}</Table>${after}</Worksheet>`;
  const book = (sheets: string) =>
    `<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Styles>${styles.join('')}</Styles>${sheets}</Workbook>`;
  const cell = (type: string, text: string, attributes = '') =>
    `<Cell ${attributes}><Data ss:Type="${type}">${text}</Data></Cell>`;

  it.each([
    [cell('String', ' 007&#10;&amp;'), ' 007\n&'],
    [cell('String', '<B>a</B><Font html:Color="#FF0000">b</Font><![CDATA[<c>]]>'), 'ab<c>'],
    [cell('Number', '1.5E-3'), '0.0015'],
    [cell('Number', '1,5'), '1,5'],
    [cell('Number', '501', 'ss:StyleID="zip"'), '00501'],
    [cell('Number', '0.19', 'ss:StyleID="share"'), '0.19'],
    [cell('Number', '45366', 'ss:StyleID="day"'), '2024-03-15'],
    [cell('Boolean', '1'), 'TRUE'],
    [cell('DateTime', '2024-03-15T00:00:00.000'), '2024-03-15'],
    [cell('DateTime', '1899-12-31T08:30:00.000'), '08:30:00'],
    [cell('DateTime', '1900-01-01T12:15:00.000', 'ss:StyleID="span"'), '36:15:00'],
    [cell('Error', '#N/A'), '#N/A'],
    ['<Cell ss:Formula="=1+1"/>', '#UNCALCULATED!'],
    ['<Cell><Data ss:Type="String">a</Data><Comment><ss:Data>note</ss:Data></Comment></Cell>', 'a'],
  ])('reads %s as %j', (xml, text) => expect(read(book(sheet('A', `<Row>${xml}</Row>`)))).toEqual([[text]]));

  it('follows indexes, merges and the styles of columns', () => {
    const rows = `<Column ss:Index="4" ss:StyleID="zip"/><Row ss:Index="2">${cell('Number', '1', 'ss:Index="2" ss:MergeAcross="1"')}${cell('Number', '2')}</Row>`;
    expect(read(book(sheet('A', rows)), { fillMerged: true })).toEqual([
      ['', '', '', ''],
      ['', '1', '1', '00002'],
    ]);
  });

  it('has sheets, and numbers that no locale touches', () => {
    const hidden = sheet(
      'Lists',
      `<Row>${cell('Number', '9')}</Row>`,
      '<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>',
    );
    const xml = book(hidden + sheet('Stock', `<Row>${cell('Number', '1.125')}</Row>`));
    expect([
      ...conform(defineSchema({ n: column(0, { type: 'number' }) }), parseRows(xml), { locale: 'de' }),
    ]).toEqual([{ n: 1.125 }]);
    expect(read(xml, { sheet: 'lists' })).toEqual([['9']]);
  });

  it.each([
    ['is cut short', book(sheet('A', `<Row>${cell('Number', '1')}</Row>`)).split('</Table>')[0]],
    [
      'has a tag where text should be',
      book(sheet('A', `<Row>${cell('String', 'Ann <ann@example.com>')}</Row>`)),
    ],
    ['has a row with no end', book(sheet('A', `<Row><Row>${cell('Number', '1')}</Row>`))],
  ])('is damaged if it %s', (_, xml) =>
    expect(faultOf(Buffer.from(xml))).toMatchObject({ code: 'workbook' }),
  );

  it('is not any other XML', () => {
    expect(faultOf(Buffer.from('<?xml version="1.0"?><table><td>1</td></table>'))).toMatchObject({
      code: 'format',
    });
  });
});
