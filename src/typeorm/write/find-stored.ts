import type { ObjectLiteral } from 'typeorm';
import type { Session } from '../database/session';
import type { EntityMapping } from '../entity/entity-mapping';

const ALIAS = 'stored';
const MATCH = 'conformist_match';

/** The stored entity for each key that has one. The database does the matching, under its own collation. */
export async function findStored(
  { manager }: Session,
  { metadata, upsertKey }: EntityMapping,
  keys: readonly unknown[][],
): Promise<(ObjectLiteral | undefined)[]> {
  const { driver } = metadata.connection;
  const { columns, where } = upsertKey!;
  const parameters: ObjectLiteral = {};
  const conditions = keys.map((key, row) =>
    columns
      .map((column, index) => {
        parameters[`key_${row}_${index}`] =
          key[index] === undefined ? null : (driver.preparePersistentValue(key[index], column) as unknown);
        return `${driver.escape(ALIAS)}.${driver.escape(column.databaseName)} = :key_${row}_${index}`;
      })
      .join(' AND '),
  );
  const { entities, raw } = await manager
    .createQueryBuilder<ObjectLiteral>(metadata.target, ALIAS)
    .withDeleted()
    .addSelect(
      `CASE ${conditions.map((condition, row) => `WHEN ${condition} THEN ${row}`).join(' ')} END`,
      MATCH,
    )
    .where(`(${conditions.join(' OR ')})${where ? ` AND (${where})` : ''}`, parameters)
    .getRawAndEntities<Record<typeof MATCH, unknown>>();
  const stored = new Array<ObjectLiteral | undefined>(keys.length);
  entities.forEach((entity, index) => (stored[Number(raw[index][MATCH])] = entity));
  return stored;
}
