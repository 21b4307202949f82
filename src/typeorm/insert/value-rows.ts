import type { Family } from '../database/family';
import type { PendingRow } from '../pending-row';
import { defaultSqlOf, type GivenColumn, type RowsClause } from './given-columns';

/** Rows as a `VALUES` list of parameters. A function stands for SQL, as it does in TypeORM; no file gives one. */
export function valueRows(
  family: Family,
  columns: readonly GivenColumn[],
  rows: readonly PendingRow[],
): RowsClause {
  const parameters: unknown[] = [];
  for (const { values } of rows) {
    for (const { position } of columns) {
      const value = values[position];
      if (value !== undefined && typeof value !== 'function') parameters.push(value);
    }
  }
  if (family !== 'postgres' && parameters.length === rows.length * columns.length) {
    const tuple = `(${columns.map(() => '?').join()})`;
    return { sql: `VALUES ${`${tuple},`.repeat(rows.length - 1)}${tuple}`, parameters };
  }

  const defaults = columns.map(({ column }) => defaultSqlOf(family, column));
  let count = 0;
  const slotOf = (value: unknown, index: number): string => {
    if (value === undefined) return defaults[index];
    if (typeof value === 'function') return (value as () => string)();
    return family === 'postgres' ? `$${++count}` : '?';
  };
  const tuples = rows.map(({ values }) =>
    columns.map(({ position }, index) => slotOf(values[position], index)).join(),
  );
  return { sql: `VALUES (${tuples.join('),(')})`, parameters };
}
