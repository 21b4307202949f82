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

@orm.Entity()
class Brand {
  @orm.PrimaryColumn() id!: string;
  @orm.Column() name!: string;
}

@orm.Entity()
class Gadget {
  @orm.PrimaryColumn() id!: string;
  @orm.Column() name!: string;
  @orm.Column({ nullable: true }) title!: string;
  @orm.ManyToOne(() => Brand, { eager: true }) brand!: Brand;

  @orm.BeforeUpdate()
  entitle() {
    this.title = `${this.brand.name} ${this.name}`;
  }
}

@orm.Entity()
@orm.TableInheritance({ column: { type: 'varchar', name: 'kind' } })
class Pet {
  @orm.PrimaryColumn() id!: string;
  @orm.Column() name!: string;
}

@orm.ChildEntity()
class Cat extends Pet {}

@orm.ChildEntity()
class Dog extends Pet {
  @orm.BeforeUpdate()
  bark() {
    this.name += '!';
  }
}

/** What the listeners of an update see, and what becomes of their changes. */
export function listenerCases(name: DatabaseName) {
  const db = useDatabase(name, [Account, Gadget, Brand, Pet, Cat, Dog]);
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

    it('shows them eager relations, stored or looked up', async () => {
      const [brand] = await db.of(Brand).save([
        { id: 'a', name: 'Acme' },
        { id: 'z', name: 'Zenith' },
      ]);
      await db.of(Gadget).save(['1', '2', '3'].map((id) => ({ id, name: 'old', brand })));
      const options = { upsertBy: ['id'], save };
      await importRows(db.of(Gadget), [['1', 'Nut']], { ...options, schema: reading('id', 'name') });
      const looking = { ...options, schema: reading('id', 'name', 'brand'), lookup: { brand: 'id' } };
      await importRows(db.of(Gadget), parseRows('2,Pin,a\n3,Cog,z'), looking);
      expect(await db.list(Gadget, 'title')).toEqual(['Acme Nut', 'Acme Pin', 'Zenith Cog']);
    });

    it("runs those of each row's own child entity, through the parent's repository", async () => {
      await db.of(Cat).insert({ id: '1', name: 'old' });
      await db.of(Dog).insert({ id: '2', name: 'old' });
      const options = { schema: reading('id', 'name'), upsertBy: ['id'], save };
      await importRows(db.of(Pet), parseRows('1,Tom\n2,Rex'), options);
      expect(await db.list(Pet, 'name')).toEqual(['Tom', 'Rex!']);
    });
  });
}
