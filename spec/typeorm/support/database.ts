import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { Auditor, ENTITIES, events, Part } from './entities';

export type DatabaseName = 'SQLite' | 'better-sqlite3' | 'PostgreSQL' | 'MariaDB';

/** A name that no other run of the specs uses. */
export const uniqueName = () => `spec_${randomBytes(4).toString('hex')}`;

export function connectionTo(name: DatabaseName, space: string) {
  const {
    DATABASE_URL = 'postgres://postgres@127.0.0.1:5432/test',
    MARIADB_URL = 'mysql://root@127.0.0.1:3306/test',
  } = process.env;
  if (name === 'SQLite') return { type: 'sqljs' };
  if (name === 'better-sqlite3') {
    const driver = createRequire(join(__dirname, '../../sqlite/package.json'))('better-sqlite3');
    return { type: name, database: ':memory:', driver };
  }
  if (name === 'MariaDB')
    return { type: 'mariadb', url: MARIADB_URL, entityPrefix: `${space}_`, charset: 'utf8mb4' };
  const extensions = { uuidExtension: 'pgcrypto', installExtensions: false };
  return { type: 'postgres', url: DATABASE_URL, schema: space, applicationName: space, ...extensions };
}

/** Tables of their own for the specs of a file, emptied before each and dropped at the end. */
export function useDatabase(name: DatabaseName, entities: unknown[] = ENTITIES) {
  const space = uniqueName();
  const options = {
    ...connectionTo(name, space),
    entities,
    subscribers: [Auditor],
    metadataTableName: `${space}_notes`,
  };
  const source = new DataSource(options as DataSourceOptions);
  const table = (entity) =>
    source
      .getMetadata(entity)
      .tablePath.split('.')
      .map((part) => source.driver.escape(part))
      .join('.');

  const junctions = () => source.entityMetadatas.filter((each) => each.isJunction).map((each) => each.name);
  async function empty() {
    for (const entity of [...junctions(), ...entities]) {
      // MariaDB checks a table's references to itself row by row.
      const unchecked = name === 'MariaDB' ? 'SET STATEMENT foreign_key_checks = 0 FOR ' : '';
      await source.query(`${unchecked}DELETE FROM ${table(entity)}`);
    }
  }

  beforeAll(async () => {
    await source.initialize();
    if (name === 'PostgreSQL') await source.query(`CREATE SCHEMA ${space}`);
    await source.synchronize();
    // TypeORM leaves checks out on MariaDB.
    if (name === 'MariaDB' && entities.includes(Part)) {
      await source.query(`ALTER TABLE ${table(Part)} ADD CONSTRAINT stock_not_negative CHECK (stock >= 0)`);
    }
  });
  beforeEach(async () => {
    await empty();
    events.length = 0;
  });
  afterAll(async () => {
    if (!source.isInitialized) return;
    if (name === 'PostgreSQL') await source.query(`DROP SCHEMA ${space} CASCADE`);
    if (name === 'MariaDB')
      for (const each of [...[...junctions(), ...entities].map(table), `${space}_notes`])
        await source.query(`DROP TABLE IF EXISTS ${each}`);
    await source.destroy();
  });

  return {
    name: name === 'better-sqlite3' ? 'SQLite' : name,
    space,
    source,
    table,
    empty,
    of: <Entity extends object>(entity: new () => Entity) => source.getRepository(entity),
    /** The named properties of every row, in the order of the ids, as one text for each row. */
    async list(entity, ...properties: string[]) {
      const rows = await source.getRepository(entity).find({ order: { id: 'ASC' } });
      return rows.map((row) => properties.map((property) => String(row[property])).join(' '));
    },
  };
}

export type Database = ReturnType<typeof useDatabase>;

/** What a promise is rejected with. */
export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error('it did not fail')),
    (error) => error,
  );

/** The rows of a file of `count` good parts. */
export const partRows = (count: number) => [
  ['Code', 'Name', 'Stock'],
  ...Array.from({ length: count }, (_, index) => [`P${index}`, 'bolt', String(index)]),
];
