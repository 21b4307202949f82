import { Column as Cell } from 'conformist-ts';
import { enqueueImport, ImportPart, importProcessor } from 'conformist-ts/bullmq';
import * as fc from 'fast-check';
import { Column, DeleteDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { useDatabase } from '../typeorm/support/database';
import { useFolder } from '../typeorm/support/folder';
import { useQueue } from './queue-support';

/** No unique key on the name, so that a shelf created twice would show. */
@Entity()
class Shelf {
  @PrimaryGeneratedColumn() id!: number;
  @Column() name!: string;
}

@Entity()
class Item {
  @PrimaryGeneratedColumn() id!: number;
  @Cell('Code') @Column({ unique: true, length: 20 }) code!: string;
  @Cell('Stock') @Column() stock!: number;
  @Cell('Shelf') @ManyToOne(() => Shelf) shelf!: Shelf;
  @DeleteDateColumn() deletedAt?: Date;
}

const file = useFolder();
const items = (keys: number[], shelves = 1) =>
  file(`Code,Stock,Shelf\n${keys.map((key, at) => `K${key},${at},S${key % shelves}\n`).join('')}`);
const KEYS = fc.sample(fc.noBias(fc.nat(2999)), { seed: 16, numRuns: 8000 });

describe.each(['PostgreSQL', 'MariaDB'] as const)('parts that run side by side in %s', (name) => {
  const db = useDatabase(name, [Item, Shelf, ImportPart]);
  const bull = useQueue(db);

  /** Two processors stand for two processes. With one attempt, BullMQ's retries hide no conflict. */
  async function run(path, options, own = {}) {
    const { id } = await enqueueImport(bull.queue, path, {
      ...{
        import: 'items',
        schema: Item,
        strict: true,
        partSize: 6500,
        batchSize: 100,
        jobOptions: { attempts: 1 },
      },
      ...options,
    });
    const definition = { repository: db.of(Item), ...own };
    while (bull.workers.length < 2) bull.start(importProcessor({ items: definition }), 4);
    return bull.ended(id);
  }
  const create = { shelf: { by: 'name', create: true } };

  it('upsert 8,000 rows over the same keys in random order', async () => {
    await db.of(Shelf).insert({ name: 'S0' });
    const status = await run(items(KEYS), { upsertBy: ['code'], lookup: { shelf: 'name' } });
    expect(status).toMatchObject({ state: 'completed', failures: [], parts: 17, written: 8000 });
    expect(await db.of(Item).count()).toBe(new Set(KEYS).size);
  }, 180_000);

  it('skip the same keys, and write each once', async () => {
    const keys = KEYS.slice(0, 240).map((key) => key % 150);
    const status = await run(
      items(keys),
      { onDuplicate: 'skip', partSize: 300, batchSize: 5 },
      { lookup: create },
    );
    const { size } = new Set(keys);
    expect(status).toMatchObject({ state: 'completed', written: size, skipped: 240 - size });
  }, 180_000);

  it.each([
    ['insert', Array.from({ length: 3000 }, (_, key) => key), {}],
    ['upsert', KEYS.slice(0, 3000), { upsertBy: ['code'] }],
  ])(
    'create each related row once, in an %s',
    async (_, keys, options) => {
      expect(await run(items(keys, 200), { lookup: create, ...options })).toMatchObject({
        state: 'completed',
        written: 3000,
      });
      const stored = await db.of(Item).find({ relations: { shelf: true } });
      expect(stored.filter(({ code, shelf }) => shelf.name !== `S${Number(code.slice(1)) % 200}`)).toEqual(
        [],
      );
      expect([stored.length, await db.of(Shelf).count()]).toEqual([new Set(keys).size, 200]);
    },
    180_000,
  );

  it('warn of a soft-deleted row, or restore it', async () => {
    await db.of(Item).insert({ code: 'K1', stock: 9, deletedAt: new Date() });
    const upsert = { upsertBy: ['code'], lookup: create, strict: false };
    const { warnings } = await run(items([1]), upsert, { onWarning() {} });
    expect([warnings.map(({ code }) => code), await db.of(Item).count()]).toEqual([['soft-deleted'], 0]);
    await run(items([1]), { ...upsert, restore: true });
    expect(await db.list(Item, 'code', 'stock')).toEqual(['K1 0']);
  });
});
