// One worker against two, and the speed of cutting, which bounds how far more workers can help.
const { strictEqual } = require('node:assert');
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, rmSync, statSync } = require('node:fs');
const { cpus, tmpdir } = require('node:os');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { Queue, Worker } = require('bullmq');
const { DataSource } = require('typeorm');
const { readRows } = require('../../dist');
const { enqueueImport, ImportPart, importProcessor, importStatus } = require('../../dist/bullmq');
const { importRows } = require('../../dist/typeorm');
const { median, postgres, Reading, schema, writeReadings } = require('../database/readings');

const ROWS = 1_000_000;
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const { hostname, port, username, password, pathname } = new URL(
  process.env.REDIS_URL ?? 'redis://127.0.0.1:6379',
);
const connection = {
  host: hostname,
  port: Number(port || 6379),
  username,
  password,
  db: Number(pathname.slice(1)),
};
const open = (space) => new DataSource({ ...postgres(space), entities: [Reading, ImportPart] }).initialize();

async function work(space) {
  const repository = (await open(space)).getRepository(Reading);
  await new Worker(space, importProcessor({ readings: { repository, schema } }), {
    connection,
  }).waitUntilReady();
  process.on('disconnect', () => process.exit()).send('ready');
}

async function measure(queue, source, path) {
  const repository = source.getRepository(Reading);
  const enqueue = () => enqueueImport(queue, path, { import: 'readings' });
  const megabytes = statSync(path).size / 1e6;

  async function report(name, expectedRows, action) {
    const times = [];
    for (let round = 0; round < ROUNDS; round++) {
      await repository.clear();
      const start = performance.now();
      await action();
      times.push((performance.now() - start) / 1000);
      strictEqual(await repository.count(), expectedRows);
      await queue.drain();
    }
    const seconds = median(times);
    console.log(`${name}: ${seconds.toFixed(2)} s, ${(megabytes / seconds).toFixed(0)} MB/s`);
  }

  console.log(`${ROWS} rows, ${megabytes.toFixed(0)} MB, median of ${ROUNDS} rounds`);
  await report('Cutting and enqueueing alone', 0, enqueue);
  await report('importRows in one process', ROWS, () => importRows(repository, readRows(path), { schema }));
  const workers = [];
  try {
    for (const name of ['One worker, cutting included', 'Two workers, cutting included']) {
      workers.push(fork(__filename, [queue.name]));
      await once(workers.at(-1), 'message');
      await report(name, ROWS, async () => {
        const { id } = await enqueue();
        while ((await importStatus(queue, source, id)).state === 'running') await sleep(50);
      });
    }
  } finally {
    for (const worker of workers) worker.kill();
  }
}

async function main() {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
  const space = `bench_${process.pid}`;
  const source = await open(space);
  const queue = new Queue(space, { connection: { ...connection, retryStrategy: () => null } });
  const folder = mkdtempSync(join(tmpdir(), 'conformist-bench-'));
  try {
    await source.query(`CREATE SCHEMA ${space}`);
    await source.synchronize();
    writeReadings(join(folder, 'readings.csv'), ROWS);
    await measure(queue, source, join(folder, 'readings.csv'));
  } finally {
    rmSync(folder, { recursive: true });
    await source.query(`DROP SCHEMA ${space} CASCADE`).finally(() => source.destroy());
    await queue.obliterate({ force: true }).finally(() => queue.close());
  }
}

(process.argv[2] ? work(process.argv[2]) : main()).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
