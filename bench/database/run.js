// importRows, from a file to a committed table, beside other ways to fill it. TypeORM's get rows that are already
// parsed. Arguments name the parts to run; ROWS and ROUNDS in the environment shorten them.
const { strictEqual } = require('node:assert');
const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const { createReadStream, createWriteStream, mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { cpus, tmpdir } = require('node:os');
const { join } = require('node:path');
const { pipeline } = require('node:stream/promises');
const copyStreams = require('pg-copy-streams');
const { stringify } = require('csv-stringify');
const { MoreThan } = require('typeorm');
const { column, conform, defineSchema, readRows, writeRows } = require('../../dist');
const { exportRows, importRows } = require('../../dist/typeorm');
const {
  CheckedReading,
  COLUMNS,
  KeyedReading,
  Line,
  median,
  Order,
  orderSchema,
  Reading,
  schema,
  SitedReading,
  siteName,
  writeReadings,
} = require('./readings');
const { addSites, withTables } = require('./tables');

const ROWS = Number(process.env.ROWS ?? 50_000);
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const folder = mkdtempSync(join(tmpdir(), 'conformist-bench-'));

function fileOf(name, count, changes) {
  const path = join(folder, `${name}.csv`);
  writeReadings(path, count, changes);
  return path;
}

// Copies, or V8 would learn that this schema's records live long and allocate those of the import as old.
const recordsOf = (path) =>
  conform(schema, readRows(path))
    .map((record) => ({ ...record }))
    .toArray();

async function copy({ manager, metadata }, path) {
  const runner = manager.connection.createQueryRunner();
  const sql = `COPY ${metadata.tablePath} (${Object.keys(COLUMNS)}) FROM STDIN (FORMAT csv, HEADER)`;
  await pipeline(createReadStream(path), (await runner.connect()).query(copyStreams.from(sql)));
  await runner.release();
}

/** A hash of all but the ids, which must be of `count` rows. */
async function contentOf(repository, count) {
  const rows = await repository.query(`SELECT * FROM ${repository.metadata.tablePath} ORDER BY id`);
  strictEqual(rows.length, count);
  const hash = createHash('sha256');
  for (const row of rows) hash.update(JSON.stringify(Object.values(row).slice(1)));
  return hash.digest('hex');
}

/**
 * The median milliseconds of each contender, which take turns and must leave the same table.
 * A contender makes its preparations, and gives the function that is timed.
 */
async function race(repository, count, contenders) {
  const times = contenders.map(() => []);
  let expected;
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, prepare] of contenders.entries()) {
      await repository.clear();
      const write = await prepare();
      const start = performance.now();
      await write();
      times[index].push(performance.now() - start);
      if (round < ROUNDS - 1) continue;
      const content = await contentOf(repository, count);
      strictEqual(content, (expected ??= content));
    }
  }
  return times.map(median);
}

/** The median milliseconds of functions that take turns. `after` checks each run, and makes ready for the next. */
async function turns(contenders, after) {
  const times = contenders.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, run] of contenders.entries()) {
      const start = performance.now();
      const result = await run();
      times[index].push(performance.now() - start);
      await after(result, index);
    }
  }
  return times.map(median);
}

function report(work, count, peer, [theirs, own], measure) {
  const ratio =
    measure === 'time'
      ? `${(own / theirs).toFixed(2)} times as long`
      : `${(theirs / own).toFixed(1)} times as fast`;
  console.log(`${work}, ${count} rows: ${peer} ${theirs.toFixed(0)} ms, ours ${own.toFixed(0)} ms, ${ratio}`);
}

const againstSave = (database) =>
  withTables(database, async (source) => {
    const [repository, path] = [source.getRepository(Reading), fileOf('readings', ROWS)];
    const times = await race(repository, ROWS, [
      () => recordsOf(path).then((records) => () => repository.save(records, { chunk: 1000 })),
      () => () => importRows(repository, readRows(path), { schema }),
    ]);
    report(`${database} insert`, ROWS, 'save', times, 'speed');
  });

