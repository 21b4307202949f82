import { PostgresText } from '../database/postgres-text';
import type { ColumnFacts } from '../database/table-facts';
import type { TableColumn } from '../entity/table-column';
import type { Target } from '../write/target';
import { givenName, type UpsertDialect } from './upsert-dialect';

/** A cast to these rounds as storing does. To others it would cut text that storing refuses. */
const ROUNDED = /^(?:numeric|time|interval)/;
/** Others are compared as text: some have no equality, and that of `citext`, `interval` or `box` is too wide. */
const EXACTLY_EQUAL =
  /^(?:smallint|integer|bigint|numeric|real|double precision|boolean|date|timestamp|uuid|jsonb|bytea)\b/;

/** Rows go as one array for each column. */
export function postgresDialect({ session, facts }: Target): UpsertDialect {
  const text = new PostgresText(session.runner.connection);
  const factsOf = (column: TableColumn): ColumnFacts => facts.columns.get(column.databaseName)!;
  const value = (column: TableColumn, given: string): string => {
    const { type, fullType } = factsOf(column);
    return `(${given})::${ROUNDED.test(type) ? fullType : type}`;
  };

  return {
    knows: (column) => facts.columns.has(column.databaseName),
    rows(lists) {
      // The subquery hides how many there are, or the planner would scan the whole table for each batch.
      const arrays = lists.map(({ column }, index) => {
        const type = !column ? 'integer' : factsOf(column).fitsArray ? factsOf(column).type : 'text';
        return `(SELECT $${index + 1}::${type}[])`;
      });
      const asText = (each: unknown): unknown => (Array.isArray(each) ? text.array(each) : each);
      return {
        sql: `unnest(${arrays.join(', ')}) AS given (${lists.map((_, index) => givenName(index)).join(', ')})`,
        parameters: lists.map(({ values }) =>
          text.array(values.some(Array.isArray) ? values.map(asText) : values),
        ),
      };
    },
    value,
    finds: (column, stored, given) => `${stored} = ${value(column, given)}`,
    isSame: (column, stored, given) =>
      EXACTLY_EQUAL.test(factsOf(column).type)
        ? `${stored} IS NOT DISTINCT FROM ${given}`
        : `${stored}::text COLLATE "C" IS NOT DISTINCT FROM ${given}::text`,
    defaultOf: (column) => value(column, factsOf(column).fallback ?? 'NULL'),
    concat: (texts) => texts.join(' || '),
    exactText: (stored) => `quote_literal(${stored})`,
    select: (selected, { given, table, condition }) =>
      `SELECT found.* FROM ${given}, LATERAL (SELECT ${selected} FROM ${table} WHERE ${condition} FOR NO KEY UPDATE) AS found`,
    update: (changes, _, { given, table, condition }) =>
      `UPDATE ${table} SET ${changes.map((change) => change.join(' = ')).join(', ')} FROM ${given} WHERE ${condition}`,
  };
}
