// The time and memory of a sync and an export of a large table, in a process of their own.
const { strictEqual } = require('node:assert');
const { readRows } = require('../../dist');
const { exportRows, importRows } = require('../../dist/typeorm');
const { KeyedReading, schema } = require('./readings');
const { withTables } = require('./tables');

const [path, rows] = [process.argv[2], Number(process.argv[3])];

/** Runs work, which calls `look` from time to time. The keys of a sync are in buffers, outside the heap. */
async function measure(name, work) {
  let [live, lastLook] = [0, 0];
  const look = () => {
    if (performance.now() - lastLook < 1000) return;
    global.gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    [live, lastLook] = [Math.max(live, heapUsed + arrayBuffers), performance.now()];
  };
  const start = performance.now();
  await work(look);
  const seconds = (performance.now() - start) / 1000;
  console.log(
    `${name} of ${rows} rows: ${seconds.toFixed(1)} s, at most ${(live / 2 ** 20).toFixed(0)} MiB live`,
  );
}

withTables('PostgreSQL', async (source) => {
  const repository = source.getRepository(KeyedReading);
  const { tablePath } = repository.metadata;
  await importRows(repository, readRows(path), { schema });
  await source.query(`UPDATE ${tablePath} SET serial = 'gone ' || id WHERE id % 100 = 0`);
  await source.query(`ANALYZE ${tablePath}`);
  await measure('An export', async (look) => {
    let count = 0;
    await exportRows(repository, { schema }).forEach(() => ++count % 1000 === 0 && look());
    strictEqual(count, rows + 1);
  });
  await measure('A sync', async (onProgress) => {
    const options = { schema, upsertBy: ['serial'], onMissing: 'delete', onProgress };
    strictEqual((await importRows(repository, readRows(path), options)).missing, rows / 100);
  });
}).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
