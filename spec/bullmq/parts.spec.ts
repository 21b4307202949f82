import { appendFileSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { column, conform, defineSchema, readRows, writeRows } from 'conformist-ts';
import { ImportPart, importProcessor } from 'conformist-ts/bullmq';
import * as fc from 'fast-check';
import { encode } from 'iconv-lite';
import { IsNull } from 'typeorm';
import { failureOf, useDatabase } from '../typeorm/support/database';
import { Sample } from '../typeorm/support/entities';
import { useFolder } from '../typeorm/support/folder';
import { written, zip } from '../workbook/build-workbook';
import { cutIntoJobs, ledgerStatus, storageOf } from './support';

const db = useDatabase('SQLite', [Sample, ImportPart]);
const file = useFolder();
const named = defineSchema({
  word: column('Word', { trim: false }),
  amount: column('Amount', { type: 'integer' }),
});
const positional = defineSchema({ word: column(0), amount: column(1, { type: 'integer' }) });
const processorOf = (options = {}) =>
  importProcessor({ words: { repository: db.of(Sample), schema: named, ...options } });

const jobsOf = (path, options = {}) => cutIntoJobs(path, { import: 'words', partSize: 1, ...options });

/** Expects the parts to give the records and the errors of the whole file, and gives how many there were of each. */
async function expectAsWhole(path, { schema = named, ...given }, readOptions = {}, enqueueOptions = {}) {
  const own = { onWarning() {}, ...given };
  const whole = await conform(schema, readRows(path, readOptions), own).collect();
  const [records, errors]: unknown[][] = [[], []];
  const process = processorOf({
    ...own,
    schema,
    filter: (record) => void records.push(record),
    onError: ({ message }) => errors.push(message),
  });
  const jobs = await jobsOf(path, { ...readOptions, ...enqueueOptions });
  for (const job of jobs) await process(job);
  expect(records).toEqual(whole.records);
  expect(errors).toEqual(whole.errors.map(({ message }) => message));
  return { parts: jobs.length, records: records.length, errors: errors.length };
}

describe('the parts of a file read as the whole does', () => {
  it.each([
    ['utf-8', false, 'é😀\ufeff'],
    ['utf-8', true, 'é'],
    ['utf-16le', true, '\u0a0d\u0d0a\u010a'],
    ['utf-16be', true, '\u0a0d\u0d00\u0a00'],
    ['utf-16le', false, '\u0d0a😀'],
    ['utf-32le', true, '\u0a0d😀'],
    ['utf-32be', true, '\u0a0d😀'],
    ['windows-1252', false, '€é'],
    ['shift_jis', false, '表ポ'],
  ])('in %s (byte-order mark: %p), wherever it is cut', async (encoding, addBOM, letters) => {
    const lineEnd = fc.constantFrom('\n', '\r\n', '\r');
    const word = fc.string({ unit: fc.constantFrom(...letters, 'a', ',', '""', '\n', '\r'), maxLength: 6 });
    const row = fc
      .tuple(word, fc.constantFrom('1', 'x', ''), lineEnd)
      .map(([text, amount, end]) => `"${text}",${amount}${end}`);
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.oneof(row, row, lineEnd), { maxLength: 8 }),
        fc.integer({ min: 1, max: 60 }),
        async (rows, partSize) => {
          const path = file(encode(`Word,Amount\n${rows.join('')}`, encoding, { addBOM }));
          await expectAsWhole(path, {}, addBOM ? {} : { encoding }, { partSize });
        },
      ),
      { seed: 7, numRuns: 8 },
    );
  });

  it.each(['utf-8', 'utf-16be'])('across many chunks of %s', async (encoding) => {
    const rows = Array.from({ length: 20_000 }, (_, n) => `"é\r\n${n}",${n % 999 ? n : 'x'}\r\n`);
    const path = file(encode(`Word,Amount\r\n${rows.join('')}`, encoding, { addBOM: true }));
    const counts = await expectAsWhole(path, {}, {}, { partSize: 100_000 });
    expect(counts).toEqual({ parts: encoding === 'utf-8' ? 4 : 7, records: 19_979, errors: 21 });
  });

  const body = 'a,1\nb,x\nc,3';
  it.each([
    ['titles that enqueueImport cannot tell', `Report,2024\n\nnotes\nAmount,Word\n1,a\nx,b\n3,c`, {}, {}, {}],
    [
      'titles, with the schema given',
      'a,b\nc,d\ne,f\ng,h\ni,j\nWord;Amount\na;1\nb;x\nc;3',
      {},
      {},
      { schema: named },
    ],
    ['no header', body, { schema: positional }, {}, {}],
    ["the worker's skipFirst", `\nw,n\n${body}`, { schema: positional, skipFirst: true }, {}, {}],
    ["the worker's skipRows", `Word,Amount\nWord,Amount\n${body}`, { skipRows: 1 }, {}, {}],
    ['skipRows in the jobs', `Word,Amount\nWord,Amount\n${body}`, { skipRows: 1 }, {}, { skipRows: 1 }],
    ['given headers', body, { headers: ['Word', 'Amount'] }, {}, {}],
    ['replaced headers', `w,n\n${body}`, { headers: ['Word', 'Amount'], skipFirst: true }, {}, {}],
    ['a sep= line', 'sep=;\nWord;Amount\na;1\nb;x\nc;3', {}, {}, {}],
    [
      'comments by a RegExp',
      `rem "\nWord,Amount\nREM "\n${body}`,
      {},
      { skipLines: /^rem/i, maxBytes: Infinity },
      {},
    ],
    ['escaped quotes', 'Word,Amount\n"a\\"\n",1\nb,x\nc,3', {}, { escapeChar: '\\' }, {}],
    [
      'a fallback encoding',
      encode(`Word,Amount\na,1\nb,x\n€,3`, 'cp1252'),
      {},
      { fallbackEncoding: 'cp1252' },
      {},
    ],
  ])('with %s', async (_, content, own, readOptions, enqueueOptions) => {
    const { parts, ...counts } = await expectAsWhole(file(content), own, readOptions, enqueueOptions);
    expect([counts, parts >= 3]).toEqual([{ records: 2, errors: 1 }, true]);
  });

  it('as one part for gzip and for a workbook', async () => {
    const workbook = file(undefined, '.xlsx');
    await writeRows(workbook, [
      ['Word', 'Amount'],
      ['a', 1],
      ['b', 'x'],
      ['c', 3],
    ]);
    for (const path of [file(gzipSync(`Word,Amount\n${body}`)), workbook]) {
      expect(await expectAsWhole(path, {})).toEqual({ parts: 1, records: 2, errors: 1 });
    }
  });

  it('with a warning of a total only for the last row of the file', async () => {
    const onWarning = jest.fn();
    for (const job of await jobsOf(file('Word,Amount\nTotal,1\na,1\nTotal,2')))
      await processorOf({ onWarning })(job);
    expect(onWarning.mock.calls.map(([{ line }]) => line)).toEqual([4]);
  });
});

