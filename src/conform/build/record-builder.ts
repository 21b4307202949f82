import { deferred } from '../../platform/deferred';
import type { Cursor } from '../../rows/cursor';
import { BLANK, type Draft, type FieldReader } from './field-reader';

/**
 * Makes the record of the cursor's row. Its faults go to the run's issues. `isFirstBare` says that the first cell is
 * known to be filled, with nothing to trim.
 */
export type RecordBuilder = (row: Cursor, isFirstBare?: boolean) => Draft;

/** How a record starts: from `create`, as an instance of `model`, or as a plain object with these `keys`. */
export interface RecordStart {
  /** What the runs that can share generated code have in common. */
  schema: object;
  create: (() => object) | undefined;
  model: (new () => object) | undefined;
  keys: readonly string[];
  /** Whether a preprocessor or a virtual gets to see the record before it is whole. */
  isSeenEarly: boolean;
  /** For preprocessors. */
  context: unknown;
  /** Gets what a setter of the model throws. */
  onRefusal: (row: Cursor, index: number, cause: unknown) => void;
}

/** Makes the builder that runs these readers in turn. */
export function createBuilder(start: RecordStart, readers: readonly FieldReader[]): RecordBuilder {
  return deferred()?.generateBuilder(start, readers) ?? loopBuilder(start, readers);
}

function loopBuilder(
  { create, model, keys, isSeenEarly, onRefusal }: RecordStart,
  readers: readonly FieldReader[],
): RecordBuilder {
  // Copying thousands of keys costs several times as much as adding each with its value.
  const startsEmpty = !create && !model && !isSeenEarly && !keys.some((key) => key in {});
  const template = startsEmpty ? {} : Object.fromEntries(keys.map((key) => [key, undefined]));
  const quickValue = deferred()?.quickValue;
  return (row) => {
    const record = (create ? create() : model ? new model() : { ...template }) as Draft;
    for (let index = 0; index < readers.length; index++) {
      const { property, shortcut } = readers[index];
      try {
        const value = (shortcut && quickValue!(row, shortcut)) ?? readers[index].read(row, record);
        if (value === BLANK) record[property] ??= null;
        else if (value !== undefined || startsEmpty) record[property] = value;
      } catch (cause) {
        onRefusal(row, index, cause);
      }
    }
    return record;
  };
}
