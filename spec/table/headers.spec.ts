import { anyOf, column, conform, defineSchema, HeaderError, nth, parseRows } from 'conformist-ts';
import { issuesOf, recordsOf, thrownBy } from '../support/rows';

const stock = defineSchema({ sku: column('sku'), qty: column('qty', { type: 'integer' }) });
const read = (schema, text: string, options = {}) => recordsOf(schema, parseRows(text), options);
const A1 = { sku: 'A1', qty: 2 };

describe('a header', () => {
  it.each([
    ['unit_price', ' UNIT  Price '],
    ['Größe', 'GRO\u0308SSE'],
    ['e-mail', 'E\u2011Mail\u200b'],
    ['ID', 'ＩＤ'],
    ['Unit Price', '"Unit\nPrice"'],
    ['__proto__', '__proto__'],
    [/^price \(\w+\)$/gi, 'Price (EUR)'],
    [anyOf('Zip', 'Postcode', 'other'), 'postcode'],
  ])('%s is found as %j', (source, header) => {
    expect(read(defineSchema({ v: column(source) }), `other,${header}\nno,yes`)).toEqual([{ v: 'yes' }]);
  });

  it('prefers the exact name, and counts repeats with nth', () => {
    const schema = defineSchema({
      exact: column('ID'),
      second: column(nth('id', 2)),
      third: column(nth(/id/i, 3)),
    });
    expect(read(schema, 'id,Id,ID\n1,2,3')).toEqual([{ exact: '3', second: '2', third: '3' }]);
  });

  it.each(['Name;City\nA;B', 'Name\tCity\nA\tB', 'Names by city,\nName,City\nA,B'])(
    'is found by patterns in %j',
    (text) => {
      const patterns = { name: column(/name/i), city: column(/city/i) };
      expect(read(defineSchema(patterns), text)).toEqual([{ name: 'A', city: 'B' }]);
    },
  );

  it('settles the separator with one pattern, and may answer to two', () => {
    expect(read(defineSchema({ v: column(/name/i) }), 'Name;City\nA;B')).toEqual([{ v: 'A' }]);
    expect(read(defineSchema({ a: column(/^N/), b: column(/me$/) }), 'Name\nA')).toEqual([
      { a: 'A', b: 'A' },
    ]);
  });

  it('is not a wider data row that holds a name which may be missing', () => {
    const schema = defineSchema({ first: column(0), email: column('Email', { allowMissing: true }) });
    expect(read(schema, 'Shop,Channel,\nA,Email,x\nB,Post,')).toEqual([{ first: 'A' }, { first: 'B' }]);
  });

  it('stands within the first 50 rows that are not blank', () => {
    const below = (titles: number) => `${'Title\n\n'.repeat(titles)}sku,qty\nA1,2`;
    expect(read(stock, below(49))).toEqual([A1]);
    expect(() => read(stock, below(50))).toThrow(HeaderError);
    expect(read(stock, below(50), { skipRows: 2 })).toEqual([A1]);
  });

  it('is found below a title even if every name may be missing', () => {
    expect(read(stock, 'Stock\nsku,bin\nA1,7', { allowMissing: true })).toEqual([{ sku: 'A1' }]);
  });

  it.each([3, 120])('is the first of %i rows if it has none of the names that may be missing', (count) => {
    const schema = defineSchema({ first: column(0), note: column('note', { allowMissing: true }) });
    const rows = Array.from({ length: count }, (_, index) => `${index},${index === 1 ? 'note' : 'x'}`);
    const lined = conform(schema, parseRows(rows.join('\n'))).withLines();
    expect([...lined]).toEqual(
      rows.slice(1).map((_, at) => ({ line: at + 2, record: { first: `${at + 1}` } })),
    );
  });

  it('comes from the headers option, which skipFirst puts in place of the first row', () => {
    expect(read(stock, '2,A1', { headers: ['qty', 'sku'] })).toEqual([A1]);
    expect(read(stock, '\nx,y\n2,A1', { headers: ['qty', 'sku'], skipFirst: true })).toEqual([A1]);
    expect(read(stock, '', { headers: ['qty', 'sku'] })).toEqual([]);
    expect(() => read(stock, '2', { headers: ['qty'] })).toThrow(HeaderError);
  });

  it('names the cells of a positional schema under skipFirst', () => {
    const schema = defineSchema({ qty: column(1, { type: 'integer' }) });
    expect(issuesOf(schema, [[], ['a', 'Count'], ['b', 'x', 'wide']], { skipFirst: true })).toMatchObject([
      { line: 3, header: 'Count' },
    ]);
    expect(recordsOf(schema, [], { skipFirst: true })).toEqual([]);
  });
});

