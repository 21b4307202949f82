import type { ObjectLiteral } from 'typeorm';
import { isIntegerColumn, isTextColumn, type TableColumn, typeNameOf } from '../entity/columns';
import { identityOf, type KeyValues } from '../entity/keys';
import type { Scope } from '../entity/scope';
import type { Target } from '../write/strategy';
import type { StoredRow, SqlTable } from './table';

/** Which rows of a table to read, and what of them. */
export interface PageQuery {
  readonly scope: Scope;
  /** As in `repository.findBy`. */
  readonly where?: object;
  /** SQL. */
  readonly condition?: string;
  readonly selections: readonly string[];
  readonly size: number;
}

/** Some rows, and the primary key after which the next page starts, unless this is the last. */
export interface Page {
  readonly rows: StoredRow[];
  readonly next: KeyValues | undefined;
}

/**
 * The rows of a scope that follow a primary key, in its order, without those that are soft-deleted. An offset would make each page
 * slower than the last.
 */
export async function readPage(
  { session, table }: Pick<Target, 'session' | 'table'>,
  query: PageQuery,
  after: KeyValues | undefined,
): Promise<Page> {
  const { scope, where, condition, selections, size } = query;
  const { metadata } = table;
  const builder = session.manager
    .createQueryBuilder<ObjectLiteral>(metadata.target, metadata.tableName)
    .cache(false);
  if (where) builder.setFindOptions({ where, loadEagerRelations: false });
  const keys = metadata.primaryColumns.map((column) => table.pagingSql(column));
  builder.select([]).limit(size);
  for (const selection of new Set([...selections, ...table.selectionsOf(scope.columns)]))
    builder.addSelect(selection);
  keys.forEach(({ sorted, exact }, at) => builder.addSelect(exact, `key${at}`).addOrderBy(sorted));
  if (condition) builder.andWhere(`(${condition})`);
  const wanted = scope.columns.map((column) => table.toDriver(column, scope.values.get(column)));
  scope.columns.forEach((column, at) =>
    builder.andWhere(`${table.qualified(column)} ${wanted[at] === null ? 'IS NULL' : `= :scope_${at}`}`, {
      [`scope_${at}`]: wanted[at],
    }),
  );
  if (after) {
    const follows = keys.reduceRight(
      (rest, { sorted }, at) =>
        rest
          ? `${sorted} >= :after_${at} AND (${sorted} > :after_${at} OR ${rest})`
          : `${sorted} > :after_${at}`,
      '',
    );
    builder.andWhere(`(${follows})`, Object.fromEntries(after.map((value, at) => [`after_${at}`, value])));
  }
  const found = await builder.getRawMany<StoredRow>();
  const identityAt = (at: number): string | undefined => identityOf(primaryKeyIn(table, found[at]));
  const rows = found.filter(
    (row, at) =>
      // A condition on a to-many relation repeats its row.
      !(where && at > 0 && identityAt(at) === identityAt(at - 1)) &&
      scope.columns.every((column, index) =>
        isExactly(table, column, table.valueIn(row, column), wanted[index]),
      ),
  );
  return { rows, next: found.length === size ? primaryKeyIn(table, found[size - 1]) : undefined };
}

/** The primary key of a row of a page, as the driver takes it. */
export function primaryKeyIn({ metadata }: SqlTable, row: StoredRow): KeyValues {
  return metadata.primaryColumns.map((_, at) => row[`key${at}`]);
}

/** A collation may take one tenant's name for another's, and MySQL takes `'7x'` for 7. */
function isExactly(table: SqlTable, column: TableColumn, stored: unknown, wanted: unknown): boolean {
  if (column.type === 'uuid' || !(isTextColumn(column) || isIntegerColumn(column))) return true;
  return table.isSameValue(
    column,
    typeof stored === 'string' && /^(?:n?char|character)$/.test(typeNameOf(column))
      ? stored.trimEnd()
      : stored,
    wanted,
  );
}
