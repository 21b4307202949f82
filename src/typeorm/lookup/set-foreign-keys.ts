import { KEYS_AT_ONCE, Parameters, piecesOf } from '../database/parameters';
import { tableNameOf } from '../database/table-name';
import type { Relation } from '../entity/related-value';
import { storedValueOf } from '../entity/stored-values';
import type { PendingRow } from '../pending-row';
import type { Target } from '../write/target';

/** Stores a to-one relation of rows that were just inserted without it. It is part of their insert, so no version moves. */
export async function setForeignKeys(
  { session, mapping }: Target,
  { joinColumns }: Relation,
  rows: readonly PendingRow[],
): Promise<void> {
  const { metadata } = mapping;
  const { primaryColumns } = metadata;
  for (const piece of piecesOf(rows, Math.ceil(KEYS_AT_ONCE / primaryColumns.length))) {
    const parameters = new Parameters(session);
    const keys = piece.map(({ stored }) =>
      primaryColumns.map((column) => stored[mapping.positionOf(column)]),
    );
    const changes = joinColumns.map((column) => {
      const values = piece.map(({ record }) => storedValueOf(column, column.getEntityValue(record)));
      return parameters.assignment(column, values, primaryColumns, keys);
    });
    await session.query(
      `UPDATE ${tableNameOf(metadata)} SET ${changes.join(', ')} WHERE ${parameters.among('', primaryColumns, keys)}`,
      parameters.values,
    );
  }
}
