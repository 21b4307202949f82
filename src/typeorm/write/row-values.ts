// Makes of a record what TypeORM and the driver need in order to store what the file meant.

import { randomUUID } from 'node:crypto';
import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import { booleanCodec } from '../../convert/booleans';
import { createCodec } from '../../convert/codecs';
import { Refusal } from '../../convert/refusal';
import { isDate } from '../../type-guards';
import { type RowRefusal, thrownRefusal } from '../database/refusals';
import type { ValueCheck } from '../database/table';
import { columnValueOf, fillsItself, isPlainProperty, type TableColumn } from '../entity/columns';
import type { SchemaField } from '../entity/mapping';
import type { Target } from './strategy';

const BOOLEAN_TYPES: unknown[] = [Boolean, 'boolean', 'bool'];

/** What is done to a column's value in each record. */
interface Fitting {
  readonly column: TableColumn;
  readonly takesDefault: boolean;
  readonly convert: ((value: unknown) => unknown) | undefined;
}

/** How a column's value gets to the driver. */
interface Encoding {
  readonly column: TableColumn;
  readonly read: (entity: ObjectLiteral) => unknown;
  readonly check: ValueCheck;
}

/** Fits records to a table, and gives their values as its driver takes them. */
export class RowValues {
  private readonly fittings: Fitting[];
  private readonly encodings: Encoding[];

  constructor(private readonly target: Target) {
    const { table, mapping, options } = target;
    this.fittings = table.columns
      .map((column) => ({
        column,
        takesDefault: !column.isNullable && fillsItself(column),
        convert:
          column.type === 'date'
            ? dayKeeper(column, mapping.fieldOf(column), options.timeZone)
            : booleanReader(column),
      }))
      .filter(({ takesDefault, convert }) => takesDefault || convert);
    this.encodings = table.columns.map((column) => ({
      column,
      read: this.readerOf(column),
      check: table.checkerOf(column),
    }));
  }

  /** The record itself or, since TypeORM runs listeners only on instances of the entity's class, a copy. */
  asEntity(record: ObjectLiteral): ObjectLiteral {
    const { metadata, listeners } = this.target.mapping;
    const { target, connection, embeddeds } = metadata;
    if (listeners === 'none' || typeof target !== 'function' || record instanceof target) return record;
    const entity = connection.manager.create<ObjectLiteral, ObjectLiteral>(target, record);
    for (const [property, value] of Object.entries<unknown>(record)) {
      if (value !== undefined && !embeddeds.some((each) => each.propertyName === property))
        entity[property] = value;
    }
    return entity;
  }

  /** Changes an entity's blanks, days and booleans, whichever way it is then written. */
  fit(entity: ObjectLiteral): RowRefusal | undefined {
    for (const { column, takesDefault, convert } of this.fittings) {
      const value = columnValueOf(column, entity);
      if (value === undefined) continue;
      const fitted = value === null ? (takesDefault ? undefined : null) : convert ? convert(value) : value;
      if (fitted instanceof Refusal)
        return { fault: { kind: 'unstorable-boolean', params: {} }, columns: [column] };
      if (fitted !== value) assign(entity, column, fitted);
    }
    return undefined;
  }

  /** What TypeORM's own insert would send for each column of the table, or why that cannot be stored. */
  encode(entity: ObjectLiteral): unknown[] | RowRefusal {
    const { encodings } = this;
    const values = new Array<unknown>(encodings.length);
    for (let position = 0; position < encodings.length; position++) {
      const { column, read, check } = encodings[position];
      try {
        const value = (values[position] = read(entity));
        const fault =
          value === undefined || value === null || typeof value === 'function' ? undefined : check(value);
        if (fault) return { fault, columns: [column] };
      } catch (cause) {
        return thrownRefusal(column.transformer ? 'transformer' : 'conversion', cause, column);
      }
    }
    return values;
  }