describe('a part', () => {
  const content = 'Word,Amount\na,1\nb,2\n';

  it('is written once, however often it is delivered', async () => {
    const [, job] = await jobsOf(file(content));
    const results = [
      ...(await Promise.all([processorOf()(job), processorOf()(job)])),
      await processorOf()(job),
    ];
    expect(results).toEqual(Array(3).fill({ read: 1, written: 1, skipped: 0, rejected: 0 }));
    expect(await db.list(Sample, 'word')).toEqual(['a']);
  });

  it.each([
    ['has grown', (path) => appendFileSync(path, 'c,3\n')],
    [
      'has changed in another part',
      (path) => (writeFileSync(path, content.replace('b', 'c')), utimesSync(path, 9, 9)),
    ],
    [
      'has changed under the same date',
      (path) => (writeFileSync(path, content.replace('1', 'x')), utimesSync(path, 5, 5)),
    ],
  ])('is refused for good if the file %s', async (_, change) => {
    const path = file(content);
    utimesSync(path, 5, 5);
    const [, job] = await jobsOf(path);
    change(path);
    expect(await failureOf(processorOf()(job))).toMatchObject({
      name: 'UnrecoverableError',
      cause: { code: 'file-changed' },
    });
    expect(await db.of(Sample).count()).toBe(0);
  });

  it('is read from a copy that only has another date', async () => {
    const path = file(content);
    const [, job] = await jobsOf(path);
    utimesSync(path, 9, 9);
    expect((await processorOf()(job)).written).toBe(1);
  });

  it('is refused if its id is in the ledger for another cut', async () => {
    const path = file(content);
    await processorOf()((await jobsOf(path, { id: 'march' }))[1]);
    const [whole] = await jobsOf(path, { id: 'march', partSize: 999 });
    expect((await failureOf(processorOf()(whole))).cause.code).toBe('id-taken');
  });

  it('is refused if its id is in the ledger for another context', async () => {
    const path = file(content);
    const jobFor = async (context) => (await jobsOf(path, { id: 'march', context }))[1];
    await processorOf()(await jobFor({ tenant: 1, user: 'a' }));
    expect((await processorOf()(await jobFor({ user: 'a', tenant: 1 }))).written).toBe(1);
    expect((await failureOf(processorOf()(await jobFor({ tenant: 2, user: 'a' })))).cause.code).toBe(
      'id-taken',
    );
    expect(await db.list(Sample, 'word')).toHaveLength(1);
  });

  it('goes on with an import whose cut an earlier release made without the context', async () => {
    const path = file(content);
    const [, earlier] = await jobsOf(path, { id: 'march' });
    earlier.data.options.rows.context = { tenant: 1 };
    await processorOf()(earlier);
    for (const job of await jobsOf(path, { id: 'march', context: { tenant: 1 } })) await processorOf()(job);
    expect((await ledgerStatus(db.source, 'march')).state).toBe('completed');
  });

  it('is left to be retried while the storage is away', async () => {
    const [, job] = await jobsOf(file(content));
    job.data.file.path += '.away';
    expect((await failureOf(processorOf()(job))).name).toBe('SourceError');
  });

  it.each([
    [{ version: 4 }, /has version 4, and this conformist-ts reads versions 1, 2, 3/],
    [{ version: undefined }, /not added by enqueueImport/],
    [{ import: 'toString' }, /no import "toString"; this worker has "words"/],
  ])('is refused for good with %p', async (change, message) => {
    const [{ data }] = await jobsOf(file(content));
    const error = await failureOf(processorOf()({ data: { ...data, ...change } }));
    expect([error.name, error.message]).toEqual(['UnrecoverableError', expect.stringMatching(message)]);
  });
});

