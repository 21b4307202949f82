import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { writeRows } from 'conformist-ts';
import { enqueueImport, importStatus } from 'conformist-ts/bullmq';
import type { DataSource } from 'typeorm';
import { connection, dataSourceOf, Reading } from './setup';

const NAME = `conformist_example_${process.pid}`;

/** 200,000 rows. Each has a quoted line break, and two are bad. */
function* readings(): Generator<(string | number)[]> {
  yield ['Meter', 'Litres', 'Remark'];
  for (let n = 1; n <= 200_000; n++)
    yield [`M-${n}`, n % 75_000 === 0 ? 'unread' : n % 900, 'checked,\nsealed'];
}

async function importReadings(queue: Queue, dataSource: DataSource, path: string): Promise<void> {
  await writeRows(path, readings());
  const { id, parts } = await enqueueImport(queue, path, {
    import: 'readings',
    schema: Reading,
    partSize: 1_000_000,
  });
  console.log(`The file is cut into ${parts} parts`);

  const workers = ['Worker 1', 'Worker 2'].map((label) => fork(join(__dirname, 'worker.js'), [NAME, label]));
  const exits = workers.map((worker) => once(worker, 'exit'));
  let status = await importStatus(queue, dataSource, id);
  while (status.state === 'running' && workers.some((worker) => worker.connected)) {
    await sleep(200);
    status = await importStatus(queue, dataSource, id);
  }
  for (const worker of workers) if (worker.connected) worker.disconnect();
  await Promise.all(exits);

  if (status.state !== 'completed')
    throw new Error(status.failures[0]?.message ?? 'The workers have stopped');
  console.log(`${status.read} rows read, ${status.written} written, ${status.rejected} rejected`);
  for (const { issues } of status.errors) console.log(issues[0].message);
  console.log(`The table has ${await dataSource.getRepository(Reading).count()} rows`);
}

/** Throws an error that says which of the servers cannot be reached. */
async function connect(queue: Queue, dataSource: DataSource): Promise<void> {
  const faultOf = (server: string, variable: string) => (error: Error) =>
    `${server} is not running, or cannot be reached (${error.message}). Start it, or set ${variable}.`;
  const faults = await Promise.all([
    dataSource.initialize().then(() => '', faultOf('PostgreSQL', 'DATABASE_URL')),
    queue.waitUntilReady().then(() => '', faultOf('Redis', 'REDIS_URL')),
  ]);
  if (faults.some(Boolean)) throw new Error(faults.filter(Boolean).join('\n'));
}

async function main(): Promise<void> {
  const queue = new Queue(NAME, { connection: { ...connection, retryStrategy: () => null } });
  // Each failure also rejects the call that met it.
  queue.on('error', () => {});
  const dataSource = dataSourceOf(NAME);
  const folder = await mkdtemp(join(tmpdir(), 'conformist-'));
  try {
    await connect(queue, dataSource);
    await dataSource.query(`CREATE SCHEMA ${NAME}`);
    try {
      await dataSource.synchronize();
      await importReadings(queue, dataSource, join(folder, 'readings.csv'));
    } finally {
      await dataSource.query(`DROP SCHEMA ${NAME} CASCADE`);
    }
  } finally {
    await rm(folder, { recursive: true });
    if (dataSource.isInitialized) await dataSource.destroy();
    // Without Redis there is nothing to remove, and that fault is told already.
    await queue.obliterate({ force: true }).catch(() => {});
    await queue.close();
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
