import { SchemaError } from '../errors';
import { shown } from '../printable';
import type { Header } from './options';

/** A header, or a position from 0. A negative position counts from the end. */
export type Key = Header | number;

/** Everything from one key to another, both included. A missing end is the first or the last. */
export interface KeyRange<End extends Key = Key> {
  from?: End;
  to?: End;
}

/** A key, a range, or a header with the position from which to look for it. */
export type Selector = Key | KeyRange | readonly [header: Header, offset: number];

/** Whether a selector is a range. */
export function isRange(selector: Selector): selector is KeyRange {
  return typeof selector === 'object' && selector !== null && !Array.isArray(selector);
}

/** A position counted from the start. It is negative if it lies before the start. */
export function fromStart(position: number, length: number): number {
  if (!Number.isInteger(position))
    throw new SchemaError(`a position must be a whole number, got ${shown(position)}`);
  return position < 0 ? position + length : position;
}

/** The positions from `from` to `to` among `length` items. Those beyond the end are included, as in Ruby. */
export function positionsIn({ from = 0, to = -1 }: KeyRange<number>, length: number): number[] {
  const first = fromStart(from, length);
  if (first < 0) throw new SchemaError(`the range starts at ${from}, before the first of ${length}`);
  return Array.from({ length: fromStart(to, length) - first + 1 }, (_, step) => first + step);
}

/** Headers as `conform` takes them, with `''` for a blank one. */
export function cellNames(headers: readonly Header[]): readonly string[] {
  return headers.includes(null) ? headers.map((header) => header ?? '') : (headers as readonly string[]);
}
