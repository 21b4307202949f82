import { column, defineSchema, parseRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { type DatabaseName, useDatabase } from '../support/database';

let saltCount = 0;
const salted = { to: (text) => text && `${++saltCount}:${text}`, from: (text) => text?.split(':')[1] };

@orm.Entity()
class Account {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column({ unique: true }) email!: string;
  @orm.Column() name!: string;
  @orm.Column({ select: false }) password!: string;
  @orm.Column({ nullable: true, transformer: salted }) secret!: string;

  @orm.BeforeInsert()
  @orm.BeforeUpdate()
  hash() {
    if (this.password) this.password = `hash(${this.password})`;
  }
}

/** What the listeners of an update see, and what becomes of their changes. */
export function listenerCases(name: DatabaseName) {
  const db = useDatabase(name, [Account]);
  const reading = (...properties: string[]) =>
    defineSchema(Object.fromEntries(properties.map((property, at) => [property, column(at)])));

  describe.each([false, true])('with save: %p', (save) => {
    const upsert = (text: string, ...properties: string[]) =>
      importRows(db.of(Account), parseRows(text), {
        schema: reading('email', ...properties),
        upsertBy: ['email'],
        save,
      });
    const stored = () => db.source.query(`SELECT name, password, secret FROM ${db.table(Account)}`);

    it('shows them no hidden column that the file lacks, and takes a fresh salt for no change', async () => {
      await upsert('a@x,Ann,pw,key', 'name', 'password', 'secret');
      const [{ secret }] = await stored();
      await upsert('a@x,Anna', 'name');
      expect(await stored()).toEqual([{ name: 'Anna', password: 'hash(pw)', secret }]);
    });

    it('shows them a hidden column that the file gives', async () => {
      await upsert('a@x,Ann,pw\na@x,Ann,new', 'name', 'password');
      expect(await stored()).toMatchObject([{ password: 'hash(new)' }]);
    });
  });
}
