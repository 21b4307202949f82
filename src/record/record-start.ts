import type { Cursor } from '../rows/cursor';
import type { Draft } from './field-reader';

/** Makes the record of the cursor's row. Its faults go to the run's issues. */
export type RecordBuilder = (row: Cursor) => Draft;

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
