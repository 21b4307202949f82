import { randomUUID } from 'node:crypto';
import type { ObjectLiteral } from 'typeorm';
import { isDate } from '../../type-guards';
import { type Family, familyOf } from '../database/family';
import { thrownFault } from '../database/thrown-fault';
import type { PendingRow } from '../pending-row';
import type { EntityMapping } from './entity-mapping';
import { fillsItself, insertedColumnsOf, isOwnProperty, type TableColumn } from './table-column';
import { valueCheck } from './value-check';

/** Types whose values every tested driver passes on as they are. */
const UNCONVERTED: unknown[] = [
  String,
  'varchar',
  'text',
  'int',
  'integer',
  'float',
  'double precision',
  'real',
];

/**
 * Sets the `values` of each row to what TypeORM's own insert would send, or sets its fault.
 * It goes column by column, so that each question about a column is asked once.
 */
export function setStoredValues(mapping: EntityMapping, rows: readonly PendingRow[]): void {
  const columns = insertedColumnsOf(mapping.metadata);
  const family = familyOf(mapping.metadata.connection);
  for (const row of rows) row.values = new Array<unknown>(columns.length);
  columns.forEach((column, index) => {
    const read = valueReader(mapping, column, family);
    const check = valueCheck(column, family);
    // Most cells are text or numbers that PostgreSQL takes as they are, and checks itself.
    const isPassedOn =
      family === 'postgres' && isOwnProperty(column) && !isConverted(column) && !column.isDiscriminator;
    const { propertyName } = column;
    for (const row of rows) {
      try {
        const plain: unknown = isPassedOn ? row.record[propertyName] : undefined;
        if (typeof plain === 'string' || typeof plain === 'number') {
          row.values[index] = plain;
          continue;
        }
        const value = (row.values[index] = read(row.record));
        const complaint = value === undefined || value === null ? undefined : check(value);
        if (complaint !== undefined) row.fault ??= { code: 'database', complaint, column };
      } catch (cause) {
        row.fault ??= thrownFault(
          column.transformer ? 'the transformer' : 'storing the value',
          cause,
          column,
        );
      }
    }
  });
}

function isConverted({ transformer, type }: TableColumn): boolean {
  return transformer !== undefined || !UNCONVERTED.includes(type);
}

/** What the driver gets for some columns of a record, by position. Unlike `setStoredValues`, it checks nothing. */
export function valuesOf(
  mapping: EntityMapping,
  record: ObjectLiteral,
  columns: readonly TableColumn[],
): unknown[] {
  const values = new Array<unknown>(mapping.columns.length).fill(undefined);
  for (const column of columns)
    values[mapping.positionOf(column)] = storedValueOf(column, column.getEntityValue(record));
  return values;
}

/** What the driver gets for one value of a property. */
export function storedValueOf(column: TableColumn, value: unknown): unknown {
  if (value === undefined || typeof value === 'function') return value;
  const { connection } = column.entityMetadata;
  const family = familyOf(connection);
  // The driver would cut off the fraction, and so find or write another number.
  const isFraction =
    family === 'mysql' && column.type === Number && !column.transformer && Number(value) % 1 !== 0;
  const stored: unknown = isFraction ? value : connection.driver.preparePersistentValue(value, column);
  if (family === 'sqlite') return forSqlite(stored, isTextColumn(column));
  // MySQL compares text with a number as a number, so that 0 would find 'abc'.
  return family === 'mysql' && typeof stored === 'number' && isTextColumn(column) ? String(stored) : stored;
}

function isTextColumn(column: TableColumn): boolean {
  return /char|text|clob/.test(column.entityMetadata.connection.driver.normalizeType(column));
}

function valueReader(
  mapping: EntityMapping,
  column: TableColumn,
  family: Family,
): (record: ObjectLiteral) => unknown {
  const { connection, discriminatorValue } = mapping.metadata;
  const { driver } = connection;
  const { propertyName, transformer } = column;
  if (column.isDiscriminator) return () => discriminatorValue;

  const isOwn = isOwnProperty(column);
  const converts = isConverted(column);
  // A transformer could turn the blank that asks for the default into a value.
  const keepsBlank = !transformer || (fillsItself(column) && mapping.fieldOf(column) !== undefined);
  const needsUuid =
    column.isGenerated && column.generationStrategy === 'uuid' && !driver.isUUIDGenerationSupported();
  const isText = isTextColumn(column);

  return (record) => {
    let value: unknown = isOwn ? record[propertyName] : column.getEntityValue(record);
    if (converts && typeof value !== 'function' && !(value === undefined && keepsBlank)) {
      // The driver would cut off the fraction before `valueCheck` could see it.
      const isFraction =
        family === 'mysql' && column.type === Number && !transformer && Number(value) % 1 !== 0;
      if (!isFraction) value = driver.preparePersistentValue(value, column);
    }
    if (value === undefined) return column.isVersion ? 1 : needsUuid ? randomUUID() : undefined;
    return family === 'sqlite' && typeof value !== 'string' ? forSqlite(value, isText) : value;
  };
}

/** What TypeORM does to SQLite's parameters. It spells numbers out, so a large one in text gains no `.0`. */
function forSqlite(value: unknown, isText: boolean): unknown {
  if (typeof value === 'number') return isText ? String(value) : value;
  if (typeof value === 'boolean') return isText ? String(Number(value)) : Number(value);
  const isValidDate = isDate(value) && !Number.isNaN(value.getTime());
  return isValidDate ? value.toISOString().replace('T', ' ').replace('Z', '') : value;
}
