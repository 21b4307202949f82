import { Refusal } from '../convert/refusal';
import { RowError, SchemaError } from '../errors';
import { childrenOf, parentOf, type Plan, type PlannedColumn, type PlannedNested } from '../plan/plan';
import { settled } from '../record/callbacks';
import { IssueList, type Subject } from '../record/issue-list';
import type { RowLayout } from './row-layout';
import { asColumnNumber, columnWriter, writeRaw } from './value-writers';
import { originalOf, type WrittenCell } from './writable-cells';

const NO_RECORD = new Refusal('wrong-type', 'record');
const NO_ARRAY = new Refusal('wrong-type', 'array');
const HOLDS_SEPARATOR = new Refusal('element-holds-separator', 'splittable-elements');

/** Gives the cell of one value that is not `null`. */
export type CellWriter<Cell> = (value: unknown) => Cell | Refusal;

/** A row of what a `CellWriter` gives, of empty cells, and of the text of split columns. */
export type WrittenRow<Cell> = (Cell | WrittenCell)[];

interface PlacedColumn<Cell> {
  readonly kind: 'column';
  readonly field: PlannedColumn;
  readonly indexes: readonly number[];
  readonly writeCell: CellWriter<Cell>;
  /** Whether one value simply makes one cell. */
  readonly isPlain: boolean;
}

type PlacedField<Cell> =
  PlacedColumn<Cell> | { kind: 'nested'; field: PlannedNested; fields: PlacedField<Cell>[] };

/** Makes the row of each record of one schema. */
export class RecordWriter<Cell> {
  private readonly fields: PlacedField<Cell>[];
  private readonly children: { field: PlannedNested; fields: PlacedField<Cell>[] } | undefined;
  private readonly emptyRow: null[];
  private readonly issues: IssueList;

  /** A column that is split or has `write` makes its cells without the writer from `writerOf`. */
  constructor(
    plan: Plan,
    readonly layout: RowLayout,
    writerOf: (column: PlannedColumn) => CellWriter<Cell>,
  ) {
    const placed = ({ fields }: Plan): PlacedField<Cell>[] =>
      fields.flatMap((field): PlacedField<Cell>[] => {
        if (field.kind === 'virtual') return [];
        if (field.kind === 'nested') return [{ kind: 'nested', field, fields: placed(field.plan) }];
        return [placeColumn(field, layout.indexes.get(field)!, writerOf)];
      });
    const children = childrenOf(plan);
    this.fields = placed(parentOf(plan));
    this.children = children && { field: children, fields: placed(children.plan) };
    this.emptyRow = Array.from({ length: layout.width }, () => null);
    this.issues = new IssueList(layout.header?.map((name) => name ?? ''));
  }

  /** The record's row. Throws a `RowError` at `line` if a value does not fit its column. */
  write(record: unknown, line: number): WrittenRow<Cell> {
    const row: WrittenRow<Cell> = this.emptyRow.slice();
    this.fill(row, this.fields, record, { line });
    return this.checked(row, line);
  }

  /** A row for each child of a record, from `line` on, with the cells of the record's own row. `undefined` if it has none. */
  writeChildren(record: object, own: WrittenRow<Cell>, line: number): WrittenRow<Cell>[] | undefined {
    if (!this.children) return undefined;
    const { field, fields } = this.children;
    const value = (record as Record<string, unknown>)[field.property];
    // Without a key, its rows would be read as those of the record above.
    const keys = this.fields.filter(
      (each) => each.kind === 'column' && field.by?.includes(each.field.path),
    ) as PlacedColumn<Cell>[];
    if (keys.length > 0 && keys.every(({ indexes }) => indexes.every((index) => (own[index] ?? '') === ''))) {
      this.issues.addRequired({ line, field: keys[0].field });
      this.checked(own, line);
    }
    // A relation that was not loaded would be written as none, and importing that would delete it.
    if (!Array.isArray(value) && value !== null) {
      this.issues.addRefusal(NO_ARRAY, { line, field, value });
      this.checked(own, line);
    }
    if (!Array.isArray(value) || value.length === 0) return undefined;
    return value.map((child, at) => {
      const row = own.slice();
      this.fill(row, fields, child, { line: line + at, field });
      return this.checked(row, line + at);
    });
  }

