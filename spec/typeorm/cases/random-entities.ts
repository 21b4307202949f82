import { column, conform, defineSchema, nested } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import fc from 'fast-check';
import { DataSource, type DataSourceOptions, type EntityManager, type ObjectLiteral } from 'typeorm';
import { connectionTo, type DatabaseName, uniqueName } from '../support/database';
import { entitiesOf, type Shape, shapes } from '../support/random-entity';

const AWKWARD = ["it's ?", '$1 :code', '\\"\\'];
const cells = fc.record({
  code: fc.constantFrom('A', 'B', 'C', 'D', "?'"),
  name: fc.constantFrom('nut', 'nut', 'nut', 'bolt', 'NUT', '', ...AWKWARD),
  stock: fc.constantFrom('7', '', '1'),
  note: fc.constantFrom('', 'none', 'fragile'),
  site: fc.constantFrom('', 'main', 'north'),
  live: fc.constantFrom('', 'yes', 'no'),
  secret: fc.constantFrom('', 'pw', 'pw', 'key'),
  price: fc.constantFrom('', '2', '2.5'),
  origin: fc.constantFrom('', 'here', 'there'),
  remark: fc.constantFrom('', 'good'),
  size: fc.constantFrom('', '3', '4'),
  shelf: fc.constantFrom('', 'top', 'top', 'low', 'lost'),
});
const files = fc.record({
  rows: fc.array(cells, { minLength: 3, maxLength: 9, size: 'max' }),
  /** Which of the entity's properties the file has. */
  picks: fc.array(fc.constantFrom(true, true, false), { minLength: 12, maxLength: 12 }),
  isUpsert: fc.constantFrom(true, true, true, false),
  save: fc.constantFrom(false, false, true),
  restore: fc.boolean(),
  batchSize: fc.constantFrom(2, 1000),
  maxErrors: fc.constantFrom(undefined, Infinity),
});
type File = typeof files extends fc.Arbitrary<infer Value> ? Value : never;
type Model = ReturnType<typeof entitiesOf>;

const TYPES = { stock: 'integer', price: 'number', live: 'boolean' } as const;
const DEFAULTS = { stock: 7, site: 'main', live: true };

/** Writes one record with `findOne` and `save`, and with the differences that the manual lists. */
async function saveOne(
  manager: EntityManager,
  shape: Shape,
  model: Model,
  file: File,
  record: ObjectLiteral,
) {
  const repository = manager.getRepository<ObjectLiteral>(model.Imported);
  // A blank for a column that is not nullable is its default.
  for (const [property, value] of Object.entries(DEFAULTS))
    if (record[property] === null) record[property] = value;
  if (record.shelf) {
    const { room, ...rest } = await manager.findOneByOrFail<ObjectLiteral>(model.Shelf, {
      name: record.shelf,
    });
    // Listeners see only the key and the name of a related row, unless the relation is eager.
    record.shelf = shape.relation === 'eager' ? { room, ...rest } : rest;
  }

  const { code, site = 'main', live = true } = record;
  const where = {
    code,
    ...(shape.key === 'composite' && { site }),
    ...(shape.key === 'partial' && { live: true }),
  };
  // A row outside a partial index finds none that is in it.
  const finds = (file.isUpsert || (file.save && shape.key === 'primary')) && live;
  const stored = finds ? await repository.findOne({ where, withDeleted: true }) : null;
  if (!stored) {
    // Given a stored primary key, `save` would update.
    if (shape.key === 'primary' && (await manager.exists(model.Item, { where, withDeleted: true })))
      throw new Error('the key is stored');
    await repository.save(
      Object.assign(repository.create(), record, record.size && { size: { ...record.size } }),
    );
    return 'inserted';
  }

  if (record.size === null) record.size = { width: null };
  if (file.isUpsert && file.restore && shape.features.includes('soft')) record.deletedAt = null;
  // `save` cannot see a hidden column, and so would take the same value for a change.
  if ('secret' in record) {
    const builder = repository.createQueryBuilder('item').addSelect('item.secret').withDeleted();
    if ((await builder.where(where).getOneOrFail()).secret === record.secret) delete record.secret;
  }
  await repository.save(Object.assign(stored, record));
  return 'found';
}

