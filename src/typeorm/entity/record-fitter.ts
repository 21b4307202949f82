import type { ObjectLiteral } from 'typeorm';
import { booleanCodec } from '../../convert/booleans';
import { Refusal } from '../../convert/refusal';
import { expectedText } from '../../messages/cells';
import type { ImportOptions } from '../import-options';
import type { PendingRow } from '../pending-row';
import { checkRelations } from './check-relations';
import { dayKeeper } from './day-keeper';
import type { EntityMapping } from './entity-mapping';
import { fillsItself, insertedColumnsOf, isOwnProperty, type TableColumn } from './table-column';

const BOOLEAN_TYPES: unknown[] = [Boolean, 'boolean', 'bool'];

interface Fitting {
  readonly column: TableColumn;
  readonly takesDefault: boolean;
  readonly convert: ((value: unknown) => unknown) | undefined;
}

/** Changes a record so that TypeORM stores what the file meant, whichever way it is then written. */
export class RecordFitter {
  private readonly fittings: Fitting[];

  constructor(
    private readonly mapping: EntityMapping,
    options: ImportOptions,
  ) {
    this.fittings = insertedColumnsOf(mapping.metadata)
      .map((column) => ({
        column,
        takesDefault: !column.isNullable && fillsItself(column),
        convert:
          column.type === 'date'
            ? dayKeeper(column, mapping.fieldOf(column), options.timeZone)
            : booleanReader(column),
      }))
      .filter(({ takesDefault, convert }) => takesDefault || convert);
  }

  /** Fits the row's record, or sets its fault. */
  fit(row: PendingRow): void {
    const { hooks } = this.mapping;
    checkRelations(this.mapping, row.record);
    if (hooks.hasBeforeInsert || hooks.hasOthers) row.record = this.asEntity(row.record);
    const { record } = row;
    for (const { column, takesDefault, convert } of this.fittings) {
      const value: unknown = isOwnProperty(column)
        ? record[column.propertyName]
        : column.getEntityValue(record);
      if (value === undefined) continue;
      const fitted = value === null ? (takesDefault ? undefined : null) : convert ? convert(value) : value;
      if (fitted instanceof Refusal) {
        row.fault ??= {
          code: 'database',
          complaint: `the column takes ${expectedText(fitted.expected)}`,
          column,
        };
      } else if (fitted !== value) {
        assign(record, column, fitted);
      }
    }
  }

  /** TypeORM runs listeners only on instances of the entity's class. */
  private asEntity(record: ObjectLiteral): ObjectLiteral {
    const { target, connection, embeddeds } = this.mapping.metadata;
    if (typeof target !== 'function' || record instanceof target) return record;
    const entity = connection.manager.create<ObjectLiteral, ObjectLiteral>(target, record);
    for (const [property, value] of Object.entries<unknown>(record)) {
      if (value !== undefined && !embeddeds.some((each) => each.propertyName === property))
        entity[property] = value;
    }
    return entity;
  }
}

/** TypeORM stores everything but `true` as false, `'true'` and 1 included. */
function booleanReader({ type, transformer, isArray }: TableColumn): Fitting['convert'] {
  if (!BOOLEAN_TYPES.includes(type) || transformer || isArray) return undefined;
  return (value) =>
    typeof value === 'boolean' || typeof value === 'function' ? value : booleanCodec({}).read(value);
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
