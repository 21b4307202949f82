// Orders the rows of a batch that refer to each other, as an employee does to a manager.

import { columnValueOf, type TableColumn } from '../entity/columns';
import { looseIdentityOf } from '../entity/keys';
import type { Lookup } from '../entity/lookups';
import type { EntityMapping } from '../entity/mapping';
import type { NameResolver } from '../lookup/name-resolver';
import type { NamedRow, ReadyRow } from '../rows';
import { lacksId } from './inserter';
import type { Target } from './strategy';

/** How rows of a table refer to each other: by the values of these columns. */
interface Reference {
  readonly columns: readonly TableColumn[];
  /** The keys to which a row refers. */
  keysOf(row: NamedRow): unknown[][];
}

/** Rows that refer to each other in a cycle, or else one row. */
interface Group<Row> {
  readonly rows: Row[];
  /** How long the chain of its parents in the batch is. */
  readonly level: number;
}

/** The rows that must be written before a row. `step` is 1 for a parent, which must also be looked up before. */
type Needs<Row> = readonly { row: Row; step: number }[];

/** The rows in waves. A row that names another of its batch is looked up in a wave after that one is written. */
export async function wavesOf(
  { mapping }: Target,
  rows: NamedRow[],
  resolvers: readonly NameResolver[],
): Promise<NamedRow[][]> {
  if (!mapping.lookups.some(({ isOwnTable }) => isOwnTable)) return [rows];
  // Waiting for a parent that is stored already would only take the row out of the file's order.
  const stored: Set<unknown>[] = [];
  for (const resolver of resolvers)
    stored.push(keepsItsNames(mapping, resolver.lookup) ? await resolver.storedNames(rows) : new Set());
  let groups = parentsFirst(mapping, rows, namedReferences(mapping, stored));
  const inCycles = groups.flatMap((group) => (group.rows.length > 1 ? group.rows : []));
  if (inCycles.length > 0) {
    // An existing parent row breaks the reference cycle.
    for (const [at, resolver] of resolvers.entries())
      for (const name of await resolver.storedNames(inCycles)) stored[at].add(name);
    groups = parentsFirst(mapping, rows, namedReferences(mapping, stored));
  }
  const waves: NamedRow[][] = [];
  for (const group of groups) (waves[group.level] ??= []).push(...group.rows);
  return waves;
}

/** The rows in groups that can be written apart, one after the other. */
export function groupsOf({ mapping, table, strategy }: Target, rows: readonly ReadyRow[]): ReadyRow[][] {
  const references: Reference[] = mapping.selfReferences.map(({ columns, referencedColumns }) => ({
    columns: referencedColumns,
    keysOf: ({ entity }) => [columns.map((column) => columnValueOf(column, entity))],
  }));
  if (rows.some(({ lateNames }) => lateNames.some(({ isInCycle }) => isInCycle)))
    references.push(...namedReferences(mapping));
  // A new row with a blank id waits for those that give theirs, or it might be handed one of them.
  const { counter } = table;
  const isBlankNew = counter && (strategy.upsertKey?.columns.includes(counter) ?? true);
  const blank = new Set(isBlankNew ? rows.filter((row) => lacksId(counter, row)) : []);
  if (references.length === 0 && (blank.size === 0 || blank.size === rows.length))
    return rows.map((row) => [row]);
  const wanted = [...rows.filter((row) => !blank.has(row)), ...blank];
  return parentsFirst(mapping, rows, references, wanted).map((group) => group.rows);
}

/** Whether a name that an upsert finds in its own table matches the same row, whatever the batch writes. */
function keepsItsNames(mapping: EntityMapping, { isOwnTable, by, where, relation }: Lookup): boolean {
  const { upsertKey, metadata } = mapping;
  const isKey = upsertKey?.columns.length === 1 && upsertKey.columns[0] === by && !upsertKey.where;
  const mayDelete = metadata.deleteDateColumn && mapping.fieldOf(metadata.deleteDateColumn);
  return isOwnTable && isKey && !where && !mayDelete && !relation.isEager;
}

/** The references that lookups in the entity's own table make, except by the names that are `stored` for each. */
function namedReferences({ lookups }: EntityMapping, stored: readonly Set<unknown>[] = []): Reference[] {
  return lookups.flatMap(({ isOwnTable, by }, at) => {
    const keysOf = ({ names }: NamedRow): unknown[][] =>
      [names[at]].flat().flatMap((name) => (stored.at(at)?.has(name) ? [] : [[name]]));
    return isOwnTable ? { columns: [by], keysOf } : [];
  });
}

/**
 * Rows in the order of `wanted`, except that each comes after those to which it refers. A row that is moved up takes
 * along the earlier ones that share a unique value with it, so that the later of two duplicates is refused.
 */
function parentsFirst<Row extends NamedRow>(
  { uniqueKeys }: EntityMapping,
  rows: readonly Row[],
  references: readonly Reference[],
  wanted = rows,
): Group<Row>[] {
  const identityIn = (columns: readonly TableColumn[], { entity }: Row): string | undefined =>
    looseIdentityOf(columns.map((column) => columnValueOf(column, entity)));
  const needs = new Map(wanted.map((row) => [row, [] as Needs<Row>[number][]]));
  for (const { columns } of uniqueKeys) {
    const last = new Map<string | undefined, Row>();
    for (const row of rows) {
      const identity = identityIn(columns, row);
      const earlier = last.get(identity);
      if (earlier) needs.get(row)?.push({ row: earlier, step: 0 });
      if (identity !== undefined) last.set(identity, row);
    }
  }
  for (const reference of references) {
    const first = new Map(rows.toReversed().map((row) => [identityIn(reference.columns, row), row]));
    first.delete(undefined);
    for (const row of rows) {
      for (const parent of reference.keysOf(row).map((key) => first.get(looseIdentityOf(key))))
        if (parent && parent !== row) needs.get(row)?.push({ row: parent, step: 1 });
    }
  }
  return stronglyConnected(needs);
}

/** Tarjan's search for strongly connected components, without recursion, since a chain may be as long as a batch. */
function stronglyConnected<Row extends NamedRow>(needs: ReadonlyMap<Row, Needs<Row>>): Group<Row>[] {
  const groups: Group<Row>[] = [];
  const groupOf = new Map<Row, Group<Row>>();
  const open: Row[] = [];
  const places = new Map<Row, number>();
  const path: { row: Row; place: number; next: number; lowest: number }[] = [];
  const enter = (row: Row): void => {
    const place = open.push(row) - 1;
    places.set(row, place);
    path.push({ row, place, next: 0, lowest: place });
  };

  for (const start of needs.keys()) {
    if (!places.has(start)) enter(start);
    for (let top; (top = path.at(-1));) {
      const needed = needs.get(top.row)?.at(top.next++)?.row;
      if (needed) {
        const place = places.get(needed);
        if (place === undefined) enter(needed);
        else if (!groupOf.has(needed)) top.lowest = Math.min(top.lowest, place);
        continue;
      }
      path.pop();
      const below = path.at(-1);
      if (below && top.lowest < top.place) {
        below.lowest = Math.min(below.lowest, top.lowest);
        continue;
      }
      const rows = open.splice(top.lowest).sort((one, other) => one.source.line - other.source.line);
      const level = rows
        .flatMap((row) => needs.get(row) ?? [])
        .reduce((most, { row, step }) => Math.max(most, (groupOf.get(row)?.level ?? -1) + step), 0);
      const group = { rows, level };
      groups.push(group);
      for (const row of rows) groupOf.set(row, group);
    }
  }
  return groups;
}