  private checked(row: WrittenRow<Cell>, line: number): WrittenRow<Cell> {
    if (!this.issues.isEmpty) throw new RowError(line, row.map(originalOf), this.issues.take());
    return row;
  }

  private fill(
    row: WrittenRow<Cell>,
    fields: readonly PlacedField<Cell>[],
    record: unknown,
    owner: Subject,
  ): void {
    if (typeof record !== 'object' || record === null) {
      return this.issues.addRefusal(NO_RECORD, { ...owner, value: record });
    }
    const { line } = owner;
    for (const placed of fields) {
      const value = (record as Record<string, unknown>)[placed.field.property];
      if (value === null || value === undefined) continue;
      if (placed.kind === 'nested') this.fill(row, placed.fields, value, { line, field: placed.field });
      else if (placed.isPlain) this.placeOne(row, placed, value, line);
      else this.place(row, placed, value, line);
    }
  }

  private placeOne(row: WrittenRow<Cell>, column: PlacedColumn<Cell>, value: unknown, line: number): void {
    const { field, indexes, writeCell } = column;
    const cell = writeCell(asColumnNumber(value, field.type));
    if (cell instanceof Refusal) this.issues.addRefusal(cell, { line, column: indexes[0], field, value });
    else row[indexes[0]] = cell;
  }

  private place(row: WrittenRow<Cell>, column: PlacedColumn<Cell>, value: unknown, line: number): void {
    const { field, indexes } = column;
    const subject = { line, column: indexes[0], field, value };
    let cells: (WrittenRow<Cell>[number] | Refusal)[];
    try {
      cells = cellsOf(column, value);
    } catch (cause) {
      return this.issues.addThrown('write', subject, cause);
    }
    const refusal =
      cells.length > indexes.length
        ? new Refusal('too-many-written-cells', { cellCount: indexes.length }, { count: cells.length })
        : cells.find((cell) => cell instanceof Refusal);
    if (refusal) return this.issues.addRefusal(refusal, subject);
    // Where two columns read one cell, the column without a preprocessor has the better value for it.
    const winsSharedCell = field.steps.length === 0 || field.options.write !== undefined;
    cells.forEach((cell, at) => {
      if (cell !== null && (winsSharedCell || row[indexes[at]] === null)) row[indexes[at]] = cell as Cell;
    });
  }
}

function placeColumn<Cell>(
  field: PlannedColumn,
  indexes: readonly number[],
  writerOf: (column: PlannedColumn) => CellWriter<Cell>,
): PlacedColumn<Cell> {
  const { options, isArray, steps, label } = field;
  if (indexes.length > 1 && !isArray && !options.write) {
    throw new SchemaError(`${label}: a column of several cells needs "array" or "write" to be written`);
  }
  const isPlain = !isArray && options.split === undefined && !options.write && steps.length === 0;
  return { kind: 'column', field, indexes, writeCell: writerOf(field), isPlain };
}

function cellsOf<Cell>(
  { field, writeCell }: PlacedColumn<Cell>,
  given: unknown,
): (WrittenRow<Cell>[number] | Refusal)[] {
  const { options, isArray, type } = field;
  if (options.write) return writeEach([settled(options.write(given))].flat(), writeRaw);
  const value = asColumnNumber(given, type);
  const { split } = options;
  if (!isArray && split === undefined) return [writeCell(value)];
  if (!Array.isArray(value)) return [NO_ARRAY];
  if (split === undefined) return writeEach(value, writeCell);
  const cells = writeEach(value, columnWriter(field));
  const refusal = cells.find((cell) => cell instanceof Refusal);
  if (refusal) return [refusal];
  const parts = (cells as WrittenCell[]).filter((cell) => cell !== null).map(String);
  const holdsSeparator = parts.some((part) => part.includes(split));
  return [holdsSeparator ? HOLDS_SEPARATOR : parts.join(split)];
}

function writeEach<Cell>(values: unknown[], write: CellWriter<Cell>): (Cell | null | Refusal)[] {
  return values.map((each) => (each === null || each === undefined ? null : write(each)));
}
