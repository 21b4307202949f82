import type { ObjectLiteral } from 'typeorm';
import { columnNameOf, tableNameOf } from '../database/table-name';
import { storedValueOf } from '../entity/stored-values';
import { insertedColumnsOf } from '../entity/table-column';
import type { PendingRow } from '../pending-row';
import { announce } from '../write/announce';
import type { Target } from '../write/target';
import type { Inserter } from './inserter';

/** Inserts through TypeORM itself: with `save` where that was asked for, and else with its insert. */
export class OrmInserter implements Inserter {
  /** TypeORM is faster on small statements, and SQLite limits the depth of the conditions that it builds. */
  readonly maxRows = 200;

  constructor(private readonly target: Target) {}

  async insert(rows: readonly PendingRow[], wantsKeys: boolean): Promise<number> {
    const { mapping } = this.target;
    const records = rows.map((row) => row.record);
    const count = mapping.isSaved ? await this.save(records) : await this.insertAnnounced(records, wantsKeys);
    for (const row of wantsKeys ? rows : []) {
      row.stored = [];
      for (const column of mapping.keyColumns)
        row.stored[mapping.positionOf(column)] = storedValueOf(column, column.getEntityValue(row.record));
    }
    return count;
  }

  private async save(records: ObjectLiteral[]): Promise<number> {
    const { session, mapping, facts } = this.target;
    const { metadata } = mapping;
    const mayDrop = facts.hasTriggers && session.family !== 'mysql';
    // On SQLite, TypeORM gives a dropped record the id of the last row that was inserted.
    const counted = mayDrop && session.family === 'sqlite' ? mapping.counter : undefined;
    const blank = new Set(
      records.filter((record) => counted && counted.getEntityValue(record) === undefined),
    );
    const sql = counted && `SELECT max(${columnNameOf(counted)}) AS id FROM ${tableNameOf(metadata)}`;
    const highest = sql ? (await session.query<{ id: number }>(sql))[0].id : 0;
    await session.manager.save(metadata.target, records);
    if (!mayDrop) return records.length;
    const ids = records
      .filter((record) => !blank.has(record) || counted!.getEntityValue(record) > highest)
      .flatMap((record) => metadata.getEntityIdMap(record) ?? []);
    if (ids.length === 0) return 0;
    return session.manager
      .createQueryBuilder(metadata.target, 'saved')
      .withDeleted()
      .whereInIds(ids)
      .getCount();
  }

  /** The insert's own events lack the `entityId` that those of `save` have. */
  private async insertAnnounced(records: ObjectLiteral[], wantsKeys: boolean): Promise<number> {
    const { metadata, hooks } = this.target.mapping;
    const { broadcaster } = this.target.session.runner;
    const heard = hooks.hasOthers ? records : [];
    await announce(heard, (result, record) =>
      broadcaster.broadcastBeforeInsertEvent(result, metadata, record),
    );
    const needsIds = hooks.hasOthers || wantsKeys;
    const isOneStatement = !needsIds || metadata.connection.driver.isReturningSqlSupported('insert');
    let count = 0;
    for (const some of isOneStatement ? [records] : records.map((record) => [record]))
      count += await this.insertSilently(some, needsIds);
    await announce(count === records.length ? heard : [], (result, record) =>
      broadcaster.broadcastAfterInsertEvent(result, metadata, record, metadata.getEntityIdMap(record)),
    );
    return count;
  }

  private async insertSilently(records: ObjectLiteral[], needsIds: boolean): Promise<number> {
    const { session, mapping, facts } = this.target;
    const { metadata } = mapping;
    const isPostgres = session.family === 'postgres';
    // Unless it is named, TypeORM drops a generated id that the file gives.
    const paths = isPostgres ? insertedColumnsOf(metadata).map((column) => column.propertyPath) : [];
    const builder = session.manager
      .createQueryBuilder()
      .insert()
      .into(metadata.target, paths)
      .values(records)
      .callListeners(false)
      .updateEntity(needsIds);
    const mayDrop = facts.hasTriggers;
    if (isPostgres && mayDrop)
      builder.returning(metadata.primaryColumns.map((column) => column.propertyPath));
    const result = await builder.execute();
    if (isPostgres && mayDrop) return (result.raw as unknown[]).length;
    if (session.family !== 'sqlite' || !mayDrop) return records.length;
    return (await session.query<{ count: number }>('SELECT changes() AS count'))[0].count;
  }
}
