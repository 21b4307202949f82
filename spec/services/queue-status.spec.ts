import { readFileSync, utimesSync } from 'node:fs';
import { column, defineSchema, writeRows } from 'conformist-ts';
import { enqueueImport, ImportPart, importProcessor } from 'conformist-ts/bullmq';
import { EntitySchema } from 'typeorm';
import { useDatabase } from '../typeorm/support/database';
import { useFolder } from '../typeorm/support/folder';
import { useQueue } from './queue-support';

const file = useFolder();
/** The jobs, the ledger and the table that the first release left with one part failed and one still to run. */
const release = JSON.parse(readFileSync(`${__dirname}/../bullmq/begun-by-release.json`, 'utf8'));
const Note = new EntitySchema<{ id: number; number: number; text: string }>({
  name: 'note',
  columns: {
    id: { type: 'int', primary: true, generated: true },
    number: { type: 'int' },
    text: { type: 'text' },
  },
});
const schema = defineSchema({ number: column('Number', { type: 'integer' }), text: column('Text') });
const notes = (...numbers) => file(`Number,Text\n${numbers.map((number) => `${number},a\n`).join('')}`);
const removed = { removeOnComplete: true, removeOnFail: true, attempts: 2, backoff: 1 };

describe.each(['PostgreSQL', 'MariaDB'] as const)('the status of a queued import into %s', (name) => {
  const db = useDatabase(name, [Note, ImportPart]);
  const bull = useQueue(db);
  const repository = db.source.getRepository(Note);
  const start = (own = {}) =>
    bull.start(importProcessor({ notes: { repository, schema, onWarning() {}, ...own } }));
  const enqueue = (path, own = {}) =>
    enqueueImport(bull.queue, path, { import: 'notes', id: 'march', partSize: 16, ...own });
  const run = (path, own = {}) => enqueue(path, own).then(({ id }) => bull.ended(id));
  /** As in a queue that the first release filled. */
  const forgetImports = () => bull.queue.getBackend().removeQueueMetaFields(['conformist-import:march']);

  it('refuses the id of a completed import for another file, when its jobs are gone', async () => {
    start();
    await run(notes(1, 2), { jobOptions: removed });
    await expect(enqueue(notes(3))).rejects.toMatchObject({ code: 'id-taken' });
    expect(await bull.status('march')).toMatchObject({ state: 'completed', written: 2 });
  });

  it('refuses the id of an import for another sheet of the same workbook', async () => {
    const path = file(undefined, '.xlsx');
    await writeRows(path, [['Number', 'Text']]);
    await enqueue(path);
    await expect(enqueue(path, { sheet: 1 })).rejects.toMatchObject({ code: 'id-taken' });
  });

  it.each([[{ tenant: 1 }], [undefined]])(
    'refuses the id of an import with the context %j for another',
    async (context) => {
      start();
      const path = notes(1, 2);
      await run(path, { context, jobOptions: removed });
      await expect(enqueue(path, { context: { tenant: 2 } })).rejects.toMatchObject({ code: 'id-taken' });
      await expect(enqueue(path, { context, maxErrors: 5 })).resolves.toMatchObject({ id: 'march' });
    },
  );

  it('is failed for another file under an id that only the ledger knows', async () => {
    start();
    await run(notes(1, 2), { jobOptions: removed });
    await forgetImports();
    expect(await run(notes(3), { jobOptions: removed })).toMatchObject({
      state: 'failed',
      written: 0,
      failures: [{ message: expect.stringMatching(/belongs to an import of another file/) }],
    });
    expect(await repository.count()).toBe(2);
  });

  it('is failed, with the cause, when the database fails every part and the jobs are removed', async () => {
    start({ beforeBatch: (_, manager) => manager.query('SELECT * FROM no_such_table') });
    await enqueue(notes(1, 2, 3), { jobOptions: removed });
    await forgetImports();
    const failure = { message: expect.stringMatching(/no_such_table/) };
    expect(await bull.ended('march')).toMatchObject({ state: 'failed', failures: [failure, failure] });
  });

  it('is failed when no worker got as far as the ledger, and the jobs are removed', async () => {
    start();
    expect(await run(notes(1), { import: 'other', jobOptions: removed })).toMatchObject({
      state: 'failed',
      parts: 1,
    });
  });

  it.each([{}, removed])(
    'completes when failed parts are enqueued again with a higher maxErrors: %p',
    async (jobOptions) => {
      start();
      const path = notes(1, 2, 'x', 4, 5, 6);
      expect(await run(path, { jobOptions })).toMatchObject({ state: 'failed', written: 2 });
      expect(await run(path, { jobOptions, maxErrors: 1 })).toMatchObject({
        state: 'completed',
        written: 5,
        rejected: 1,
      });
      expect(await repository.count()).toBe(5);
    },
  );

  it('gives the options of a second call to the parts that still wait', async () => {
    const path = notes(1, 2, 'x');
    await enqueue(path);
    await enqueue(path, { maxErrors: 1 });
    start();
    expect(await bull.ended('march')).toMatchObject({ state: 'completed', written: 2, rejected: 1 });
  });

  it('has one warning for each code and column, from the first line that shows it', async () => {
    start();
    expect((await run(notes(1, '1.000', 3, 4, 5, '2.000', '4.00638E+8'))).warnings).toEqual([
      {
        code: 'notation',
        line: 3,
        column: 0,
        header: 'Number',
        property: 'number',
        message: expect.stringMatching(/^line 3.*"1.000"/),
        reason: expect.stringMatching(/^The point in "1.000" may/),
        kind: 'doubtful-point',
        params: { text: '1.000' },
      },
      expect.objectContaining({ code: 'rounded-number', line: 8 }),
    ]);
  });

  it('keeps the ledger from a subscriber to all entities', async () => {
    const heard = new Set();
    const hear = ({ metadata }) => void heard.add(metadata.name);
    const hooks = ['Insert', 'Update', 'Remove'].flatMap((kind) => [`before${kind}`, `after${kind}`]);
    db.source.subscribers.push({
      ...Object.fromEntries(hooks.map((hook) => [hook, hear])),
      afterLoad: (_, event) => hear(event!),
    });
    try {
      start();
      const path = notes('1.000', 'x');
      await run(path);
      expect((await run(path, { maxErrors: 1 })).state).toBe('completed');
    } finally {
      db.source.subscribers.pop();
    }
    expect([...heard]).toEqual(['note']);
  });

  it('goes on with an import that the first release began, in the table that it made', async () => {
    const ledger = db.table(ImportPart);
    await db.source.query(`DROP TABLE ${ledger}`);
    await db.source.query(release.tables[name].replace(/.conformist_import_part./, ledger));
    const { upQueries } = await db.source.driver.createSchemaBuilder().log();
    expect(upQueries).toEqual([]);
    for (const row of release.ledger) {
      const marks = Object.keys(row).map((_, at) => (name === 'MariaDB' ? '?' : `$${at + 1}`));
      await db.source.query(
        `INSERT INTO ${ledger} (${Object.keys(row)}) VALUES (${marks})`,
        Object.values(row),
      );
    }
    await repository.insert(structuredClone(release.notes));
    const path = file(release.content);
    utimesSync(path, 5, 5);
    const jobs = release.jobs.map((job) => ({
      ...job,
      data: { ...job.data, file: { ...job.data.file, path } },
    }));
    await bull.queue.addBulk(jobs);

    start();
    expect(await bull.ended('march')).toMatchObject({
      state: 'failed',
      completedParts: 4,
      failures: [{ part: 2 }],
    });
    expect(await run(path, { locale: 'de', maxErrors: 2 })).toMatchObject({
      state: 'completed',
      written: 7,
      rejected: 3,
    });
    const numbers = (await repository.find({ order: { number: 'ASC' } })).map(({ number }) => number);
    expect(numbers).toEqual([3, 6, 7, 8, 9, 10, 1000]);
  });
});

describe('the notes of a queue', () => {
  const bull = useQueue({ source: undefined });

  it('are of its last 1,000 imports', async () => {
    const old = Array.from({ length: 1000 }, (_, at) => [`conformist-import:${at}`, JSON.stringify({ at })]);
    await bull.queue.getBackend().setQueueMeta(Object.fromEntries(old));
    await enqueueImport(bull.queue, notes(1), { import: 'notes', id: 'new' });
    const ids = Object.keys(await bull.queue.getMeta()).flatMap(
      (field) => field.split('conformist-import:')[1] ?? [],
    );
    expect([ids.length, ids.includes('0'), ids.includes('new')]).toEqual([1000, false, true]);
  });

  it('are kept through the Redis client, which is all that BullMQ 5 gives', async () => {
    const { queue } = bull;
    const older = { getJob() {}, addBulk() {}, keys: queue.keys, client: queue.getBackend().client };
    const enqueue = (path) => enqueueImport(older as never, path, { import: 'notes', id: 'march' });
    await enqueue(notes(1));
    await expect(enqueue(notes(2))).rejects.toMatchObject({ code: 'id-taken' });
  });
});
