import type { ColumnFacts } from '../database/table-facts';
import type { TableColumn } from '../entity/table-column';
import type { Target } from '../write/target';
import { listedRows } from './listed-rows';
import { givenName, type UpsertDialect } from './upsert-dialect';

const NUMBER = /^(?:(?:tiny|small|medium|big)?int|decimal|double|float)$/;
const TIME = /^(?:date|datetime|timestamp|time)$/;
const TEXT = /^(?:(?:var)?char|(?:tiny|medium|long)?text|enum|uuid)$/;
const BYTES = /^(?:varbinary|(?:tiny|medium|long)?blob)$/;
/** A cast makes 0 of any other text, without an error. Older drivers would take a `?` for a parameter. */
const NUMERAL = "'^[-+]{0,1}[0-9]*[.]{0,1}[0-9]+(e[-+]{0,1}[0-9]+){0,1}$'";

/** Every value goes as text, since a `UNION` would make doubles of long numbers. */
export function mysqlDialect({ facts }: Target): UpsertDialect {
  const factsOf = (column: TableColumn): ColumnFacts => facts.columns.get(column.databaseName)!;
  const bytesOf = (text: string): string => `CAST(CONVERT(${text} USING utf8mb4) AS BINARY)`;
  const castOf = (column: TableColumn, given: string): string => {
    const { type, fullType } = factsOf(column);
    const digits = /(\d+)\)/.exec(fullType)?.[1];
    if (type === 'json' || type === 'date') return `CAST(${given} AS ${type})`;
    if (TIME.test(type)) return `CAST(${given} AS ${type === 'time' ? 'TIME' : 'DATETIME'}(${digits ?? 0}))`;
    if (type === 'float' && !digits) return `CAST(${given} AS FLOAT)`;
    if (type === 'double' && !digits) return `(${given} + 0e0)`;
    return `CAST(${given} AS DECIMAL(65, ${type.endsWith('int') ? 0 : digits}))`;
  };
  const equals = (column: TableColumn, stored: string, given: string): string =>
    `${stored} = ${castOf(column, given)}${NUMBER.test(factsOf(column).type) ? ` AND CONVERT(${given} USING utf8mb4) REGEXP ${NUMERAL}` : ''}`;

  return {
    knows(column) {
      const type = facts.columns.get(column.databaseName)?.type ?? '';
      return type === 'json' || [NUMBER, TIME, TEXT, BYTES].some((kind) => kind.test(type));
    },
    rows(lists) {
      const { slots, parameters } = listedRows(lists);
      slots[0] = slots[0].map((slot, index) => `${slot} AS ${givenName(index)}`);
      return {
        sql: `(SELECT ${slots.join(' UNION ALL SELECT ')}) AS given`,
        parameters: parameters.map((value) =>
          typeof value === 'object'
            ? value
            : `${(typeof value === 'boolean' ? Number(value) : value) as string}`,
        ),
      };
    },
    value: (_, given) => given,
    finds(column, stored, given) {
      const { type, charset, collation } = factsOf(column);
      if (!charset)
        return TEXT.test(type) || BYTES.test(type) ? `${stored} = ${given}` : equals(column, stored, given);
      // A character that the column cannot hold would become a question mark.
      const converted = `CONVERT(${given} USING ${charset})`;
      return `${stored} = ${converted} COLLATE ${collation} AND ${bytesOf(converted)} = ${bytesOf(given)}`;
    },
    isSame(column, stored, value) {
      const { type } = factsOf(column);
      if (BYTES.test(type)) return `${stored} <=> CAST(${value} AS BINARY)`;
      if (type === 'uuid') return `${stored} <=> ${value}`;
      if (TEXT.test(type))
        return `${bytesOf(stored)} <=> ${bytesOf(type === 'char' ? `RTRIM(${value})` : value)}`;
      return `IF(${value} IS NULL, ${stored} IS NULL, ${equals(column, stored, value)})`;
    },
    defaultOf: (column, stored) => (column.default === undefined ? 'NULL' : `DEFAULT(${stored})`),
    concat: (texts) => `CONCAT(${texts.join(', ')})`,
    exactText: (stored) => `CONCAT(HEX(CAST(${stored} AS BINARY)), ' ')`,
    select: (selected, { given, table, condition }) =>
      `SELECT ${selected} FROM ${given} STRAIGHT_JOIN ${table} ON ${condition} FOR UPDATE`,
    update: (changes, alias, { given, table, condition }) =>
      `UPDATE ${given} STRAIGHT_JOIN ${table} ON ${condition}
        SET ${changes.map(([name, value]) => `${alias}.${name} = ${value}`).join(', ')}`,
  };
}
