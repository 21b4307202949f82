import type { Codec, WrittenCell } from '../../convert/codec';
import { type ColumnType, createCodec } from '../../convert/codecs';
import { Refusal } from '../../convert/refusal';
import { RowError, SchemaError } from '../../errors';
import { settled } from '../build/callbacks';
import { IssueList, type Subject } from '../issue-list';
import { columnsOf, type Plan, type PlannedColumn } from '../plan';
import { layoutOf, type RowLayout } from './row-layout';

const NO_RECORD = new Refusal('invalid', 'a record');
const NO_ARRAY = new Refusal('invalid', 'an array');
const NUMBER_READERS = new Map<ColumnType | undefined, Codec>(
  (['number', 'integer', 'decimal', 'bigint'] as const).map((type) => [type, createCodec(type, {})]),
);

/** Makes the row of each record of one schema. */
export class RowWriter {
  readonly layout: RowLayout;
  private readonly issues: IssueList;
  private readonly anyValue = createCodec('raw', {});

  constructor(private readonly plan: Plan) {
    const columns = columnsOf(plan);
    const joined = columns.find(
      ({ places, isArray, options }) => places.length > 1 && !isArray && !options.write,
    );
    if (joined)
      throw new SchemaError(
        `${joined.label}: a column of several cells needs "array" or "write" to be written`,
      );
    this.layout = layoutOf(columns);
    this.issues = new IssueList(this.layout.header?.map((name) => name ?? ''));
  }

  /** The record's row. Throws a `RowError` at `line` if a value does not fit its column. */
  write(record: unknown, line: number): WrittenCell[] {
    const row = new Array<WrittenCell>(this.layout.width).fill(null);
    this.fill(row, this.plan, record, { line });
    if (!this.issues.isEmpty) throw new RowError(line, row, this.issues.take());
    return row;
  }

  private fill(row: WrittenCell[], plan: Plan, record: unknown, owner: Subject): void {
    if (typeof record !== 'object' || record === null) {
      return this.issues.addRefusal(NO_RECORD, { ...owner, value: record });
    }
    for (const field of plan.fields) {
      const value = field.kind === 'virtual' ? null : (record as Record<string, unknown>)[field.property];
      if (value === null || value === undefined) continue;
      if (field.kind === 'nested') this.fill(row, field.plan, value, { line: owner.line, field });
      if (field.kind === 'column') this.place(row, field, value, owner.line);
    }
  }

  private place(row: WrittenCell[], column: PlannedColumn, value: unknown, line: number): void {
    const indexes = this.layout.indexes.get(column)!;
    const subject = { line, column: indexes[0], field: column, value };
    let cells: (WrittenCell | Refusal)[];
    try {
      cells = this.cellsOf(column, value);
    } catch (cause) {
      return this.issues.addThrown('preprocess', subject, 'write', cause);
    }
    const refusal =
      cells.length > indexes.length
        ? new Refusal('invalid', `a value for ${indexes.length} cell(s)`, `it makes ${cells.length}`)
        : cells.find((cell) => cell instanceof Refusal);
    if (refusal) return this.issues.addRefusal(refusal, subject);
    // Where two columns read one cell, the one that a preprocessor has not reshaped knows it best.
    const isFaithful = column.steps.length === 0 || column.options.write !== undefined;
    cells.forEach((cell, at) => {
      if (cell !== null && (isFaithful || row[indexes[at]] === null)) row[indexes[at]] = cell as WrittenCell;
    });
  }

  private cellsOf(
    { options, codec, isArray, type }: PlannedColumn,
    given: unknown,
  ): (WrittenCell | Refusal)[] {
    const value = options.write ? given : asColumnNumber(given, type);
    const writeAll = (values: unknown[], writer = codec): (WrittenCell | Refusal)[] =>
      values.map((each) => (each === null || each === undefined ? null : writer.write(each)));
    if (options.write) return writeAll([settled(options.write(value))].flat(), this.anyValue);
    const { split } = options;
    if (!isArray && split === undefined) return [codec.write(value)];
    if (!Array.isArray(value)) return [NO_ARRAY];
    const cells = writeAll(value);
    if (split === undefined) return cells;
    const refusal = cells.find((cell) => cell instanceof Refusal);
    if (refusal) return [refusal];
    const parts = (cells as WrittenCell[]).filter((cell) => cell !== null).map(String);
    const isTorn = parts.some((part) => part.includes(split));
    return [isTorn ? new Refusal('invalid', 'elements without the "split" separator') : parts.join(split)];
  }
}

/** Database drivers give `decimal` and `bigint` columns as text or as numbers, whatever the entity declares. */
function asColumnNumber(value: unknown, type: ColumnType | undefined): unknown {
  const reader = NUMBER_READERS.get(type);
  const number = reader && typeof value !== 'object' ? reader.read(value) : value;
  return number instanceof Refusal ? value : number;
}