describe('a wrong call fails at once', () => {
  it.each([
    ['Word,Amount\n"a,1', {}, /line 2: a quote opens here/],
    ['Wort,Amount\na,1', { schema: named }, /Word/],
    ['', { import: undefined }, /"import" must name/],
    ['', { onError() {} }, /unknown option "onError"/],
    ['', { context: new Map() }, /plain JSON data/],
    [
      '',
      { lookup: { tag: { by: 'name', where: { tenant: IsNull() } } } },
      /give any other to importProcessor/,
    ],
    ['', { lookup: { tag: { by: 'name', where: { tenant: undefined } } } }, /plain JSON data/],
    ['', { mapping: 'Word' }, /mapping: expected an object/],
    ['', { jobOptions: { jobId: 'a' } }, /without jobId/],
  ])('in enqueueImport: %p with %p', (content, options, message) =>
    expect(jobsOf(file(content), options)).rejects.toThrow(message),
  );

  it.each([
    [{ rejects: 'rejects.csv' }, /"rejects" does not apply/],
    [{ transaction: 'batch' }, /"transaction" does not apply/],
    [{ repository: undefined }, /expected a TypeORM repository/],
  ])('in importProcessor: %p', (options, message) => expect(() => processorOf(options)).toThrow(message));
});

describe('the stored formats', () => {
  const content = '# list\nWord;Amount\n"a\nb";1.000\n';
  const stored = JSON.parse(readFileSync(`${__dirname}/job-version-1.json`, 'utf8'));

  it('a job of version 1 is still what is added, and is still read', async () => {
    const path = file(content);
    utimesSync(path, 5, 5);
    const data = { ...stored, file: { ...stored.file, path } };
    expect((await jobsOf(path, { id: 'march', skipLines: /^#/, locale: 'de' }))[1].data).toEqual(data);
    await processorOf()({ data });
    expect(await db.list(Sample, 'word', 'amount')).toEqual(['a\nb 1000']);
  });

  it.each([
    { strict: true },
    { mapping: {} },
    { headerRows: 1 },
    { skipLast: 1 },
    { lookup: {} },
    { onDuplicate: 'skip' },
    { restore: false },
    { locale: 'auto' },
    { encoding: 'auto' },
    { widths: [99] },
    { storage: storageOf(content) },
    { schema: defineSchema({ amount: column(0, { type: 'number', locale: 'auto' }) }) },
  ])('a job has version 2, which a worker of the first release refuses, with %p', async (options) => {
    expect((await jobsOf(file(content), options))[0].data.version).toBe(2);
  });

  it.each([
    ['zipped CSV', 2, () => zip({ 'words.csv': 'Word\na\n' })],
    ['a zipped workbook', 2, () => zip({ 'words.xls': written('xls', { Words: [['Word']] }) })],
    ['HTML', 2, () => '<table><tr><td>Word</td></tr></table>'],
    ['gzipped HTML', 2, () => gzipSync('<table><tr><td>Word</td></tr></table>')],
    ['gzipped CSV', 1, () => gzipSync('Word\na\n')],
    ['xlsx', 1, () => written('xlsx', { Words: [['Word']] })],
  ])('a job of %s has version %i', async (_, version, bytes) => {
    expect((await jobsOf(file(bytes()), {}))[0].data.version).toBe(version);
  });

  it('gives version 3 to a strict job with a warning that older workers would make an error of', async () => {
    const [job] = await jobsOf(file('Code,Name,Stock\nA,",1\nB,",2\n'), { strict: true });
    expect(job.data).toMatchObject({ version: 3, text: { doubts: [{ code: 'joined-rows', line: 2 }] } });
  });

  it("the ledger's table stays as the migration in the manual makes it", async () => {
    const columns = await db.source.query("SELECT * FROM pragma_table_info('conformist_import_part')");
    expect(
      columns.map(
        ({ name, type, notnull, pk }) =>
          `${name} ${type.toLowerCase()}${notnull ? '' : '?'}${pk ? ' key' : ''}`,
      ),
    ).toEqual([
      'import_id varchar(100) key',
      'part integer key',
      'parts integer',
      'cut varchar(64)',
      'first_line integer',
      'failure varchar(2000)?',
      'rows_read integer',
      'rows_written integer',
      'rows_skipped integer',
      'rows_rejected integer',
      'errors text',
      'created_at datetime',
    ]);
  });
});
