import { PassThrough, Readable } from 'node:stream';
import { column, defineSchema, readRows, SourceError } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import { type Database, failureOf, partRows } from '../support/database';
import { Owner, Part } from '../support/entities';

/** How many connections are taken from the pool, or whether SQLite's one is left in a transaction. */
export function busyConnections({ name, source }: Database) {
  const { master, pool } = source.driver as unknown as Record<string, Record<string, number & unknown[]>>;
  if (name === 'PostgreSQL') return master.totalCount - master.idleCount;
  if (name === 'MariaDB') return pool._allConnections.length - pool._freeConnections.length;
  return Number(source.createQueryRunner().isTransactionActive);
}

export function transactionCases(db: Database) {
  const text = partRows(3000)
    .map((row) => `${row}\n`)
    .join('');
  const failures = {
    'a bad last row': () => ({ stream: Readable.from([text, 'Q,nut,many\n']), message: /line 3002/ }),
    'an unclosed quote': () => ({ stream: Readable.from([text, 'Q,"nut\n']), message: /never closed/ }),
    'a source that fails': () => ({
      stream: Readable.from(
        (async function* () {
          yield text;
          throw new Error('the upload broke off');
        })(),
      ),
      message: /broke off/,
    }),
    'an abort while the source stalls': () => {
      const [stream, controller] = [new Readable({ read() {} }), new AbortController()];
      stream.push(text);
      const beforeBatch = (parts) => parts[0].code === 'P2000' && setTimeout(() => controller.abort(), 500);
      return { stream, message: /aborted/, options: { signal: controller.signal, beforeBatch } };
    },
  };

  describe.each(Object.keys(failures))('after %s', (kind) => {
    it.each([
      ['all', 0, 0],
      ['batch', 3000, 3001],
    ])("under '%s' leaves %d rows, says so, and closes everything", async (transaction, committed, line) => {
      const { stream, message, options } = failures[kind]();
      const error = await failureOf(importRows(db.of(Part), readRows(stream), { ...options, transaction }));
      expect(error.message).toMatch(message);
      expect(error.message.endsWith('3000 rows were committed before this, through line 3001')).toBe(
        committed > 0,
      );
      expect([error.committed, error.committedThroughLine]).toEqual([committed, line]);
      expect([await db.of(Part).count(), stream.destroyed, busyConnections(db)]).toEqual([
        committed,
        true,
        0,
      ]);
    });
  });

  it('rolls back the batch of the bad row, and closes a source that has more', async () => {
    const stream = new Readable({ read() {} });
    stream.push(text.replace('P1500,', 'P0,'));
    const error = await failureOf(importRows(db.of(Part), readRows(stream), { transaction: 'batch' }));
    expect([error.line, error.committed, await db.of(Part).count(), stream.destroyed]).toEqual([
      1502,
      1000,
      1000,
      true,
    ]);
  });

  it('reports the bad rows that came before a source failed', async () => {
    const rows = readRows(Buffer.from('Code,Name,Stock\nA,nut,many\nB,"nut'));
    const error = await failureOf(importRows(db.of(Part), rows, { maxErrors: 5 }));
    expect(error).toBeInstanceOf(SourceError);
    expect(error.rowErrors.map(({ line }) => line)).toEqual([2]);
  });

  it.each(['all', 'batch'] as const)(
    "finds clashes across batches in a dry run under '%s', and keeps nothing",
    async (transaction) => {
      const rows = [...partRows(5), ['P0', 'twin', '1']];
      const summary = await importRows(db.of(Part), rows, { dryRun: true, transaction, batchSize: 2 });
      expect(summary).toMatchObject({ read: 6, written: 5, rejected: 1 });
      expect(await db.of(Part).count()).toBe(0);
    },
  );

  it("undoes only its own work in a caller's transaction, which goes on", async () => {
    await db.source.transaction(async (manager) => {
      const parts = manager.getRepository(Part);
      await manager.insert(Owner, { name: 'North' });
      await failureOf(importRows(parts, [...partRows(5), ['P0', 'twin', '1']], { batchSize: 2 }));
      await importRows(parts, partRows(9), { dryRun: true });
      await importRows(parts, partRows(3));
    });
    expect([await db.of(Owner).count(), await db.of(Part).count()]).toEqual([1, 3]);
  });

  it("commits nothing of a caller's transaction, even under 'batch'", async () => {
    const work = db.source.transaction(async (manager) => {
      await importRows(manager.getRepository(Part), partRows(5), { transaction: 'batch', batchSize: 2 });
      throw new Error('changed my mind');
    });
    await expect(work).rejects.toThrow('changed my mind');
    expect(await db.of(Part).count()).toBe(0);
  });

  it('keeps imports apart that run at the same time', async () => {
    const owners = Array.from({ length: 20 }, (_, index) => [`Depot ${index}`]);
    const outcomes = await Promise.allSettled([
      importRows(db.of(Part), [...partRows(20), ['P0', 'twin', '1']], { batchSize: 2 }),
      importRows(db.of(Owner), owners, { schema: defineSchema({ name: column(0) }), batchSize: 2 }),
    ]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
    expect([await db.of(Part).count(), await db.of(Owner).count()]).toEqual([0, 20]);
  });

  it.each(['filter', 'validate', 'onError', 'a subscriber'])(
    'lets %s import on the same connection',
    async (from) => {
      await db.source.transaction(async (manager) => {
        const addOwner = () =>
          importRows(manager.getRepository(Owner), [['North']], {
            schema: defineSchema({ name: column(0) }),
          });
        const callback = () => addOwner().then(() => true);
        const rows = from === 'onError' ? [...partRows(1), ['Q', 'nut', 'many']] : partRows(1);
        const isSubscriber = from === 'a subscriber';
        db.source.subscribers.push(isSubscriber ? { listenTo: () => Part, afterInsert: callback } : {});
        await importRows(manager.getRepository(Part), rows, isSubscriber ? {} : { [from]: callback }).finally(
          () => db.source.subscribers.pop(),
        );
      });
      expect([await db.of(Part).count(), await db.of(Owner).count()]).toEqual([1, 1]);
    },
  );

  it('stops waiting for its turn on a connection when it is aborted', async () => {
    await db.source.transaction(async (manager) => {
      const [parts, controller] = [manager.getRepository(Part), new AbortController()];
      const source = new PassThrough();
      const first = importRows(parts, readRows(source));
      const second = failureOf(importRows(parts, partRows(3), { signal: controller.signal }));
      controller.abort();
      expect(await second).toBe(controller.signal.reason);
      source.end('Code,Name,Stock\nA,nut,1');
      await first;
    });
    expect(await db.list(Part, 'code')).toEqual(['A']);
  });

  it('gives each of the imports that share a signal its own figures', async () => {
    const controller = new AbortController();
    const options = { transaction: 'batch', batchSize: 2, signal: controller.signal } as const;
    const beforeBatch = ([part]) => part.code === 'P4' && controller.abort();
    const first = await failureOf(importRows(db.of(Part), partRows(6), { ...options, beforeBatch }));
    const second = await failureOf(importRows(db.of(Part), partRows(6), options));
    expect(first).toBe(controller.signal.reason);
    expect(second).toBeInstanceOf(first.constructor);
    expect([first, second].map(({ name, committed, message }) => [name, committed, message])).toEqual([
      ['AbortError', 4, 'This operation was aborted\n4 rows were committed before this, through line 5'],
      ['AbortError', 0, 'This operation was aborted'],
    ]);
  });

  it('lets beforeBatch import through its manager, in the same transaction', async () => {
    const beforeBatch = (parts, manager) =>
      importRows(manager.getRepository(Owner), [[parts[0].code]], {
        schema: defineSchema({ name: column(0) }),
      });
    await importRows(db.of(Part), partRows(4), { batchSize: 2, beforeBatch, dryRun: true });
    await importRows(db.of(Part), partRows(4), { batchSize: 2, beforeBatch });
    expect(await db.list(Owner, 'name')).toEqual(['P0', 'P2']);
  });
}
