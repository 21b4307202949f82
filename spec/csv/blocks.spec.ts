/* eslint-disable @typescript-eslint/no-explicit-any -- one table of cases runs through several types */
import { CSV, Row } from 'conformist-ts/csv';
import { existsSync, readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { scratchFolder } from './scratch-folder';

const file = scratchFolder();
const TEXT = 'part,size\nbolt,8\n';
const consumed = expect.objectContaining({ code: 'consumed' });

describe('a function in the place of a block', () => {
  it('gets each row of parse', () => {
    const visit = jest.fn();
    expect(CSV.parse('a\nb\n', visit)).toBeUndefined();
    CSV.parse(TEXT, { headers: true }, visit);
    expect(visit.mock.calls.map((call) => call.map(String))).toEqual([['a'], ['b'], ['bolt,8\n']]);
  });

  it.each(['parse', 'foreach'] as const)('is awaited for each row of a stream in %s', async (method) => {
    const seen: unknown[] = [];
    await (CSV[method] as typeof CSV.parse)(Readable.from([TEXT]), {}, async ([part]) => {
      seen.push(part);
      await setImmediate();
      seen.push('done');
    });
    expect(seen).toEqual(['part', 'done', 'bolt', 'done']);
  });

  it('gets the reader of open, which is closed afterwards', () => {
    const [row, reader] = CSV.open(file(TEXT), { headers: true }, (csv) => [csv.shift(), csv] as const);
    expect(row?.get('size')).toBe('8');
    expect(() => reader.shift()).toThrow(consumed);
  });

  it('closes the reader when it throws, and not before its promise settles', async () => {
    let reader;
    const path = file(TEXT);
    expect(() => CSV.open(path, (csv) => JSON.parse(String((reader = csv).shift())))).toThrow(/JSON/);
    expect(() => reader.shift()).toThrow(consumed);
    const row = CSV.open(path, async (csv) => {
      await setImmediate();
      return (reader = csv).shift();
    });
    expect(await row).toEqual(['part', 'size']);
    expect(() => reader.shift()).toThrow(consumed);
  });

  it('writes the rows of generate', () => {
    const options = { headers: ['part'], writeHeaders: true };
    expect(CSV.generate((csv) => csv.write(['a']).write([csv.lineno]))).toBe('a\n1\n');
    expect(CSV.generate(options, (csv) => csv.write({ part: csv.headers?.length }))).toBe('part\n1\n');
    expect(CSV.generate(() => {}, options)).toBe('part\n');
    expect(CSV.generate('\ufeff', { colSep: ';' }, (csv) => csv.write([1, 2]))).toBe('\ufeff1;2\n');
  });

  it('cannot write to generate after it has returned', () => {
    let kept;
    CSV.generate((csv) => (kept = csv));
    expect(() => kept.write(['late'])).toThrow('cannot wait for rows');
    expect(() => CSV.generate(async (csv) => csv.write([await 1]))).toThrow('cannot wait for rows');
  });

  it('gets a writer, which is closed afterwards, or aborted', async () => {
    const [path, failed] = [file(), file()];
    expect(await CSV.writer(path, { colSep: ';' }, (csv) => csv.write([1, 2]).then(() => 'done'))).toBe(
      'done',
    );
    expect(readFileSync(path, 'utf8')).toBe('1;2\n');
    const failing = CSV.writer(failed, async (csv) => {
      await csv.write([1]);
      throw new Error('failed');
    });
    await expect(failing).rejects.toThrow('failed');
    expect(existsSync(failed)).toBe(false);
  });

  const Any = CSV as any;
  const row = new Row(['a'], ['1']) as any;
  const table = Any.parse(TEXT, { headers: true });
  it.each<[string, (block: () => void) => unknown]>([
    ['new CSV', (block) => new Any(TEXT, {}, block)],
    ['CSV.parseLine', (block) => Any.parseLine(TEXT, {}, block)],
    ['CSV.read', (block) => Any.read('a.csv', block)],
    ['CSV.table', (block) => Any.table('a.csv', {}, block)],
    ['CSV.stream', (block) => Any.stream('a.csv', {}, block)],
    ['CSV.parse', (block) => Any.parse(TEXT, {}, undefined, block)],
    ['CSV.generate', (block) => Any.generate([['a']], {}, block)],
    ['CSV.generateLine', (block) => Any.generateLine(['a'], {}, block)],
    ['read', (block) => new Any(TEXT).read(block)],
    ['convert', (block) => new Any(TEXT).convert('integer', block)],
    ['headerConvert', (block) => new Any(TEXT).headerConvert('symbol', block)],
    ['Row.toObject', (block) => row.toObject(block)],
    ['Row.toCsv', (block) => row.toString({}, block)],
    ['Table.toCsv', (block) => table.toCsv({}, block)],
  ])('is refused by %s', (owner, call) => {
    expect(() => call(() => {})).toThrow(`${owner} would never call this function`);
  });

  it.each(['open', 'foreach'])('is refused after a file mode in %s', (method) => {
    expect(() => Any[method]('a.csv', 'wb', {}, () => {})).toThrow(/takes no file mode.*CSV\.writer/);
  });

  it('deletes nothing if it is async or missing', () => {
    for (const items of [row, table]) {
      expect(() => items.deleteIf(async () => false)).toThrow('deleteIf() cannot await');
      expect(() => items.deleteIf()).toThrow('deleteIf() takes a function');
      expect(items.length).toBe(1);
    }
  });
});
