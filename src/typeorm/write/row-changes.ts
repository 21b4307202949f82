import { isDeepStrictEqual } from 'node:util';
import { hydrated } from '../database/read-column';
import type { EntityMapping } from '../entity/entity-mapping';
import { setRelatedValue } from '../entity/related-value';
import type { TableColumn } from '../entity/table-column';
import type { ImportChange } from '../import-options';
import type { PendingRow } from '../pending-row';
import type { StoredRow } from '../upsert/find-stored';
import type { RowChange } from '../upsert/row-change';

type Changes = ImportChange['changes'];

/** What `onChange` is told about a row, if it was inserted or updated. */
export function changeOf({ metadata, lookups }: EntityMapping, row: PendingRow): ImportChange | undefined {
  const { line, outcome, original: record, names, changes } = row;
  if (outcome !== 'inserted' && outcome !== 'updated') return undefined;
  // Only an entity is declared to hold related objects. Any other record gets its names back.
  if (typeof metadata.target !== 'function' || !(record instanceof metadata.target))
    lookups.forEach(
      ({ relation }, at) => names[at] !== undefined && setRelatedValue(relation, record, names[at]),
    );
  return { line, kind: outcome === 'inserted' ? 'insert' : 'update', record, changes: changes! };
}

/** The values that a new row was given. A relation that was looked up shows as its name. */
export function insertChanges(mapping: EntityMapping, { record, names }: PendingRow): Changes {
  const changes: Changes = {};
  for (const column of mapping.columns) {
    const index = lookupIndexOf(mapping, column);
    const to: unknown = index < 0 ? column.getEntityValue(record) : names[index];
    // TypeORM fills these in on some ways of writing, and not on others.
    const isFilledIn =
      column.isGenerated ||
      column.isCreateDate ||
      column.isUpdateDate ||
      column.isVersion ||
      column.isDeleteDate;
    if (to === undefined || (isFilledIn && !mapping.fieldOf(column))) continue;
    changes[index < 0 ? column.propertyPath : mapping.lookups[index].path] = { from: undefined, to };
  }
  mapping.lookups.forEach(({ path, isToMany }, index) => {
    if (isToMany && names[index] !== undefined) changes[path] = { from: undefined, to: names[index] };
  });
  return changes;
}

/** What an update did, from the row as it was stored before and after. The version and update date are left out. */
export function updateChanges(
  mapping: EntityMapping,
  change: RowChange,
  after: StoredRow | undefined,
): Changes {
  const { row, differing, links } = change;
  const changes: Changes = {};
  mapping.columns.forEach((column, position) => {
    const isChanged = after
      ? !isDeepStrictEqual(row.stored[position], after[position])
      : differing.includes(column);
    if (!isChanged || ((column.isVersion || column.isUpdateDate) && !differing.includes(column))) return;
    const index = lookupIndexOf(mapping, column);
    const lookup = index < 0 ? undefined : mapping.lookups[index];
    const read = (stored: StoredRow): unknown =>
      lookup
        ? hydrated(lookup.by, stored[mapping.columns.length + index])
        : hydrated(column, stored[position]);
    // An update may take a row out of the partial index by which it was found.
    const to: unknown = after ? read(after) : lookup ? row.names[index] : column.getEntityValue(row.record);
    changes[lookup?.path ?? column.propertyPath] = { from: read(row.stored), to };
  });
  for (const [{ path }, { from, to }] of links) changes[path] = { from, to };
  return changes;
}

function lookupIndexOf({ lookups }: EntityMapping, column: TableColumn): number {
  return lookups.findIndex(({ relation, isToMany }) => !isToMany && relation.joinColumns.includes(column));
}
