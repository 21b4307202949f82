import { Column, column, conform, defineSchema, nested, parseRows, Rest, rest, virtual } from 'conformist-ts';
import { issuesOf, recordsOf, thrownBy } from '../support/rows';

const stock = defineSchema({ sku: column('sku'), qty: column('qty', { type: 'integer' }) });
const read = (schema, text: string, options = {}) =>
  recordsOf(schema, parseRows(text), { strict: true, ...options });

describe('mapping', () => {
  const text = 'Lagerliste\nArtikel;Menge\nA1;2\nB2;3\n';
  const records = [
    { sku: 'A1', qty: 2 },
    { sku: 'B2', qty: 3 },
  ];
  it.each([
    { sku: 'Artikel', qty: 'menge' },
    { sku: 0, qty: 'Menge' },
    { sku: 0, qty: -1 },
  ])('%j skips the titles, and issues name the header of the file', (mapping) => {
    expect(read(stock, text, { mapping })).toEqual(records);
    expect(issuesOf(stock, parseRows(`${text}C3;viele`), { mapping })).toMatchObject([
      { line: 5, column: 1, header: 'Menge', property: 'qty' },
    ]);
  });

  it('of positions loses no row of a file without a header', () => {
    expect(read(stock, 'A1;2\nB2;3', { mapping: { sku: 0, qty: 1 } })).toEqual(records);
  });

  it.each(['A1,12 kg', 'A1,', 'A1,n/a'])(
    'of positions doubts that %j is a header, until skipFirst says',
    (first) => {
      const [text, mapping] = [`${first}\nB2,3\nC3,4`, { sku: 0, qty: 1 }];
      expect(thrownBy(() => read(stock, text, { mapping }))).toMatchObject({ code: 'skipped-rows', line: 1 });
      expect(read(stock, text, { mapping, skipFirst: true })).toHaveLength(2);
      const { records, errors } = conform(stock, parseRows(text), { mapping, skipFirst: false }).collect();
      expect(records.length + errors.length).toBe(3);
    },
  );

  it('of positions skips the title above a header of two rows', () => {
    const options = { mapping: { sku: 0, qty: 1 }, headerRows: 2 };
    expect(read(stock, 'Stock,,\nsku,Plan,\n,qty,cost\nA1,2,9\nB2,3,9', options)).toEqual(records);
  });

  it('gives a schema of positions a header, and reaches nested and joined columns', () => {
    const schema = defineSchema({ name: column(0, 1), site: nested(defineSchema({ zip: column(2) })) });
    const mapping = { name: ['First', 'Last'], 'site.zip': 'PLZ' };
    expect(read(schema, 'PLZ,Last,First\n0800,Lee,Al', { mapping })).toEqual([
      { name: 'Al Lee', site: { zip: '0800' } },
    ]);
  });

  it('holds for one run only', () => {
    read(stock, text, { mapping: { sku: 0, qty: 1 } });
    expect(read(stock, 'qty,sku\n2,A1')).toEqual([records[0]]);
  });

  it.each([
    'sku',
    null,
    ['sku'],
    { colour: 'x' },
    JSON.parse('{"__proto__":"x"}'),
    { sku: 1.5 },
    { sku: '' },
    { sku: null },
    { sku: { source: 'x' } },
    { sku: ['a', 'b'] },
    { sku: 1e300 },
    { sku: 7 },
    { sku: '\x1b[2J' },
  ])('%j is a HeaderError that is safe to print', (mapping) => {
    const error = thrownBy(() => read(stock, 'sku,qty\nA1,2', { mapping, allowMissing: true }));
    expect(error).toMatchObject({ name: 'HeaderError', message: expect.not.stringContaining('\x1b') });
  });
});

