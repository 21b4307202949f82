import type { ObjectLiteral } from 'typeorm';
import type { Session } from '../database/session';
import type { EntityMapping } from '../entity/entity-mapping';
import { insertedColumnsOf } from '../entity/table-column';
import type { PendingRow } from '../pending-row';
import type { Writer } from './writer';

type Broadcast = Parameters<Session['runner']['broadcaster']['broadcastBeforeInsertEvent']>[0];

/** Writes through TypeORM itself: with `save` where that was asked for, and else with its insert. */
export class OrmWriter implements Writer {
  /** TypeORM is faster on small statements, and SQLite limits the depth of the conditions that it builds. */
  readonly maxRows = 200;

  constructor(
    private readonly session: Session,
    private readonly mapping: EntityMapping,
  ) {}

  async write(rows: readonly PendingRow[]): Promise<void> {
    const { metadata, isSaved, hooks } = this.mapping;
    const { manager, runner } = this.session;
    const records = rows.map((row) => row.record);
    if (isSaved) return void (await manager.save(metadata.target, records));

    // The insert's own events lack the `entityId` that those of `save` have.
    await this.announce(records, (result, record) =>
      runner.broadcaster.broadcastBeforeInsertEvent(result, metadata, record),
    );
    const getsEachId = !hooks.hasOthers || metadata.connection.driver.isReturningSqlSupported('insert');
    for (const some of getsEachId ? [records] : records.map((record) => [record])) await this.insert(some);
    await this.announce(records, (result, record) =>
      runner.broadcaster.broadcastAfterInsertEvent(result, metadata, record, metadata.getEntityIdMap(record)),
    );
  }

  private async insert(records: ObjectLiteral[]): Promise<void> {
    const { metadata, hooks } = this.mapping;
    // Unless it is named, TypeORM drops a generated id that the file gives.
    const paths =
      this.session.family === 'postgres'
        ? insertedColumnsOf(metadata).map((column) => column.propertyPath)
        : [];
    await this.session.manager
      .createQueryBuilder()
      .insert()
      .into(metadata.target, paths)
      .values(records)
      .callListeners(false)
      .updateEntity(hooks.hasOthers)
      .execute();
  }

  /** One record after the other, so that no subscriber still runs when another's error rolls back. */
  private async announce(
    records: ObjectLiteral[],
    send: (result: Broadcast, record: ObjectLiteral) => void,
  ): Promise<void> {
    for (const record of this.mapping.hooks.hasOthers ? records : []) {
      const promises: Promise<unknown>[] = [];
      try {
        send({ count: 0, promises } as Broadcast, record);
      } finally {
        await Promise.allSettled(promises);
      }
      await Promise.all(promises);
    }
  }
}
