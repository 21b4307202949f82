import type { EntityMapping } from '../entity/entity-mapping';
import { looseIdentityOf } from '../entity/key-identity';
import type { TableColumn } from '../entity/table-column';
import type { PendingRow } from '../pending-row';

/** How rows of a table refer to each other: by the values of these columns. */
export interface Reference {
  readonly columns: readonly TableColumn[];
  /** The keys to which a row refers. */
  keysOf(row: PendingRow): unknown[][];
}

/** Rows that refer to each other in a circle, or else one row. */
export interface Unit {
  readonly rows: PendingRow[];
  /** How long the chain of its parents in the batch is. */
  readonly level: number;
}

/** The references that lookups in the entity's own table make, by the names for which `counts` holds. */
export function namedReferences(
  { lookups, metadata }: EntityMapping,
  counts: (name: unknown, lookupIndex: number) => boolean = () => true,
): Reference[] {
  return lookups.flatMap(({ relation, by }, index) =>
    relation.inverseEntityMetadata.tablePath === metadata.tablePath
      ? {
          columns: [by],
          keysOf: ({ names }: PendingRow) =>
            [names[index]]
              .flat()
              .filter((name) => counts(name, index))
              .map((name) => [name]),
        }
      : [],
  );
}

/**
 * Rows in the order of the file, or in that of `wanted`, except that each comes after those to which it refers. A row that is moved up
 * takes along the earlier ones that share a unique value with it, so that the later of two duplicates is refused.
 */
export function parentsFirst(
  { uniqueKeys }: EntityMapping,
  rows: readonly PendingRow[],
  references: readonly Reference[],
  wanted = rows,
): Unit[] {
  const identityIn = (columns: readonly TableColumn[], { record }: PendingRow): string | undefined =>
    looseIdentityOf(columns.map((column): unknown => column.getEntityValue(record)));
  const needs = new Map(wanted.map((row) => [row, [] as { row: PendingRow; step: number }[]]));
  for (const columns of uniqueKeys) {
    const last = new Map<string | undefined, PendingRow>();
    for (const row of rows) {
      const identity = identityIn(columns, row);
      if (last.has(identity)) needs.get(row)!.push({ row: last.get(identity)!, step: 0 });
      if (identity !== undefined) last.set(identity, row);
    }
  }
  for (const reference of references) {
    const first = new Map(rows.toReversed().map((row) => [identityIn(reference.columns, row), row]));
    first.delete(undefined);
    for (const row of rows) {
      for (const parent of reference.keysOf(row).map((key) => first.get(looseIdentityOf(key))))
        if (parent && parent !== row) needs.get(row)!.push({ row: parent, step: 1 });
    }
  }
  return unitsOf(needs);
}

/** Tarjan's search for strongly connected components, without recursion, since a chain may be as long as a batch. */
function unitsOf(needs: Map<PendingRow, { row: PendingRow; step: number }[]>): Unit[] {
  const units: Unit[] = [];
  const unitOf = new Map<PendingRow, Unit>();
  const open: PendingRow[] = [];
  const places = new Map<PendingRow, number>();
  const path: { row: PendingRow; next: number; lowest: number }[] = [];
  const enter = (row: PendingRow): void => {
    places.set(row, open.length);
    path.push({ row, next: 0, lowest: open.push(row) - 1 });
  };

  for (const start of needs.keys()) {
    if (!places.has(start)) enter(start);
    for (let top; (top = path.at(-1));) {
      const needed = needs.get(top.row)![top.next++]?.row;
      if (needed) {
        if (!places.has(needed)) enter(needed);
        else if (!unitOf.has(needed)) top.lowest = Math.min(top.lowest, places.get(needed)!);
        continue;
      }
      path.pop();
      if (top.lowest < places.get(top.row)!) {
        path.at(-1)!.lowest = Math.min(path.at(-1)!.lowest, top.lowest);
        continue;
      }
      const rows = open.splice(top.lowest).sort((one, other) => one.line - other.line);
      const level = rows
        .flatMap((row) => needs.get(row)!)
        .reduce((most, { row, step }) => Math.max(most, (unitOf.get(row)?.level ?? -1) + step), 0);
      units.push({ rows, level });
      for (const row of rows) unitOf.set(row, units.at(-1)!);
    }
  }
  return units;
}
