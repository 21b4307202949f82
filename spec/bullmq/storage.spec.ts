import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { column, defineSchema, writeRows } from 'conformist-ts';
import { ImportPart, importProcessor } from 'conformist-ts/bullmq';
import { encode } from 'iconv-lite';
import { failureOf, useDatabase } from '../typeorm/support/database';
import { Sample } from '../typeorm/support/entities';
import { useFolder } from '../typeorm/support/folder';
import { cutIntoJobs, storageOf } from './support';

const db = useDatabase('SQLite', [Sample, ImportPart]);
const file = useFolder();
const schema = defineSchema({ word: column('Word'), amount: column('Amount', { type: 'integer' }) });
const processorOf = (storage, own = {}) =>
  importProcessor({ words: { repository: db.of(Sample), schema, storage, ...own } });
const jobsOf = (storage, own = {}) =>
  cutIntoJobs('in/words.csv', { import: 'words', partSize: 1, storage, ...own });
const content = 'Word,Amount\na,1\nb,2\n';

describe('a file in a storage', () => {
  const rows = (unit = '') =>
    Array.from({ length: 3000 }, (_, n) => `Total ${'w'.repeat(30)},${n}${unit}\n`).join('');

  it.each([
    ['a plain file', `Word,Amount\n${rows().replaceAll('Total', 'a')}`, {}],
    [
      'titles, a footer and currency signs',
      `List\n\nWord,Amount\n${rows(' €').replace(/Total(?=.*9 €)/g, 'a')}end\n`,
      { skipLast: 1, locale: 'de' },
    ],
    [
      'a notation that the schema settled',
      `Word,Amount\n${rows().replaceAll('Total', 'a')}`,
      { locale: 'auto', schema },
    ],
  ])('is read once by the workers, each in its own range: %s', async (_, text, own) => {
    const storage = storageOf(text);
    const jobs = await jobsOf(storage, { partSize: 30_000, ...own });
    storage.reads.length = 0;
    for (const job of jobs) await processorOf(storage)(job);
    expect(storage.reads).toEqual(
      jobs.map(({ data: { range } }) => ({ start: range.start, end: range.end })),
    );
    expect([jobs.length > 3, await db.of(Sample).count()]).toEqual([true, 3000]);
  });

  it('is read outside the range for what its job does not carry', async () => {
    const storage = storageOf(`Word,Amount\n${rows()}a,1\n`);
    for (const job of await jobsOf(storage, { partSize: 30_000, skipLast: 1000 }))
      await processorOf(storage, { onWarning() {} })(job);
    expect(await db.of(Sample).count()).toBe(2001);
  });

  it('may be gzip, a workbook, UTF-16 or empty, and come byte by byte', async () => {
    const workbook = file(undefined, '.xlsx');
    await writeRows(workbook, [
      ['Word', 'Amount'],
      ['a', 1],
      ['b', 2],
    ]);
    for (const bytes of [
      gzipSync(content),
      readFileSync(workbook),
      encode(content, 'utf-16le', { addBOM: true }),
    ]) {
      const storage = storageOf(bytes, 1);
      for (const job of await jobsOf(storage, { schema })) await processorOf(storage)(job);
    }
    expect((await db.list(Sample, 'word', 'amount')).join()).toBe('a 1,b 2,a 1,b 2,a 1,b 2');
    const empty = storageOf('');
    const [job] = await jobsOf(empty);
    expect([(await failureOf(processorOf(empty)(job))).cause.code, empty.reads]).toEqual([
      'missing-header',
      [],
    ]);
  });

  it('is asked for under the path as it was given', async () => {
    const storage = storageOf(content);
    const [stat, read] = [jest.spyOn(storage, 'stat'), jest.spyOn(storage, 'read')];
    await processorOf(storage)((await jobsOf(storage))[1]);
    expect(new Set([...stat.mock.calls, ...read.mock.calls].map((call: unknown[]) => call[0]))).toEqual(
      new Set(['in/words.csv']),
    );
  });

  it.each([
    ['in another part', content.replace('2', '3'), false],
    ['in this part, under the same version', content.replace('1', '3'), true],
  ])('is refused for good once it has changed %s', async (_, changed, keepsVersion) => {
    const storage = storageOf(content);
    const [, job] = await jobsOf(storage);
    if (keepsVersion) jest.spyOn(storage, 'stat').mockResolvedValue(await storage.stat());
    storage.bytes = Buffer.from(changed);
    expect(await failureOf(processorOf(storage)(job))).toMatchObject({
      name: 'UnrecoverableError',
      cause: { code: 'file-changed' },
    });
    expect(await db.of(Sample).count()).toBe(0);
  });

  it('adds no job if it changes while it is cut', async () => {
    const storage = storageOf(content);
    const read = (path, range) => ((storage.bytes = Buffer.from('Word\n')), storage.read(path, range));
    await expect(jobsOf({ ...storage, read })).rejects.toMatchObject({ code: 'file-changed' });
  });

  const reset = new Error('the connection was reset');
  it.each([
    ['stat fails', () => ({ stat: () => Promise.reject(reset) })],
    ['read fails', () => ({ read: () => Promise.reject(reset) })],
    [
      'the read ends a row early',
      (good) => ({ read: (path, { start, end }) => good.read(path, { start, end: end - 4 }) }),
    ],
    [
      'the read breaks off',
      () => ({
        read: async () =>
          (async function* () {
            yield Buffer.from('Word,Amount\na,1\n');
            throw reset;
          })(),
      }),
    ],
  ])('is left to be retried, with nothing written, when %s', async (_, faultOf) => {
    const storage = storageOf(content);
    const faulty = { ...storage, ...faultOf(storage) };
    await expect(jobsOf(faulty)).rejects.toMatchObject({ code: 'io' });
    const [job] = await jobsOf(storage, { partSize: 99 });
    expect(await failureOf(processorOf(faulty)(job))).toMatchObject({ name: 'SourceError', code: 'io' });
    expect([await db.of(Sample).count(), (await processorOf(storage)(job)).written]).toEqual([0, 2]);
  });

  it.each([
    [undefined, /needs "storage" too/],
    [{ stat: async () => ({ size: '20' }) }, /storage.stat must give a size in bytes and a version/],
    [
      { read: (path, { start, end }) => storageOf(content).read(path, { start, end: end + 1 }) },
      /gave more than the bytes from 12/,
    ],
    [{ read: async () => ['a,1\n'] }, /must give bytes/],
  ])('is refused for good by a worker with the storage %p', async (change, message) => {
    const storage = storageOf(content);
    const error = await failureOf(
      processorOf(change && { ...storage, ...change })((await jobsOf(storage))[1]),
    );
    expect([error.name, error.message]).toEqual(['UnrecoverableError', expect.stringMatching(message)]);
  });
});

it('a worker with a storage still reads from disk what was enqueued from there', async () => {
  const [job] = await cutIntoJobs(file(content), { import: 'words' });
  expect((await processorOf(storageOf(''))(job)).written).toBe(2);
});

it('a storage that lacks a function is refused at once', async () => {
  expect(() => processorOf({ stat() {} })).toThrow(/"storage" must be an object with the functions/);
  await expect(jobsOf({ read() {} })).rejects.toThrow(/"storage" must be an object with the functions/);
});
