import { column, defineSchema } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { useDatabase } from '../support/database';

@orm.Entity()
class Depot {
  @orm.PrimaryColumn() id!: string;
  @orm.Column('time') opens!: unknown;
  @orm.Column('decimal', { precision: 8, scale: 2 }) rent!: unknown;
  @orm.Column('set', { enum: ['a', 'b'] }) docks!: unknown;
  @orm.Column('binary', { length: 4 }) badge!: unknown;
  @orm.Column('bit') isOpen!: unknown;
  @orm.Column('point') place!: unknown;
}

/** Types that are compared outside the database, beside those that only the database can compare. */
export function mysqlTypeCases() {
  const db = useDatabase('MariaDB', [Depot]);
  const values = {
    opens: '09:00',
    rent: '1.005',
    docks: ['b', 'a'],
    badge: Buffer.from([1]),
    isOpen: 1,
    place: 'POINT(1 2)',
  };
  const upsert = (changes = {}) =>
    importRows(db.of(Depot), [['A']], {
      schema: defineSchema({ id: column(0) }),
      upsertBy: ['id'],
      beforeBatch: ([depot]) => void Object.assign(depot, values, changes),
    });

  it.each([
    ['opens', '09:01', '09:01:00'],
    ['docks', ['a'], ['a']],
    ['badge', Buffer.from([1, 2]), Buffer.from([1, 2, 0, 0])],
    ['isOpen', 0, Buffer.from([0])],
    ['place', 'POINT(1 3)', 'POINT(1 3)'],
  ])('writes a row again only once its %s differs', async (property, value, stored) => {
    await upsert();
    expect(await upsert()).toMatchObject({ unchanged: 1 });
    expect(await upsert({ [property]: value })).toMatchObject({ updated: 1 });
    expect(await db.of(Depot).find()).toMatchObject([{ [property]: stored, rent: '1.01' }]);
  });
}
