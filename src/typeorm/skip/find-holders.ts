import { KEYS_AT_ONCE, Parameters, piecesOf } from '../database/parameters';
import { selectionOf } from '../database/read-column';
import { tableNameOf } from '../database/table-name';
import { identityOf } from '../entity/key-identity';
import type { TableColumn } from '../entity/table-column';
import type { UpsertKey } from '../entity/upsert-key';
import type { Target } from '../write/target';

/** By the identity of each key that a stored row holds, what that row has in the `selected` columns. */
export async function findHolders(
  { session, mapping: { metadata } }: Target,
  { columns, where }: UpsertKey,
  keys: readonly (readonly unknown[])[],
  selected: readonly TableColumn[],
): Promise<Map<string | undefined, unknown[]>> {
  const { driver } = metadata.connection;
  const alias = driver.escape(metadata.tableName);
  const owner = `${alias}.`;
  const distinct = new Map(keys.map((key) => [identityOf(key), key]));
  distinct.delete(undefined);

  const holders = new Map<string | undefined, unknown[]>();
  for (const piece of piecesOf([...distinct.values()], Math.ceil(KEYS_AT_ONCE / columns.length))) {
    const parameters = new Parameters(session);
    const selections = [
      parameters.position(owner, columns, piece),
      ...selected.map((column) => selectionOf(owner, column)),
    ].map((sql, index) => `${sql} AS c${index}`);
    const found = await session.query<Record<string, unknown>>(
      `SELECT ${selections.join(', ')} FROM ${tableNameOf(metadata)} ${alias}
      WHERE ${parameters.among(owner, columns, piece)}${where ? ` AND (${where})` : ''}`,
      parameters.values,
    );
    for (const row of found)
      holders.set(
        identityOf(piece[Number(row.c0)]),
        selected.map((_, index) => row[`c${index + 1}`]),
      );
  }
  return holders;
}