/** The table as text, in the order of its ids if those are counted. */
async function tableOf(manager: EntityManager, shape: Shape, { Item }: Model) {
  const isCounted = shape.key !== 'primary' && shape.id === 'increment';
  const builder = manager.createQueryBuilder(Item, 'item').select('*').withDeleted();
  const rows = await builder.orderBy(isCounted ? 'id' : 'code').getRawMany();
  const texts = rows.map((row) =>
    JSON.stringify({ ...row, id: undefined, deletedAt: Boolean(row.deletedAt) }),
  );
  return isCounted ? texts : texts.sort();
}

async function compare(source: DataSource, shape: Shape, model: Model, file: File) {
  const headers = ['code', ...model.properties.filter((_, at) => file.picks[at])];
  const rows = [headers, ...file.rows.map((row) => headers.map((header) => row[header]))];
  const fieldOf = (header: string) =>
    header === 'size'
      ? nested(defineSchema({ width: column('size', { type: 'integer' }) }))
      : column(header, { type: TYPES[header] ?? 'string' });
  const schema = defineSchema(Object.fromEntries(headers.map((header) => [header, fieldOf(header)])));

  const runner = source.createQueryRunner();
  const outcomes: string[] = [];
  await runner.startTransaction();
  for (const record of conform(schema, rows)) {
    const saving = runner.manager.transaction((manager) =>
      saveOne(manager, shape, model, file, { ...record }),
    );
    outcomes.push(await saving.catch(() => 'rejected'));
  }
  const expected = await tableOf(runner.manager, shape, model);
  await runner.rollbackTransaction();
  await runner.release();

  const summary = await importRows(source.getRepository<ObjectLiteral>(model.Imported), rows, {
    schema,
    save: file.save,
    batchSize: file.batchSize,
    // Without room for bad rows, listeners hear of many rows at once.
    maxErrors: outcomes.includes('rejected') ? Infinity : file.maxErrors,
    lookup: headers.includes('shelf') ? { shelf: 'name' } : {},
    onWarning() {},
    ...(file.isUpsert && {
      upsertBy: shape.key === 'composite' ? ['code', 'site'] : ['code'],
      restore: file.restore,
    }),
  });
  expect({
    table: await tableOf(source.manager, shape, model),
    rejected: summary.errors.map(({ line }) => line),
    inserted: summary.inserted,
  }).toEqual({
    table: expected,
    rejected: outcomes.flatMap((outcome, at) => (outcome === 'rejected' ? at + 2 : [])),
    inserted: outcomes.filter((outcome) => outcome === 'inserted').length,
  });
}

/** Runs work on new tables for the entities, which hold two shelves and two items, one of them perhaps deleted. */
async function withTables(name: DatabaseName, model: Model, work: (source: DataSource) => Promise<void>) {
  const space = uniqueName();
  const options = {
    ...connectionTo(name, space),
    entities: model.entities,
    metadataTableName: `${space}_notes`,
  };
  const source = await new DataSource(options as DataSourceOptions).initialize();
  try {
    if (name === 'PostgreSQL') await source.query(`CREATE SCHEMA ${space}`);
    await source.synchronize();
    source.subscribers.push(...model.subscribers);
    const shelves = ['top', 'low'].map((shelf, at) => ({ id: at + 1, name: shelf, room: `room ${at}` }));
    await source.manager.insert(model.Shelf, shelves);
    for (const [at, Seeded] of model.seeded.entries()) {
      const deletedAt = at === 0 ? new Date() : null;
      const item = { code: 'AB'[at], name: 'nut', secret: 'pw', shelf: shelves[at], deletedAt };
      await source.manager.save(Object.assign(new Seeded(), item));
    }
    await work(source);
  } finally {
    if (name === 'PostgreSQL') await source.query(`DROP SCHEMA ${space} CASCADE`);
    if (name === 'MariaDB')
      await source.query(`DROP TABLE IF EXISTS ${space}_item, ${space}_shelf, ${space}_notes`);
    await source.destroy();
  }
}

/** Random entities and files, against `findOne` and `save` for one row after the other. */
export function randomEntityCases(name: DatabaseName) {
  it('leaves the table that findOne and save leave', async () => {
    const possible = shapes.filter(({ key }) => key !== 'partial' || name !== 'MariaDB');
    const property = fc.asyncProperty(possible, fc.tuple(files, files, files), async (shape, three) => {
      const model = entitiesOf(shape);
      await withTables(name, model, async (source) => {
        for (const file of three) await compare(source, shape, model, file);
      });
    });
    await fc.assert(property, {
      seed: 22,
      numRuns: 30,
      endOnFailure: true,
    });
  });
}
