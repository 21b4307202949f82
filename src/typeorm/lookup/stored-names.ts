import type { StoredRow } from '../database/table';
import { columnNameOf, hydrated, referencedBy, type TableColumn } from '../entity/columns';
import { isSharedJoinColumn, type Lookup } from '../entity/lookups';
import type { EntityMapping } from '../entity/mapping';
import type { TableTarget, Target } from '../write/strategy';

// A stored row shows a relation that is looked up by the name of the related row, as a file does.

/** A column of a row that was read with `nameSelections`: its value, or the name of the row that it refers to. */
export function shownValueIn(
  { table, mapping }: Pick<Target, 'table' | 'mapping'>,
  stored: StoredRow,
  column: TableColumn,
): unknown {
  const lookup = lookupOf(mapping, column);
  return lookup ? storedNameIn(mapping, stored, lookup) : hydrated(column, table.valueIn(stored, column));
}

/** The SQL that reads the name behind each to-one lookup. */
export async function nameSelections({ session, table, mapping }: TableTarget): Promise<string[]> {
  const selections: string[] = [];
  for (const [at, { relation, by, isToMany }] of mapping.lookups.entries()) {
    if (isToMany) continue;
    const related = await session.table(relation.inverseEntityMetadata);
    const joins = relation.joinColumns.map(
      (column) => `conformist_related.${columnNameOf(referencedBy(column))} = ${table.qualified(column)}`,
    );
    selections.push(`(SELECT ${related.selection(by, `conformist_related.${columnNameOf(by)}`)}
      FROM ${related.name} conformist_related WHERE ${joins.join(' AND ')})
      AS ${table.metadata.connection.driver.escape(nameLabel(at))}`);
  }
  return selections;
}

/** The to-one lookup that fills a column. */
export function lookupOf({ lookups, fields }: EntityMapping, column: TableColumn): Lookup | undefined {
  return lookups.find(
    ({ relation, isToMany }) =>
      !isToMany && relation.joinColumns.includes(column) && !isSharedJoinColumn(relation, column, fields),
  );
}

/** The name behind a to-one lookup, in a row that was read with `nameSelections`. */
export function storedNameIn({ lookups }: EntityMapping, stored: StoredRow, lookup: Lookup): unknown {
  return hydrated(lookup.by, stored[nameLabel(lookups.indexOf(lookup))]);
}

function nameLabel(lookupIndex: number): string {
  return `name${lookupIndex}`;
}
