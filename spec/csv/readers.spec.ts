import { column, conform, defineSchema, HeaderError } from 'conformist-ts';
import { CSV, MalformedCsvError } from 'conformist-ts/csv';
import fc from 'fast-check';
import fs from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { inspect } from 'node:util';
import { scratchFolder } from './scratch-folder';

const file = scratchFolder();
const consumed = expect.objectContaining({ code: 'consumed' });
const first = defineSchema({ part: column(0) });

afterEach(() => jest.restoreAllMocks());

describe('the sync reader', () => {
  it('shifts rows, and tells where it is', () => {
    const csv = new CSV('a\n"b\nc"\r\nd');
    const steps = [0, 1, 2, 3].map(() => [csv.eof, csv.shift(), csv.lineno, csv.line]);
    expect(steps).toEqual([
      [false, ['a'], 1, 'a\n'],
      [false, ['b\nc'], 2, '"b\nc"\r\n'],
      [false, ['d'], 3, 'd'],
      [true, undefined, 3, 'd'],
    ]);
  });

  it('reads the headers when they are asked for, and loses no row by it', () => {
    const csv = new CSV('A\n1\n', { headers: true }).headerConvert('downcase');
    expect([csv.isHeaderRow, csv.headers, csv.isHeaderRow]).toEqual([true, ['a'], false]);
    expect([csv.shift()?.get('a'), csv.lineno, csv.headerConverters]).toEqual(['1', 2, ['downcase']]);
    expect([new CSV('a').headers, new CSV('a\n"', { headers: true }).headers]).toEqual([undefined, ['a']]);
  });

  it('takes converters for the rows still to come', () => {
    const csv = new CSV('1\n2');
    expect([csv.shift(), csv.eof, csv.convert('numeric').read()]).toEqual([['1'], false, [[2]]]);
    expect(csv.converters).toEqual(['integer', 'float']);
  });

  it('gives the rows before a fault, then throws until it is rewound', () => {
    const csv = new CSV('a\nb"\nc');
    expect([csv.shift(), csv.eof]).toEqual([['a'], false]);
    expect(() => csv.shift()).toThrow(MalformedCsvError);
    expect(() => csv.shift()).toThrow(MalformedCsvError);
    csv.rewind();
    expect([csv.lineno, csv.shift()]).toEqual([0, ['a']]);
  });

  it('starts every loop where shift left off', () => {
    const csv = CSV.open(file('title\na\nb'));
    csv.shift();
    const rows = [['a'], ['b']];
    expect([[...csv], csv.eof, [...csv], csv.read(), csv.lineno]).toEqual([rows, true, rows, rows, 3]);
  });

  it('throws, and is not just empty, once it is closed', () => {
    const csv = new CSV('a\nb');
    expect(conform(first, csv).first()).toEqual({ part: 'a' });
    expect(() => csv.shift()).toThrow(consumed);
    csv.close();
    expect(() => [...csv]).toThrow(consumed);
  });

  it('shows its options without reading', () => {
    const csv = CSV.open('absent.csv', { colSep: ';' });
    expect([csv.path, csv.options.colSep, csv.options.quoteChar]).toEqual(['absent.csv', ';', '"']);
    expect(inspect(csv)).toMatch(/lineno: 0,\s+colSep: ';'/);
  });

  const fail = () => {
    throw new Error('stop');
  };
  it.each<[string, (path: string) => unknown]>([
    [
      'a loop is left',
      (path) => {
        const [row] = CSV.open(path);
        return row;
      },
    ],
    ['conform is left', (path) => conform(first, CSV.open(path)).first()],
    [
      'it is closed',
      (path) => {
        const csv = CSV.open(path);
        csv.shift();
        csv.close();
      },
    ],
    ['a callback throws', (path) => expect(() => CSV.foreach(path, fail)).toThrow('stop')],
    ['a converter throws', (path) => expect(() => CSV.read(path, { converters: fail })).toThrow('stop')],
    [
      'a row is malformed',
      (path) => expect(() => CSV.open(path, { maxColumns: 1 }).shift()).toThrow('maxColumns'),
    ],
  ])('closes the file when %s', (_, use) => {
    const path = file('a,b\n'.repeat(50_000));
    const [open, close] = [jest.spyOn(fs, 'openSync'), jest.spyOn(fs, 'closeSync')];
    use(path);
    const descriptor = open.mock.results[open.mock.calls.findIndex(([name]) => name === path)].value;
    expect(close).toHaveBeenLastCalledWith(descriptor);
  });

  it('serves foreach, with a callback or without', () => {
    const path = file('a\n1');
    const seen: unknown[] = [];
    CSV.foreach(path, (row) => seen.push(row));
    CSV.foreach(path, { headers: true }, (row) => seen.push(row.toObject()));
    expect([seen, [...CSV.foreach(path)]]).toEqual([
      [['a'], ['1'], { a: '1' }],
      [['a'], ['1']],
    ]);
  });
});

