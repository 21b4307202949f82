import type { EntityMetadata } from 'typeorm';

/** What TypeORM knows about a column. Its root entry point does not export the class. */
export type TableColumn = EntityMetadata['columns'][number];

/** Whether an insert that gives no value for the column still fills it. */
export function fillsItself(column: TableColumn): boolean {
  const { isGenerated, isCreateDate, isUpdateDate, isVersion, isDiscriminator, asExpression } = column;
  const hasDefault = column.default !== undefined && column.default !== null;
  return (
    hasDefault ||
    isGenerated ||
    isCreateDate ||
    isUpdateDate ||
    isVersion ||
    isDiscriminator ||
    !!asExpression
  );
}

/** The columns that an insert may give a value. */
export function insertedColumnsOf(metadata: EntityMetadata): TableColumn[] {
  return metadata.columns.filter((column) => column.isInsert && !column.isVirtualProperty);
}

/** Whether the column's value is simply that of the property with its name. */
export function isOwnProperty(column: TableColumn): boolean {
  return !column.embeddedMetadata && !column.referencedColumn;
}

const LITERAL = /^\(?(?:'((?:[^']|'')*)'|([-+]?[\d.]+)|(true|false)|null)(?:::[\w ]+(?:\[])?)?\)?$/i;

/** What the driver would get for the column's default. `undefined` for one that is computed, such as `now()`. */
export function constantDefaultOf(column: TableColumn): unknown {
  const given: unknown = column.default;
  if (typeof given !== 'function')
    return typeof given === 'object' && given ? JSON.stringify(given) : (given ?? null);
  const [literal, text, number, flag] = LITERAL.exec((given as () => string)().trim()) ?? [];
  if (literal === undefined) return undefined;
  return text?.replaceAll("''", "'") ?? number ?? (flag ? flag.toLowerCase() === 'true' : null);
}
