import { importRows } from 'conformist-ts/typeorm';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { failureOf, partRows, useDatabase } from '../typeorm/support/database';
import { Owner, Part } from '../typeorm/support/entities';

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
