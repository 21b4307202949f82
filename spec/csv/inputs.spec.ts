/* eslint-disable @typescript-eslint/no-explicit-any -- one table of cases runs through several types */
import { CSV } from 'conformist-ts/csv';
import { createReadStream, readFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { scratchFolder } from './scratch-folder';

const file = scratchFolder();
const TEXT = 'Part,Size\nbolt,8\n';
const ROWS = [
  ['Part', 'Size'],
  ['bolt', '8'],
];

afterEach(() => jest.restoreAllMocks());

describe.each<[string, () => any]>([
  ['a Node stream', () => createReadStream(file(TEXT))],
  ['a web stream', () => new Blob([TEXT]).stream()],
  ['a Blob', () => new Blob([TEXT])],
])('%s', (_, open) => {
  it('is read by read, parse, table, parseLine and foreach', async () => {
    const stream = (): Readable => open();
    expect(await CSV.read(stream())).toEqual(ROWS);
    expect(await CSV.parse(stream())).toEqual(ROWS);
    expect((await CSV.table(stream())).toJSON()).toEqual([{ part: 'bolt', size: 8 }]);
    expect(await CSV.parseLine(stream())).toEqual(ROWS[0]);
    expect(await CSV.foreach(stream()).toArray()).toEqual(ROWS);
  });
});

it.each<[string, (stream: Readable) => Promise<unknown>]>([
  ['parseLine', (stream) => CSV.parseLine(stream)],
  ['take(0)', (stream) => CSV.stream(stream).take(0).toArray()],
  ['close()', (stream) => CSV.stream(stream).close()],
  ['return()', (stream) => CSV.stream(stream)[Symbol.asyncIterator]().return!()],
])('%s closes a stream that has not ended', async (_, end) => {
  const stream = new PassThrough();
  stream.write(TEXT.repeat(1000));
  await end(stream);
  expect(stream.destroyed).toBe(true);
});

it("a reader's sequences start after shift, and know the lines of the file", () => {
  const csv = new CSV('h\n"a\nb"\nc\n');
  csv.shift();
  expect(
    csv
      .map(([field]) => field)
      .withLines()
      .toArray(),
  ).toEqual([
    { line: 2, record: 'a\nb' },
    { line: 4, record: 'c' },
  ]);
});

describe('rowSep', () => {
  it.each([
    ['a\r\nb\n', '\r\n'],
    ['a\rb', '\r'],
    ['\r\na', '\r\n'],
    ['"a\nb"\r\n"', '\r\n'],
    ['a\nb\r\n', '\n'],
    ['a', '\n'],
    ['', '\n'],
  ])('of %j is %j', (text, rowSep) => {
    expect(new CSV(text).rowSep).toBe(rowSep);
    expect(new CSV(text, { headers: true }).rowSep).toBe(rowSep);
  });

  it('takes no row, and is the option where that is given', () => {
    const csv = CSV.open(file('a\r\nb\r\n'));
    expect([csv.rowSep, csv.lineno, csv.read(), csv.rowSep]).toEqual(['\r\n', 0, [['a'], ['b']], '\r\n']);
    expect(new CSV('a|b\n', { rowSep: '|' }).rowSep).toBe('|');
  });

  it('of a stream is known after the first row, also where a chunk ends inside it', async () => {
    const long = 'a'.repeat(10_000);
    const csv = CSV.stream(Readable.from([`${long}\r`, '\nb']));
    expect([csv.rowSep, await csv.read(), csv.rowSep]).toEqual([undefined, [[long], ['b']], '\r\n']);
  });
});

describe('options as Ruby spells them', () => {
  it("null turns an option off, also one of table's defaults", () => {
    const off = {
      converters: null,
      headerConverters: null,
      skipLines: null,
      fieldSizeLimit: null,
      encoding: null,
    };
    expect(CSV.parse(TEXT, { ...off, headers: null, unconvertedFields: null })).toEqual(ROWS);
    expect(CSV.table(file(TEXT), off).toJSON()).toEqual([{ Part: 'bolt', Size: '8' }]);
    expect(CSV.generate([['', 1]], { writeHeaders: null, writeConverters: null, quoteEmpty: null })).toBe(
      ',1\n',
    );
    expect(() => CSV.parse(TEXT, { colSep: null as never })).toThrow('"colSep" must be');
  });

  it.each([
    ['UTF-32BE:UTF-8', [0, 0, 0, 0xe9]],
    ['ISO-8859-1:UTF-8', [0xe9]],
    ['bom|utf-8', [0xef, 0xbb, 0xbf, 0xc3, 0xa9]],
    ['BOM|UTF-16LE:UTF-8', [0xe9, 0]],
  ])('reads the encoding %s', async (encoding, bytes) => {
    const path = file(Buffer.from(bytes));
    expect([CSV.read(path, { encoding }), await CSV.stream(path, { encoding }).read()]).toEqual([
      [['é']],
      [['é']],
    ]);
  });

  it.each(['foo:UTF-8', 'UTF-8:bar', 'bom|', ':', 'auto'])('refuses the encoding %s', (encoding) => {
    expect(() => CSV.parse('', { encoding })).toThrow('"encoding" must be');
  });
});

it('generate appends to text', () => {
  expect(CSV.generate('a;b\n', [[1, 2]], { colSep: ';' })).toBe('a;b\n1;2\n');
  expect(CSV.generate('a\n', (csv) => csv.write([1]))).toBe('a\n1\n');
  expect(() => CSV.generate('a\n' as never, {} as never)).toThrow('expected rows');
});

describe('filter', () => {
  const standard = (name: 'stdin' | 'stdout', stream) =>
    jest.spyOn(process, name, 'get').mockReturnValue(stream);

  it('takes standard input and output where they are left out, and leaves the output open', async () => {
    const output = new PassThrough();
    standard('stdin', Readable.from([TEXT]));
    standard('stdout', output);
    await CSV.filter((row) => row.reverse(), { outColSep: ';' });
    await CSV.filter(file('a,b'), () => {});
    expect([String(output.read()), output.writableEnded]).toEqual(['Size;Part\n8;bolt\na,b\n', false]);
  });

  it('takes no undefined path for a standard stream', async () => {
    const path = file(TEXT);
    await expect(CSV.filter(undefined as never, path, () => {})).rejects.toThrow('expected a path');
    await expect(CSV.filter(path, undefined as never, () => {})).rejects.toThrow('expected a path');
    expect(readFileSync(path, 'utf8')).toBe(TEXT);
  });
});
