import { checkOptions, is, type OptionRule } from '../check-options';
import { NOTATION_RULES } from '../convert/notation';
import { SchemaError } from '../errors';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, type Plan, restOf } from '../plan/plan';
import { planOf } from '../plan/plan-of';
import { checkRows } from '../rows/source';
import type { SchemaLike } from '../schema/record-types';
import { resolveSchema } from '../schema/resolve-schema';
import { AsyncSequence } from '../sequence/async-sequence';
import { claimOneShot, discardOneShot, isAsyncIterable, iterableRun } from '../sequence/iterables';
import { type END, isItem, type Run, type WAIT } from '../sequence/run';
import { Sequence } from '../sequence/sequence';
import { Stage } from '../sequence/stages';
import { RecordWriter, type WrittenRow } from './record-writer';
import { chooseColumns, type ChosenColumns, type RowLayout, rowLayoutOf } from './row-layout';
import { columnWriter } from './value-writers';
import type { WrittenCell } from './writable-cells';
import { SheetPlan } from './xlsx/sheet-plan';
import { openSheetRows, type SheetRowSource } from './xlsx/sheet-values';

/** The options of `toRows`: the defaults for every column, as in `conform`, and the columns to write. */
export interface ToRowsOptions extends Pick<ConformOptions, 'locale' | 'timeZone' | 'twoDigitYears'> {
  /** `['day', 'sku']` chooses and orders the columns, and `{ day: 'Tag', sku: 'Artikel' }` renames them too. */
  columns?: readonly string[] | Readonly<Record<string, string>>;
}

/** What `columns` must be. */
export const COLUMNS_RULE: OptionRule = [
  'an array of one or more properties, or an object with a header for each, none blank or repeated',
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    Object.keys(value).length > 0 &&
    is.texts[1](Object.values(value)) &&
    new Set(['', ...(Object.values(value) as string[]).map((name) => name.trim())]).size ===
      Object.keys(value).length + 1,
];

/**
 * The lazy inverse of `conform`: a header row if columns are named, then a row for each record or child, in the columns'
 * `format`, `locale` and `timeZone`. Virtuals are left out. A value that does not fit its column is a `RowError`.
 * Given straight to `writeRows`, they make an xlsx sheet with true numbers and dates, or with no records a template.
 *
 * @example
 * await writeRows('transmitters.csv', toRows(Transmitter, await repository.find()));
 */
export function toRows<Item extends object>(
  schema: SchemaLike<Item>,
  records: Iterable<Partial<Item>>,
  options?: ToRowsOptions,
): Sequence<WrittenCell[]>;
export function toRows<Item extends object>(
  schema: SchemaLike<Item>,
  records: AsyncIterable<Partial<Item>>,
  options?: ToRowsOptions,
): AsyncSequence<WrittenCell[]>;
export function toRows(
  schema: SchemaLike,
  records: Iterable<object> | AsyncIterable<object>,
  options: ToRowsOptions = {},
): Sequence<WrittenCell[]> | AsyncSequence<WrittenCell[]> {
  const blueprint = resolveSchema('toRows', schema);
  checkRows('toRows', records);
  checkToRowsOptions(options);
  const { plan, layout } = layOut('toRows', planOf(blueprint, options), options.columns);
  return writtenRows(plan, layout, records);
}

/** The plan of what is written, and where each of its cells goes. */
export function layOut(
  owner: string,
  plan: Plan,
  columns: ChosenColumns | undefined,
): { plan: Plan; layout: RowLayout } {
  if (columns) return chooseColumns(owner, plan, columns);
  const rest = restOf(plan);
  if (rest) {
    throw new SchemaError(
      `${rest.label}: ${owner} cannot write a rest property, whose headers are known only after the last record; ` +
        'use a schema without it',
    );
  }
  return { plan, layout: rowLayoutOf(columnsOf(plan)) };
}

/** Makes the records of a source whose items are something else, such as pages. */
type RecordsOf = (source: Run<object>) => Run<object>;

/** The rows of records, which can also give a workbook their typed cells. */
export function writtenRows(
  plan: Plan,
  layout: RowLayout,
  source: Iterable<object> | AsyncIterable<object>,
  recordsOf: RecordsOf = (run) => run,
): Sequence<WrittenCell[]> | AsyncSequence<WrittenCell[]> {
  const rows = rowsOf(source, recordsOf, new RecordWriter(plan, layout, columnWriter));
  const openAsSheet: SheetRowSource[typeof openSheetRows] = () => {
    const sheet = new SheetPlan(layout);
    const writer = new RecordWriter(plan, layout, (column) => sheet.writerOf(column));
    return { layout: sheet.layout(), rows: rowsOf(source, recordsOf, writer) };
  };
  return Object.defineProperty(rows, openSheetRows, { value: openAsSheet });
}

function checkToRowsOptions(options: ToRowsOptions): void {
  if (options?.locale === 'auto') {
    throw new SchemaError(
      `toRows: locale 'auto' is for reading, where cells show their notation; give one such as "de-DE", or none`,
    );
  }
  checkOptions('toRows', options, {
    columns: COLUMNS_RULE,
    locale: NOTATION_RULES.locale,
    timeZone: NOTATION_RULES.timeZone,
    twoDigitYears: NOTATION_RULES.twoDigitYears,
  });
}

function rowsOf<Cell>(
  records: Iterable<object> | AsyncIterable<object>,
  recordsOf: RecordsOf,
  writer: RecordWriter<Cell>,
): Sequence<WrittenRow<Cell>> | AsyncSequence<WrittenRow<Cell>> {
  const open = (): Run<WrittenRow<Cell>> => new WriteStage(records, recordsOf, writer);
  return isAsyncIterable(records) ? new AsyncSequence(open) : new Sequence(open);
}

class WriteStage<Cell> extends Stage<object, WrittenRow<Cell>> {
  private rowCount = 0;
  private isReading = false;
  /** The rows of the current record's children that are still to come, the last first. */
  private due: WrittenRow<Cell>[] = [];

  constructor(
    private readonly records: Iterable<object> | AsyncIterable<object>,
    recordsOf: RecordsOf,
    private readonly writer: RecordWriter<Cell>,
  ) {
    super(recordsOf(iterableRun(records)));
  }

  override get line(): number {
    return this.rowCount;
  }

  next(): WrittenRow<Cell> | typeof END | typeof WAIT {
    const { header } = this.writer.layout;
    if (header && this.rowCount === 0) {
      this.rowCount = 1;
      return [...header];
    }
    if (!this.isReading) {
      this.isReading = true;
      claimOneShot(this.records);
    }
    if (this.due.length > 0) {
      this.rowCount++;
      return this.due.pop() as WrittenRow<Cell>;
    }
    const record = this.source.next();
    if (!isItem(record)) return record;
    const row = this.writer.write(record, ++this.rowCount);
    this.due = this.writer.writeChildren(record, row, this.rowCount)?.reverse() ?? this.due;
    return this.due.pop() ?? row;
  }

  override close(): void | Promise<void> {
    if (!this.isReading) discardOneShot(this.records);
    return super.close();
  }
}
