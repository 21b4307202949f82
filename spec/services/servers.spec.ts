import { Readable } from 'node:stream';
import fc from 'fast-check';
import { Column, column, conform, defineSchema, parseRows, readRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { busyConnections } from '../typeorm/cases/transactions';
import { failureOf, partRows, useDatabase } from '../typeorm/support/database';
import { Part, Sample } from '../typeorm/support/entities';
import { Product, SHOP } from '../typeorm/support/shop';
import { statementsOf } from '../typeorm/support/ways';

describe.each(['PostgreSQL', 'MariaDB'] as const)('importRows on %s', (name) => {
  const db = useDatabase(name);

  it.each([
    ['all', 0],
    ['batch', 2000],
  ] as const)(
    "stops when its connection is killed under '%s', with %d rows committed",
    async (transaction, committed) => {
      const stream = Readable.from([partRows(5000).join('\n')]);
      const onError = jest.fn();
      async function beforeBatch(parts, manager) {
        if (parts[0].code !== 'P2000') return;
        const [{ id }] = await manager.query(
          `SELECT ${name === 'MariaDB' ? 'CONNECTION_ID' : 'pg_backend_pid'}() AS id`,
        );
        await db.source.query(name === 'MariaDB' ? `KILL ${id}` : `SELECT pg_terminate_backend(${id}, 5000)`);
      }
      const error = await failureOf(
        importRows(db.of(Part), readRows(stream), { transaction, beforeBatch, onError }),
      );
      expect([error.committed, await db.of(Part).count()]).toEqual([committed, committed]);
      expect([onError.mock.calls, stream.destroyed, busyConnections(db)]).toEqual([[], true, 0]);
    },
  );

  it('stops at a deadlock, and blames no row', async () => {
    const onError = jest.fn();
    const arrivals: (() => void)[] = [];
    const meet = () =>
      new Promise<void>((resolve) => arrivals.push(resolve) === 2 && arrivals.forEach((go) => go()));
    const run = (first, second) =>
      importRows(db.of(Part), parseRows(`Code,Name,Stock\n${first},x,1\n${second},x,2`), {
        batchSize: 1,
        upsertBy: ['code'],
        onError,
        beforeBatch: (parts) => parts[0].stock === 2 && meet(),
      });
    const outcomes = await Promise.allSettled([run('A', 'B'), run('B', 'A')]);
    const reasons = outcomes.flatMap((outcome) =>
      outcome.status === 'rejected' ? outcome.reason.message : [],
    );
    expect(reasons).toEqual([expect.stringMatching(/deadlock/i)]);
    expect([onError.mock.calls, await db.of(Part).count()]).toEqual([[], 2]);
  });
});

describe('importRows on a MariaDB connection that is not strict', () => {
  const db = useDatabase('MariaDB');

  it('still refuses long text, stores backslashes, and leaves the mode as it was', async () => {
    const runner = db.source.createQueryRunner();
    await runner.query("SET SESSION sql_mode = 'NO_BACKSLASH_ESCAPES'");
    const rows = parseRows("Code,Name,Stock\nTOOLONGCODE,nut,1\nA,it's a\\b,2");
    const { rejected } = await importRows(runner.manager.getRepository(Part), rows, { maxErrors: 1 });
    const [{ mode }] = await runner.query('SELECT @@SESSION.sql_mode AS mode');
    await runner.release();
    expect([rejected, await db.list(Part, 'name'), mode]).toEqual([1, ["it's a\\b"], 'NO_BACKSLASH_ESCAPES']);
  });
});

describe("importRows with PostgreSQL's own types", () => {
  @orm.Entity()
  @orm.Index(['code'], { unique: true, where: '"retiredAt" IS NULL' })
  class Sensor {
    @orm.PrimaryGeneratedColumn('identity') id!: number;
    @Column(0) @orm.Column('numeric') code!: string;
    @Column(1) @orm.Column('char', { length: 3 }) unit!: string;
    @Column(2, { type: 'json' }) @orm.Column('jsonb') setup!: unknown;
    @Column(3) @orm.Column('timestamptz') zoned!: Date;
    @Column(3) @orm.Column('timestamp') local!: Date;
    @Column(1, { type: 'raw', preprocess: (text) => Buffer.from(text) }) @orm.Column('bytea') bytes!: unknown;
    @Column(4) @orm.Column('enum', { enum: ['on', 'off'], default: 'on' }) state!: string;
    @orm.DeleteDateColumn() retiredAt!: Date;
  }

  @orm.Entity()
  class Series {
    @orm.PrimaryGeneratedColumn() id!: number;
    @Column(5, { split: ';' }) @orm.Column('text', { array: true }) labels!: string[];
    @Column(6) @orm.Column('interval') span!: string;
  }

  const db = useDatabase('PostgreSQL', [Sensor, Series]);
  const rows = parseRows(
    '1.50,kPa,"{""a"":[1]}",2024-03-15T10:20:30.456Z,off,"a""b;c,d",1 day\n2,m,[],1890-01-01,on,x,2 hours',
  );

  it.each([Sensor, Series])(
    'leaves the same table as repository.save: %p',
    async (entity: new () => object) => {
      const stored = () =>
        db.source.query(`DELETE FROM ${db.table(entity)} AS t RETURNING (to_jsonb(t) - 'id')::text`);
      await db.of(entity).save(conform(entity, rows).toArray());
      const saved = await stored();
      await importRows(db.of(entity), rows);
      expect([await stored(), saved[1]]).toEqual([saved, 2]);
    },
  );

  it.each([false, true])(
    'upserts on a partial index, by keys that only it finds equal (save: %p)',
    async (save) => {
      await importRows(db.of(Sensor), parseRows('1,old,[],2024-01-01,'));
      await db.of(Sensor).softDelete({ code: '1' });
      await importRows(db.of(Sensor), parseRows('1.0,one,[],2024-01-01,off\n1.00,two,[],2024-01-01,'), {
        upsertBy: ['code'],
        save,
      });
      expect([
        await db.list(Sensor, 'unit', 'state'),
        await db.of(Sensor).count({ withDeleted: true }),
      ]).toEqual([['two on'], 2]);
    },
  );
});

describe('importRows with a spatial column, which only TypeORM can write', () => {
  @orm.Entity()
  class Buoy {
    @orm.PrimaryGeneratedColumn() id!: number;
    @Column(0) @orm.Column({ unique: true }) code!: string;
    @Column(1) @orm.Column('point') spot!: string;

    @orm.BeforeInsert()
    mark() {
      this.code += '!';
    }
  }
  const db = useDatabase('MariaDB', [Buoy]);

  it('runs @BeforeInsert once for each row, also in a batch with a refused one', async () => {
    await importRows(db.of(Buoy), parseRows('A,POINT(1 2)\nA,POINT(0 0)\nB,POINT(3 4)'), { maxErrors: 1 });
    expect(await db.list(Buoy, 'code', 'spot')).toEqual(['A! POINT(1 2)', 'B! POINT(3 4)']);
  });
});

describe('importRows on PostgreSQL', () => {
  const db = useDatabase('PostgreSQL');
  const byId = defineSchema({ id: column(0, { type: 'integer' }), word: column(1) });

  /** Runs work on a table that has been altered, and undoes all of it. */
  async function altered(sql: string, work: (manager: orm.EntityManager) => Promise<void>) {
    const runner = db.source.createQueryRunner();
    await runner.startTransaction();
    try {
      await runner.query(sql);
      await work(runner.manager);
    } finally {
      await runner.rollbackTransaction();
      await runner.release();
    }
  }

  it('stores through COPY what it stores through INSERT', async () => {
    const text = fc.oneof(
      fc.string({ unit: fc.constantFrom(...'a\\N.\t\n\r"é😀 ') }),
      fc.string({ minLength: 101 }),
    );
    const decimal = fc
      .tuple(fc.integer(), fc.nat(9))
      .map(([digits, places]) => Number(`${digits}e-${places}`));
    const number = fc.oneof(decimal, fc.double(), fc.constantFrom(0, 0.001, 10, 2 ** 31, 1e21));
    const rows = fc.sample(fc.tuple(fc.oneof(text, number), number, fc.integer()), { seed: 1, numRuns: 600 });
    const raw = (at) => column(at, { type: 'raw', trim: false });
    const schema = defineSchema({ word: raw(0), ratio: raw(1), amount: raw(2) });
    const tables: string[][] = [];
    for (const [batchSize, verb] of [
      [300, 'COPY'],
      [5, 'INSERT'],
    ] as const) {
      await db.empty();
      const statements = await statementsOf(db, () => importRows(db.of(Sample), rows, { schema, batchSize }));
      expect(statements.filter((sql) => sql.startsWith(verb))).toHaveLength(600 / batchSize);
      tables.push(await db.list(Sample, 'word', 'ratio', 'amount'));
    }
    expect(tables[0]).toEqual(tables[1]);
  });

  it.each([
    ['RESTART WITH 100000', 100_000],
    ['MINVALUE 1000 START 1000 RESTART', 1000],
    ['RESTART WITH 2', 3],
  ])('never moves a sequence back from %s', (change, next) =>
    altered(`ALTER SEQUENCE ${db.space}.sample_id_seq ${change}`, async (manager) => {
      await importRows(manager.getRepository(Sample), parseRows('1,a\n2,b'), { schema: byId });
      expect((await manager.save(Sample, { word: 'next' })).id).toBe(next);
    }),
  );

  it("leaves the sequence short of the file's ids in a dry run, and counts as the import would", () =>
    altered(`ALTER SEQUENCE ${db.space}.sample_id_seq RESTART WITH 1`, async (manager) => {
      const run = (text) =>
        importRows(manager.getRepository(Sample), parseRows(text), { schema: byId, dryRun: true });
      expect(await run('1,a\n,b\n2,c\n,d')).toMatchObject({ inserted: 4, rejected: 0 });
      expect(await run('2147483647,a\n,b')).toMatchObject({ inserted: 1, rejected: 1 });
      expect((await manager.save(Sample, { word: 'next' })).id).toBe(1);
    }));

  it.each([3, 100])('gives the blanks among %d rows the default of a domain that takes no NULL', (count) =>
    altered(
      `CREATE DOMAIN ${db.space}.amount AS integer NOT NULL DEFAULT 5;
      ALTER TABLE ${db.table(Part)} ALTER stock DROP DEFAULT, ALTER stock TYPE ${db.space}.amount`,
      async (manager) => {
        const run = (isBlank: (n: number) => boolean, options) =>
          importRows(
            manager.getRepository(Part),
            Array.from({ length: count }, (_, n) => ({
              Code: `P${n}`,
              Name: 'nut',
              Stock: isBlank(n) ? '' : '1',
            })),
            options,
          );
        await run((n) => n === 0, {});
        expect(await run((n) => n < 2, { upsertBy: ['code'] })).toMatchObject({ updated: 1 });
        expect(await manager.countBy(Part, { stock: 5 })).toBe(2);
      },
    ),
  );

  it('numbers new rows from a second sequence in the order of the file', () =>
    altered(
      `CREATE SEQUENCE ${db.space}.serials;
      ALTER TABLE ${db.table(Part)} ALTER serial SET DEFAULT nextval('${db.space}.serials')`,
      async (manager) => {
        const parts = manager.getRepository(Part);
        await importRows(parts, parseRows('Code,Name,Stock\nC,x,1\nA,x,1\nB,x,1'), { upsertBy: ['code'] });
        const found = await parts.find({ order: { id: 'ASC' } });
        expect(found.map(({ code, serial }) => code + serial)).toEqual(['C1', 'A2', 'B3']);
      },
    ));

  it.each([
    ['a unique value', ['P3', 'twin', '1', '']],
    ['a check', ['Q', 'nut', '-1', '']],
    ['a foreign key', ['Q', 'nut', '1', '999999']],
  ])('goes straight to the row of a COPY that breaks %s', async (_, bad) => {
    const rows = Array.from({ length: 2000 }, (_, n) => (n === 700 ? bad : [`P${n}`, 'nut', '1', '']));
    const options = { headers: ['Code', 'Name', 'Stock', 'Owner'], maxErrors: 1 };
    let summary;
    const statements = await statementsOf(
      db,
      async () => (summary = await importRows(db.of(Part), rows, options)),
    );
    expect(summary).toMatchObject({ inserted: 1999, errors: [{ line: 701 }] });
    expect(statements.filter((sql) => /^(COPY|INSERT)/.test(sql))).toHaveLength(3);
  });

  it('does not blame a row for repeating one that a foreign key refuses later', async () => {
    const rows = Array.from({ length: 300 }, (_, n) => [
      `P${n === 200 ? 100 : n}`,
      'nut',
      '1',
      n === 100 ? '999999' : '',
    ]);
    const options = { headers: ['Code', 'Name', 'Stock', 'Owner'], maxErrors: 9 };
    expect(await importRows(db.of(Part), rows, options)).toMatchObject({
      inserted: 299,
      errors: [{ line: 101 }],
    });
  });

  describe('under a role with few rights', () => {
    const asRole = (sql: string, work: (manager: orm.EntityManager) => Promise<void>) =>
      altered(
        `CREATE ROLE ${db.space}; GRANT USAGE ON SCHEMA ${db.space} TO ${db.space};
        GRANT USAGE ON ALL SEQUENCES IN SCHEMA ${db.space} TO ${db.space}; ${sql}; SET LOCAL ROLE ${db.space}`,
        work,
      );

    it('saves new rows that give their key without the right to update', () =>
      asRole(`GRANT SELECT, INSERT ON ${db.table(Sample)} TO ${db.space}`, async (manager) => {
        const options = { schema: byId, save: true };
        expect(await importRows(manager.getRepository(Sample), [['9', 'a']], options)).toMatchObject({
          inserted: 1,
        });
      }));

    it('upserts without the right to read a hidden column', async () => {
      const story = db.source.getMetadata(Sample).findColumnWithPropertyName('story')!;
      story.isSelect = false;
      db.source.subscribers.push({ beforeUpdate() {} });
      await asRole(
        `INSERT INTO ${db.table(Sample)} (id) VALUES (1); GRANT UPDATE,
        SELECT (id, word, amount, big, ratio, flag, day, note) ON ${db.table(Sample)} TO ${db.space}`,
        async (manager) => {
          const options = { schema: byId, upsertBy: ['id'], onChange() {} };
          expect(await importRows(manager.getRepository(Sample), [['1', 'a']], options)).toMatchObject({
            updated: 1,
          });
        },
      ).finally(() => {
        story.isSelect = true;
        db.source.subscribers.pop();
      });
    });

    it.each(['true', 'stock <> 3'])(
      'blames a policy for a row that it may not update, and may see where %s',
      (visible) =>
        asRole(
          `GRANT ALL ON ${db.table(Part)} TO ${db.space}; ALTER TABLE ${db.table(Part)} ENABLE ROW LEVEL SECURITY;
        INSERT INTO ${db.table(Part)} (code, name, stock, version) VALUES ('A', 'old', 3, 1), ('B', 'old', 1, 1);
        CREATE POLICY see ON ${db.table(Part)} FOR SELECT USING (${visible});
        CREATE POLICY add ON ${db.table(Part)} FOR INSERT WITH CHECK (true);
        CREATE POLICY change ON ${db.table(Part)} FOR UPDATE USING (stock <> 3)`,
          async (manager) => {
            const rows = parseRows('Code,Name,Stock\nC,new,1\nA,new,1\nB,new,1');
            const options = { upsertBy: ['code'], onDuplicate: 'skip', maxErrors: 1 } as const;
            const { errors, inserted, updated } = await importRows(
              manager.getRepository(Part),
              rows,
              options,
            );
            expect([inserted, updated, ...errors.map(({ message }) => message)]).toEqual([
              1,
              1,
              'line 3, column "Code" (Part.code): the database refused the row: a security policy does not allow it (got "A")',
            ]);
          },
        ),
    );
  });

  it('updates a row that passes a check only with its stored values', () =>
    altered(
      `ALTER TABLE ${db.table(Sample)} ADD CHECK (story IS NOT NULL OR amount IS NOT NULL);
      INSERT INTO ${db.table(Sample)} (id, story) VALUES (1, 'told')`,
      async (manager) => {
        const options = { schema: byId, upsertBy: ['id'], maxErrors: 1 };
        const summary = await importRows(manager.getRepository(Sample), parseRows('1,a\n2,b'), options);
        expect(summary).toMatchObject({ updated: 1, errors: [{ line: 2 }] });
      },
    ));

  it('upserts by an id that is always generated, and refuses only a new one', () =>
    altered(
      `ALTER TABLE ${db.table(Sample)} ALTER id DROP DEFAULT; DROP SEQUENCE ${db.space}.sample_id_seq;
      ALTER TABLE ${db.table(Sample)} ALTER id ADD GENERATED ALWAYS AS IDENTITY;
      INSERT INTO ${db.table(Sample)} (word) VALUES ('old')`,
      async (manager) => {
        const options = { schema: byId, upsertBy: ['id'], maxErrors: 1 };
        const summary = await importRows(manager.getRepository(Sample), parseRows('1,a\n,b\n9,c'), options);
        expect(summary).toMatchObject({ updated: 1, inserted: 1, errors: [{ line: 3 }] });
      },
    ));

  it('upserts by a deferrable key', async () => {
    const [{ name }] = db.source
      .getMetadata(Part)
      .uniques.filter(({ columns }) => columns[0].propertyName === 'code');
    const sql = `ALTER TABLE ${db.table(Part)} DROP CONSTRAINT "${name}", ADD UNIQUE (code) DEFERRABLE INITIALLY DEFERRED`;
    await altered(sql, async (manager) => {
      const rows = parseRows('Code,Name,Stock\nA,x,1\nA,x,2');
      const summary = await importRows(manager.getRepository(Part), rows, { upsertBy: ['code'] });
      expect(summary).toMatchObject({ inserted: 1, updated: 1 });
    });
  });

  it("names the line that a policy or a trigger's own code refuses, and stops at a missing privilege", () =>
    altered(
      `CREATE ROLE ${db.space}; GRANT USAGE ON SCHEMA ${db.space} TO ${db.space};
      GRANT ALL ON ${db.table(Part)}, ${db.space}.part_id_seq TO ${db.space};
      ALTER TABLE ${db.table(Part)} ENABLE ROW LEVEL SECURITY;
      CREATE POLICY few ON ${db.table(Part)} USING (stock <> 3);
      CREATE FUNCTION ${db.space}.refuse() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN RAISE 'not sold' USING ERRCODE = 'ZX001'; END $$;
      CREATE TRIGGER refuse BEFORE INSERT ON ${db.table(Part)} FOR EACH ROW WHEN (NEW.stock = 5)
        EXECUTE FUNCTION ${db.space}.refuse();
      SET LOCAL ROLE ${db.space}`,
      async (manager) => {
        const { errors, written } = await importRows(manager.getRepository(Part), partRows(150), {
          maxErrors: 2,
        });
        expect([written, ...errors.map(({ message }) => message)]).toEqual([
          148,
          'line 5: the database refused the row: a security policy does not allow it',
          'line 7: the database refused the row: not sold',
        ]);
        const denied = importRows(manager.getRepository(Sample), [['1', 'a']], {
          schema: byId,
          maxErrors: 9,
        });
        await expect(denied).rejects.toThrow('permission denied');
      },
    ));
});

describe('an upsert on PostgreSQL in which most rows change', () => {
  const db = useDatabase('PostgreSQL', SHOP);
  const options = { headers: ['SKU', 'Name', 'Stock'], upsertBy: ['sku'], batchSize: 500, onWarning() {} };
  const rowsWith = (stock) => Array.from({ length: 1500 }, (_, n) => [`P${n}`, 'nut', stock]);

  it('treats each exception as the other ways do', async () => {
    await importRows(db.of(Product), rowsWith('1'), options);
    await db.of(Product).softDelete({ sku: 'P703' });
    const rows = rowsWith('2');
    rows.splice(700, 3, ['P700', 'nut', '1'], ['P701', 'bolt', '2'], ['new', 'nut', '2']);
    rows.splice(1400, 2, ['P1400', '', '2'], ['P1401', 'nut', '']);
    const summary = await importRows(db.of(Product), rows, { ...options, maxErrors: 1 });
    expect(summary).toMatchObject({ inserted: 1, updated: 1497, unchanged: 1, errors: [{ line: 1401 }] });
    expect(summary.warnings).toContainEqual(expect.objectContaining({ code: 'soft-deleted', line: 704 }));
    const stored = await db.list(Product, 'sku', 'name', 'stock', 'version');
    expect(stored.filter((row) => !row.endsWith('nut 2 2'))).toEqual([
      'P700 nut 1 1',
      'P701 bolt 2 2',
      'P702 nut 1 1',
      'P1400 nut 1 1',
      'P1401 nut 7 2',
      'new nut 2 1',
    ]);
  });
});

describe('importRows on MariaDB with a question mark in the name of a column', () => {
  @orm.Entity()
  class Answer {
    @Column(0) @orm.PrimaryColumn({ name: 'sure?' }) id!: string;
  }
  const db = useDatabase('MariaDB', [Answer]);

  it('stores the cell, or refuses a driver that would put it into the name', async () => {
    const { mysql } = db.source.driver as unknown as {
      mysql: { format(sql: string, values: string[]): string };
    };
    const isSafe = !mysql.format('`?`', ['cell']).includes('cell');
    const outcome = await importRows(db.of(Answer), [['a`b']], { upsertBy: ['id'] }).catch(
      ({ message }) => message,
    );
    expect(outcome).toEqual(
      isSafe ? expect.objectContaining({ inserted: 1 }) : expect.stringContaining('3.17'),
    );
    expect((await db.source.query(`SELECT * FROM ${db.table(Answer)}`)).map(Object.values)).toEqual(
      isSafe ? [['a`b']] : [],
    );
  });
});

describe('importRows on a MariaDB table without transactions', () => {
  @orm.Entity({ engine: 'MyISAM' })
  class Entry {
    @Column(0) @orm.PrimaryColumn() code!: number;
  }
  const db = useDatabase('MariaDB', [Entry]);

  it('is refused before anything is written', async () => {
    await expect(importRows(db.of(Entry), [['1']], { dryRun: true })).rejects.toThrow(
      'is MyISAM, which has no transactions',
    );
    expect(await db.of(Entry).count()).toBe(0);
  });
});
