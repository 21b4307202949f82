import { column, conform, defineSchema, parseRows, readRows, SchemaError } from 'conformist-ts';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { temporaryFolder } from '../support/folder';
import { all, inChunks, slowly } from '../support/rows';

const folder = temporaryFolder();
const TEXT = 'sku,qty\né😀,2\n';
const ROWS = [
  ['sku', 'qty'],
  ['é😀', '2'],
];
const file = folder.write('stock list #1.xlsx', TEXT);
const stock = defineSchema({ sku: column('sku') });

describe('readRows', () => {
  it.each<[string, () => Parameters<typeof readRows>[0]]>([
    ['a path, whatever its name says', () => file],
    ['a file URL', () => pathToFileURL(file)],
    ['a view into larger bytes', () => new TextEncoder().encode(`xx${TEXT}`).subarray(2)],
    ['an ArrayBuffer', () => new TextEncoder().encode(TEXT).buffer],
    ['a Blob', () => new Blob([TEXT])],
  ])('reads %s, as often as it is asked', async (_, input) => {
    const rows = readRows(input());
    expect([await all(rows), await all(rows)]).toEqual([ROWS, ROWS]);
  });

  it.each<[string, () => Parameters<typeof readRows>[0]]>([
    ['a Node stream', () => createReadStream(file)],
    ['a stream of text, split inside a character', () => Readable.from(TEXT.split(''))],
    ['a web stream', () => new Blob([TEXT]).stream()],
    ['a generator', () => inChunks(Buffer.from(TEXT), [3])],
  ])('reads %s once, and then fails loudly', async (_, input) => {
    const rows = readRows(input());
    expect(await all(rows)).toEqual(ROWS);
    await expect(all(rows)).rejects.toMatchObject({ code: 'consumed' });
  });

  it('reads the body of a response', async () => {
    const server = createServer((_, response) => response.end(gzipSync(TEXT)));
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    try {
      const response = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
      expect(await all(readRows(response.body!))).toEqual(ROWS);
    } finally {
      server.close().closeAllConnections();
    }
  });

  it('reads a source that reuses its buffer', async () => {
    async function* reused() {
      const buffer = Buffer.alloc(1);
      for (const byte of Buffer.from(TEXT)) yield buffer.fill(byte);
    }
    expect(await all(readRows(reused(), { fallbackEncoding: 'cp1252' }))).toEqual(ROWS);
  });

  it.each([
    ['plain', Buffer.from(TEXT)],
    ['gzipped', gzipSync(TEXT).subarray(0, -8)],
  ])('gives a row of a %s stream that stays open, and destroys the stream on leaving', async (_, content) => {
    const stream = new PassThrough();
    stream.write(content);
    expect(await conform(stock, readRows(stream)).first()).toEqual({ sku: 'é😀' });
    expect(stream.destroyed).toBe(true);
  });

  it('does not read ahead of a slow consumer', async () => {
    let chunks = 0;
    async function* endless() {
      for (yield 'sku\n'; ; chunks++) yield 'A1\n'.repeat(1000);
    }
    await conform(stock, readRows(endless()))
      .take(3)
      .forEach(() => setTimeout(5));
    expect(chunks).toBeLessThan(2);
  });

  it.each<[string, () => Parameters<typeof readRows>[0], RegExp]>([
    ['a missing file', () => `${file}.gone`, /\.gone": there is no such file/],
    ['a stream of a missing file', () => createReadStream(`${file}.gone`), /there is no such file/],
    ['a directory', () => folder.path, /it is a directory/],
    ['content in place of a path', () => TEXT, /parseRows/],
    [
      'a stream that has garbled its text',
      () => createReadStream(folder.write('old.csv', Buffer.of(0xe9)), 'utf8'),
      /without an encoding/,
    ],
  ])('explains %s', async (_, input, message) => {
    const rows = readRows(input());
    await setTimeout(10);
    await expect(all(rows)).rejects.toMatchObject({
      name: 'SourceError',
      message: expect.stringMatching(message),
    });
  });

  it("passes on a stream's own failure", async () => {
    const failure = new Error('connection reset');
    const stream = new Readable({ read: () => stream.destroy(failure) });
    await expect(all(readRows(stream))).rejects.toBe(failure);
  });

  it.each<[string, () => unknown]>([
    ['a web address', () => readRows(new URL('https://example.com/stock.csv'))],
    ['a number', () => readRows(5 as never)],
    ['an unknown option', () => readRows(file, { delimiter: ';' } as never)],
    ['an unknown encoding', () => readRows(file, { encoding: 'klingon' })],
    ['a transfer encoding', () => readRows(file, { encoding: 'base64' })],
    ['a quote as the separator', () => readRows(file, { colSep: '"' })],
    ['a stream given to parseRows', () => parseRows(slowly([]) as never)],
  ])('refuses %s at once', (_, call) => expect(call).toThrow(SchemaError));
});

describe('limits', () => {
  it.each([
    ['an endless quoted field', '"', 'x\n', 'maxRecordSize'],
    ['an endless line', '', 'x', 'maxRecordSize'],
    ['endless separators', '', ',', 'maxColumns'],
  ])('stop %s soon after the default limit', async (_, start, filler, option) => {
    let size = 0;
    async function* endless() {
      for (yield start; ; size += 65_536) yield Buffer.alloc(65_536, filler);
    }
    await expect(all(readRows(endless()))).rejects.toThrow(option);
    expect(size).toBeLessThan(17 * 2 ** 20);
  });

  it('stop a small archive that unpacks to gigabytes', async () => {
    const member = gzipSync(Buffer.alloc(2 ** 24, 'x'));
    const archive = Buffer.concat(Array(256).fill(member));
    await expect(all(readRows(archive))).rejects.toThrow('maxRecordSize');
    expect(() => [...parseRows(archive, { maxUnpackedSize: 2 ** 20 })]).toThrow('maxUnpackedSize');
  });

  it('let through a 10 MB quoted field in small chunks', async () => {
    const field = 'ab,\ncd""ef'.repeat(2 ** 20);
    const rows = await all(readRows(inChunks(Buffer.from(`"${field}",1`), [500])));
    expect(rows.map((cells) => cells.map((cell) => cell.length))).toEqual([[9 * 2 ** 20, 1]]);
  });

  it('let through 10,000 named columns', () => {
    const names = Array.from({ length: 10_000 }, (_, index) => `c${index}`);
    const wide = defineSchema(Object.fromEntries(names.map((name) => [name, column(name)])));
    const line = names.toReversed().join(';');
    const record = wide.conform(parseRows(`${line}\n${line.replaceAll('c', 'v')}`)).first()!;
    expect(Object.values(record)).toEqual(names.map((name) => name.replace('c', 'v')));
  });
});
