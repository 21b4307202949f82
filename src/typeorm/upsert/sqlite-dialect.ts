import { defaultSqlOf } from '../insert/given-columns';
import { listedRows } from './listed-rows';
import type { UpsertDialect } from './upsert-dialect';

/** A comparison gives a parameter the affinity of the column, as storing does, so nothing is cast. */
export const sqliteDialect: UpsertDialect = {
  knows: () => true,
  rows(lists) {
    const { slots, parameters } = listedRows(lists);
    return { sql: `(VALUES (${slots.join('),(')})) AS given`, parameters };
  },
  value: (_, given) => given,
  finds: (_, stored, given) => `${stored} = +${given}`,
  isSame: (_, stored, value) => `${stored} IS +${value} COLLATE BINARY`,
  defaultOf: (column) => `(${defaultSqlOf('sqlite', column)})`,
  concat: (texts) => texts.join(' || '),
  exactText: (stored) => `quote(${stored})`,
  select: (selected, { given, table, condition }) =>
    `SELECT ${selected} FROM ${given} CROSS JOIN ${table} WHERE ${condition}`,
  update: (changes, _, { given, table, condition }) =>
    `UPDATE ${table} SET ${changes.map((change) => change.join(' = ')).join(', ')} FROM ${given} WHERE ${condition}`,
};
