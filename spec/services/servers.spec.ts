import { Readable } from 'node:stream';
import { Column, conform, parseRows, readRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { busyConnections } from '../typeorm/cases/transactions';
import { failureOf, partRows, useDatabase } from '../typeorm/support/database';
import { Part } from '../typeorm/support/entities';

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