  private readerOf(column: TableColumn): Encoding['read'] {
    const { table, mapping, strategy } = this.target;
    const { connection, discriminatorValue } = mapping.metadata;
    if (column.isDiscriminator) return () => discriminatorValue;
    if (!column.isInsert && !strategy.upsertKey) return () => undefined;

    const convert = table.converterOf(column);
    // A transformer could turn the blank that asks for the default into a value.
    const keepsBlank =
      !column.transformer ||
      !column.isInsert ||
      (fillsItself(column) && mapping.fieldOf(column) !== undefined);
    const needsUuid =
      column.isGenerated &&
      column.generationStrategy === 'uuid' &&
      !connection.driver.isUUIDGenerationSupported();
    const property = isPlainProperty(column) ? column.propertyName : undefined;
    return (entity) => {
      const held: unknown = property === undefined ? columnValueOf(column, entity) : entity[property];
      const value = typeof held === 'function' || (held === undefined && keepsBlank) ? held : convert(held);
      if (value !== undefined) return value;
      return column.isVersion ? 1 : needsUuid ? randomUUID() : undefined;
    };
  }
}

/** Makes the function that undoes what TypeORM, listeners and `beforeBatch` do to records and to the objects in them. */
export function restorerOf({ propertiesMap }: EntityMetadata, records: readonly ObjectLiteral[]): () => void {
  const copies = new Map<ObjectLiteral, ObjectLiteral>();
  const remember = (value: unknown, isRecord: boolean): void => {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || copies.has(value)) return;
    const copy: ObjectLiteral = { ...value };
    copies.set(value, copy);
    // What else a record holds is the caller's own, and may be large.
    for (const property in copy) if (!isRecord || property in propertiesMap) remember(copy[property], false);
  };
  for (const record of records) remember(record, true);
  return () => {
    for (const [object, copy] of copies) {
      if (Array.isArray(object)) Reflect.set(object, 'length', Object.keys(copy).length);
      for (const property of Object.keys(object))
        if (!(property in copy)) Reflect.deleteProperty(object, property);
      for (const [property, value] of Object.entries<unknown>(copy)) Reflect.set(object, property, value);
    }
  };
}

/** TypeORM stores everything but `true` as false, `'true'` and 1 included. */
function booleanReader({ type, transformer, isArray }: TableColumn): Fitting['convert'] {
  if (!BOOLEAN_TYPES.includes(type) || transformer || isArray) return undefined;
  const codec = booleanCodec({});
  return (value) => (typeof value === 'boolean' || typeof value === 'function' ? value : codec.read(value));
}

function assign(record: ObjectLiteral, column: TableColumn, value: unknown): void {
  const { isVirtual, relationMetadata, propertyName } = column;
  if (isVirtual && relationMetadata) {
    if (value === undefined) relationMetadata.setEntityValue(record, undefined);
  } else if (column.embeddedMetadata) {
    column.setEntityValue(record, value);
  } else if (!Reflect.set(record, propertyName, value)) {
    // A virtual can be a getter alone.
    Object.defineProperty(record, propertyName, { value, configurable: true });
  }
}

/**
 * TypeORM stores a `Date`'s local day in a `date` column, so UTC midnight lands a day early in New York. This
 * makes the function that moves a `Date` to where TypeORM sees the day that it has in the field's time zone.
 * It stays a `Date` for the sake of listeners and transformers.
 */
function dayKeeper(
  column: TableColumn,
  field: SchemaField | undefined,
  runTimeZone: string | undefined,
): (value: unknown) => unknown {
  const isSourced = field?.kind === 'column';
  const days = createCodec('isoDate', { timeZone: (isSourced && field.options.timeZone) || runTimeZone });
  const isCallersOwn = !isSourced || field.steps.length > 0;

  return function keepDay(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(keepDay);
    if (!isDate(value)) return value;
    // `new Date(2024, 2, 15)` means that day wherever it runs.
    const isLocalDay = isCallersOwn && value.getTime() === new Date(value).setHours(0, 0, 0, 0);
    const day = isLocalDay ? localDayOf(value) : days.read(value);
    if (typeof day !== 'string') return value;
    const utcMidnight = new Date(`${day}T00:00:00Z`);
    if (column.utc || localDayOf(utcMidnight) === day) return utcMidnight;
    const localMidnight = new Date(`${day}T00:00:00`);
    // A zone that crossed the date line skipped a day.
    return localDayOf(localMidnight) === day ? localMidnight : day;
  };
}

function localDayOf(date: Date): string {
  const padded = (number: number, length: number): string => String(number).padStart(length, '0');
  return `${padded(date.getFullYear(), 4)}-${padded(date.getMonth() + 1, 2)}-${padded(date.getDate(), 2)}`;
}
