import { checkOptions } from '../check-options';
import type { WrittenCell } from '../convert/codec';
import { checkRows } from '../rows/open-rows';
import type { SchemaLike } from '../schema/record-types';
import { resolveSchema } from '../schema/resolve-schema';
import { AsyncSequence } from '../sequence/async-sequence';
import { isAsyncIterable, iterableRun } from '../sequence/iterable-run';
import { claimOneShot } from '../sequence/one-shot';
import { type END, isItem, type Run, type WAIT } from '../sequence/run';
import { Sequence } from '../sequence/sequence';
import { Stage } from '../sequence/stages';
import { CONFORM_RULES, type ConformOptions } from './conform-options';
import { planOf } from './plan';
import { RowWriter } from './write/row-writer';

/** The options of `toRows`: the defaults for every column, as in `conform`. */
export type ToRowsOptions = Pick<ConformOptions, 'locale' | 'timeZone'>;

/**
 * The lazy inverse of `conform`: a header row if columns are named, then a row for each record, in the columns'
 * `format`, `locale` and `timeZone`. Virtuals are left out. A value that does not fit its column is a `RowError`.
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
  checkOptions('toRows', options, { locale: CONFORM_RULES.locale, timeZone: CONFORM_RULES.timeZone });
  const writer = new RowWriter(planOf(blueprint, options));
  const open = (): Run<WrittenCell[]> => new WriteStage(records, writer);
  return isAsyncIterable(records) ? new AsyncSequence(open) : new Sequence(open);
}

class WriteStage extends Stage<object, WrittenCell[]> {
  private rowCount = 0;
  private hasStarted = false;

  constructor(
    private readonly records: Iterable<object> | AsyncIterable<object>,
    private readonly writer: RowWriter,
  ) {
    super(iterableRun(records));
  }

  override get line(): number {
    return this.rowCount;
  }

  next(): WrittenCell[] | typeof END | typeof WAIT {
    if (!this.hasStarted) {
      this.hasStarted = true;
      claimOneShot(this.records);
      const { header } = this.writer.layout;
      this.rowCount = header ? 1 : 0;
      if (header) return [...header];
    }
    const record = this.source.next();
    return isItem(record) ? this.writer.write(record, ++this.rowCount) : record;
  }
}
