import type { ObjectLiteral } from 'typeorm';
import { foldCase } from '../../convert/enum';
import { doubtOf } from '../../doubts';
import { KeyLines } from '../../key-lines';
import { isDate } from '../../type-guards';
import type { RowRefusal } from '../database/refusals';
import { withoutZeros } from '../database/table';
import { columnValueOf, fillsItself, isDecimalColumn, type TableColumn } from '../entity/columns';
import { identityOf, type KeyValues } from '../entity/keys';
import { lookupOf } from '../lookup/stored-names';
import type { FileRow, RowDoubt } from '../rows';
import type { Target } from './strategy';

const NONE: readonly never[] = [];
/** So many keys take 50 MB. A warning is not worth more. */
const MAX_WATCHED_KEYS = 3_000_000;

/** What can be said about a row before the database sees it: whether it is in the scope, and what to warn of. */
export class RowChecks {
  private readonly keyLines = new KeyLines();
  private readonly scaled: readonly { column: TableColumn; places: number }[];
  /** The columns of the key that the rows choose. It is empty for a plain insert, and for children. */
  private readonly keyColumns: readonly TableColumn[];
  private readonly keyOf: (entity: ObjectLiteral, names: readonly unknown[]) => KeyValues;

  constructor(private readonly target: Target) {
    const { table, mapping, options } = target;
    this.scaled = table.columns.flatMap((column) => {
      const places = column.transformer || !mapping.fieldOf(column) ? undefined : table.scaleOf(column);
      return places === undefined ? [] : { column, places };
    });
    const key = options.upsertBy && !mapping.isOfChildren ? mapping.upsertKey : undefined;
    this.keyColumns = key?.columns.filter((column) => !mapping.scope.values.has(column)) ?? [];
    this.keyOf = fileKeyReader(target, this.keyColumns);
  }

  scopeRefusal(entity: ObjectLiteral): RowRefusal | undefined {
    const column = this.target.mapping.scope.conflictIn(entity);
    return column && { fault: { kind: 'outside-scope', params: {} }, columns: [column] };
  }

  /** Rows must come in the order of their lines. A batch that is run again gets the same doubts. */
  doubtsOf({ line }: FileRow, entity: ObjectLiteral, names: readonly unknown[]): readonly RowDoubt[] {
    const ofKey = this.keyColumns.length > 0 ? this.keyDoubt(line, this.keyOf(entity, names)) : undefined;
    let doubts = ofKey ? [ofKey] : NONE;
    for (const { column, places } of this.scaled) {
      const value = columnValueOf(column, entity);
      if (hasMorePlaces(value, places))
        doubts = [
          ...doubts,
          { fault: doubtOf('rounded-value', { text: String(value), places }), columns: [column] },
        ];
    }
    return doubts;
  }

  private keyDoubt(line: number, key: KeyValues): RowDoubt | undefined {
    const { keyLines, keyColumns: columns } = this;
    const { repeatedKeys } = this.target.options;
    const identity = identityOf(key);
    if (identity === undefined) {
      const blank = columns.find(
        (column, at) => (key[at] ?? null) === null && column.isNullable && !fillsItself(column),
      );
      return blank && { fault: doubtOf('blank-key', {}), columns: [blank] };
    }
    if (repeatedKeys === 'last') return undefined;
    const isFull = repeatedKeys === undefined && keyLines.size >= MAX_WATCHED_KEYS;
    const firstLine = (isFull ? keyLines.get(identity) : keyLines.add(identity, line)) ?? line;
    return firstLine === line ? undefined : { fault: doubtOf('repeated-key', { firstLine }), columns };
  }
}

/** Makes the function that gives a row's key in a form that equal keys share, before any related row is created. */
export function fileKeyReader(
  { table, mapping }: Target,
  columns: readonly TableColumn[],
): (entity: ObjectLiteral, names: readonly unknown[]) => KeyValues {
  const readers = columns.map((column) => {
    const lookup = lookupOf(mapping, column);
    const at = lookup ? mapping.lookups.indexOf(lookup) : -1;
    const fold = lookup?.ignoreCase ? foldCase : table.folderOf(column);
    const isDecimal = isDecimalColumn(column);
    return (entity: ObjectLiteral, names: readonly unknown[]): unknown => {
      const value = at < 0 ? columnValueOf(column, entity) : names[at];
      if (typeof value !== 'string') return isDate(value) ? value.getTime() : value;
      return isDecimal ? withoutZeros(value) : (fold?.(value) ?? value);
    };
  });
  return (entity, names) => readers.map((read) => read(entity, names));
}

function hasMorePlaces(value: unknown, places: number): boolean {
  if (typeof value === 'string') {
    const point = value.indexOf('.');
    return point >= 0 && value.length > point + 1 + places && /[1-9]/.test(value.slice(point + 1 + places));
  }
  if (typeof value !== 'number' || !Number.isFinite(value)) return false;
  const rounded = Math.round(value * 10 ** places) / 10 ** places;
  // What a sum of doubles leaves beyond 15 digits is noise.
  return rounded !== value && rounded.toPrecision(15) !== value.toPrecision(15);
}
