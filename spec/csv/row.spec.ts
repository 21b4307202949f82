import { HeaderError, SchemaError } from 'conformist-ts';
import { CSV, Row } from 'conformist-ts/csv';
import { inspect } from 'node:util';

const sample = () => new Row<unknown>(['k', 'x', 'k', null], [1, 2, 3, 4]);

describe('Row', () => {
  it('fills up the shorter list, and copies both', () => {
    const [headers, fields] = [['a', 'b'], ['1']];
    const row = new Row(headers, fields);
    headers[0] = fields[0] = 'changed';
    expect(row.toArray()).toEqual([
      ['a', '1'],
      ['b', null],
    ]);
    expect(new Row(['a'], ['1', '2']).headers).toEqual(['a', null]);
    expect([row.length, row.isHeaderRow, new Row([], [], true).isHeaderRow]).toEqual([2, false, true]);
    expect(() => new Row('ab' as never, [])).toThrow(SchemaError);
  });

  // prettier-ignore
  it.each([
    ['k', 0, 1], ['k', 1, 3], ['k', 3, undefined], [null, 0, 4], ['nope', 0, undefined],
    [1, 0, 2], [-1, 0, 4], [1, 1, 3], [4, 0, undefined], [-5, 0, undefined],
  ])('gets %j from offset %i', (key, offset, field) => {
    expect(sample().get(key, offset)).toBe(field);
  });

  it('fetches a field, a fallback or an error', () => {
    expect(new Row(['a'], []).fetch('a', 'unused')).toBeNull();
    expect(sample().fetch('y', undefined)).toBeUndefined();
    expect(sample().fetch('y', (header) => `no ${header}`)).toBe('no y');
    const fetch = () => new Row(['price'], []).fetch('prise');
    expect(fetch).toThrow(HeaderError);
    expect(fetch).toThrow(/did you mean "price"/);
  });

  it('selects fields by keys, offsets and ranges', () => {
    const row = sample();
    row.fields().pop();
    expect(row.fields()).toEqual([1, 2, 3, 4]);
    expect(row.fields('x', -1, ['k', 1], 'nope')).toEqual([2, 4, 3, null]);
    expect(row.fields({ from: 'x', to: -2 }, { from: 3 }, { from: 2, to: 0 })).toEqual([2, 3, 4]);
    expect(() => row.fields({ to: 'nope' })).toThrow(HeaderError);
  });

  it('finds headers and fields', () => {
    const row = sample().push(new Date(5));
    expect([row.indexOf('k'), row.indexOf('k', 1), row.indexOf('nope')]).toEqual([0, 2, -1]);
    expect([row.hasHeader('x'), row.hasHeader(null), row.hasHeader('X')]).toEqual([true, true, false]);
    expect([row.hasField(2), row.hasField(new Date(5)), row.hasField('2')]).toEqual([true, true, false]);
  });

  it('digs into arrays, objects and maps', () => {
    const row = new Row(['a'], [{ list: [0, new Map([['b', 7]])] }]);
    expect(row.dig('a', 'list', -1, 'b')).toBe(7);
    expect([row.dig('nope', 0), row.dig('a', 'constructor')]).toEqual([undefined, undefined]);
  });

  it('sets by header, offset and position, and grows', () => {
    const row = sample().set('k', 'a').set('k', 1, 'b').set(-1, 'c').set(5, 'd').set('new', 'e');
    expect(row.headers).toEqual(['k', 'x', 'k', null, null, null, 'new']);
    expect(row.fields()).toEqual(['a', 2, 'b', 'c', null, 'd', 'e']);
    expect(() => row.set(-8, 0)).toThrow(SchemaError);
    expect(() => row.set(0.5, 0)).toThrow(SchemaError);
  });

  it('pushes pairs, entries and lone fields', () => {
    const row = new Row<unknown>([], []).push(['a', 1], 2, { a: 3 }, new Map([['b', 4]]), [5]);
    expect(row.headers).toEqual(['a', null, 'a', 'b', null]);
    expect(row.fields()).toEqual([1, 2, 3, 4, [5]]);
  });

  it('deletes one pair', () => {
    const row = sample();
    expect([row.delete('k', 1), row.delete(-1)]).toEqual([
      ['k', 3],
      [null, 4],
    ]);
    expect([row.delete('nope'), row.delete(2), row.delete(-3)]).toEqual([undefined, undefined, undefined]);
    expect([...row]).toEqual([
      ['k', 1],
      ['x', 2],
    ]);
  });

  it('deletes the pairs that a test picks', () => {
    expect(
      sample()
        .deleteIf((header, field) => header === 'k' || field === 4)
        .toArray(),
    ).toEqual([['x', 2]]);
  });

  it('equals its clone until either changes', () => {
    const row = CSV.parseLine('a\n2024-01-01', { headers: true, converters: 'date' })!;
    const clone = row.clone();
    expect([clone.equals(row), clone.line, row.equals(new Row(['a'], [new Date('2024-01-01')]))]).toEqual([
      true,
      2,
      true,
    ]);
    expect([
      clone.set('a', 'x').equals(row),
      row.equals(new Row(['b'], row.fields())),
      row.equals(null),
    ]).toEqual([false, false, false]);
  });

  it('shares its headers with the other rows until it changes them', () => {
    const [first, second] = CSV.parse('a,b\n1,2\n3,4', { headers: true });
    expect(first.headers).toBe(second.headers);
    expect(() => (first.headers as string[]).pop()).toThrow();
    first.set('c', '5').delete('a');
    expect([first.headers, second.headers]).toEqual([
      ['b', 'c'],
      ['a', 'b'],
    ]);
  });

  it('becomes an object with the first of each header', () => {
    expect(sample().toObject()).toEqual({ k: 1, x: 2, '': 4 });
    expect(JSON.stringify(sample())).toBe('{"k":1,"x":2,"":4}');
  });

  it('keeps __proto__ as an ordinary key', () => {
    const object = new Row(['__proto__'], [{ polluted: true }]).toObject();
    expect(Object.entries(object)).toEqual([['__proto__', { polluted: true }]]);
    expect(object.polluted).toBeUndefined();
  });

  it('writes and prints itself', () => {
    expect([sample().toCsv({ colSep: ';' }), String(sample())]).toEqual(['1;2;3;4\n', '1,2,3,4\n']);
    expect(inspect(new Row(['k', 'k'], ['\u001b']))).toBe("Row { 'k' => '\\x1B', 'k' => null }");
  });
});
