/* eslint-disable @typescript-eslint/no-explicit-any -- one table of cases runs through several types */
import { CSV } from 'conformist-ts/csv';

const parse = () => CSV.parse('a,b,c\n1,2,3\n4,5,6\n', { headers: true });

it.each([
  [{ from: 0, to: 1 }, ['1', '2']],
  [{ from: 1, to: 1e12 }, ['2', '3']],
  [{ from: -2 }, ['2', '3']],
  [{ to: -5 }, []],
  [{ from: 2, to: 1 }, []],
  [{ from: 3 }, []],
  [{ from: 4 }, undefined],
  [{ from: -4 }, undefined],
  [{ from: 'b', to: 'c' }, ['2', '3']],
])('row.get(%j) gives %j', (range, fields) => {
  expect(parse().first()!.get(range)).toEqual(fields);
});

it('a range counts from the offset, and dig follows it', () => {
  const row = parse().first()!;
  expect([row.get({ from: 0, to: 0 }, 1), row.dig({ from: 1 }, 1)]).toEqual([['2'], '3']);
});

it('table.get takes a range of rows or of columns', () => {
  const table = parse();
  expect(table.get({ from: 1, to: 5 })?.map(String)).toEqual(['4,5,6\n']);
  expect(table.get({ from: 'b' })).toEqual([
    ['2', '3'],
    ['5', '6'],
  ]);
  expect(table.byCol().get({ to: 0 })).toEqual([['1'], ['4']]);
  expect(() => table.byRow().get({ from: 'b' } as never)).toThrow('takes positions');
});

it('refuses what is no key, and changes nothing', () => {
  const table = parse();
  for (const items of [table, table.first()] as any[]) {
    expect(() => items.get({ start: 0, end: 1 })).toThrow('a range { from, to }');
    expect(() => items.get([0, 1])).toThrow('one header or position');
    expect(() => items.set({ from: 0 }, 'x')).toThrow('one header or position');
    expect(() => items.delete({ from: 0 })).toThrow('one header or position');
    expect(() => items.delete(() => true)).toThrow('one header or position');
  }
  expect(table.equals(parse())).toBe(true);
});

it('toString takes the options of toCsv', () => {
  expect(parse().toString({ colSep: ';', writeHeaders: false })).toBe('1;2;3\n4;5;6\n');
  expect(parse().first()!.toString({ colSep: ';' })).toBe('1;2;3\n');
});

it('a table in column mode enumerates its columns', () => {
  expect(
    parse()
      .byCol()
      .map(([header, fields]) => header + fields.join('')),
  ).toEqual(['a14', 'b25', 'c36']);
});
