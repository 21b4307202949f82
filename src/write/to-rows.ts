import { checkOptions } from '../check-options';
import { NOTATION_RULES } from '../convert/notation';
import { SchemaError } from '../errors';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, restOf } from '../plan/plan';
import { planOf } from '../plan/plan-of';
import { checkRows } from '../rows/source';
import type { SchemaLike } from '../schema/record-types';
import { resolveSchema } from '../schema/resolve-schema';
import { AsyncSequence } from '../sequence/async-sequence';
import { claimOneShot, discardOneShot, isAsyncIterable, iterableRun } from '../sequence/iterables';
import { type END, isItem, type Run, type WAIT } from '../sequence/run';
import { Sequence } from '../sequence/sequence';
import { Stage } from '../sequence/stages';
import { RecordWriter, rowLayoutOf, type WrittenRow } from './record-writer';
import { columnWriter } from './value-writers';
import type { WrittenCell } from './writable-cells';
import { SheetPlan } from './xlsx/sheet-plan';
import { openSheetRows, type SheetRowSource } from './xlsx/sheet-values';

/** The options of `toRows`: the defaults for every column, as in `conform`. */
export type ToRowsOptions = Pick<ConformOptions, 'locale' | 'timeZone' | 'twoDigitYears'>;

/**
 * The lazy inverse of `conform`: a header row if columns are named, then a row for each record, in the columns'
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
  const plan = planOf(blueprint, options);
  const rest = restOf(plan);
  if (rest) {
    throw new SchemaError(
      `${rest.label}: toRows cannot write a rest property, whose headers are known only after the last record; ` +
        'use a schema without it',
    );
  }
  const layout = rowLayoutOf(columnsOf(plan));
  const rows = rowsOf(records, new RecordWriter(plan, layout, columnWriter));
  const openAsSheet: SheetRowSource[typeof openSheetRows] = () => {
    const sheet = new SheetPlan(layout);
    const writer = new RecordWriter(plan, layout, (column) => sheet.writerOf(column));
    return { layout: sheet.layout(), rows: rowsOf(records, writer) };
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
    locale: NOTATION_RULES.locale,
    timeZone: NOTATION_RULES.timeZone,
    twoDigitYears: NOTATION_RULES.twoDigitYears,
  });
}

function rowsOf<Cell>(
  records: Iterable<object> | AsyncIterable<object>,
  writer: RecordWriter<Cell>,
): Sequence<WrittenRow<Cell>> | AsyncSequence<WrittenRow<Cell>> {
  const open = (): Run<WrittenRow<Cell>> => new WriteStage(records, writer);
  return isAsyncIterable(records) ? new AsyncSequence(open) : new Sequence(open);
}

class WriteStage<Cell> extends Stage<object, WrittenRow<Cell>> {
  private rowCount = 0;
  private isReading = false;

  constructor(
    private readonly records: Iterable<object> | AsyncIterable<object>,
    private readonly writer: RecordWriter<Cell>,
  ) {
    super(iterableRun(records));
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
    const record = this.source.next();
    return isItem(record) ? this.writer.write(record, ++this.rowCount) : record;
  }

  override close(): void | Promise<void> {
    if (!this.isReading) discardOneShot(this.records);
    return super.close();
  }
}
