// What TypeORM's metadata says about columns, and how their values are read from and put into records.

import type { EntityMetadata, ObjectLiteral } from 'typeorm';

/** What TypeORM knows about a column. Its root entry point does not export the class. */
export type TableColumn = EntityMetadata['columns'][number];

/** What TypeORM knows about a relation. */
export type Relation = EntityMetadata['relations'][number];

const LITERAL = /^\(?(?:'((?:[^']|'')*)'|([-+]?[\d.]+)|(true|false)|null)(?:::[\w ."]+(?:\[])?)?\)?$/i;
const BEYOND_DOUBLES = /^-?\d{16,}$/;

/** The columns that the table has. A `@VirtualColumn` is only a query. */
export function storedColumnsOf(metadata: EntityMetadata): TableColumn[] {
  return metadata.columns.filter((column) => !column.isVirtualProperty);
}

/** Whether TypeORM or the database keeps the column up to date. */
export function isAutomatic({ isGenerated, isCreateDate, isUpdateDate, isVersion }: TableColumn): boolean {
  return isGenerated || isCreateDate || isUpdateDate || isVersion;
}

/** Whether an insert that gives no value for the column still fills it. */
export function fillsItself(column: TableColumn): boolean {
  const hasDefault = column.default !== undefined && column.default !== null;
  return hasDefault || isAutomatic(column) || column.isDiscriminator || !!column.asExpression;
}

/** The SQL of the default that the entity declares. */
export function declaredDefaultOf(column: TableColumn): string {
  return column.entityMetadata.connection.driver.normalizeDefault(column) ?? 'NULL';
}

/** The value of an SQL literal. `undefined` for SQL that computes its value, such as `now()`. */
export function literalOf(sql: string): string | number | boolean | null | undefined {
  const [literal, text, digits, flag] = LITERAL.exec(sql.trim()) ?? [];
  if (literal === undefined) return undefined;
  if (digits !== undefined) return String(Number(digits)) === digits ? Number(digits) : digits;
  return text?.replaceAll("''", "'") ?? (flag ? flag.toLowerCase() === 'true' : null);
}

/** The name of the column's type in its database. */
export function typeNameOf(column: TableColumn): string {
  return column.entityMetadata.connection.driver.normalizeType(column);
}

/** An entity's table as SQL names it, with its schema or database. */
export function tableNameOf({ tablePath, connection }: EntityMetadata): string {
  return tablePath
    .split('.')
    .map((part) => connection.driver.escape(part))
    .join('.');
}

/** A column as SQL names it. */
export function columnNameOf({ entityMetadata, databaseName }: TableColumn): string {
  return entityMetadata.connection.driver.escape(databaseName);
}

/** The value of a property, from what the driver read. */
export function hydrated(column: TableColumn, raw: unknown): unknown {
  const isTooLong = column.type === Number && typeof raw === 'string' && BEYOND_DOUBLES.test(raw);
  if (isTooLong && !column.transformer) return raw;
  return column.entityMetadata.connection.driver.prepareHydratedValue(raw, column);
}

/** What a record holds for a column. Most columns are plain properties, which TypeORM reads slowly. */
export function columnValueOf(column: TableColumn, record: ObjectLiteral): unknown {
  return isPlainProperty(column) ? record[column.propertyName] : column.getEntityValue(record);
}

/** Whether the column's value is simply a property of the record. */
export function isPlainProperty(column: TableColumn): boolean {
  return !column.embeddedMetadata && !column.referencedColumn;
}

/** Sets a column in a record. A join column without a property of its own is a key of the related object. */
export function setColumnValue(column: TableColumn, record: ObjectLiteral, value: unknown): void {
  const { isVirtual, relationMetadata: relation, referencedColumn } = column;
  if (!isVirtual) return void column.setEntityValue(record, value);
  if (!relation || !referencedColumn) return;
  const related = value === null ? null : ((relation.getEntityValue(record) ?? {}) as ObjectLiteral);
  if (related) setColumnValue(referencedColumn, related, value);
  setRelatedValue(relation, record, related);
}

/** The column that a join column refers to. */
export function referencedBy(joinColumn: TableColumn): TableColumn {
  return joinColumn.referencedColumn as TableColumn;
}

/** What a record holds for a relation. TypeORM alone would miss a lazy one in a record that is no entity. */
export function relatedValueOf(relation: Relation, record: ObjectLiteral): unknown {
  const value: unknown = relation.getEntityValue(record);
  if (value !== undefined || !relation.isLazy) return value;
  return Object.getOwnPropertyDescriptor(record, relation.propertyName)?.value;
}

/** Replaces what a record holds for a relation. TypeORM would merge the value into the object that is there. */
export function setRelatedValue(relation: Relation, record: ObjectLiteral, value: unknown): void {
  let owner = record;
  for (const embedded of relation.embeddedMetadata?.embeddedMetadataTree ?? [])
    owner = (owner[embedded.propertyName] ??= embedded.create() as ObjectLiteral) as ObjectLiteral;
  owner[relation.propertyName] = value;
  if (relation.isLazy) owner[`__${relation.propertyName}__`] = value;
}

/** Whether the column holds text. */
export function isTextColumn(column: TableColumn): boolean {
  return /char|text|clob/.test(typeNameOf(column));
}

/** Whether the column holds whole numbers. */
export function isIntegerColumn(column: TableColumn): boolean {
  return /^(?:tiny|small|medium|big)?int(?:eger|\d)?$/.test(typeNameOf(column)) && !column.isArray;
}

/** Whether the column holds exact decimals. */
export function isDecimalColumn(column: TableColumn): boolean {
  return /^(?:dec|numeric)/.test(typeNameOf(column));
}

/** Whether the column holds shapes, which TypeORM wraps in functions of the database. */
export function isSpatialColumn({ entityMetadata, type }: TableColumn): boolean {
  return entityMetadata.connection.driver.spatialTypes.includes(type);
}

/** The condition that a row is not soft-deleted, if the entity has a delete date. */
export function notDeletedSql({ deleteDateColumn }: EntityMetadata): string | undefined {
  return deleteDateColumn && `${columnNameOf(deleteDateColumn)} IS NULL`;
}

/** The columns that are in any of the lists. Most of the lists are one and the same. */
export function unionOf(lists: readonly (readonly TableColumn[])[]): TableColumn[] {
  return [...new Set([...new Set(lists)].flat())];
}
