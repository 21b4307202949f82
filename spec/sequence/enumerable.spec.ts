/* eslint-disable @typescript-eslint/no-explicit-any -- one table of cases runs through several types */
import { column, conform, defineSchema } from 'conformist-ts';
import { CSV, Row } from 'conformist-ts/csv';
import fc from 'fast-check';

const schema = defineSchema({ n: column(0, { type: 'number' }) });
const text = (list: number[]) => list.map((n) => `${n}\n`).join('');
const sync = (list: unknown[]) => conform(schema, list).map(({ n }) => n!);
const async = (list: unknown[]) =>
  conform(schema, {
    async *[Symbol.asyncIterator]() {
      yield* list;
    },
  }).map(({ n }) => n!);
const same = (item) => item;
const field = ([n]) => n;

describe.each<[string, (list: number[]) => any, (item: any) => number, boolean]>([
  ['a sync sequence', sync, same, false],
  ['an async sequence', async, same, true],
  ['a reader', (list) => new CSV(text(list), { converters: 'integer' }), field, false],
  ['an async reader', (list) => CSV.stream(Buffer.from(text(list)), { converters: 'integer' }), field, true],
  ['a row', (list) => new Row([], list), ([, n]) => n, false],
  [
    'a table',
    (list) => CSV.parse(text(list), { headers: ['n'], converters: 'integer' }),
    (row) => row.get('n'),
    false,
  ],
])('%s', (_, make, numberOf, awaits) => {
  const all = async (items) => (Array.isArray(items) ? items : await items.toArray());

  it('gives what an array does', async () => {
    const lists = fc.array(fc.nat(9), { maxLength: 6 });
    const property = fc.asyncProperty(lists, fc.nat(12), fc.boolean(), async (list, limit, isLate) => {
      const items = make(list);
      const later = (value) => (awaits && isLate ? Promise.resolve(value) : value);
      const isSmall = (n, index) => n + index < limit;
      const test = (item, index) => later(isSmall(numberOf(item), index));
      const numbers = async (some) => (await all(some)).map(numberOf);
      const edge = [...list.map(isSmall), false].indexOf(false);
      const spread = (n, index) => [[], [n, index], n, 'ab'][n % 4];

      expect(await all(items.map(test))).toEqual(list.map(isSmall));
      expect(await all(items.flatMap((item, at) => later(spread(numberOf(item), at))))).toEqual(
        list.flatMap(spread),
      );
      expect(await numbers(items.filter(test))).toEqual(list.filter(isSmall));
      expect(await numbers(items.take(limit))).toEqual(list.slice(0, limit));
      expect(await numbers(await items.first(limit))).toEqual(list.slice(0, limit));
      expect(await numbers(items.drop(limit))).toEqual(list.slice(limit));
      expect(await numbers(items.takeWhile(test))).toEqual(list.slice(0, edge));
      expect(await numbers(items.dropWhile(test))).toEqual(list.slice(edge));
      expect((await all(items.batch(4))).map((batch) => batch.map(numberOf))).toEqual(
        [list.slice(0, 4), list.slice(4)].filter((batch) => batch.length > 0),
      );
      const found = [await items.first(), await items.find(test)];
      expect(found.map((item) => item && numberOf(item))).toEqual([list[0], list.find(isSmall)]);
      expect(await items.findIndex(test)).toBe(list.findIndex(isSmall));
      expect(await items.some(test)).toBe(list.some(isSmall));
      expect(await items.every(test)).toBe(list.every(isSmall));
      expect([await items.count(), await items.count(test)]).toEqual([
        list.length,
        list.filter(isSmall).length,
      ]);
      expect(await items.reduce((sum, item) => later(sum + numberOf(item)), '')).toBe(list.join(''));
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  if (!awaits) {
    it.each(['filter', 'takeWhile', 'dropWhile', 'find', 'findIndex', 'some', 'every', 'count', 'flatMap'])(
      'refuses a promise in %s',
      async (method) => {
        await expect(async () => all(make([1])[method](async () => false))).rejects.toThrow(
          `${method}() cannot await`,
        );
      },
    );
  }
});

describe.each([sync, async] as ((list: unknown[]) => any)[])('a %p sequence', (make) => {
  it('reads no further than it must', async () => {
    const items = make([1, 2, 'never read']);
    expect(await items.some((n) => n === 2)).toBe(true);
    expect(await items.every((n) => n === 1)).toBe(false);
    expect(await items.takeWhile((n) => n < 2).toArray()).toEqual([1]);
    expect(await items.flatMap((n) => [n, n]).first(4)).toEqual([1, 1, 2, 2]);
  });

  it('keeps the line of the row through flatMap', async () => {
    const lined = await make([1, '', 2])
      .flatMap((n) => new Set([n, -n]))
      .withLines()
      .toArray();
    expect(lined.map(({ line }) => line)).toEqual([1, 1, 3, 3]);
  });
});

it('flattens async iterables in an async sequence only, and closes one that is left', async () => {
  let closed = 0;
  async function* twice(n: number) {
    try {
      yield* [n, n];
    } finally {
      closed++;
    }
  }
  expect(await async([1, 2, 3]).flatMap(twice).first(3)).toEqual([1, 1, 2]);
  expect(closed).toBe(2);
  expect(() => sync([1]).flatMap(twice).toArray()).toThrow('flatMap() cannot await');
});
