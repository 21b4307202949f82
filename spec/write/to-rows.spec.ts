import { Readable } from 'node:stream';
import { anyOf, column, defineSchema, nested, nth, rest, SchemaError, toRows, virtual } from 'conformist-ts';
import { recordsOf, slowly, thrownBy } from '../support/rows';

describe('toRows', () => {
  const point = defineSchema({ x: column('X', { type: 'number' }) });

  it.each<[string, object, object, unknown[][]]>([
    ['positions, with gaps', { b: column(2), a: column(0) }, { a: 'a', b: 'b' }, [['a', null, 'b']]],
    [
      'negative positions',
      { z: column(-1), a: column(0), y: column(-2) },
      { a: 'a', y: 'y', z: 'z' },
      [['a', 'y', 'z']],
    ],
    [
      'names around positions',
      { a: column(anyOf('A', 'Alpha')), b: column(0), c: column(/^c$/i) },
      { a: 'a', b: 'b', c: null },
      [
        [null, 'A', 'c'],
        ['b', 'a', null],
      ],
    ],
    [
      'a repeated header',
      { second: column(nth('Phone', 2)), first: column(nth('Phone', 1)) },
      { first: '1', second: '2' },
      [
        ['Phone', 'Phone'],
        ['1', '2'],
      ],
    ],
    [
      'nested models',
      { from: nested(point, { prefix: 'From ' }), to: nested(point, { prefix: 'To ' }) },
      { from: { x: -1.5 }, to: null },
      [
        ['From X', 'To X'],
        [-1.5, null],
      ],
    ],
    ['an array', { v: column(0, 1, { array: true, type: 'integer' }) }, { v: [null, 2] }, [[null, 2]]],
    ['a split', { v: column(0, { split: ';', type: 'integer' }) }, { v: [1, 2] }, [['1;2']]],
    ['write', { v: column(0, 1, { write: (name) => name.split(' ') }) }, { v: 'a b' }, [['a', 'b']]],
    [
      'a format',
      { v: column(0, { type: 'isoDate', format: 'dd/MM/yyyy' }) },
      { v: '2024-05-02' },
      [['02/05/2024']],
    ],
    [
      'one cell that two columns read',
      { upper: column(0, { preprocess: (text) => text.toUpperCase() }), plain: column(0) },
      { upper: 'A', plain: 'a' },
      [['a']],
    ],
  ])('writes %s so that they read back', (_, definitions, record, rows) => {
    const schema = defineSchema(definitions as never);
    expect([...toRows(schema, [record])]).toEqual(rows);
    expect(recordsOf(schema, rows)).toEqual([record]);
  });

  it('leaves virtuals out, takes a default locale, and is async for async records', async () => {
    const schema = defineSchema(point, { kind: virtual(() => 'point') });
    const rows = toRows(schema, slowly([{ x: 7.25, kind: 'point' }]), { locale: 'de-DE' });
    expect(await rows.toArray()).toEqual([['X'], ['7,25']]);
  });

  it('takes numbers as database drivers give them', () => {
    const types = ['number', 'integer', 'decimal', 'bigint'] as const;
    const schema = defineSchema(
      Object.fromEntries(types.map((type) => [type, column({ type, locale: 'de-DE' })])),
    );
    const record = { number: '1.250', integer: '7', decimal: 7.25, bigint: '9007199254740993' };
    expect([...toRows(schema, [record])]).toEqual([['1,25', '7', '7,25', '9007199254740993']]);
  });

  it('gives the header even with no records, and fails loudly on a spent iterator', () => {
    const rows = toRows(point, [].values());
    expect([...rows]).toEqual([['X']]);
    expect(() => [...rows]).toThrow('only once');
  });

  it("refuses locale 'auto', which has no cells to go by", () => {
    expect(() => toRows(point, [], { locale: 'auto' })).toThrow("locale 'auto' is for reading");
  });

  it('closes a stream of records when only the header is taken', async () => {
    const records = Readable.from([{ x: 1 }]);
    expect(await toRows(point, records).take(1).toArray()).toEqual([['X']]);
    expect(records.destroyed).toBe(true);
  });

  it.each([
    ['several cells', column(0, 1), 'needs "array" or "write"'],
    ['the other cells', rest(), 'cannot write a rest property'],
    ['a pattern', column(/^\d+$/), 'anyOf'],
  ])('refuses a column of %s at once', (_, v, message) => {
    const error = thrownBy(() => toRows(defineSchema({ v }), []));
    expect(error).toBeInstanceOf(SchemaError);
    expect(error).toHaveProperty('message', expect.stringContaining(message));
  });

  it.each([
    ['of another type', column('V', { type: 'integer' }), 'many'],
    ['with more elements than cells', column('V', 'W', { array: true }), ['a', 'b', 'c']],
    ['that holds the split separator', column('V', { split: ';' }), ['a;b']],
    ['that is no array', column('V', { split: ';' }), 'a'],
  ])('refuses a value %s, with the line that it would have had', (_, v, value) => {
    const rows = toRows(defineSchema({ v }), [{}, { v: value as never }]);
    expect(thrownBy(() => [...rows])).toMatchObject({
      name: 'RowError',
      line: 3,
      issues: [{ property: 'v' }],
    });
  });
});
