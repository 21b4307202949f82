import { Children, Column, parseRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { type DatabaseName, useDatabase } from '../support/database';

const heard: string[] = [];

@orm.Entity()
class Delivery {
  @orm.PrimaryGeneratedColumn() id!: number;
  @Column('Delivery') @orm.Column({ unique: true }) number!: string;
  @orm.Column({ default: true }) active!: boolean;
  @orm.DeleteDateColumn() deletedAt!: Date;
  @Children(() => Parcel, { by: 'number' })
  @orm.OneToMany(() => Parcel, (parcel) => parcel.delivery)
  parcels!: Parcel[];

  @orm.BeforeRemove() removing() {
    heard.push(`remove ${this.number}`);
  }
  @orm.BeforeSoftRemove() softRemoving() {
    heard.push(`soft remove ${this.number}`);
  }
  @orm.BeforeUpdate() updating() {
    heard.push(`update ${this.number}`);
  }
}

@orm.Entity()
class Parcel {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.ManyToOne(() => Delivery, (delivery) => delivery.parcels) delivery!: orm.Relation<Delivery>;
  @Column('Parcel') @orm.Column() label!: string;
  @orm.DeleteDateColumn() deletedAt!: Date;
}

@orm.Entity()
class Voucher {
  @Column('Id') @orm.PrimaryColumn('bigint') id!: string;
  @Column('Owner') @orm.Column() owner!: string;
}

/** Rows and children that a file no longer has. */
export function removalCases(name: DatabaseName) {
  const db = useDatabase(name, [Parcel, Delivery, Voucher]);
  const load = (text: string, options = {}) =>
    importRows(db.of(Delivery), parseRows(`Delivery,Parcel\n${text}`), { upsertBy: ['number'], ...options });
  const parcels = async () =>
    (await db.of(Parcel).find({ withDeleted: true, order: { id: 'ASC' } })).map(
      ({ label, deletedAt }) => label + (deletedAt ? ' deleted' : ''),
    );

  it.each([
    [['number'], ['a', 'b deleted', 'b']],
    [
      ['number', 'parcels.label'],
      ['a', 'b'],
    ],
  ])('by %j, soft-deletes a child that the file lacks, and takes it again', async (upsertBy, returned) => {
    await load('1,a\n1,b', { upsertBy });
    expect(await load('1,a', { upsertBy })).toMatchObject({ updated: 1 });
    expect(await load('1,a', { upsertBy })).toMatchObject({ unchanged: 1 });
    expect(await parcels()).toEqual(['a', 'b deleted']);
    expect(await load('1,a\n1,b', { upsertBy })).toMatchObject({ updated: 1 });
    expect(await parcels()).toEqual(returned);
  });

  it.each([
    ['delete', 'remove 2', ['a']],
    ['softDelete', 'soft remove 2', ['a', 'b deleted']],
    [{ set: { active: false } }, 'update 2', ['a', 'b']],
  ])('under onMissing %j, runs the listener of the missing row alone', async (onMissing, event, left) => {
    await load('1,a\n2,b');
    heard.length = 0;
    expect(await load('1,a', { onMissing })).toMatchObject({ missing: 1 });
    expect([heard, await parcels()]).toEqual([[event], left]);
  });

  it('reports each missing row, also where keys round to one double', async () => {
    const missing: string[] = [];
    const sync = (text: string) =>
      importRows(db.of(Voucher), parseRows(`Id,Owner\n${text}`), {
        upsertBy: ['id'],
        onMissing: 'delete',
        maxMissing: 2,
        onChange: ({ kind, record }) => kind === 'missing' && missing.push(record.owner),
      });
    await sync('1,Ann\n9007199254740992,Bo\n9007199254740993,Cy');
    await sync('1,Ann');
    expect([missing, await db.list(Voucher, 'owner')]).toEqual([['Bo', 'Cy'], ['Ann']]);
  });
}
