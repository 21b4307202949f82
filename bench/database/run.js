// importRows, from a file to a committed table, against repository.save on rows that are already parsed.
const { deepStrictEqual, strictEqual } = require('node:assert');
const { execFileSync } = require('node:child_process');
const { mkdtempSync, rmSync } = require('node:fs');
const { cpus, tmpdir } = require('node:os');
const { join } = require('node:path');
const { DataSource } = require('typeorm');
const { conform, readRows } = require('../../dist');
const { importRows } = require('../../dist/typeorm');
const { median, postgres, Reading, schema, writeReadings } = require('./readings');

const ROWS = 50_000;
const ROUNDS = 5;
const space = `bench_${process.pid}`;

async function withTable(options, work) {
  const source = await new DataSource({ ...options, entities: [Reading] }).initialize();
  if (options.schema) await source.query(`CREATE SCHEMA ${space}`);
  try {
    await source.synchronize();
    return await work(source.getRepository(Reading));
  } finally {
    if (options.schema) await source.query(`DROP SCHEMA ${space} CASCADE`);
    await source.destroy();
  }
}

async function timed(repository, write) {
  await repository.clear();
  const start = performance.now();
  await write();
  const milliseconds = performance.now() - start;
  const rows = await repository.query(`SELECT * FROM ${repository.metadata.tablePath} ORDER BY id`);
  strictEqual(rows.length, ROWS);
  return { milliseconds, table: rows.map((row) => Object.values(row).slice(1).join()).join('\n') };
}

async function compare(name, options, path) {
  await withTable(options, async (repository) => {
    const [saves, imports] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      // Copies, or V8 would learn that this schema's records live long and allocate those of the import as old.
      const records = await conform(schema, readRows(path))
        .map((record) => ({ ...record }))
        .toArray();
      const saved = await timed(repository, () => repository.save(records, { chunk: 1000 }));
      const imported = await timed(repository, () => importRows(repository, readRows(path), { schema }));
      deepStrictEqual(imported.table, saved.table);
      saves.push(saved.milliseconds);
      imports.push(imported.milliseconds);
    }
    const [save, own] = [median(saves), median(imports)];
    console.log(
      `${name}: save ${save.toFixed(0)} ms, importRows ${own.toFixed(0)} ms, ${(save / own).toFixed(1)} times as fast`,
    );
  });
}

/** Runs in a process of its own. It uses PostgreSQL, since sql.js holds the table itself in memory. */
async function measureMemory(path) {
  let heap = 0;
  let batches = 0;
  const beforeBatch = () => {
    if (batches++ % 20 > 0) return;
    global.gc();
    heap = Math.max(heap, process.memoryUsage().heapUsed);
  };
  const { written } = await withTable(postgres(space), (repository) =>
    importRows(repository, readRows(path), { schema, beforeBatch }),
  );
  const resident = process.resourceUsage().maxRSS / 1024;
  console.log(
    `${written} rows: at most ${(heap / 2 ** 20).toFixed(0)} MiB of live heap, ${resident.toFixed(0)} MiB resident`,
  );
}

async function main() {
  const folder = mkdtempSync(join(tmpdir(), 'conformist-bench-'));
  const path = join(folder, 'readings.csv');
  try {
    console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
    for (const count of [100_000, 1_000_000]) {
      writeReadings(path, count);
      execFileSync(process.execPath, ['--expose-gc', __filename, path], { stdio: 'inherit' });
    }
    console.log(`${ROWS} rows of 10 columns, median of ${ROUNDS} rounds`);
    writeReadings(path, ROWS);
    await compare('SQLite (sql.js)', { type: 'sqljs' }, path);
    await compare('PostgreSQL', postgres(space), path);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

(process.argv[2] ? measureMemory(process.argv[2]) : main()).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
