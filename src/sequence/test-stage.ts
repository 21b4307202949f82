import { SchemaError } from '../errors';
import { type END, isThenable, type Run } from './run';
import { type SKIP, StepStage } from './stages';

/** A callback whose result counts as true or false. */
export type Test<Item> = (item: Item, index: number) => unknown;

/** Tests each item, and gives what `choose` makes of the outcome. */
export function testStage<Item, Chosen>(
  method: string,
  run: Run<Item>,
  test: Test<Item>,
  awaits: boolean,
  choose: (passes: boolean, item: Item, index: number) => Chosen | typeof SKIP | typeof END,
): Run<Chosen> {
  return new StepStage<Item, Chosen>(
    run,
    (item, index) => {
      const outcome = test(item, index);
      if (awaits && isThenable(outcome)) return outcome.then((late) => choose(Boolean(late), item, index));
      return choose(passesNow(method, outcome), item, index);
    },
    awaits,
  );
}

/** The outcome of a test that cannot be awaited. A promise would always count as true, so it is refused. */
export function passesNow(method: string, outcome: unknown): boolean {
  if (!isThenable(outcome)) return Boolean(outcome);
  outcome.then(undefined, () => {});
  throw new SchemaError(
    `${method}() cannot await its test here, and every item would pass; use an async source`,
  );
}