describe('the rest', () => {
  it('holds the trimmed cells that nothing else reads, in time for virtuals', () => {
    const schema = defineSchema({
      count: virtual((_, { record }) => Object.keys(record.more as object).length),
      more: rest(),
      sku: column('sku'),
      last: column(-1),
    });
    expect(read(schema, 'colour,sku,size,end\nred,A1, 8 ,x\nn/a,B2,,y', { nullValues: ['n/a'] })).toEqual([
      { count: 2, more: { colour: 'red', size: '8' }, sku: 'A1', last: 'x' },
      { count: 0, more: {}, sku: 'B2', last: 'y' },
    ]);
  });

  it('loses no cell under a header that is repeated, blank or __proto__', () => {
    class Contact {
      @Column('name') name!: string;
      @Rest() more!: Record<string, string>;
    }
    const [{ more }] = read(Contact, 'name,tel,tel,,__proto__\nAl,1,2,3,4') as Contact[];
    expect(Object.entries(more)).toEqual([
      ['tel', '1'],
      ['tel (2)', '2'],
      ['(column 4)', '3'],
      ['__proto__', '4'],
    ]);
  });

  it('alone takes the first row as the header, and the keys of objects', () => {
    const schema = defineSchema({ more: rest() });
    expect(read(schema, 'a,b\n1,2')).toEqual([{ more: { a: '1', b: '2' } }]);
    expect(recordsOf(schema, [{ a: 1 }, { b: true }])).toEqual([
      { more: { a: '1' } },
      { more: { b: 'true' } },
    ]);
  });
});

describe('headerRows', () => {
  const schema = defineSchema({ sku: column('sku'), qty: column('Actual qty'), more: rest() });
  it('joins the rows below the titles, and skips them where they stand again', () => {
    const header = 'sku;Plan;;Actual;;\n;qty;cost;qty;cost;\n';
    const record = { sku: 'A1', qty: '2', more: { 'Plan qty': '1', 'Plan cost': '9', 'Actual cost': '8' } };
    expect(read(schema, `Report\n\n${header}A1;1;9;2;8;\n${header}A1;1;9;2;8;`, { headerRows: 2 })).toEqual([
      record,
      record,
    ]);
  });

  it('repeats a name only within the group above it', () => {
    const text = 'A,,B,\nx,,,y\n1,2,3,4\na,b,c,d';
    expect(read(defineSchema({ more: rest() }), text, { headerRows: 3 })).toEqual([
      { more: { 'A x 1': 'a', 'A x 2': 'b', 'B 3': 'c', 'B y 4': 'd' } },
    ]);
  });

  it('is skipped by a schema of positions, and replaced by headers', () => {
    expect(read(defineSchema({ a: column(0) }), 'x,y\nu,v\n1,2', { headerRows: 2 })).toEqual([{ a: '1' }]);
    expect(read(stock, 'x,y\nu,v\n1,2', { headerRows: 2, headers: ['sku', 'qty'] })).toEqual([
      { sku: '1', qty: 2 },
    ]);
  });
});

it('a form feed shifts no cell of fixed width', () => {
  expect(recordsOf(stock, parseRows('sku   qty  \n\fA2    12345', { widths: [6, 5] }))).toEqual([
    { sku: 'A2', qty: 12345 },
  ]);
});

describe('skipLast', () => {
  it('ignores the last rows that are not blank, and keeps the lines of the others', () => {
    const rows = parseRows('sku,qty\nA1,2\n\nB2,3\nEND\n\nPage,x\n\n');
    const lined = conform(stock, rows, { skipLast: 2, strict: true }).withLines().toArray();
    expect(lined.map(({ line, record }) => [line, record.sku])).toEqual([
      [2, 'A1'],
      [4, 'B2'],
    ]);
  });

  it('never takes the header, and counts rows before skipIf does', () => {
    expect(read(stock, 'sku,qty\nEND', { skipLast: 3 })).toEqual([]);
    expect(read(stock, 'sku,qty\nA,1\nEND', { skipLast: 1, skipIf: ([a]) => a === 'END' })).toHaveLength(1);
  });
});