describe('a HeaderError', () => {
  it('lists every missing name, the nearest match and the headers found, and onError does not catch it', () => {
    const schema = defineSchema({
      a: column('sku'),
      b: column('quantity'),
      c: column(anyOf('price', 'cost')),
    });
    expect(
      thrownBy(() => read(schema, 'Stock list\nsku;Quantiy;Bin\nA1;2;7', { onError() {} })),
    ).toMatchObject({
      name: 'HeaderError',
      code: 'missing-header',
      line: 2,
      missing: ['quantity', 'price'],
      found: ['sku', 'Quantiy', 'Bin'],
      suggestions: { quantity: 'Quantiy' },
      message:
        'line 2: missing headers "quantity" (did you mean "Quantiy"?), "price" or "cost"; found "sku", "Quantiy", "Bin"',
    });
  });

  it('comes of an input with no rows', () => {
    expect(thrownBy(() => recordsOf(stock, []))).toMatchObject({ missing: ['sku', 'qty'], found: [] });
  });

  it.each(['sku,qty,sku', 'SKU,qty,Sku'])('points to nth for %s', (header) => {
    expect(() => read(stock, header)).toThrow(/stands 2 times.*nth\("sku", 1\)/);
  });

  it('does not come of a repeated header that is not needed', () => {
    expect(read(stock, 'x,sku,x,qty\n,A1,,2')).toEqual([A1]);
  });
});

describe('rows', () => {
  it.each([
    ['sku,qty\nbolt,2,5', ['extra-cells']],
    ['sku,qty,\nbolt,2,5,', ['extra-cells']],
    ['sku,qty\nA1,2, ,', []],
    ['sku,qty,\nA1,2,a note under no name', []],
    ['sku,qty\nA1', []],
  ])('%j has the issues %j', (text, codes) => {
    expect(issuesOf(stock, parseRows(text)).map(({ code }) => code)).toEqual(codes);
    expect(issuesOf(stock, parseRows(text), { allowExtraCells: true })).toEqual([]);
  });

  it('are skipped when blank, unless skipBlanks is false', () => {
    const text = 'sku,qty\n , \nNULL,\nA1,2';
    expect(read(stock, text, { nullValues: ['NULL'] })).toEqual([A1]);
    expect(read(stock, text, { skipBlanks: false })).toHaveLength(3);
  });

  it('are skipped by skipIf, which never sees the header', () => {
    const skipIf = jest.fn((cells) => cells[0] === '#');
    expect(read(stock, 'sku,qty\n#,x\nA1,2', { skipIf })).toEqual([A1]);
    expect(skipIf).toHaveBeenCalledTimes(2);
  });

  it.each([
    ['A1,2\nTotal,2\n\n', [3]],
    ['A1,2\n SUM: ,2', [3]],
    ['A1,2\nGrand total,2', [3]],
    ['Total,2\nA1,2', []],
    ['A1,2\nSummit,2', []],
  ])('%j are kept, with a warning about a total on lines %j', (text, lines) => {
    const onWarning = jest.fn();
    expect(read(stock, `sku,qty\n${text}`, { onWarning })).toHaveLength(2);
    expect(onWarning.mock.calls.map(([{ line, message }]) => message.includes('skipIf') && line)).toEqual(
      lines,
    );
  });

  it('are not all skipped by a skipIf that gives a promise', () => {
    expect(() => read(stock, 'sku,qty\nA1,2', { skipIf: async () => false })).toThrow(
      'skipIf returned a promise',
    );
  });

  it('may not be objects that bring new keys without end', () => {
    const rows = Array.from({ length: 1001 }, (_, index) => ({ ...A1, [`key${index}`]: '' }));
    expect(thrownBy(() => recordsOf(stock, rows))).toMatchObject({ name: 'SourceError', code: 'limit' });
  });

  it('may be array-likes, sets or single values', () => {
    const schema = defineSchema({ v: column(0, 1) });
    const rows = [
      { 0: 'a', 1: 'b', length: 2 },
      Float64Array.of(1, 2),
      new Set('cd'),
      'text',
      5,
      null,
      new Date(0),
    ];
    expect(recordsOf(schema, rows)).toEqual(
      ['a b', '1 2', 'c d', 'text', '5', new Date(0).toJSON()].map((v) => ({ v })),
    );
  });

  it('may be objects keyed by header, in any key order, of which none is a header row', () => {
    const rows = [{ SKU: 'A1', qty: '2', length: 9 }, { qty: 2, SKU: 'A1' }, new Map([['SKU', 'B2']])];
    expect(recordsOf(stock, rows, { skipFirst: true })).toEqual([A1, A1, { sku: 'B2', qty: null }]);
  });

  it('may be objects that bring a key late', () => {
    expect(recordsOf(stock, [{ sku: 'B2' }, A1], { allowMissing: true })).toEqual([{ sku: 'B2' }, A1]);
  });

  it('may be objects with the extra cells of Papa Parse or csv-parser', () => {
    const rows = [A1, { ...A1, __parsed_extra: ['5'] }, { ...A1, _2: '5' }];
    expect(issuesOf(stock, rows)).toMatchObject([2, 3].map((line) => ({ code: 'extra-cells', line })));
  });
});
