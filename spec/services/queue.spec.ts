import { type ChildProcess, execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { column, defineSchema, readRows } from 'conformist-ts';
import { enqueueImport, ImportPart, importProcessor } from 'conformist-ts/bullmq';
import { importRows } from 'conformist-ts/typeorm';
import { EntitySchema } from 'typeorm';
import { connectionTo, useDatabase } from '../typeorm/support/database';
import { useFolder } from '../typeorm/support/folder';
import { useQueue } from './queue-support';

const ROOT = join(__dirname, '../..');
const file = useFolder();

// No unique key on the data, so that a row written twice would show.
const entity = {
  name: 'note',
  columns: {
    id: { type: 'int', primary: true, generated: true },
    number: { type: 'int' },
    text: { type: 'text' },
  },
} as const;
const Note = new EntitySchema<{ id: number; number: number; text: string }>(entity);
const schema = defineSchema({ number: column('Number', { type: 'integer' }), text: column('Text') });
/** Each row takes two lines. */
const notes = (count, bad: number[] = []) =>
  `Number,Text\n${Array.from({ length: count }, (_, n) => `${bad.includes(n) ? 'x' : n},"é, ""${n}""\n${n},b"\n`).join('')}`;

describe.each(['PostgreSQL', 'MariaDB'] as const)('a queued import into %s', (name) => {
  const db = useDatabase(name, [Note, ImportPart]);
  const repository = db.source.getRepository(Note);
  const processorOf = (own = {}) => importProcessor({ notes: { repository, schema, ...own } });
  const enqueue = (path, own = {}) =>
    enqueueImport(bull.queue, path, { import: 'notes', partSize: 500, ...own });
  const children: ChildProcess[] = [];
  afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));
  const bull = useQueue(db);
  const { options, ended } = bull;
  const work = (id, own = {}) => (bull.start(processorOf(own)), ended(id));

  it('loses and repeats no row of 200,000 when one of two workers is killed in the middle of a part', async () => {
    const [path, build] = [file(notes(200_000)), file(undefined, '-build')];
    execFileSync(process.execPath, [
      require.resolve('typescript/bin/tsc'),
      '-p',
      ROOT,
      '--noCheck',
      '--outDir',
      build,
    ]);
    const start = async (stallsInPart?) => {
      const settings = {
        database: connectionTo(name, db.space),
        entity,
        queue: bull.queue.name,
        options,
        stallsInPart,
      };
      const env = { ...process.env, NODE_PATH: join(ROOT, 'node_modules') };
      const child = fork(join(__dirname, 'queue-worker.js'), [build, JSON.stringify(settings)], { env });
      children.push(child);
      await once(child, 'message');
      return child;
    };
    const table = async () =>
      JSON.stringify(await db.source.query(`SELECT number, text FROM ${db.table(Note)} ORDER BY number`));
    const [doomed] = await Promise.all([start(2), start()]);
    const stalled = once(doomed, 'message');

    const { id, parts } = await enqueue(path, { partSize: 300_000 });
    await stalled;
    doomed.kill('SIGKILL');

    expect(await ended(id)).toMatchObject({
      state: 'completed',
      completedParts: parts,
      read: 200_000,
      written: 200_000,
    });
    const queued = await table();
    await repository.clear();
    await importRows(repository, readRows(path), { schema });
    expect([parts > 10, queued === (await table())]).toEqual([true, true]);
  }, 180_000);

  it('writes a part once that is delivered twice at the same time', async () => {
    await enqueue(file(notes(10)));
    const [job] = await bull.queue.getWaiting();
    const beforeBatch = jest.fn(() => sleep(300));
    const results = await Promise.all([processorOf({ beforeBatch })(job), processorOf({ beforeBatch })(job)]);
    expect(results.map(({ written }) => written)).toEqual([10, 10]);
    expect([beforeBatch.mock.calls.length, await repository.count()]).toEqual([1, 10]);
  });

  it('shows its progress, and its bad rows with their lines in the whole file', async () => {
    const { id, parts } = await enqueue(file(notes(100, [3, 90])), { maxErrors: Infinity });
    expect(await bull.status(id)).toMatchObject({ state: 'running', parts, progress: 0 });
    await processorOf()((await bull.queue.getWaiting())[0]);
    expect(await bull.status(id)).toMatchObject({ state: 'running', progress: 1 / parts });
    expect(await work(id)).toMatchObject({
      state: 'completed',
      read: 100,
      written: 98,
      rejected: 2,
      errors: [{ line: 8, issues: [{ code: 'invalid', header: 'Number', value: 'x' }] }, { line: 182 }],
    });
  });

  it('fails a part with bad data at its first attempt, commits the others, and can be retried by hand', async () => {
    const { id, parts } = await enqueue(file(notes(100, [50])));
    const status = await work(id);
    expect(status).toMatchObject({
      state: 'failed',
      completedParts: parts - 1,
      rejected: 1,
      errors: [{ line: 102 }],
    });
    expect(status.failures).toEqual([
      { part: 2, firstLine: 100, message: expect.stringMatching(/^line 102/) },
    ]);
    expect(await repository.count()).toBe(status.written);
    const [failed] = await bull.queue.getFailed();
    expect(failed.attemptsMade).toBe(1);

    await bull.workers[0].close();
    await failed.retry();
    expect(await work(id, { maxErrors: 1 })).toMatchObject({ state: 'completed', written: 99, rejected: 1 });
  });

  it('retries a part whose connection is lost', async () => {
    const { id } = await enqueue(file(notes(10)), { jobOptions: { backoff: 10 } });
    let batches = 0;
    async function beforeBatch(_, manager) {
      if (++batches !== 2) return;
      const [{ pid }] = await manager.query(
        `SELECT ${name === 'MariaDB' ? 'CONNECTION_ID' : 'pg_backend_pid'}() AS pid`,
      );
      await db.source.query(name === 'MariaDB' ? `KILL ${pid}` : `SELECT pg_terminate_backend(${pid}, 5000)`);
    }
    expect(await work(id, { beforeBatch, batchSize: 5 })).toMatchObject({ state: 'completed', written: 10 });
    expect([batches, await repository.count()]).toEqual([4, 10]);
  });

  it('refuses a file that changed after it was cut', async () => {
    const path = file(notes(100));
    const { id, parts } = await enqueue(path);
    appendFileSync(path, '100,more\n');
    const { state, failures } = await work(id);
    expect([state, failures.length, await repository.count()]).toEqual(['failed', parts, 0]);
    expect(failures[0].message).toMatch(/has changed since it was cut/);
  });

  it('adds nothing under the same id, and refuses that id for another file', async () => {
    const [path, id] = [file(notes(100)), 'notes:2024'];
    const first = await enqueue(path, { id });
    expect(await enqueue(path, { id, partSize: 77 })).toEqual(first);
    expect(await bull.queue.count()).toBe(first.parts);
    await expect(enqueue(file(notes(99)), { id })).rejects.toMatchObject({ code: 'id-taken' });
  });

  it('keeps its status, and writes nothing again, when finished jobs are removed', async () => {
    const [path, own] = [file(notes(100)), { id: '2024', jobOptions: { removeOnComplete: true } }];
    await enqueue(path, own);
    await work(own.id);
    await enqueue(path, own);
    expect([(await ended(own.id)).written, await repository.count()]).toEqual([100, 100]);
    expect((await bull.status('other')).state).toBe('unknown');
  });
});
