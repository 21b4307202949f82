import { SchemaError } from '../errors';
import { shown } from '../printable';
import { type Driver, type DriverTypes, Enumerable } from '../sequence/enumerable';
import { iterableRun } from '../sequence/iterables';
import type { Run } from '../sequence/run';
import { type Flattened, Sequence, syncDriver } from '../sequence/sequence';
import { isMap } from '../type-guards';
import type { Header } from './settings';

interface InMemoryTypes extends DriverTypes {
  chain: this['value'][];
  result: this['value'];
  returned: this['value'];
  settled: this['value'];
  flattened: Flattened<this['value']>;
}

const inMemoryDriver: Driver = { ...syncDriver, chain: (open) => new Sequence(open).toArray() };

/** A collection whose items are all in memory, so that `map` and its like run at once and give arrays. */
export abstract class InMemoryEnumerable<Item> extends Enumerable<Item, InMemoryTypes> {
  abstract [Symbol.iterator](): IterableIterator<Item>;

  protected get driver(): Driver {
    return inMemoryDriver;
  }

  protected openRun(): Run<Item> {
    return iterableRun(this);
  }
}

/** A header, or a position from 0. A negative position counts from the end. */
export type HeaderOrPosition = Header | number;

/** Everything from one key to another, both included. A missing end is the first or the last. */
export interface KeyRange<End extends HeaderOrPosition = HeaderOrPosition> {
  from?: End;
  to?: End;
}

/** A key, a range, or a header with the position from which to look for it. */
export type Selector = HeaderOrPosition | KeyRange | readonly [header: Header, offset: number];

/** Whether a selector is a range. Any other object is refused, since it would select everything. */
export function isRange(selector: Selector): selector is KeyRange {
  if (typeof selector !== 'object' || selector === null || Array.isArray(selector)) return false;
  if (entriesOf(selector)?.every(([end]) => end === 'from' || end === 'to') && !isMap(selector)) return true;
  throw new SchemaError(`expected a header, a position or a range { from, to }, got ${shown(selector)}`);
}

/** Throws for an object or a function in the place of one key. It would match nothing, or become a header. */
export function checkKey(key: HeaderOrPosition): void {
  if (typeof key === 'function' || (typeof key === 'object' && key !== null))
    throw new SchemaError(`expected one header or position, got ${shown(key)}`);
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

/** The items from `from` to `to`, up to the last. `undefined` if the range starts outside them, as in Ruby. */
export function itemsIn<Item>(
  { from = 0, to = -1 }: KeyRange<number>,
  items: readonly Item[],
): Item[] | undefined {
  const [first, last] = [fromStart(from, items.length), fromStart(to, items.length)];
  return first < 0 || first > items.length ? undefined : items.slice(first, Math.max(last + 1, 0));
}

/** Headers as `conform` takes them, with `''` for a blank one. */
export function cellNames(headers: readonly Header[]): readonly string[] {
  return headers.includes(null) ? headers.map((header) => header ?? '') : (headers as readonly string[]);
}

/** Follows keys into rows, maps, arrays and objects. `undefined` where the path leads nowhere. */
export function dig(start: unknown, path: readonly unknown[]): unknown {
  return path.reduce((value: unknown, key) => {
    if (typeof value !== 'object' || value === null) return undefined;
    if (Array.isArray(value) && typeof key === 'number') return value.at(key) as unknown;
    if ('get' in value && typeof value.get === 'function') return (value as Map<unknown, unknown>).get(key);
    return Object.hasOwn(value, key as PropertyKey)
      ? (value as Record<string, unknown>)[key as string]
      : undefined;
  }, start);
}

/** The entries of a `Map` or a plain object; `undefined` for any other value, such as a `Date`. */
export function entriesOf(value: unknown): [string, unknown][] | undefined {
  if (isMap(value)) return [...value] as [string, unknown][];
  if (typeof value !== 'object' || value === null) return undefined;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null ? Object.entries(value) : undefined;
}
