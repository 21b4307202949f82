import { Refusal } from '../convert/refusal';
import { RowError, SchemaError } from '../errors';
import { didYouMean } from '../nearest-name';
import {
  childrenOf,
  columnsOf,
  parentOf,
  type Plan,
  type PlannedColumn,
  type PlannedNested,
  type WantedHeader,
  withColumns,
} from '../plan/plan';
import { shown } from '../printable';
import { settled } from '../record/callbacks';
import { IssueList, type Subject } from '../record/issue-list';
import { AnyOf, type HeaderName, Nth } from '../schema/sources';
import { looseName } from '../table/header-row';
import { asColumnNumber, columnWriter, writeRaw } from './value-writers';
import { originalOf, type WrittenCell } from './writable-cells';

const NO_RECORD = new Refusal('wrong-type', 'record');
const NO_ARRAY = new Refusal('wrong-type', 'array');
const HOLDS_SEPARATOR = new Refusal('element-holds-separator', 'splittable-elements');

/** Where `toRows` puts each cell. */
export interface RowLayout {
  readonly width: number;
  /** `undefined` if no column is named. */
  readonly header: (string | null)[] | undefined;
  /** The index of each of a column's cells. */
  readonly indexes: ReadonlyMap<PlannedColumn, number[]>;
}

/** Keeps each position, gives named cells the free places in declared order, and ends with the negative ones. */
export function rowLayoutOf(columns: readonly PlannedColumn[]): RowLayout {
  const positions = new Set(
    columns.flatMap(({ places }) => places.filter((place) => typeof place === 'number')),
  );
  const names = new Map<number, string>();
  const occurrences = new Map<string, number[]>();
  let free = 0;

  function placeNamed(wanted: WantedHeader, column: PlannedColumn): number {
    const name = wanted.prefix + spelling(wanted, column);
    // Two spellings of a name are two headers, unless `nth` counts them together.
    const key = wanted.source instanceof Nth ? looseName(name) : name;
    const taken = occurrences.get(key) ?? [];
    occurrences.set(key, taken);
    const occurrence = wanted.source instanceof Nth ? wanted.source.occurrence : 1;
    while (taken.length < occurrence) {
      while (positions.has(free)) free++;
      names.set(free, name);
      taken.push(free++);
    }
    return taken[occurrence - 1];
  }

  const places = columns.map((column) =>
    column.places.map((place) => (typeof place === 'number' ? place : placeNamed(place, column))),
  );
  const all = places.flat();
  const width =
    all.reduce((most, place) => Math.max(most, place + 1), 0) - all.reduce((a, b) => Math.min(a, b), 0);
  return {
    width,
    header:
      names.size > 0 ? Array.from({ length: width }, (_, index) => names.get(index) ?? null) : undefined,
    indexes: new Map(
      columns.map((column, at) => [column, places[at].map((each) => (each < 0 ? width + each : each))]),
    ),
  };
}

/** The columns to write: properties in their order, or a header for each. */
export type ChosenColumns = readonly string[] | Readonly<Record<string, string>>;

/** The plan with only the chosen columns, and their layout. A nested model stands for all of its columns. */
export function chooseColumns(
  owner: string,
  plan: Plan,
  chosen: ChosenColumns,
): { plan: Plan; layout: RowLayout } {
  const all = columnsOf(plan);
  const entries = Array.isArray(chosen) ? chosen.map((path: string) => [path]) : Object.entries(chosen);
  const cells = entries.flatMap(([path, name]: string[]) => {
    const columns = all.filter((column) => column.path === path || column.path.startsWith(`${path}.`));
    if (columns.length === 0)
      throw new SchemaError(
        `${owner}: "columns" names ${shown(path)}, which is not a column${didYouMean(
          path,
          all.map((each) => each.path),
        )}`,
      );
    const own = columns.flatMap((column) =>
      column.places.map((place) => ({
        column,
        name: name ?? (typeof place === 'number' ? null : place.prefix + spelling(place, column)),
      })),
    );
    if (name !== undefined && own.length > 1)
      throw new SchemaError(`${owner}: ${shown(path)} has several cells, so one header cannot name it`);
    return own;
  });
  const indexes = new Map<PlannedColumn, number[]>();
  cells.forEach(({ column }, index) => indexes.set(column, [...(indexes.get(column) ?? []), index]));
  const twice = all.find((column) => (indexes.get(column)?.length ?? 0) > column.places.length);
  if (twice) throw new SchemaError(`${owner}: "columns" names ${shown(twice.path)} twice`);
  const header = cells.some(({ name }) => name !== null) ? cells.map(({ name }) => name) : undefined;
  return {
    plan: withColumns(plan, (column) => indexes.has(column)),
    layout: { width: cells.length, header, indexes },
  };
}

/** The first name of a source; for a pattern, the property's name or the pattern's own text if that matches. */
function spelling({ source }: WantedHeader, { property, label }: PlannedColumn): string {
  const names: readonly HeaderName[] =
    source instanceof AnyOf ? source.names : [source instanceof Nth ? source.name : source];
  const written =
    names.find((name) => typeof name === 'string') ??
    names
      .flatMap((pattern) => {
        const ownText = (pattern as RegExp).source.replace(/^\^|\$$/g, '');
        return [property, ownText].filter((text) => text.search(pattern) >= 0);
      })
      .at(0);
  if (written !== undefined) return written;
  throw new SchemaError(
    `${label}: a RegExp gives no header to write; use anyOf('Name', ${String(names[0])})`,
  );
}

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