const PARTS = {
  copy: () =>
    withTables('PostgreSQL', async (source) => {
      const count = 4 * ROWS;
      const [repository, path] = [source.getRepository(Reading), fileOf('readings', count)];
      const times = await race(repository, count, [
        () => () => copy(repository, path),
        () => () => importRows(repository, readRows(path), { schema }),
      ]);
      report('PostgreSQL insert', count, 'COPY of the raw file', times, 'time');
    }),

  dirty: () =>
    withTables('PostgreSQL', async (source) => {
      const repository = source.getRepository(CheckedReading);
      const count = 2 * ROWS;
      // One row in a hundred is bad, at uneven distances: by turns it repeats a key, and breaks the check.
      const isBad = (n) => n % 100 === 1 + ((Math.floor(n / 100) * 37) % 99);
      const isRepeat = (n) => isBad(n) && Math.floor(n / 100) % 2 === 0;
      const dirty = fileOf('dirty', count, {
        serial: (n) => `M-${isRepeat(n) ? 0 : n}`,
        pressure: (n) => (isBad(n) && !isRepeat(n) ? -1 : n % 400),
      });
      const good = Array.from({ length: count }, (_, n) => n).filter((n) => !isBad(n));
      const goodCells = Object.entries(COLUMNS).map(([name, [, , make]]) => [name, (n) => make(good[n])]);
      const clean = fileOf('clean', good.length, Object.fromEntries(goodCells));
      const times = await race(repository, good.length, [
        () => () => importRows(repository, readRows(clean), { schema }),
        () => () => importRows(repository, readRows(dirty), { schema, maxErrors: Infinity }),
      ]);
      report('PostgreSQL insert with 1% refused rows', count, 'the good rows alone', times, 'time');
    }),

  repeats: () =>
    withTables('PostgreSQL', async (source) => {
      const repository = source.getRepository(KeyedReading);
      const count = ROWS;
      // Both files end with the same rows, and so leave the same table.
      const paths = [count / 10, count].map((rows) => {
        const cells = Object.entries(COLUMNS).map(([name, [, , make]]) => [name, (n) => make(rows - n)]);
        return fileOf(`repeats-${rows}`, rows, {
          ...Object.fromEntries(cells),
          serial: (n) => `M-${n % 100}`,
        });
      });
      for (const transaction of ['all', 'batch']) {
        const options = { schema, upsertBy: ['serial'], repeatedKeys: 'last', transaction };
        const upserts = paths.map((path) => () => () => importRows(repository, readRows(path), options));
        const work = `PostgreSQL upsert of 100 keys that repeat, transaction: '${transaction}'`;
        report(work, count, 'a tenth of the rows', await race(repository, 100, upserts), 'time');
      }
    }),

  upsert: () =>
    withTables('PostgreSQL', async (source) => {
      const repository = source.getRepository(KeyedReading);
      const [stored, path] = [fileOf('stored', ROWS), fileOf('changed', ROWS, { litres: (n) => -1 - n })];
      const fill = async () => {
        await copy(repository, stored);
        await source.query(`VACUUM ANALYZE ${repository.metadata.tablePath}`);
      };
      const upsertInChunks = (records) =>
        source.transaction(async (manager) => {
          for (let at = 0; at < records.length; at += 1000)
            await manager.getRepository(KeyedReading).upsert(records.slice(at, at + 1000), ['serial']);
        });
      const times = await race(repository, ROWS, [
        () =>
          fill()
            .then(() => recordsOf(path))
            .then((records) => () => upsertInChunks(records)),
        () =>
          fill().then(() => () => importRows(repository, readRows(path), { schema, upsertBy: ['serial'] })),
      ]);
      report('PostgreSQL upsert of changed rows', ROWS, 'repository.upsert in chunks', times, 'speed');
    }),

  lookup: () =>
    withTables('PostgreSQL', async (source) => {
      const count = 2 * ROWS;
      const repository = source.getRepository(SitedReading);
      const [names, ids] = [fileOf('names', count), fileOf('ids', count, { site: (n) => (n % 1000) + 1 })];
      const byId = defineSchema(schema, { site: column('site', { type: 'integer' }) });
      await addSites(source, 1000);
      const times = await race(repository, count, [
        () => () => importRows(repository, readRows(ids), { schema: byId }),
        () => () => importRows(repository, readRows(names), { schema, lookup: { site: 'name' } }),
      ]);
      report(
        'PostgreSQL insert with a lookup over 1,000 names',
        count,
        'with ids in the file',
        times,
        'time',
      );
    }),

  sync: () =>
    withTables('PostgreSQL', async (source) => {
      const repository = source.getRepository(KeyedReading);
      const [stored, count] = [fileOf('stored', ROWS), ROWS * 0.99];
      const path = fileOf('listed', count, { litres: (n) => (n % 10 === 0 ? -1 : COLUMNS.litres[2](n)) });
      const fill = async () => {
        await repository.clear();
        await copy(repository, stored);
        await source.query(`VACUUM ANALYZE ${repository.metadata.tablePath}`);
      };
      const upsert = (onMissing) => () =>
        importRows(repository, readRows(path), { schema, upsertBy: ['serial'], onMissing });
      await fill();
      const times = await turns([upsert(undefined), upsert('delete')], async (_, index) => {
        strictEqual(await repository.count(), index === 0 ? ROWS : count);
        await fill();
      });
      report('PostgreSQL sync with 10% changed and 1% missing rows', ROWS, 'the plain upsert', times, 'time');
    }),

  export: () =>
    withTables('PostgreSQL', async (source) => {
      const [repository, count, path] = [source.getRepository(Reading), 2 * ROWS, join(folder, 'export.csv')];
      await copy(repository, fileOf('stored', count));
      await source.query(`VACUUM ANALYZE ${repository.metadata.tablePath}`);
      async function* paged() {
        for (let page = [{ id: 0 }]; page.length > 0; yield* page)
          page = await repository.find({
            where: { id: MoreThan(page.at(-1).id) },
            order: { id: 'ASC' },
            take: 2000,
          });
      }
      const format = { header: true, columns: Object.keys(COLUMNS), cast: { boolean: String } };
      let expected;
      const times = await turns(
        [
          () => pipeline(paged(), stringify(format), createWriteStream(path)),
          () => writeRows(path, exportRows(repository, { schema })),
        ],
        async () => {
          const content = JSON.stringify(await recordsOf(path));
          strictEqual(content, (expected ??= content));
        },
      );
      report('PostgreSQL export to CSV', count, 'find in pages with csv-stringify', times, 'speed');
    }),

  orders: () =>
    withTables('PostgreSQL', async (source) => {
      const [orders, lines] = [Order, Line].map((entity) => source.getRepository(entity));
      const [count, path] = [ROWS * 0.4, join(folder, 'orders.csv')];
      const rowOf = (_, n) =>
        `${n % 5 === 0 ? `O-${n},Customer ${n % 977}` : ','},P-${n % 811},${1 + (n % 9)}\n`;
      writeFileSync(
        path,
        `number,customer,sku,quantity\n${Array.from({ length: 5 * count }, rowOf).join('')}`,
      );
      const parse = () => conform(orderSchema, readRows(path)).toArray();
      let records = await parse();
      const times = await turns(
        [
          () => orders.save(records, { chunk: 1000 }),
          () => importRows(orders, readRows(path), { schema: orderSchema }),
        ],
        async () => {
          strictEqual(await lines.countBy({ order: { id: MoreThan(0) } }), 5 * count);
          await source.query(`TRUNCATE ${orders.metadata.tablePath} CASCADE`);
          records = await parse();
        },
      );
      report('PostgreSQL insert of orders with five lines', count, 'save with a cascade', times, 'speed');
    }),

  'sync-memory'() {
    for (const count of [2 * ROWS, 20 * ROWS])
      execFileSync(
        process.execPath,
        ['--expose-gc', join(__dirname, 'sync-memory.js'), fileOf('memory', count), count],
        { stdio: 'inherit' },
      );
  },

  'better-sqlite3': () => againstSave('better-sqlite3'),
  'sql.js': () => againstSave('sql.js'),
  save: () => againstSave('PostgreSQL'),

  memory() {
    // The last has more names than the cache holds.
    for (const [count, names] of [
      [2 * ROWS, 0],
      [20 * ROWS, 0],
      [20 * ROWS, 1000],
      [20 * ROWS, 2 * ROWS],
    ]) {
      const path = fileOf('memory', count, names ? { site: (n) => siteName(n % names) } : {});
      execFileSync(process.execPath, ['--expose-gc', join(__dirname, 'memory.js'), path, count, names], {
        stdio: 'inherit',
      });
    }
  },
};

async function main(parts) {
  const unknown = parts.find((part) => !Object.hasOwn(PARTS, part));
  if (unknown) throw new Error(`there is no part "${unknown}"; there are ${Object.keys(PARTS).join(', ')}`);
  console.log(
    `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}; 10 columns, median of ${ROUNDS} rounds`,
  );
  for (const part of parts.length > 0 ? parts : Object.keys(PARTS)) await PARTS[part]();
}

main(process.argv.slice(2))
  .catch((error) => {
    console.error(error);
    process.exitCode = 1;
  })
  .finally(() => rmSync(folder, { recursive: true }));
