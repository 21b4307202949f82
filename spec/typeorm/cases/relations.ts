import { column, defineSchema, nested, parseRows, SchemaError } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import { In } from 'typeorm';
import { type Database, failureOf } from '../support/database';
import { Bottle, Crate, Owner } from '../support/entities';

export function relationCases(db: Database) {
  const withOwner = defineSchema({ label: column(0), owner: nested(defineSchema({ name: column(1) })) });
  const withBottles = defineSchema({
    label: column(0),
    bottles: column(1, { preprocess: (text) => text.split(' ').map((content) => ({ content })) }),
  });
  const owners = async () =>
    (await db.of(Crate).find({ relations: { owner: true }, order: { id: 'ASC' } })).map(
      ({ owner }) => owner?.name,
    );

  it.each([
    ['owner', withOwner],
    ['bottles', withBottles],
  ])('refuses to skip the cascade to %s', async (property, schema: typeof withOwner | typeof withBottles) => {
    const error = await failureOf(
      importRows<Crate, object>(db.of(Crate), [['A', 'oil']], { schema, maxErrors: 9 }),
    );
    expect(error).toBeInstanceOf(SchemaError);
    expect(error.message).toMatch(new RegExp(`^Crate.${property} .*save: true`));
  });

  it('cascades with save, and undoes the cascade of a refused row', async () => {
    const rows = parseRows('A,oil ink\nA,glue\nB,water');
    const { errors } = await importRows(db.of(Crate), rows, {
      schema: withBottles,
      save: true,
      maxErrors: 1,
    });
    expect([errors[0].line, await db.list(Bottle, 'content')]).toEqual([2, ['oil', 'ink', 'water']]);
  });

  it('cascades in an upsert', async () => {
    const options = { schema: withOwner, save: true, upsertBy: ['label'] };
    await importRows(db.of(Crate), parseRows('A,North\nB,South\nA,East\nB,'), options);
    expect(await owners()).toEqual(['East', undefined]);
  });

  it('links to rows that beforeBatch looks up, or that a key names', async () => {
    const [north] = await db.of(Owner).save([{ name: 'North' }, { name: 'South' }]);
    await importRows(db.of(Crate), parseRows('A,South\nB,North'), {
      schema: defineSchema({ label: column(0), ownerName: column(1) }),
      async beforeBatch(crates, manager) {
        const found = await manager.findBy(Owner, { name: In(crates.map((crate) => crate.ownerName)) });
        for (const crate of crates)
          Object.assign(crate, { owner: found.find(({ name }) => name === crate.ownerName) });
      },
    });
    const byKey = defineSchema({
      label: column(0),
      owner: nested(defineSchema({ id: column(1, { type: 'integer' }) })),
    });
    await importRows(db.of(Crate), parseRows(`C,${north.id}\nD,`), { schema: byKey });
    expect(await owners()).toEqual(['South', 'North', 'North', undefined]);
  });
}
