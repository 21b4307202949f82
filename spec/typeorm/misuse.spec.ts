import { Readable } from 'node:stream';
import { column, defineSchema, readRows, SchemaError } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import { failureOf, partRows, useDatabase } from './support/database';
import { Crate, Owner, Part } from './support/entities';

const db = useDatabase('SQLite');
const reading = (...properties) =>
  defineSchema(Object.fromEntries(properties.map((name, at) => [name, column(at)])));

describe('importRows refuses', () => {
  it.each([
    ['an unknown option', Part, { batchsize: 1 }, /did you mean "batchSize"/],
    ['an empty batch', Part, { batchSize: 0 }, /"batchSize" must be/],
    ['another kind of transaction', Part, { transaction: 'none' }, /one of "all", "batch"/],
    ['rejects that are no destination', Part, { rejects: true }, /"rejects": expected a path/],
    ['rejects as an old workbook', Part, { rejects: 'bad.xls' }, /written as CSV or xlsx/],
    ['upsertBy as a string', Part, { upsertBy: 'code' }, /an array of one or more/],
    ['upsertBy on no column', Part, { upsertBy: ['cod'] }, /not a column; did you mean "code"/],
    ['upsertBy on a column that is not unique', Part, { upsertBy: ['name'] }, /@Unique .* on exactly name/],
    ['upsertBy on a column that the schema lacks', Part, { upsertBy: ['id'] }, /no value for upsertBy/],
    ['a lookup of no relation', Part, { lookup: { ownr: 'name' } }, /not a relation; did you mean "owner"/],
    [
      'a lookup by no column',
      Part,
      { lookup: { owner: 'nme' } },
      /not a column of Owner; did you mean "name"/,
    ],
    ['a lookup that no cell feeds', Part, { lookup: { owner: 'name' } }, /schema has no column for it/],
    [
      'a where with a hole',
      Part,
      { lookup: { owner: { by: 'name', where: { id: undefined } } } },
      /has undefined for "id"/,
    ],
    ['restore without an upsert', Part, { restore: true }, /give upsertBy too/],
    ['another onDuplicate', Part, { onDuplicate: 'ignore' }, /"onDuplicate" must be/],
    ['an entity without columns of ours', Owner, {}, /Owner has no columns/],
    ['the schema of another entity', Owner, { schema: reading('colour') }, /no property of the schema/],
    ['a misspelt property', Part, { schema: reading('code', 'stok') }, /did you mean "stock"/],
    ['a @RelationId', Crate, { schema: reading('label', 'ownerKey') }, /only reads a @RelationId/],
    [
      'a record that beforeBatch adds',
      Part,
      { beforeBatch: (parts) => parts.push({}) },
      /not add or replace/,
    ],
  ])('%s', async (_, entity: new () => object, options: object, message) => {
    const error = await failureOf(importRows(db.of(entity), partRows(1), options));
    expect(error).toBeInstanceOf(SchemaError);
    expect(error.message).toMatch(message);
  });

  it('a data source for a repository, and a path for rows', async () => {
    await expect(importRows(db.source as never, [])).rejects.toThrow('expected a TypeORM repository');
    await expect(importRows(db.of(Part), 'parts.csv')).rejects.toThrow('use readRows()');
  });
});

describe('a stream that is never read', () => {
  it('is closed', async () => {
    const stream = new Readable({ read() {} });
    await failureOf(importRows(db.of(Part), readRows(stream), { batchSize: 0 }));
    expect(stream.destroyed).toBe(true);
  });
});

describe('an error that cannot take properties', () => {
  it('is wrapped if rows were committed, and else thrown as it is', async () => {
    const run = (transaction) => {
      const controller = new AbortController();
      const beforeBatch = ([part]) => part.code === 'P2' && controller.abort('enough');
      return failureOf(
        importRows(db.of(Part), partRows(4), {
          transaction,
          batchSize: 2,
          beforeBatch,
          signal: controller.signal,
        } as object),
      );
    };
    expect(await run('all')).toBe('enough');
    expect(await run('batch')).toMatchObject({ code: 'import', cause: 'enough', committed: 2 });
  });
});