describe('the async reader', () => {
  it('shifts in order, and reads a path again', async () => {
    const csv = CSV.stream(file('n\n1\n2\n3'), { headers: true }).convert('integer');
    const shifted = await Promise.all([csv.shift(), csv.shift()]);
    expect([shifted.map((row) => row?.get('n')), csv.headers, csv.lineno]).toEqual([[1, 2], ['n'], 3]);
    expect([(await csv.read()).get('n'), (await csv.read()).get('n')]).toEqual([[3], [3]]);
    await csv.rewind();
    expect(await csv.read()).toHaveLength(3);
  });

  it('refuses to read a stream twice', async () => {
    const csv = CSV.stream(Readable.from(['a\n']));
    expect(await csv.read()).toEqual([['a']]);
    await expect(csv.read()).rejects.toEqual(consumed);
  });

  it('gives rows as they come, and destroys the stream when left', async () => {
    const input = new PassThrough();
    input.write('bolt,nut,washer\n');
    for await (const row of CSV.stream(input)) {
      expect(row).toEqual(['bolt', 'nut', 'washer']);
      break;
    }
    expect(input.destroyed).toBe(true);
  });

  it('stops waiting on a stalled stream when it is closed or aborted', async () => {
    const csv = CSV.stream(new PassThrough());
    const shifting = expect(csv.shift()).rejects.toEqual(consumed);
    await new Promise(setImmediate);
    await Promise.all([csv.close(), shifting]);

    const controller = new AbortController();
    setImmediate(() => controller.abort(new Error('enough')));
    const run = conform(first, CSV.stream(new PassThrough()), { signal: controller.signal }).toArray();
    await expect(run).rejects.toThrow('enough');
  });

  it.each(['"', ''])('refuses an endless field that opens with %j before it is buffered', async (opening) => {
    let chunks = 0;
    async function* endless() {
      for (yield opening; ; chunks++) yield 'x'.repeat(1000);
    }
    await expect(CSV.stream(endless(), { fieldSizeLimit: 2000 }).read()).rejects.toThrow(/fieldSizeLimit/);
    expect(chunks).toBeLessThan(10);
  });

  it('agrees with CSV.parse wherever the chunks split', async () => {
    const pieces = fc.array(
      fc.constantFrom('a', 'é', ' ', '"', '""', ',', ':', '::', '|', '||', '#', '\n', '\r'),
    );
    const options = fc.record({
      colSep: fc.constantFrom(',', '::'),
      rowSep: fc.constantFrom('auto', '||'),
      skipLines: fc.constantFrom(undefined, '#'),
      strip: fc.boolean(),
      liberalParsing: fc.boolean(),
    });
    const outcome = (read) =>
      Promise.resolve()
        .then(read)
        .catch((error: MalformedCsvError) => [error.name, error.line]);
    const property = fc.asyncProperty(pieces, options, async (pieces, options) => {
      const text = `long first line\n${pieces.join('')}`;
      const bytes = Readable.from([...Buffer.from(text)].map((byte) => Buffer.of(byte)));
      expect(await outcome(() => CSV.stream(bytes, options).read())).toEqual(
        await outcome(() => CSV.parse(text, options)),
      );
    });
    await fc.assert(property, { seed: 7, numRuns: 500 });
  });
});

describe('conform', () => {
  const text = 'part,qty\n"hex\nbolt",1\n\nnut,x\nwasher,3,surplus\n';
  const byName = defineSchema({ part: column('part'), qty: column('qty', { type: 'integer' }) });
  const byPosition = defineSchema({ part: column(0), qty: column(1, { type: 'integer' }) });
  const headers = true;
  const run = async (schema, rows, options = {}) => {
    const faults: unknown[] = [];
    const onError = (error) => faults.push([error.line, error.issues[0].code]);
    const records = await conform(schema, rows, { ...options, onError })
      .withLines()
      .toArray();
    return [records.map(({ line }) => line), faults];
  };

  describe.each<[string, (text: string) => unknown, boolean]>([
    ['CSV.open', (text) => CSV.open(file(text)), true],
    ['CSV.stream', (text) => CSV.stream(file(text)), true],
    ['CSV.open with headers', (text) => CSV.open(file(text), { headers }), false],
    ['CSV.stream with headers', (text) => CSV.stream(Buffer.from(text), { headers }), false],
    ['new CSV with returnHeaders', (text) => new CSV(text, { headers, returnHeaders: true }), false],
    ['a Table', (text) => CSV.parse(text, { headers, converters: 'numeric' }), false],
    ['a Table in column mode', (text) => CSV.parse(text, { headers }).byCol(), false],
  ])('over %s', (_, open, skipFirst) => {
    it('reads by name with true lines, twice', async () => {
      const rows = open(text);
      const expected = [
        [2],
        [
          [5, 'invalid'],
          [6, 'extra-cells'],
        ],
      ];
      expect([await run(byName, rows), await run(byName, rows)]).toEqual([expected, expected]);
    });

    it('reads by position, and takes no data row for a header', async () => {
      const expected = [[2, 6], [[5, 'invalid']]];
      expect(await run(byPosition, open(text), { skipFirst })).toEqual(expected);
      expect(await run(byPosition, open(text), { skipFirst: true })).toEqual(expected);
    });

    it('checks the headers when no row follows', async () => {
      expect(await run(byName, open('part,qty'))).toEqual([[], []]);
      await expect(run(byName, open('part,size'))).rejects.toThrow(HeaderError);
      await expect(run(byName, open(''))).rejects.toThrow(HeaderError);
    });

    it('finds extra cells in the first row', async () => {
      expect(await run(byName, open('part,qty\nnut,1,2'))).toEqual([[], [[2, 'extra-cells']]]);
    });
  });

  it('reads loose Rows with their lines', async () => {
    expect(await run(byName, [...CSV.parse(text, { headers })].slice(0, 3))).toEqual([[2], [[5, 'invalid']]]);
  });

  it('reports the progress through a file', () => {
    const onProgress = jest.fn();
    conform(first, CSV.open(file('a\nb\n')), { onProgress }).toArray();
    expect(onProgress).toHaveBeenLastCalledWith({ rows: 2, bytes: 4, totalBytes: 4 });
  });
});
