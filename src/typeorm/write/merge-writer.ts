import type { ObjectLiteral } from 'typeorm';
import type { Session } from '../database/session';
import type { EntityMapping } from '../entity/entity-mapping';
import { fillsItself, type TableColumn } from '../entity/table-column';
import type { PendingRow } from '../pending-row';
import { findStored } from './find-stored';
import { defaultSqlOf } from './given-columns';
import { upsertRounds } from './upsert-rounds';
import type { Writer } from './writer';

/** An upsert as one would write it with `save`: it loads the stored entities, changes them, and inserts the rest. */
export class MergeWriter implements Writer {
  readonly maxRows: number;

  constructor(
    private readonly session: Session,
    private readonly mapping: EntityMapping,
    private readonly inserter: Writer,
  ) {
    this.maxRows = inserter.maxRows;
  }

  async write(rows: readonly PendingRow[]): Promise<void> {
    const { session, mapping } = this;
    const keyOf = ({ record }: PendingRow): unknown[] =>
      mapping.upsertKey!.columns.map((column): unknown => column.getEntityValue(record));
    for (const round of upsertRounds(rows, keyOf)) {
      const stored = await findStored(session, mapping, round.map(keyOf));
      const changed = round.flatMap((row, index) => (stored[index] ? [this.merged(stored[index], row)] : []));
      if (changed.length > 0) await session.manager.save(mapping.metadata.target, changed);
      const fresh = round.filter((_, index) => !stored[index]);
      if (fresh.length > 0) await this.inserter.write(fresh);
    }
  }

  private merged(stored: ObjectLiteral, { record, updates }: PendingRow): ObjectLiteral {
    const { metadata, plan, fields } = this.mapping;
    for (const column of updates) {
      if (column.isVirtual) continue;
      const value: unknown = column.getEntityValue(record);
      column.setEntityValue(stored, value === undefined ? this.blankValueOf(column) : value);
    }
    for (const relation of metadata.relations) {
      const value: unknown = relation.getEntityValue(record);
      const isUpdated =
        fields.has(relation.propertyPath) || relation.joinColumns.some((column) => updates.includes(column));
      if (value !== undefined && (isUpdated || value !== null)) relation.setEntityValue(stored, value);
    }
    // Listeners may read properties that are no columns.
    for (const { property } of plan.fields) {
      if (!Object.hasOwn(metadata.propertiesMap, property)) Reflect.set(stored, property, record[property]);
    }
    return stored;
  }

  /** `save` would take `undefined` to mean no change. A transformer could not take SQL. */
  private blankValueOf(column: TableColumn): unknown {
    if (!fillsItself(column)) return null;
    if (!column.transformer || typeof column.default === 'function')
      return () => defaultSqlOf(this.session.family, column);
    return this.mapping.metadata.connection.driver.prepareHydratedValue(column.default, column);
  }
}
