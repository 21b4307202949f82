import { SchemaError } from 'conformist-ts';
import { CSV, type FilterOptions, MalformedCsvError } from 'conformist-ts/csv';
import { readFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { scratchFolder } from './scratch-folder';

const file = scratchFolder();
const textOf = (path: string) => readFileSync(path, 'utf8');

describe('CSV.writer', () => {
  it('replaces a file when it is closed', async () => {
    const path = file('old');
    const writer = CSV.writer(path, { headers: ['a', 'b'], writeHeaders: true });
    await writer.write({ b: 1 });
    await writer.writeAll([[2, 3]]);
    await writer.writeAll(CSV.stream(Buffer.from('4,""')));
    expect([textOf(path), writer.lineno, writer.headers]).toEqual(['old', 4, ['a', 'b']]);
    await Promise.all([writer.close(), writer.close()]);
    await expect(writer.write([5])).rejects.toThrow(/after close/);
    expect(textOf(path)).toBe('a,b\n,1\n2,3\n4,""\n');
  });

  it('leaves the file as it was after abort or a bad row', async () => {
    const path = file('old');
    const aborted = CSV.writer(path);
    await aborted.write([1]);
    await aborted.abort();
    await expect(aborted.close()).rejects.toThrow(/aborted/);
    const failed = CSV.writer(path);
    await expect(failed.writeAll([[1], [Symbol()]])).rejects.toThrow(SchemaError);
    await expect(failed.close()).rejects.toThrow(SchemaError);
    expect(textOf(path)).toBe('old');
  });

  it('takes no more rows than a stalled stream can bear, and reports its failure', async () => {
    const stream = new Writable({ write() {} });
    let taken = 0;
    function* endless() {
      for (; ; taken++) yield ['x'.repeat(1000)];
    }
    const writing = CSV.writer(stream).writeAll(endless());
    await setTimeout(30);
    expect(taken).toBeLessThan(200);
    stream.destroy(new Error('gone'));
    await expect(writing).rejects.toThrow(/gone/);
  });

  it('writes the headers of a table without rows, as generate and toCsv do', async () => {
    const options = { headers: true, writeHeaders: true } as const;
    const [table, path] = [CSV.parse('a,b', options), file()];
    const writer = CSV.writer(path, options);
    await writer.writeAll(table);
    await writer.close();
    expect([textOf(path), CSV.generate(table, options), table.toCsv(options)]).toEqual(
      Array(3).fill('a,b\n'),
    );
  });

  it('refuses a wrong call at once', () => {
    expect(() => CSV.writer(7 as never)).toThrow(/CSV.writer: expected a path/);
    expect(() => CSV.writer(file(), { encoding: 'latin1' })).toThrow(/only UTF-8/);
  });
});

describe('CSV.filter', () => {
  const keep = () => {};
  const headed = { headers: true, writeHeaders: true };
  // prettier-ignore
  it.each<[string, string, (row) => unknown, FilterOptions, string]>([
    ['rows changed in place', 'a\nb', (row) => row.push('x'), {}, 'a,x\nb,x\n'],
    ['rows returned, and drops null', 'a\nb', async ([name]) => (name === 'a' ? null : [name, 1]), {}, 'b,1\n'],
    ['each side in its own dialect', 'a;b', keep, { colSep: ';', outputColSep: '|', outRowSep: '\r\n' }, 'a|b\r\n'],
    ['no header unless asked', 'a\n1', keep, { headers: true }, '1\n'],
    ['the header of an added column', 'a\n1', (row) => row.set('b', '2'), headed, 'a,b\n1,2\n'],
    ["the input's header above arrays", 'a\n1', () => [2], headed, 'a\n2\n'],
    ['the header when no row is left', 'a\n1', () => null, headed, 'a\n'],
    ['a returned header once', 'a\n1', keep, { ...headed, returnHeaders: true }, 'a\n1\n'],
    ['headers converted once', 'a\n1', keep, { ...headed, headerConverters: (header) => `${header}!` }, 'a!\n1\n'],
    ["a line of headers given in the input's dialect", '1;2', keep, { headers: 'a;b', inColSep: ';', writeHeaders: true }, 'a,b\n1,2\n'],
    ['UTF-8 whatever was read', '\xe9', keep, { encoding: 'latin1' }, 'é\n'],
  ])('writes %s', async (_, text, edit, options, expected) => {
    const path = file(Buffer.from(text, 'latin1'));
    await CSV.filter(path, path, edit as never, options);
    expect(textOf(path)).toBe(expected);
  });

  it('leaves the output as it was when the input is malformed', async () => {
    const output = file('old');
    await expect(CSV.filter(Buffer.from('a\n"'), output, keep)).rejects.toThrow(MalformedCsvError);
    expect(textOf(output)).toBe('old');
  });

  it('refuses an unknown option', async () => {
    const filtering = CSV.filter(file(''), file(), keep, { outColsep: ';' } as never);
    await expect(filtering).rejects.toThrow(/did you mean "outColSep"/);
  });
});
