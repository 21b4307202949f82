import type { Family } from '../database/family';
import type { PendingRow } from '../pending-row';
import { defaultSqlOf, type GivenColumn, type RowsClause } from './given-columns';

/** Rows as a `VALUES` list of parameters. A function stands for SQL, as it does in TypeORM; no file gives one. */
export function valueRows(
  family: Family,
  columns: readonly GivenColumn[],
  rows: readonly PendingRow[],
): RowsClause {
  const defaults = columns.map(({ column }) => defaultSqlOf(family, column));
  const parameters: unknown[] = [];
  const tuples = rows.map(({ values }) => {
    const slots = columns.map(({ position }, index) => {
      const value = values[position];
      if (value === undefined) return defaults[index];
      if (typeof value === 'function') return (value as () => string)();
      parameters.push(value);
      return family === 'postgres' ? `$${parameters.length}` : '?';
    });
    return slots.join(',');
  });
  return { sql: `VALUES (${tuples.join('),(')})`, parameters };
}
