// The changes that `onChange` gets.

import { isDeepStrictEqual } from 'node:util';
import type { ObjectLiteral } from 'typeorm';
import type { StoredRow } from '../database/table';
import {
  columnValueOf,
  hydrated,
  isAutomatic,
  isIntegerColumn,
  setColumnValue,
  setRelatedValue,
  type TableColumn,
  typeNameOf,
  unionOf,
} from '../entity/columns';
import type { UniqueKey } from '../entity/keys';
import type { Lookup } from '../entity/lookups';
import type { ImportChange } from '../import-options';
import type { LinkChange } from '../lookup/links';
import { lookupOf, nameSelections, shownValueIn } from '../lookup/stored-names';
import type { AcceptedRow, ReadyRow } from '../rows';
import { byFindingKey, type MatchedRow } from './matcher';
import type { Target } from './strategy';

type Changes = ImportChange['changes'];

/** A row that is to change its stored row, in its columns, its links or both. */
export interface RowChange {
  readonly match: MatchedRow;
  readonly links: ReadonlyMap<Lookup, LinkChange>;
}

/** What `onChange` gets for a row, if that was inserted or updated. */
export function changeOf({ mapping, table }: Target, written: AcceptedRow): ImportChange | undefined {
  const { metadata, lookups } = mapping;
  const { row, outcome, stored = {} } = written;
  if (outcome !== 'inserted' && outcome !== 'updated') return undefined;
  const { line, record } = row.source;
  for (const column of metadata.primaryColumns) {
    const key = table.valueIn(stored, column);
    if (key !== undefined && !column.isVirtual) setColumnValue(column, record, hydratedKey(column, key));
  }
  // Only an entity is declared to hold related objects. Any other record gets its names back.
  const isEntity = typeof metadata.target === 'function' && record instanceof metadata.target;
  lookups.forEach(({ relation }, at) => {
    if (!isEntity && row.names[at] !== undefined) setRelatedValue(relation, record, row.names[at]);
  });
  const changes = { ...(outcome === 'inserted' && row.changes), ...written.changes };
  return { line, kind: outcome === 'inserted' ? 'insert' : 'update', record, changes };
}

/** The value of a key's property. Generated ids come as text, so that a large one loses no digit. */
export function hydratedKey(column: TableColumn, key: unknown): unknown {
  const isNumber =
    isIntegerColumn(column) &&
    !/^(?:bigint|int8)$/.test(typeNameOf(column)) &&
    Number.isSafeInteger(Number(key));
  return hydrated(column, isNumber ? Number(key) : key);
}

/** The values that a new row is given. A relation that was looked up shows as its name. */
export function insertChanges(
  { table, mapping }: Target,
  entity: ObjectLiteral,
  names: readonly unknown[],
): Changes {
  const changes: Changes = {};
  for (const column of table.columns) {
    const lookup = lookupOf(mapping, column);
    const to = lookup ? names[mapping.lookups.indexOf(lookup)] : columnValueOf(column, entity);
    // TypeORM fills these in on some ways of writing, and not on others.
    const isFilledIn = (isAutomatic(column) || column.isDeleteDate) && !mapping.fieldOf(column);
    if (to !== undefined && !isFilledIn)
      changes[lookup?.path ?? column.propertyPath] = { from: undefined, to };
  }
  mapping.lookups.forEach(({ path, isToMany }, at) => {
    if (isToMany && names[at] !== undefined) changes[path] = { from: undefined, to: names[at] };
  });
  return changes;
}

/** Reads rows before their update, and gives the function that says afterwards what it did to some of them. */
export async function watchChanges(
  target: Target,
  key: UniqueKey,
  changes: readonly RowChange[],
): Promise<(updated: readonly RowChange[]) => Promise<Map<ReadyRow, Changes>>> {
  const { table, mapping } = target;
  const given = unionOf(changes.map(({ match }) => match.row.given));
  const columns = table.columns.filter((column) => column.isSelect || given.includes(column));
  const selections = [...table.selectionsOf(columns), ...(await nameSelections(target))];
  const read = async (
    by: UniqueKey,
    found: readonly MatchedRow[],
  ): Promise<[MatchedRow, StoredRow | undefined][]> => {
    const keys = found.map(({ assignment }) => assignment.key);
    return (await table.find(by, keys, selections, 'current')).map(([stored], at) => [found[at], stored]);
  };
  const valueIn = (stored: StoredRow, column: TableColumn): unknown => shownValueIn(target, stored, column);

  const before = new Map<MatchedRow, StoredRow | undefined>();
  for (const [by, found] of byFindingKey(changes.map(({ match }) => match)))
    for (const [match, stored] of await read(by, found)) before.set(match, stored);

  return async (updated) => {
    const after = new Map(
      await read(
        key,
        updated.map(({ match }) => match),
      ),
    );
    const describe = ({ match, links }: RowChange): Changes => {
      const [old = {}, now] = [before.get(match), after.get(match)];
      const described: Changes = {};
      for (const column of columns) {
        const isGiven = match.differing.includes(column);
        // A listener or a trigger may have changed the key, and then only the row's own values are known.
        const isChanged = now
          ? !isDeepStrictEqual(table.valueIn(old, column), table.valueIn(now, column))
          : isGiven;
        if (!isChanged || (table.stampColumns.includes(column) && !isGiven)) continue;
        const lookup = lookupOf(mapping, column);
        const own = lookup
          ? match.row.names[mapping.lookups.indexOf(lookup)]
          : columnValueOf(column, match.row.entity);
        described[lookup?.path ?? column.propertyPath] = {
          from: valueIn(old, column),
          to: now ? valueIn(now, column) : own,
        };
      }
      for (const [{ path }, { from, to }] of links) described[path] = { from, to };
      return described;
    };
    return new Map(updated.map((change) => [change.match.row, describe(change)]));
  };
}
