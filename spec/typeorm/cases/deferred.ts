import { Column, parseRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { type DatabaseName, failureOf, useDatabase } from '../support/database';
import { Owner } from '../support/entities';

@orm.Entity()
class Category {
  @Column(0) @orm.PrimaryColumn() id!: number;
  @Column(1) @orm.Column({ nullable: true }) parentId!: number;
  @orm.ManyToOne(() => Category, { deferrable: 'INITIALLY DEFERRED' }) parent!: Category;
  @Column(2) @orm.Column({ nullable: true }) ownerId!: number;
  @orm.ManyToOne(() => Owner, { deferrable: 'INITIALLY DEFERRED' }) owner!: Owner;
}

/** MariaDB has no deferred constraints. */
export function deferredCases(name: Exclude<DatabaseName, 'MariaDB'>) {
  const db = useDatabase(name, [Category, Owner]);

  it('lets a row refer to one in a later batch', async () => {
    await importRows(db.of(Category), parseRows('1,2\n2,'), { batchSize: 1 });
    expect(await db.list(Category, 'parentId')).toEqual(['2', 'null']);
  });

  it.each([false, true])('fails on a reference that stays broken, with dryRun: %p', async (dryRun) => {
    const error = await failureOf(importRows(db.of(Category), parseRows('1,\n2,9'), { dryRun }));
    expect([error.code, await db.of(Category).count()]).toEqual(['deferred-constraint', 0]);
  });

  it('names the line of a broken reference to another table, where the database can check it early', async () => {
    const error = await failureOf(importRows(db.of(Category), parseRows('1,,\n2,,9')));
    expect(error).toMatchObject(
      db.name === 'SQLite' ? { code: 'deferred-constraint' } : { code: 'row', line: 2 },
    );
  });
}
