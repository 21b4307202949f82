import { column, defineSchema, parseRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { type DatabaseName, useDatabase } from '../support/database';
import { useWay, WAYS } from '../support/ways';

@orm.Entity()
@orm.Unique(['sku', 'site'])
class Stock {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() sku!: string;
  @orm.Column({ default: 'main' }) site!: string;
  @orm.Column() amount!: string;
}

@orm.Entity()
@orm.Unique(['sku', 'site'])
class Offer {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() sku!: string;
  @orm.Column({ default: () => "(lower('MAIN'))" }) site!: string;
  @orm.Column() amount!: string;
}

@orm.Entity()
class Reader {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() email!: string;
  @orm.Column({ nullable: true }) name!: string;
  @orm.Index({ unique: true })
  @orm.Column({
    nullable: true,
    generatedType: 'STORED',
    asExpression: 'lower(email)',
    insert: false,
    update: false,
  })
  login!: string;
}

@orm.Entity()
@orm.Index(['customer'], { unique: true, where: 'main' })
class Address {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() customer!: string;
  @orm.Column() street!: string;
  @orm.Column() main!: boolean;
}

@orm.Entity()
@orm.Index(['code'], { unique: true, where: '"deletedAt" IS NULL' })
class Coupon {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() code!: string;
  @orm.Column() amount!: string;
  @orm.DeleteDateColumn() deletedAt!: Date;
}

const CAPITALS = {
  PostgreSQL: (table, space) => [
    `CREATE FUNCTION ${space}.capitals() RETURNS trigger LANGUAGE plpgsql AS
      $$ BEGIN NEW.sku = upper(NEW.sku); RETURN NEW; END $$;
    CREATE TRIGGER capitals BEFORE INSERT ON ${table} FOR EACH ROW EXECUTE FUNCTION ${space}.capitals()`,
    `DROP FUNCTION ${space}.capitals CASCADE`,
  ],
  MariaDB: (table, space) => [
    `CREATE TRIGGER ${space}_capitals BEFORE INSERT ON ${table} FOR EACH ROW SET NEW.sku = upper(replace(NEW.sku, '-', ''))`,
    `DROP TRIGGER ${space}_capitals`,
  ],
};

/** Which stored row the key of an upsert finds. */
export function keyCases(name: DatabaseName) {
  const type = { PostgreSQL: 'bytea', MariaDB: 'varbinary' }[name] ?? 'blob';
  @orm.Entity()
  class Digest {
    @orm.PrimaryColumn({ type, length: name === 'MariaDB' ? 80 : undefined }) hash!: unknown;
    @orm.Column() name!: string;
  }
  @orm.Entity()
  class Bundle {
    @orm.PrimaryColumn() id!: string;
    @orm.ManyToMany(() => Digest) @orm.JoinTable({ name: 'bundle_digests' }) digests!: Digest[];
  }
  const db = useDatabase(name, [
    Stock,
    Offer,
    Reader,
    Bundle,
    Digest,
    ...(name === 'MariaDB' ? [] : [Address, Coupon]),
  ]);

  describe.each(WAYS)('through %s', (wayName) => {
    const way = useWay(db, wayName);
    const upsert = (entity: new () => object, text: string, upsertBy: string[], options = {}) => {
      const [headers, ...rows] = parseRows(text);
      const types = { main: { type: 'boolean' as const } };
      const schema = defineSchema(
        Object.fromEntries(headers.map((each, at) => [each, column(at, types[each])])),
      );
      return importRows(db.of(entity), rows, { ...way, schema, upsertBy, ...options });
    };

    it.each([{}, { onDuplicate: 'skip' }])(
      'finds the default of a blank in the key, with %j',
      async (options) => {
        await db.of(Stock).save({ sku: 'A', amount: '1' });
        const summary = await upsert(
          Stock,
          'sku,site,amount\nA,,2\nB,,3\nB,main,4',
          ['sku', 'site'],
          options,
        );
        expect(summary).toMatchObject({ inserted: 1, updated: 2 });
        expect(await db.list(Stock, 'sku', 'site', 'amount')).toEqual(['A main 2', 'B main 4']);
      },
    );

    it('tells binary keys apart that differ only at their end', async () => {
      const hashOf = (end: number) => Buffer.concat([Buffer.alloc(70), Buffer.from([end])]);
      await db.of(Digest).insert([1, 2].map((end) => ({ hash: hashOf(end), name: `d${end}` })) as object[]);
      const schema = defineSchema({ id: column(0), digests: column(1, { split: ' ' }) });
      await importRows(db.of(Bundle), [['A', 'd1 d2']], { ...way, schema, lookup: { digests: 'name' } });
      expect(await db.of(Bundle).countBy({ digests: { name: 'd1' } })).toBe(1);
      expect(await db.of(Bundle).countBy({ digests: { name: 'd2' } })).toBe(1);
    });

    it('refuses a key that several rows have, where the declared index is not the real one', async () => {
      await db.of(Stock).save(['main', 'north'].map((site) => ({ sku: 'A', site, amount: '1' })));
      const metadata = db.source.getMetadata(Stock);
      metadata.uniques.push({ columns: [metadata.findColumnWithPropertyName('sku')] } as never);
      const { errors } = await upsert(Stock, 'sku,amount\nB,2\nA,2', ['sku'], { maxErrors: 1 }).finally(() =>
        metadata.uniques.pop(),
      );
      expect(errors.map(({ message }) => message)).toEqual([
        'line 2, column 0 (sku): the row matches several stored rows (got "A")',
      ]);
      expect(await db.list(Stock, 'sku', 'amount')).toEqual(['A 1', 'A 1', 'B 2']);
    });

    if (wayName !== 'an untested driver') {
      it('finds a key that a computed default completes', async () => {
        await upsert(Offer, 'sku,amount\nA,1\nB,1', ['sku', 'site']);
        const summary = await upsert(Offer, 'sku,site,amount\nA,,2\nC,,2\nB,,1\nC,,3', ['sku', 'site']);
        expect(summary).toMatchObject({ inserted: 1, updated: 2, unchanged: 1 });
        expect(await db.list(Offer, 'sku', 'site', 'amount')).toEqual(['A main 2', 'B main 1', 'C main 3']);
      });

      it('finds a key that the database generates', async () => {
        await upsert(Reader, 'email,name\nAnn@X,Ann', ['login']);
        expect(await upsert(Reader, 'email,name\nbo@x,Bo\nANN@x,Anna', ['login'])).toMatchObject({
          updated: 1,
        });
        expect(await db.list(Reader, 'login', 'email', 'name')).toEqual(['ann@x ANN@x Anna', 'bo@x bo@x Bo']);
      });
    }

    // A trigger of SQLite cannot change the row.
    if (wayName !== 'an untested driver' && db.name !== 'SQLite') {
      it('finds a key that a trigger changes', async () => {
        const [create, drop] = CAPITALS[db.name](db.table(Stock), db.space);
        await db.source.query(create);
        try {
          const sku = db.name === 'MariaDB' ? 'a-b' : 'ab';
          const summary = await upsert(Stock, `sku,amount\n${sku},1\nc,1\n${sku},2`, ['sku', 'site']);
          expect([summary.updated, await db.list(Stock, 'sku', 'amount')]).toEqual([1, ['AB 2', 'C 1']]);
        } finally {
          await db.source.query(drop);
        }
      });
    }

    // MariaDB has no partial indexes.
    if (db.name === 'MariaDB') return;

    it('inserts a row that is outside a partial index, and updates one that is inside', async () => {
      await db.of(Address).save({ customer: '1', street: 'Home St', main: true });
      const summary = await upsert(Address, 'customer,street,main\n1,Depot Rd,false\n1,New St,true', [
        'customer',
      ]);
      expect(summary).toMatchObject({ inserted: 1, updated: 1 });
      expect(await db.list(Address, 'street', 'main')).toEqual(['New St true', 'Depot Rd false']);
    });

    it('restores a row that a partial index leaves out, unless a live row has its key', async () => {
      const deletedAt = new Date();
      await db.of(Coupon).save([
        { code: 'A', amount: '1', deletedAt },
        { code: 'B', amount: '1', deletedAt },
        { code: 'B', amount: '2' },
      ]);
      const changes: object[] = [];
      const options = { restore: true, onChange: (change) => changes.push(change.changes) };
      expect(await upsert(Coupon, 'code,amount\nA,3\nB,4', ['code'], options)).toMatchObject({ updated: 2 });
      expect([
        await db.list(Coupon, 'code', 'amount'),
        await db.of(Coupon).count({ withDeleted: true }),
      ]).toEqual([['A 3', 'B 4'], 3]);
      expect(changes[0]).toMatchObject({ amount: { from: '1', to: '3' }, deletedAt: { to: null } });
    });
  });
}
