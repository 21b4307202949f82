import type { EntityMetadata } from 'typeorm';
import { SchemaError } from '../../errors';
import { nearestName } from '../../nearest-name';
import { shown } from '../../printable';
import type { TableColumn } from './table-column';

/** The unique key on which an upsert finds stored rows. */
export interface UpsertKey {
  readonly columns: readonly TableColumn[];
  /** The condition of a partial index. */
  readonly where: string | undefined;
}

/** The key that `upsertBy` names. Without a unique index, MySQL would insert every row again without a word. */
export function upsertKeyOf(metadata: EntityMetadata, upsertBy: readonly string[]): UpsertKey {
  const columns = [...new Set(upsertBy.flatMap((path) => columnsAt(metadata, path)))];
  const names = (list: readonly TableColumn[]): string =>
    JSON.stringify(list.map((column) => column.databaseName).sort());
  const key = uniqueKeysOf(metadata).find((each) => names(each.columns) === names(columns));
  if (key) return { columns, where: key.where };
  throw new SchemaError(
    `${metadata.name}: upsertBy needs a primary key, @Unique or unique @Index on exactly ${upsertBy.join(', ')}`,
  );
}

/** The unique keys that an entity or its parent declares, with the partial indexes last. */
export function uniqueKeysOf(metadata: EntityMetadata): UpsertKey[] {
  const owners =
    metadata.tableType === 'entity-child' ? [metadata, metadata.parentEntityMetadata] : [metadata];
  const declared: { columns: TableColumn[]; where?: string }[] = owners.flatMap(({ uniques, indices }) => [
    ...uniques,
    ...indices.filter((index) => index.isUnique),
  ]);
  return [
    { columns: metadata.primaryColumns },
    ...declared.sort((a, b) => Number(!!a.where) - Number(!!b.where)),
  ].map(({ columns, where }: (typeof declared)[number]) => ({
    columns: columns.map((column) => metadata.findColumnWithDatabaseName(column.databaseName) ?? column),
    where,
  }));
}

function columnsAt(metadata: EntityMetadata, path: string): TableColumn[] {
  const columns =
    metadata.findEmbeddedWithPropertyPath(path)?.columnsFromTree ??
    metadata.findColumnsWithPropertyPath(path);
  if (columns.length > 0) return columns;
  const nearest = nearestName(
    path,
    metadata.columns.map((column) => column.propertyPath),
  );
  const hint = nearest === undefined ? '' : `; did you mean "${nearest}"?`;
  throw new SchemaError(`${metadata.name}: upsertBy names ${shown(path)}, which is not a column${hint}`);
}
