import { SchemaError } from 'conformist-ts';
import { CSV, Row, Table } from 'conformist-ts/csv';
import { inspect } from 'node:util';

const parse = (text: string) => CSV.parse(text, { headers: true });
const sample = () => parse('a,b\n1,2\n3,4\n5,6');

describe('Table', () => {
  it('is made of rows or arrays', () => {
    expect(String(new Table([new Row(['a'], ['1']), ['2']]))).toBe('a\n1\n2\n');
    expect([new Table([], ['a']).headers, new Table().headers, sample().length]).toEqual([['a'], [], 3]);
    expect(() => new Table(['ab' as never])).toThrow(SchemaError);
  });

  it('gives tables of the same rows in other modes', () => {
    const table = sample();
    const modes = [table.byRow(), table.byCol(), table.byCol().byColOrRow(), table].map((each) => each.mode);
    expect(modes).toEqual(['row', 'col', 'colOrRow', 'colOrRow']);
    expect(table.byRow().get(0)).toBe(table.get(0));
    expect([table.byRow().push([]).length, table.length]).toEqual([4, 3]);
    expect(parse('a,b').byCol().headers).toEqual(['a', 'b']);
  });

  it('gets a row or a column as its mode says', () => {
    const table = sample();
    expect([table.get(-1)?.fields(), table.get(3), table.get(-4)]).toEqual([
      ['5', '6'],
      undefined,
      undefined,
    ]);
    expect([table.get('b'), table.byCol().get(0)]).toEqual([
      ['2', '4', '6'],
      ['1', '3', '5'],
    ]);
    expect(table.get('nope')).toEqual([null, null, null]);
    expect(() => table.byRow().get('a' as never)).toThrow(/row mode takes positions/);
    expect([table.dig(1, 'b'), table.dig('a', -1), table.dig(9, 'a')]).toEqual(['4', '5', undefined]);
  });

  it('gives the values at several keys', () => {
    const table = sample();
    expect(table.valuesAt(2, { to: 1 }, 3).map((row) => row?.get('a'))).toEqual(['5', '1', '3', undefined]);
    expect(table.valuesAt('b', 0)[0]).toEqual(['2', '1']);
    expect(table.byCol().valuesAt(1)).toEqual([['2'], ['4'], ['6']]);
  });

  it('sets rows', () => {
    const table = sample()
      .set(0, ['x'])
      .set(-1, new Row(['a', 'b'], ['y', 'z']))
      .set(3, ['7', '8']);
    expect(String(table)).toBe('a,b\nx,\n3,4\ny,z\n7,8\n');
    expect(() => table.set(9, [])).toThrow(SchemaError);
  });

  it('sets columns from one value or from a list', () => {
    expect(String(sample().set('a', 'x').set('c', ['y']))).toBe('a,b,c\nx,2,y\nx,4,\nx,6,\n');
    expect(String(sample().byCol().set(1, ['7', '8', '9', '10']))).toBe('a,b\n1,7\n3,8\n5,9\n');
    expect(parse('a').set('b', 'x').headers).toEqual(['a', 'b']);
  });

  it('names a new column in a header row, and leaves that row out of its output', () => {
    const table = CSV.parse('a\n1', { headers: true, returnHeaders: true }).set('b', 'x');
    expect(table.get('b')).toEqual(['b', 'x']);
    expect([table.toArray(), table.toCsv()]).toEqual([
      [
        ['a', 'b'],
        ['1', 'x'],
      ],
      'a,b\n1,x\n',
    ]);
  });

  it('pushes arrays under its headers', () => {
    expect(JSON.stringify(parse('a,b').push(['1'], ['2', '3']))).toBe(
      '[{"a":"1","b":null},{"a":"2","b":"3"}]',
    );
  });

  it('deletes rows and columns, one after another', () => {
    const table = sample();
    expect([table.delete(-4), table.delete(0)?.fields(), table.delete('a')]).toEqual([
      undefined,
      ['1', '2'],
      ['3', '5'],
    ]);
    expect(table.delete(0, 0).map(String)).toEqual(['4\n', '6\n']);
    expect(table.toArray()).toEqual([['b']]);
    expect(sample().byCol().delete(-1)).toEqual(['2', '4', '6']);
  });

  it('deletes the rows or columns that a test picks', () => {
    expect(String(sample().deleteIf((row) => row.get('a') !== '3'))).toBe('a,b\n3,4\n');
    expect(
      String(
        sample()
          .byCol()
          .deleteIf(([header]) => header === 'a'),
      ),
    ).toBe('b\n2\n4\n6\n');
  });

  it('keeps repeated and blank headers apart in column mode', () => {
    const table = parse('k,k,,\n1,2,3,4').byCol();
    expect([...table]).toEqual([
      ['k', ['1']],
      ['k', ['2']],
      [null, ['3']],
      [null, ['4']],
    ]);
    expect(String(table.deleteIf(([, [field]]) => field === '2' || field === '4'))).toBe('k,\n1,3\n');
  });

  it('finds columns by name in a row of another layout', () => {
    const table = parse('a,b\n1,2').push(new Row(['b', 'a'], ['4', '3']));
    expect([...table.byCol()]).toEqual([
      ['a', ['1', '3']],
      ['b', ['2', '4']],
    ]);
  });

  it('equals a table of equal rows in any mode', () => {
    const others = [sample().byCol(), sample().set('a', 'x'), sample().push([]), sample().toArray()];
    expect(others.map((other) => sample().equals(other))).toEqual([true, false, false, false]);
  });

  it('writes and prints itself', () => {
    const table = parse('a,b\n1,2');
    expect(table.byCol().toCsv({ forceQuotes: ['b'], colSep: ';' })).toBe('a;"b"\n1;"2"\n');
    expect([table.toCsv({ writeHeaders: false }), parse('a').toCsv()]).toEqual(['1,2\n', 'a\n']);
    expect(inspect(table)).toBe("Table(1, colOrRow) [ Row { 'a' => '1', 'b' => '2' } ]");
    expect(inspect(parse('a').byRow())).toBe("Table(0, row) { headers: [ 'a' ] }");
  });
});
