const { createRequire } = require('node:module');
const { join } = require('node:path');
const { DataSource } = require('typeorm');
const {
  CheckedReading,
  KeyedReading,
  Line,
  Order,
  postgres,
  Reading,
  Site,
  SitedReading,
  siteName,
} = require('./readings');

const DATABASES = {
  PostgreSQL: () => postgres(`bench_${process.pid}`),
  'sql.js': () => ({ type: 'sqljs' }),
  'better-sqlite3': () => ({
    type: 'better-sqlite3',
    database: ':memory:',
    driver: createRequire(join(__dirname, '../../spec/sqlite/package.json'))('better-sqlite3'),
  }),
};

/** Runs work on a data source with empty tables of its own, and drops them. */
async function withTables(database, work) {
  const options = DATABASES[database]();
  const entities = [Reading, KeyedReading, CheckedReading, SitedReading, Site, Order, Line];
  const source = await new DataSource({ ...options, entities }).initialize();
  if (options.schema) await source.query(`CREATE SCHEMA ${options.schema}`);
  try {
    await source.synchronize();
    return await work(source);
  } finally {
    if (options.schema) await source.query(`DROP SCHEMA ${options.schema} CASCADE`);
    await source.destroy();
  }
}

/** Adds sites to a PostgreSQL table. The one with the name of `n` has the id `n + 1`. */
function addSites(source, count) {
  const { tablePath } = source.getMetadata(Site);
  return source.query(
    `INSERT INTO ${tablePath} SELECT n + 1, $1::text || n FROM generate_series(0, $2) AS n`,
    [siteName(''), count - 1],
  );
}

module.exports = { addSites, withTables };
