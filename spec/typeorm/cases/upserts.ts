import { column, defineSchema, parseRows, virtual } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import type { Database } from '../support/database';
import { Owner, Part, Station } from '../support/entities';

export function upsertCases(db: Database) {
  describe.each([{ save: false }, { save: true }])('with save: $save', ({ save }) => {
    const upsert = (text, options = {}) =>
      importRows(db.of(Part), parseRows(text), { upsertBy: ['code'], save, ...options });

    it('updates only the columns that the file has', async () => {
      await upsert('Code,Name,Stock,Serial\nA,nut,1,S1');
      const [id] = await db.list(Part, 'id');
      await upsert('Code,Name,Stock\nA,bolt,2\nB,pin,3');
      expect(await db.list(Part, 'code', 'name', 'stock', 'serial')).toEqual(['A bolt 2 S1', 'B pin 3 null']);
      expect((await db.list(Part, 'id'))[0]).toBe(id);
    });

    it('writes a blank as NULL, or as the default', async () => {
      await upsert('Code,Name,Stock,Serial\nA,nut,1,S1\nB,nut,1,S2');
      await upsert('Code,Name,Stock,Serial\nA,nut,,\nB,nut,2,S3');
      expect(await db.list(Part, 'stock', 'serial')).toEqual(['7 null', '2 S3']);
    });

    it.each([1, 2, 3, 1000])('lets the last duplicate win in batches of %d', async (batchSize) => {
      const { written } = await upsert('Code,Name,Stock\nA,x,1\nB,x,1\nA,x,2\nA,x,3\nB,x,4\nC,x,5', {
        batchSize,
      });
      expect(written).toBe(6);
      expect(await db.list(Part, 'code', 'stock', 'version')).toEqual(['A 3 3', 'B 4 2', 'C 5 1']);
    });

    it('keeps the last good duplicate when a later one is refused', async () => {
      const { errors } = await upsert('Code,Name,Stock\nA,x,1\nA,x,2\nA,x,-3', { maxErrors: 1 });
      expect([errors[0].line, await db.list(Part, 'stock')]).toEqual([4, ['2']]);
    });

    it('refuses a clash in another unique column, and leaves that row alone', async () => {
      const { errors } = await upsert('Code,Name,Stock,Serial\nA,nut,1,S1\nB,bolt,2,S1', { maxErrors: 1 });
      expect([errors[0].line, await db.list(Part, 'code', 'name')]).toEqual([3, ['A nut']]);
    });

    it('updates from a file that lacks a required column, and refuses only its new rows', async () => {
      await upsert('Code,Name,Stock\nA,nut,1');
      const { errors } = await upsert('Code,Stock\nA,5\nB,6', { allowMissing: true, maxErrors: 1 });
      expect([errors[0].line, await db.list(Part, 'name', 'stock')]).toEqual([3, ['nut 5']]);
    });

    it('overwrites what beforeBatch or a virtual gives, and nothing where they give nothing', async () => {
      const [first, second] = await db.of(Owner).save([{ name: 'North' }, { name: 'South' }]);
      await upsert(`Code,Name,Stock,Serial,Owner\nA,x,1,S1,${first.id}\nB,x,1,S2,${first.id}`);
      await upsert('Code,Name,Stock\nA,x,1\nB,x,1', {
        schema: defineSchema(Part, {
          serial: virtual((_, { line }) => (line === 3 ? 'S9' : undefined) as string),
        }),
        beforeBatch: (parts) => (parts[0].owner = second),
      });
      expect(await db.list(Part, 'ownerId', 'serial')).toEqual([`${second.id} S1`, `${first.id} S9`]);
    });

    it('moves the version and the update date of changed rows only, and keeps ids and creation dates', async () => {
      const options = { upsertBy: ['callsign'], allowMissing: true, save };
      const then = new Date('2001-02-03T04:05:06Z');
      const text = (city) => `Callsign,Power,City,Extra\nA,1,Bern,[1]\nB,2,${city},[2]`;
      await importRows(db.of(Station), parseRows(text('Chur')), options);
      await db
        .of(Station)
        .createQueryBuilder()
        .update()
        .set({ createdAt: then, updatedAt: then, version: 1 })
        .execute();
      const find = () => db.of(Station).find({ order: { callsign: 'ASC' } });
      const before = await find();

      await importRows(db.of(Station), parseRows(text('CHUR')), options);

      const [same, changed] = await find();
      expect(same).toEqual(before[0]);
      expect(changed).toMatchObject({
        id: before[1].id,
        createdAt: then,
        version: 2,
        powerKw: 2,
        place: { city: 'CHUR' },
      });
      expect(changed.updatedAt.getFullYear()).toBeGreaterThan(2001);
    });

    it('adds only the new rows of a file that holds nothing but the key', async () => {
      const options = { schema: defineSchema({ name: column(0) }), upsertBy: ['name'], save };
      await importRows(db.of(Owner), [['North'], ['South'], ['North']], options);
      expect(await db.list(Owner, 'name')).toEqual(['North', 'South']);
    });
  });

  it('upserts by a generated id', async () => {
    const schema = defineSchema({ id: column(0, { type: 'integer' }), name: column(1) });
    await importRows(db.of(Owner), parseRows('5000,North\n5001,South\n5000,East'), {
      schema,
      upsertBy: ['id'],
    });
    expect(await db.list(Owner, 'id', 'name')).toEqual(['5000 East', '5001 South']);
  });
}
