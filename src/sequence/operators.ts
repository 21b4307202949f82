import { is, type OptionRule } from '../check-options';
import { type RowError, SchemaError } from '../errors';
import { shown } from '../printable';
import { isThenable, type OpenRun } from './run';
import { BatchStage, SKIP, StepStage, TakeStage } from './stages';

/** A record with the line where its row starts. */
export interface Lined<Item> {
  line: number;
  record: Item;
}

/** All the records of the good rows, and all the errors of the bad ones. */
export interface Collected<Item> {
  records: Item[];
  errors: RowError[];
}

const AMOUNT: OptionRule = [is.count[0], (value) => value === 0 || is.limit[1](value)];

function checkArgument(method: string, value: unknown, [expected, accepts]: OptionRule): void {
  if (!accepts(value)) throw new SchemaError(`${method}() takes ${expected}, got ${shown(value)}`);
}

/** See `Sequence.map`. */
export function mapped<From, To>(
  open: OpenRun<From>,
  transform: (item: From, index: number) => To | PromiseLike<To>,
  awaits: boolean,
): OpenRun<To> {
  checkArgument('map', transform, is.function);
  return (onError) => new StepStage(open(onError), transform, awaits);
}

/** See `Sequence.filter`. */
export function filtered<Item>(
  open: OpenRun<Item>,
  test: (item: Item, index: number) => unknown,
  awaits: boolean,
): OpenRun<Item> {
  checkArgument('filter', test, is.function);
  const step = (item: Item, index: number): Item | typeof SKIP | PromiseLike<Item | typeof SKIP> => {
    const verdict = test(item, index);
    if (!isThenable(verdict)) return verdict ? item : SKIP;
    if (awaits) return verdict.then((isKept) => (isKept ? item : SKIP));
    verdict.then(undefined, () => {});
    throw new SchemaError(
      'a sync sequence cannot await its test, and would keep every item; use an async source',
    );
  };
  return (onError) => new StepStage<Item, Item>(open(onError), step, awaits);
}

/** See `Sequence.take`. */
export function taken<Item>(open: OpenRun<Item>, count: number): OpenRun<Item> {
  checkArgument('take', count, AMOUNT);
  return (onError) => new TakeStage(open(onError), count);
}

/** See `Sequence.drop`. */
export function dropped<Item>(open: OpenRun<Item>, count: number): OpenRun<Item> {
  checkArgument('drop', count, AMOUNT);
  return (onError) =>
    new StepStage<Item, Item>(open(onError), (item, index) => (index < count ? SKIP : item));
}

/** See `Sequence.batch`. */
export function batched<Item>(open: OpenRun<Item>, size: number): OpenRun<Item[]> {
  checkArgument('batch', size, is.limit);
  return (onError) => new BatchStage(open(onError), size);
}

/** See `Sequence.withLines`. */
export function lined<Item>(open: OpenRun<Item>): OpenRun<Lined<Item>> {
  return (onError) => {
    const run = open(onError);
    return new StepStage(run, (record) => ({ line: run.line, record }));
  };
}

/** An array's `reduce` can start from its first item, so leaving `initial` out is an easy mistake. */
export function checkInitial(argumentCount: number): void {
  if (argumentCount < 2) throw new SchemaError('reduce() takes a function and an initial value');
}
