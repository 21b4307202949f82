import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import * as XLSX from '@e965/xlsx';
import { parseRows, writeRows, type WriteOptions } from 'conformist-ts';

let folder: string;
beforeEach(() => (folder = fs.mkdtempSync(join(tmpdir(), 'conformist-'))));
afterEach(() => fs.rmSync(folder, { recursive: true }));

async function bytesOf(rows, options?: WriteOptions) {
  const stream = new PassThrough();
  return (await Promise.all([buffer(stream), writeRows(stream, rows, options)]))[0];
}

function endless() {
  const state = { taken: 0, isClosed: false };
  function* rows() {
    try {
      for (;;) yield ['bolt', ++state.taken];
    } finally {
      state.isClosed = true;
    }
  }
  return Object.assign(state, { rows: rows() });
}

async function* stalling() {
  yield ['first row of the file'];
  await new Promise(() => {});
}

function* failing() {
  for (let count = 0; count < 20_000; count++) yield ['bolt', count];
  throw new Error('the source broke');
}

describe('CSV', () => {
  it.each<[unknown[], WriteOptions, string]>([
    [
      ['a', 1.5, -2n, true, null, undefined, '', new Date(0)],
      {},
      'a,1.5,-2,true,,,,1970-01-01T00:00:00.000Z\n',
    ],
    [['a,b', 'c;d', 'say "x"', 'e\nf'], {}, '"a,b","c;d","say ""x""","e\nf"\n'],
    [['=1+1', '@A1', '-x', -5, '-5.5'], {}, "'=1+1,'@A1,'-x,-5,-5.5\n"],
    [['=1+1'], { escapeFormulas: false }, '=1+1\n'],
    [['a', "b'"], { colSep: ';', rowSep: '\r\n', quoteChar: "'", forceQuotes: true }, "'a';'b'''\r\n"],
    [['é'], { bom: true }, '\ufeffé\n'],
    [[2 ** 60], {}, '1.152921504606847e+18\n'],
    [[null], {}, '""\n'],
  ])('writes %p with %j', async (row, options, text) => {
    expect(String(await bytesOf([row], options))).toBe(text);
  });

  it.each([
    'sep=;',
    '```',
    '~~~csv',
    '<html>',
    '<?xml ',
    '%PDF-1.7',
    'PK\x03\x04',
    '\x01\x02\x03',
    'a\0b\0',
    '\ufeffa',
    'a;b',
    'a|b',
    '',
  ])('gives %j back as a cell, not as a sign of what the file is', async (cell) => {
    const rows = [[cell], [cell]];
    expect([...parseRows(await bytesOf(rows))]).toEqual(rows);
  });
});

describe('xlsx', () => {
  const options = { format: 'xlsx' } as const;

  it('has cells of their own types, and formulas as plain text', async () => {
    const row = [
      '=1+1',
      '007',
      -5,
      true,
      12n,
      10n ** 17n + 1n,
      new Date('2024-03-15T12:00Z'),
      new Date('1850-01-01Z'),
    ];
    const { Sheets } = XLSX.read(await bytesOf([row], { ...options, sheet: 'R&D' }), { dense: true });
    expect(Sheets['R&D']['!data']![0].map(({ t, v, f }) => [t, f ?? v])).toEqual([
      ['s', '=1+1'],
      ['s', '007'],
      ['n', -5],
      ['b', true],
      ['n', 12],
      ['s', '100000000000000001'],
      ['n', 45366.5],
      ['s', '1850-01-01T00:00:00.000Z'],
    ]);
  });

  it('keeps every character, and the width of its rows', async () => {
    const rows = [
      ['a\r\nb\r', '\0\x01\x1f\uffff', '_x000D_ _x005F_ _x0041\r', ' <&amp;> ', "'=1", '__proto__', '😀', ''],
    ];
    expect([...parseRows(await bytesOf(rows, options))]).toEqual(rows);
  });

  it('may have no rows', async () => expect([...parseRows(await bytesOf([], options))]).toEqual([]));

  it.each([
    ['32767 characters', [[], ['x'.repeat(32_768)]], 2],
    ['32767 characters', [['\r'.repeat(5000)]], 1],
    ['16384 columns', [Array(16_385).fill(1)], 1],
    ['1048576 rows', Array(1_048_577).fill([]), 1_048_577],
  ])('holds at most %s', async (words, rows, line) => {
    await expect(bytesOf(rows, options)).rejects.toMatchObject({
      code: 'limit',
      line,
      message: expect.stringContaining(words),
    });
  });
});

