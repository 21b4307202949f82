import { ImportPart, importProcessor } from 'conformist-ts/bullmq';
import { failureOf, useDatabase } from '../typeorm/support/database';
import { useFolder } from '../typeorm/support/folder';
import { Article, Purchase, TENANT_ENTITIES } from '../typeorm/support/tenants';
import { cutIntoJobs, ledgerStatus } from './support';

const db = useDatabase('SQLite', [...TENANT_ENTITIES, ImportPart]);
const file = useFolder();
const lookup = { brand: 'name', also: 'name' };

describe('a queued import', () => {
  it.each([{}, { schema: Purchase }])(
    'keeps the rows of a record together, with the options %p',
    async (options) => {
      const process = importProcessor({
        orders: { repository: db.of(Purchase), lookup: { 'lines.brand': 'name' }, maxErrors: 5 },
      });
      const path = file('Order,Customer,Item,Qty\n7,Acme,a,1\n,,b,2\n8,Bolt,c,3\n,,d,x\n');
      const jobs = await cutIntoJobs(path, { import: 'orders', partSize: 1, ...options });
      for (const job of jobs.toReversed()) await process(job);
      const [order, ...others] = await db.of(Purchase).find({ relations: { lines: true } });
      expect([order.lines.length, others]).toEqual([2, []]);
      expect(await ledgerStatus(db.source, jobs[0].data.importId)).toMatchObject({
        written: 1,
        errors: [{ line: 4, issues: [{ line: 5, kind: 'not-a-number', params: { value: 'x' } }] }],
      });
    },
  );

  it('takes a scope along, in a job that older workers refuse', async () => {
    const process = importProcessor({ articles: { repository: db.of(Article), lookup, allowMissing: true } });
    const [job] = await cutIntoJobs(file('SKU,Name\nA,a\n'), { import: 'articles', scope: { tenant: 4 } });
    await process(job);
    expect([job.data.version, await db.list(Article, 'tenant', 'sku')]).toEqual([3, ['4 A']]);
  });

  it('does not take the import of another scope for its own', async () => {
    const process = importProcessor({ articles: { repository: db.of(Article), lookup, allowMissing: true } });
    const path = file('SKU,Name\nA,a\n');
    const jobFor = async (tenant) =>
      (await cutIntoJobs(path, { import: 'articles', id: 'week', scope: { tenant } }))[0];
    await process(await jobFor(1));
    expect((await failureOf(process(await jobFor(2)))).cause.code).toBe('id-taken');
  });

  it.each([{ onMissing: 'delete' }, { repeatedKeys: 'reject' }])(
    'refuses %j, which needs all rows',
    async (option) => {
      const options = { upsertBy: ['tenant', 'sku'], ...option };
      expect(
        (await failureOf(cutIntoJobs(file('SKU\n'), { import: 'articles', ...options }))).message,
      ).toMatch(/needs all rows/);
      expect(() =>
        importProcessor({
          articles: { repository: db.of(Article), lookup, scope: { tenant: 1 }, ...options } as never,
        }),
      ).toThrow(/needs all rows/);
    },
  );
});
