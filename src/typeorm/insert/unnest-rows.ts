import type { PostgresText } from '../database/postgres-text';
import type { TableFacts } from '../database/table-facts';
import type { PendingRow } from '../pending-row';
import type { GivenColumn, RowsClause } from './given-columns';

/**
 * Rows as one array parameter for each column, so that PostgreSQL parses a short statement whatever their
 * number. `undefined` where only a `VALUES` list can give these rows.
 */
export function unnestRows(
  text: PostgresText,
  facts: TableFacts,
  columns: readonly GivenColumn[],
  rows: readonly PendingRow[],
): RowsClause | undefined {
  const [selected, arrays, parameters]: [string[], string[], unknown[]] = [[], [], []];
  for (const { column, position } of columns) {
    const { type, fitsArray, fallback } = facts.columns.get(column.databaseName) ?? {};
    const values = rows.map((row) => row.values[position]);
    if (!fitsArray || values.some((value) => typeof value === 'function' || Array.isArray(value)))
      return undefined;
    // In an array, a value that asks for the default looks like NULL.
    const needsDefault = values.includes(undefined);
    if (needsDefault && (!fallback || values.includes(null))) return undefined;
    const number = parameters.push(text.array(values));
    arrays.push(`$${number}::${type}[]`);
    selected.push(needsDefault ? `COALESCE(c${number}, ${fallback})` : `c${number}`);
  }
  const names = parameters.map((_, index) => `c${index + 1}`);
  const sql = `SELECT ${selected.join(', ')} FROM unnest(${arrays.join(', ')}) AS given (${names.join(', ')})`;
  return { sql, parameters };
}
