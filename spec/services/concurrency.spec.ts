import { setTimeout as sleep } from 'node:timers/promises';
import { parseRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import fc from 'fast-check';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { busyConnections } from '../typeorm/cases/transactions';
import { type Database, failureOf, partRows, useDatabase } from '../typeorm/support/database';
import { Owner, Part } from '../typeorm/support/entities';
import { Aisle, Product, SHOP, Tag } from '../typeorm/support/shop';
import { Article, TENANT_ENTITIES } from '../typeorm/support/tenants';
import { useWay } from '../typeorm/support/ways';

/** Makes the function that waits until it has been called `count` times. */
function meeting(count: number) {
  const arrivals: (() => void)[] = [];
  return () => new Promise<void>((go) => arrivals.push(go) >= count && arrivals.forEach((each) => each()));
}

/** Waits until a connection waits for a lock. */
async function untilWaiting({ name, source, space }: Database) {
  const sql =
    name === 'PostgreSQL'
      ? `SELECT 1 FROM pg_stat_activity WHERE application_name = '${space}' AND wait_event_type = 'Lock'`
      : `SELECT 1 FROM information_schema.PROCESSLIST WHERE STATE = 'User lock' OR ID IN
          (SELECT trx_mysql_thread_id FROM information_schema.INNODB_TRX WHERE trx_state = 'LOCK WAIT')`;
  // MariaDB renews its list of transactions only if nobody has read it for a tenth of a second.
  while ((await source.query(sql)).length === 0) await sleep(150);
}

describe('an import on PostgreSQL whose rollback times out', () => {
  const db = useDatabase('PostgreSQL');

  it('leaves no open transaction for the next user of the pool to commit', async () => {
    const options = { ...db.source.options, poolSize: 1, extra: { query_timeout: 1000 } };
    const impatient = await new DataSource(options as DataSourceOptions).initialize();
    await db.of(Part).save({ code: 'P25', name: 'old' });
    const holder = db.source.createQueryRunner();
    await holder.startTransaction();
    try {
      await holder.query(`SELECT * FROM ${db.table(Part)} FOR UPDATE`);
      const upsert = importRows(impatient.getRepository(Part), partRows(30), {
        upsertBy: ['code'],
        batchSize: 10,
      });
      expect(await failureOf(upsert)).toMatchObject({ committed: 0, message: 'Query read timeout' });
      await holder.rollbackTransaction();
      await impatient.getRepository(Owner).save({ name: 'unrelated' });
      expect([await db.list(Part, 'name'), await db.of(Owner).count()]).toEqual([['old'], 1]);
    } finally {
      if (holder.isTransactionActive) await holder.rollbackTransaction();
      await holder.release();
      await impatient.destroy();
    }
  });
});

describe.each(['PostgreSQL', 'MariaDB'] as const)('imports that run at once on %s', (name) => {
  const db = useDatabase(name, SHOP);
  const lookup = { aisle: { by: 'name', create: true }, tags: { by: 'label', create: true } };

  /** Starts the first batch of each file at the same moment. */
  function together(files: string[][][], options) {
    const beforeBatch = meeting(files.length);
    return Promise.all(
      files.map((rows) => importRows(db.of(Product), rows, { lookup, ...options, beforeBatch })),
    );
  }

  describe.each(['statements', 'listeners'] as const)('through %s', (way) => {
    useWay(db, way);

    it('let one of them insert a new key, and the other update it', async () => {
      const files = ['x', 'y'].map((word) => [
        ['A', word],
        ['B', word],
      ]);
      const summaries = await together(files, { headers: ['SKU', 'Name'], upsertBy: ['sku'] });
      expect(summaries.map(({ inserted, updated }) => `${inserted} ${updated}`).sort()).toEqual([
        '0 2',
        '2 0',
      ]);
    });
  });

  it('do not deadlock over the same keys in another order', async () => {
    const keys = Array.from({ length: 300 }, (_, n) => `P${n}`);
    const options = { headers: ['SKU', 'Name'], upsertBy: ['sku'] };
    for (const round of [1, 2]) {
      await together(
        [keys.map((key) => [key, `x${round}`]), keys.map((key) => [key, `y${round}`]).reverse()],
        options,
      );
      const names = await db.list(Product, 'name');
      expect([names.length, new Set(names).size]).toEqual([300, 1]);
    }
  });

  it.each([
    ['all', 1000],
    ['batch', 50],
  ])(
    "all get through under '%s' in batches of %d, where half of their keys are new",
    async (transaction, batchSize) => {
      const keys = Array.from({ length: 200 }, (_, n) => `P${n}`);
      const options = { headers: ['SKU', 'Name'], upsertBy: ['sku'], transaction, batchSize };
      const orders = fc.sample(fc.shuffledSubarray(keys, { minLength: keys.length }), {
        seed: 17,
        numRuns: 12,
      });
      while (orders.length > 0) {
        await db.empty();
        await together([keys.filter((_, n) => n % 2).map((key) => [key, 'old'])], options);
        const files = orders.splice(0, 4).map((order, file) => order.map((key) => [key, `new ${file}`]));
        const summaries = await together(files, options);
        const sum = (count: string) => summaries.reduce((total, summary) => total + summary[count], 0);
        expect([sum('inserted'), sum('updated'), await db.of(Product).count()]).toEqual([100, 700, 200]);
      }
    },
  );

  it('run a batch again that has lost a deadlock, from the records as they were read', async () => {
    await db.of(Aisle).insert([{ name: 'one' }, { name: 'two' }]);
    const ids = await db.list(Aisle, 'id');
    const meet = meeting(2);
    let runs = 0;
    const run = (sku: string, [first, second]: string[]) =>
      importRows(db.of(Product), [[sku, 'nut']], {
        headers: ['SKU', 'Name'],
        transaction: 'batch',
        onWarning() {},
        async beforeBatch([product], manager) {
          runs++;
          product.name += '!';
          await manager.increment(Aisle, { id: Number(first) }, 'tenant', 1);
          await meet();
          await manager.increment(Aisle, { id: Number(second) }, 'tenant', 1);
        },
      });
    await Promise.all([run('A', ids), run('B', ids.toReversed())]);
    expect(runs).toBeGreaterThan(2);
    expect([await db.list(Product, 'name'), await db.list(Aisle, 'tenant')]).toEqual([
      ['nut!', 'nut!'],
      ['2', '2'],
    ]);
  });

  it('do not deadlock where they meet a new name in different batches', async () => {
    const options = {
      headers: ['SKU', 'Name', 'Aisle'],
      upsertBy: ['sku'],
      lookup,
      batchSize: 1,
      onWarning() {},
    };
    await importRows(db.of(Product), [['A', 'old', '']], options);
    let second: Promise<unknown> | undefined;
    // The first has locked its row and not yet met its name, when the second comes with a name and wants that row.
    async function beforeBatch([product]) {
      if (product.sku !== 'B') return;
      second = importRows(db.of(Product), [['A', 'second', 'South']], options);
      await untilWaiting(db);
    }
    await importRows(db.of(Product), parseRows('A,first,\nB,first,North'), { ...options, beforeBatch });
    await second;
    expect([await db.list(Product, 'name'), await db.list(Aisle, 'name')]).toEqual([
      ['second', 'first'],
      ['North', 'South'],
    ]);
  });

  it('end when they are aborted while they wait for a locked row', async () => {
    await db.of(Product).save({ sku: 'B', name: 'old' });
    const controller = new AbortController();
    await db.source.transaction(async (manager) => {
      await manager.update(Product, { sku: 'B' }, { name: 'held' });
      const options = { upsertBy: ['sku'], batchSize: 1, signal: controller.signal, onWarning() {} };
      const failure = failureOf(importRows(db.of(Product), parseRows('SKU,Name\nA,new\nB,new'), options));
      await untilWaiting(db);
      controller.abort();
      expect(await failure).toBe(controller.signal.reason);
    });
    expect([await db.list(Product, 'name'), busyConnections(db)]).toEqual([['held'], 0]);
  });

  it('create a related row once, with or without a unique index', async () => {
    const files = [0, 1, 2].map((file) =>
      [0, 1, 2].map((n) => [`P${file}${n}`, 'x', `N${(file + n) % 3}`, `T${n}`]),
    );
    await together(files, { headers: ['SKU', 'Name', 'Aisle', 'Tags'] });
    expect(await Promise.all([Product, Aisle, Tag].map((entity) => db.of<object>(entity).count()))).toEqual([
      9, 3, 3,
    ]);
  });
});

describe.each(['PostgreSQL', 'MariaDB'] as const)('onMissing on %s, while others write', (name) => {
  const db = useDatabase(name, TENANT_ENTITIES);
  const sync = (skus: string, options = {}) =>
    importRows(db.of(Article), [['SKU', 'Name'], ...[...skus].map((sku) => [sku, 'a'])], {
      ...{ upsertBy: ['tenant', 'sku'], scope: { tenant: 1 }, lookup: { brand: 'name', also: 'name' } },
      ...{ allowMissing: true, onMissing: 'delete', maxMissing: Infinity, ...options },
    });
  // Within a callback, a repository would use the import's own connection.
  async function asOther(sql: string) {
    const other = await new DataSource(db.source.options).initialize();
    await other.query(sql).finally(() => other.destroy());
  }

  it('takes a row that is committed before its last step for missing', async () => {
    await sync('A');
    const beforeBatch = () =>
      asOther(`INSERT INTO ${db.table(Article)} (tenant, sku, name) VALUES (1, 'N', 'n')`);
    expect([(await sync('A', { beforeBatch })).missing, await db.list(Article, 'sku')]).toEqual([1, ['A']]);
  });

  it('leaves a row that is moved out of the scope while it waits for its lock', async () => {
    await sync('AB');
    const { id } = await db.of(Article).findOneByOrFail({ sku: 'B' });
    const holder = db.source.createQueryRunner();
    await holder.startTransaction();
    await holder.query(`UPDATE ${db.table(Article)} SET tenant = 2 WHERE id = ${id}`);
    const syncing = sync('A');
    await Promise.race([untilWaiting(db), syncing]).finally(() =>
      holder.commitTransaction().then(() => holder.release()),
    );
    expect([(await syncing).missing, await db.list(Article, 'tenant', 'sku')]).toEqual([0, ['1 A', '2 B']]);
  });

  it('runs two syncs of one scope one after the other', async () => {
    const beforeBatch = () => sleep(100);
    await Promise.all([sync('AB', { beforeBatch }), sync('CD', { beforeBatch })]);
    expect(['A,B', 'C,D']).toContain(String(await db.list(Article, 'sku')));
  });
});
