import { isTestedDriver } from '../database/family';
import type { Session } from '../database/session';
import type { EntityMapping } from '../entity/entity-mapping';
import { fillsItself, insertedColumnsOf } from '../entity/table-column';
import type { PendingRow } from '../pending-row';
import { MergeWriter } from './merge-writer';
import { OrmWriter } from './orm-writer';
import { StatementWriter } from './statement-writer';
import type { Writer } from './writer';

/** The fastest writer that leaves the same table as TypeORM would. */
export function chooseWriter(session: Session, mapping: EntityMapping, rows: readonly PendingRow[]): Writer {
  if (isPlain(session, mapping) && !(mapping.upsertKey && lacksRequiredValue(mapping, rows))) {
    return new StatementWriter(session, mapping);
  }
  const inserter = new OrmWriter(session, mapping);
  return mapping.upsertKey ? new MergeWriter(session, mapping, inserter) : inserter;
}

function isPlain({ family }: Session, { metadata, isSaved, hooks }: EntityMapping): boolean {
  const { connection, columns } = metadata;
  // TypeORM wraps the values of these types in functions of the database.
  const wrapped: unknown[] = family === 'sqlite' ? ['jsonb'] : connection.driver.spatialTypes;
  return (
    isTestedDriver(connection) &&
    !isSaved &&
    !hooks.hasOthers &&
    !columns.some(({ type }) => wrapped.includes(type))
  );
}

/** A database refuses such a row as an insert before it sees that the row is an update. */
function lacksRequiredValue(mapping: EntityMapping, rows: readonly PendingRow[]): boolean {
  return insertedColumnsOf(mapping.metadata).some(
    (column) =>
      !column.isNullable &&
      !fillsItself(column) &&
      rows.some((row) => column.getEntityValue(row.record) === undefined),
  );
}
