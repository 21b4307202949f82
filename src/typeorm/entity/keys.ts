// The unique keys of an entity, and how the values of keys are compared in memory.

import { inspect } from 'node:util';
import type { EntityMetadata } from 'typeorm';
import { SchemaError } from '../../errors';
import { didYouMean } from '../../nearest-name';
import { shown } from '../../printable';
import { isUint8Array } from '../../type-guards';
import type { TableColumn } from './columns';

/** A primary key, unique constraint or unique index. */
export interface UniqueKey {
  readonly columns: readonly TableColumn[];
  /** The condition of a partial index. */
  readonly where?: string;
}

/** The values of a key's columns, as the driver gets them. */
export type KeyValues = readonly unknown[];

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null };

/** The key that `upsertBy` names. Without a unique index, MySQL would insert every row again without a word. */
export function upsertKeyOf(metadata: EntityMetadata, upsertBy: readonly string[]): UniqueKey {
  const columns = [...new Set(upsertBy.flatMap((path) => columnsAt(metadata, path, 'upsertBy')))];
  const names = (list: readonly TableColumn[]): string =>
    JSON.stringify(list.map((column) => column.databaseName).sort());
  const key = uniqueKeysOf(metadata).find((each) => names(each.columns) === names(columns));
  if (key) return { columns, where: key.where };
  throw new SchemaError(
    `${metadata.name}: upsertBy needs a primary key, @Unique or unique @Index on exactly ${upsertBy.join(', ')}`,
  );
}

/** The unique keys that an entity or its parent declares, with the partial indexes last. */
export function uniqueKeysOf(metadata: EntityMetadata): UniqueKey[] {
  const owners =
    metadata.tableType === 'entity-child' ? [metadata, metadata.parentEntityMetadata] : [metadata];
  const declared: UniqueKey[] = owners.flatMap(({ uniques, indices }) => [
    ...uniques,
    ...indices.filter((index) => index.isUnique),
  ]);
  const primary: UniqueKey = { columns: metadata.primaryColumns };
  return [primary, ...declared.sort((a, b) => Number(!!a.where) - Number(!!b.where))].map(
    ({ columns, where }) => ({
      columns: columns.map((column) => metadata.findColumnWithDatabaseName(column.databaseName) ?? column),
      where,
    }),
  );
}

/** The columns of a property that an `option` names. */
export function columnsAt(metadata: EntityMetadata, path: string, option: string): TableColumn[] {
  const columns =
    metadata.findEmbeddedWithPropertyPath(path)?.columnsFromTree ??
    metadata.findColumnsWithPropertyPath(path);
  if (columns.length > 0) return columns;
  const hint = didYouMean(
    path,
    metadata.columns.map(({ propertyPath }) => propertyPath),
  );
  throw new SchemaError(`${metadata.name}: ${option} names ${shown(path)}, which is not a column${hint}`);
}

/** A text that only equal values share. */
export function fingerprintOf(value: unknown): string {
  if (typeof value !== 'object') return `${value as string}`;
  return isUint8Array(value) ? Buffer.from(value).toString('hex') : inspect(value, WHOLE);
}

/** What equal keys have in common, for a `Map`. `undefined` for a key with a blank, which equals no other. */
export function identityOf(key: KeyValues): string | undefined {
  if (key.some((value) => value === null || value === undefined)) return undefined;
  return key.length === 1 ? fingerprintOf(key[0]) : JSON.stringify(key.map(fingerprintOf));
}

/** The same, for keys that a collation may find equal. Only the database knows whether it does. */
export function looseIdentityOf(key: KeyValues): string | undefined {
  return identityOf(key)
    ?.normalize('NFKD')
    .replace(/\p{M}|\s/gu, '')
    .toUpperCase();
}

/** The order in which every import takes its locks. */
export function compareKeys(one: KeyValues, other: KeyValues): number {
  for (let index = 0; index < one.length; index++) {
    const left = one[index] as string;
    const right = other[index] as string;
    if (left < right) return -1;
    if (left > right) return 1;
  }
  return 0;
}

/** The positions of the keys that have no blank, in the order in which every import takes its locks. */
export function keyOrderOf(keys: readonly KeyValues[]): number[] {
  const order = [...keys.keys()].filter((at) =>
    keys[at].every((value) => value !== null && value !== undefined),
  );
  return order.sort((one, other) => compareKeys(keys[one], keys[other]));
}
