// The memory of one import, in a process of its own. It uses PostgreSQL, since SQLite would hold the table too.
const { strictEqual } = require('node:assert');
const { readRows } = require('../../dist');
const { importRows } = require('../../dist/typeorm');
const { peakMemory } = require('../peak-memory');
const { Reading, schema, SitedReading } = require('./readings');
const { addSites, withTables } = require('./tables');

const [path, rows, names] = [process.argv[2], ...process.argv.slice(3).map(Number)];

withTables('PostgreSQL', async (source) => {
  let [heap, nextLook] = [0, 0];
  const onProgress = (progress) => {
    if (progress.rows < nextLook) return;
    nextLook = progress.rows + rows / 20;
    global.gc();
    heap = Math.max(heap, process.memoryUsage().heapUsed);
  };
  if (names) await addSites(source, names);
  const repository = source.getRepository(names ? SitedReading : Reading);
  const lookup = names ? { site: 'name' } : undefined;
  strictEqual((await importRows(repository, readRows(path), { schema, lookup, onProgress })).written, rows);
  const resident = peakMemory() / 1024;
  console.log(
    `${rows} rows${names ? `, a lookup over ${names} names` : ''}: ` +
      `at most ${(heap / 2 ** 20).toFixed(0)} MiB of live heap, ${resident.toFixed(0)} MiB resident`,
  );
}).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