describe('a wrong call', () => {
  it.each<[string, unknown, object, string]>([
    ['out.xls', [], {}, 'cannot write a .xls file'],
    ['out.ODS', [], {}, 'cannot write a .ods file'],
    ['out.csv.gz', [], {}, 'cannot write a .gz file'],
    ['out.csv', [], { colsep: ';' }, 'did you mean "colSep"'],
    ['out.csv', [], { colSep: '"' }, 'must differ'],
    ['out.xlsx', [], { sheet: 'a/b' }, 'a name that Excel allows'],
    ['out.csv', 'a,b', {}, 'got a string'],
    ['out.csv', [{ name: 'bolt' }], {}, 'toRows()'],
  ])('to %s with %j and %j says %s', async (name, rows, options, words) => {
    await expect(writeRows(join(folder, name), rows as never, options)).rejects.toMatchObject({
      name: 'SchemaError',
      message: expect.stringContaining(words),
    });
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  it.each([NaN, Infinity, new Date(NaN), {}, '\ud800'])('with the cell %p names its place', async (cell) => {
    await expect(bytesOf([['a'], ['b', cell]])).rejects.toMatchObject({
      name: 'RowError',
      issues: [{ code: 'invalid', line: 2, column: 1 }],
    });
  });
});

describe('a path', () => {
  it.each([
    ['out.csv', 'a,b\n'],
    ['out.tsv', 'a\tb\n'],
    ['out.XLSX', 'PK\x03\x04'],
    ['x'.repeat(255), 'a,b\n'],
  ])('gives the format: %s', async (name, start) => {
    await writeRows(pathToFileURL(join(folder, name)), [['a', 'b']]);
    expect(fs.readFileSync(join(folder, name), 'latin1').slice(0, 4)).toBe(start);
    expect(fs.readdirSync(folder)).toEqual([name]);
  });

  it.each(['out.csv', 'out.xlsx'])('stays as it was when the write fails or is aborted: %s', async (name) => {
    const path = join(folder, name);
    fs.writeFileSync(path, 'before');
    await expect(writeRows(path, failing())).rejects.toThrow('the source broke');
    await expect(writeRows(path, stalling(), { signal: AbortSignal.timeout(30) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect(fs.readFileSync(path, 'utf8')).toBe('before');
    expect(fs.readdirSync(folder)).toEqual([name]);
  });

  it('keeps its mode, and stays a link', async () => {
    const [file, link] = [join(folder, 'file.csv'), join(folder, 'link.csv')];
    fs.symlinkSync('file.csv', link);
    await writeRows(link, [['first']]);
    fs.chmodSync(file, 0o660);
    await writeRows(link, [['second']]);
    expect([fs.readFileSync(file, 'utf8'), fs.statSync(file).mode & 0o777, fs.readlinkSync(link)]).toEqual([
      'second\n',
      0o660,
      'file.csv',
    ]);
  });

  it('of an open descriptor is written in place', async () => {
    const path = join(folder, 'log');
    const descriptor = fs.openSync(path, 'a');
    fs.writeSync(descriptor, 'before\n');
    await writeRows(`/dev/fd/${descriptor}`, [['a']]);
    fs.writeSync(descriptor, 'after\n');
    fs.closeSync(descriptor);
    expect(fs.readFileSync(path, 'utf8')).toBe('before\na\nafter\n');
  });

  it.each([
    ['none/out.csv', 'no such folder'],
    ['.', 'is a directory'],
  ])('that cannot be written stops the rows: %s', async (name, words) => {
    const source = endless();
    await expect(writeRows(join(folder, name), source.rows)).rejects.toMatchObject({
      code: 'io',
      message: expect.stringContaining(words),
    });
    expect(source.isClosed).toBe(true);
  });
});

describe('a stream', () => {
  it('is ended and awaited, and gets large pieces', async () => {
    const pieces: Buffer[] = [];
    const stream = new Writable({ write: (piece, _, done) => setImmediate(done, void pieces.push(piece)) });
    await writeRows(stream, Array(50_000).fill(['bolt', 1]));
    expect([stream.writableFinished, Buffer.concat(pieces).length]).toEqual([true, 350_000]);
    expect(pieces.length).toBeLessThan(20);
  });

  it('that is not read holds the rows back, and stops them when it closes', async () => {
    const [source, stream] = [endless(), new PassThrough()];
    const writing = writeRows(stream, source.rows);
    await setTimeout(50);
    expect(source.taken).toBeLessThan(20_000);
    stream.destroy();
    await expect(writing).rejects.toMatchObject({
      code: 'io',
      message: expect.stringContaining('closed before'),
    });
    expect(source.isClosed).toBe(true);
  });

  it('gets the rows of a slow source, and its failure ends the wait for more', async () => {
    const cause = new Error('no room');
    const stream = new Writable({ write: (_, __, done) => done(cause) });
    await expect(writeRows(stream, stalling())).rejects.toMatchObject({ code: 'io', cause });
  });

  it.each([
    [
      'fails as it ends',
      () => new Writable({ write: (_, __, done) => done(), final: (done) => done(new Error('no room')) }),
    ],
    ['has ended already', () => new PassThrough().end()],
    ['is destroyed already', () => new PassThrough().destroy()],
    [
      'is a web stream that fails',
      () => new WritableStream({ write: () => Promise.reject(new Error('no room')) }),
    ],
  ])('that %s is an error', async (_, open) => {
    await expect(writeRows(open(), [['a']])).rejects.toMatchObject({ name: 'SourceError', code: 'io' });
  });

  it('is destroyed when the rows fail, so that its reader does not take a part for the whole', async () => {
    const stream = new PassThrough();
    const outcomes = await Promise.allSettled([buffer(stream), writeRows(stream, failing())]);
    expect(outcomes).toMatchObject(Array(2).fill({ reason: { message: 'the source broke' } }));
  });

  it('that is stuck gives way to an abort', async () => {
    const stream = new WritableStream({ write: () => new Promise(() => {}) });
    await expect(
      writeRows(stream, endless().rows, { signal: AbortSignal.timeout(20) }),
    ).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  it('may be a web stream', async () => {
    const { readable, writable } = new TransformStream();
    const [text] = await Promise.all([new Response(readable).text(), writeRows(writable, [['é', 1]])]);
    expect(text).toBe('é,1\n');
  });
});
