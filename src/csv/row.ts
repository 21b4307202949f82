import { inspect, type InspectOptions, isDeepStrictEqual } from 'node:util';
import { is } from '../check-options';
import { HeaderError, SchemaError, withFault } from '../errors';
import { type Fault, sentencesOf } from '../messages/english';
import { nearestName } from '../nearest-name';
import { shown } from '../printable';
import { LocatedRow, locateRow } from '../rows/cursor';
import { checkArgument } from '../sequence/enumerable';
import { passesNow } from '../sequence/stages';
import { optionsOnly, refuseBlock } from './call-arguments';
import {
  cellNames,
  checkKey,
  dig,
  entriesOf,
  fromStart,
  type HeaderOrPosition,
  InMemoryEnumerable,
  isRange,
  itemsIn,
  type KeyRange,
  positionsIn,
  type Selector,
} from './collections';
import { generate } from './generate';
import type { CsvOptions, Header } from './settings';

/** A header and its field. */
type Pair<Value = string> = [header: Header, field: Value | null];

type Addition<Value> =
  Value | null | Readonly<Pair<Value>> | Record<string, Value | null> | ReadonlyMap<Header, Value | null>;

/**
 * Fields with their headers: in order like an array, and found by name like a map. Headers may repeat.
 *
 * @example
 * const row = new Row(['part', 'size'], ['bolt', 'M8']);
 * row.get('size'); // 'M8'
 */
export class Row<Value = string> extends InMemoryEnumerable<Pair<Value>> implements Iterable<Pair<Value>> {
  /** The line where the row starts, if it was parsed. */
  line: number | undefined = undefined;
  /** The fields as they were read, under the `unconvertedFields` option. */
  declare unconvertedFields?: (string | null)[];
  /** Frozen, so that rows can share it. Fields beyond its end never had a header. */
  private names: readonly Header[];
  private values: (Value | null)[];

  /** The shorter of the two lists is filled up with `null`. */
  constructor(
    headers: readonly Header[],
    fields: readonly (Value | null)[],
    /** Whether this is the header row itself, as `returnHeaders` gives it. */
    readonly isHeaderRow: boolean = false,
  ) {
    super();
    for (const list of [headers, fields]) {
      if (!Array.isArray(list))
        throw new SchemaError(`Row: headers and fields must be arrays, got ${shown(list)}`);
    }
    this.names = Object.isFrozen(headers) ? headers : Object.freeze([...headers]);
    this.values = fields.slice();
    while (this.values.length < headers.length) this.values.push(null);
  }

  /** One header for each field. */
  get headers(): readonly Header[] {
    const { names, values } = this;
    return names.length === values.length ? names : Object.freeze(values.map((_, at) => names[at] ?? null));
  }

  /** How many fields the row has. */
  get length(): number {
    return this.values.length;
  }

  /** The field at a header or position, looking from `offset` on. `undefined` if there is none. */
  get(key: HeaderOrPosition, offset?: number): Value | null | undefined;
  /** The fields in a range, up to the last. `undefined` if it starts outside the row. */
  get(range: KeyRange, offset?: number): (Value | null)[] | undefined;
  get(key: HeaderOrPosition | KeyRange, offset = 0): unknown {
    if (!isRange(key)) return this.values[this.locate(key, offset)];
    const rest = new Row(this.headers.slice(offset), this.values.slice(offset));
    rest.line = this.line;
    return itemsIn(rest.byPosition(key), rest.values);
  }

  /** The field under a header. If there is no such header: the fallback, its result, or a `HeaderError`. */
  fetch(header: Header): Value | null;
  fetch<Fallback>(
    header: Header,
    fallback: Fallback | ((header: Header) => Fallback),
  ): Value | null | Fallback;
  fetch(header: Header, ...fallback: unknown[]): unknown {
    const index = this.indexOf(header);
    if (index >= 0) return this.values[index];
    if (fallback.length === 0) throw missingHeader(header, this);
    return typeof fallback[0] === 'function'
      ? (fallback[0] as (header: Header) => unknown)(header)
      : fallback[0];
  }

  /** All the fields, or the selected ones, with `null` for one that is not there. */
  fields(...selectors: Selector[]): (Value | null)[] {
    if (selectors.length === 0) return this.values.slice();
    return selectors.flatMap((selector) => this.select(selector)).map((index) => this.values[index] ?? null);
  }

  /** Follows more keys into a field that a converter made an array or an object. */
  dig(key: HeaderOrPosition | KeyRange, ...path: (string | number | null)[]): unknown {
    return dig(this.get(key as HeaderOrPosition), path);
  }

  /** The position of a header, looking from `offset` on, or -1. */
  indexOf(header: Header, offset = 0): number {
    checkKey(header);
    return this.headers.indexOf(header, offset);
  }

  /** Whether the row has this header. */
  hasHeader(header: Header): boolean {
    return this.headers.includes(header);
  }

  /** Whether a field equals this value. */
  hasField(value: unknown): boolean {
    return this.values.some((field) => field === value || isDeepStrictEqual(field, value));
  }

  /** Replaces a field. A new header is appended; a position beyond the end fills the gap with `null`. */
  set(key: HeaderOrPosition, value: Value | null): this;
  set(header: Header, offset: number, value: Value | null): this;
  set(key: HeaderOrPosition, ...rest: [Value | null] | [number, Value | null]): this {
    const [offset, value] = rest.length === 2 ? rest : [0, rest[0]];
    const index = this.locate(key, offset);
    if (index < 0 && typeof key !== 'number') return this.push([key, value]);
    if (index < 0)
      throw new SchemaError(`Row.set: position ${key} lies before the first of ${this.length} fields`);
    while (this.values.length < index) this.values.push(null);
    this.values[index] = value;
    return this;
  }

  /** Appends a `[header, field]` pair, each entry of a plain object or a `Map`, or a field without a header. */
  push(...additions: Addition<Value>[]): this {
    for (const addition of additions) {
      const pairs = Array.isArray(addition) && addition.length === 2 ? [addition] : entriesOf(addition);
      if (!pairs) this.values.push(addition as Value);
      for (const [header, value] of (pairs ?? []) as Pair<Value>[]) {
        this.names = Object.freeze([...this.headers, header]);
        this.values.push(value);
      }
    }
    return this;
  }

  /** Removes a field, and gives it with its header. `undefined` if there is none. */
  delete(key: HeaderOrPosition, offset = 0): Pair<Value> | undefined {
    const index = this.locate(key, offset);
    if (index < 0 || index >= this.length) return undefined;
    const header = this.names[index] ?? null;
    this.names = Object.freeze(this.names.filter((_, at) => at !== index));
    return [header, this.values.splice(index, 1)[0]];
  }

  /** Removes every field for which `test` holds. */
  deleteIf(test: (header: Header, field: Value | null) => unknown): this {
    checkArgument('deleteIf', test, is.function);
    const isKept = this.map(([header, field]) => !passesNow('deleteIf', test(header, field)));
    this.names = Object.freeze(this.names.filter((_, at) => isKept[at]));
    this.values = this.values.filter((_, at) => isKept[at]);
    return this;
  }

  /** Whether the other is a row with equal headers and fields in the same order. */
  equals(other: unknown): boolean {
    return other instanceof Row && isDeepStrictEqual(this.toArray(), other.toArray());
  }

  /** A copy that can change without changing this row. */
  clone(): Row<Value> {
    const copy = new Row(this.names, this.values, this.isHeaderRow);
    copy.line = this.line;
    if (this.unconvertedFields) copy.unconvertedFields = [...this.unconvertedFields];
    return copy;
  }

  /** The `[header, field]` pairs. */
  toArray(): Pair<Value>[] {
    return this.values.map((field, index) => [this.names[index] ?? null, field]);
  }

  /** The fields keyed by header. Of a repeated header the first field is kept; a `null` header is `''`. */
  toObject(): Record<string, Value | null>;
  toObject(...unused: unknown[]): Record<string, Value | null> {
    refuseBlock('Row.toObject', unused, 'use Object.fromEntries(row.map(…))');
    const entries = new Map<string, Value | null>();
    for (const [header, field] of this) if (!entries.has(header ?? '')) entries.set(header ?? '', field);
    return Object.fromEntries(entries);
  }

  /** The same as `toObject`, for `JSON.stringify`. */
  toJSON(): Record<string, Value | null> {
    return this.toObject();
  }

  /** The fields as a line of CSV. */
  toCsv(options?: CsvOptions): string;
  toCsv(...rest: unknown[]): string {
    return generate('Row.toCsv', [this], optionsOnly('Row.toCsv', rest, 'use writeConverters'));
  }

  /** The same as `toCsv`. */
  override toString(...rest: [options?: CsvOptions]): string {
    return this.toCsv(...rest);
  }

  /** Gives each `[header, field]` pair. */
  [Symbol.iterator](): IterableIterator<Pair<Value>> {
    return this.toArray().values();
  }

  /** How `conform` reads this. */
  [locateRow](): LocatedRow {
    return new LocatedRow(this.values, this.line, cellNames(this.names), this.isHeaderRow);
  }

  /** What `console.log` shows: every pair, as a `Map` would. */
  [inspect.custom](depth: number, options: InspectOptions): string {
    if (depth < 0) return '[Row]';
    const show = (value: unknown): string => inspect(value, { ...options, depth: depth - 1 });
    const pairs = this.toArray().map(([header, field]) => `${show(header)} => ${show(field)}`);
    return pairs.length === 0 ? 'Row {}' : `Row { ${pairs.join(', ')} }`;
  }

  /** Negative for what is not there, except for a position beyond the end. */
  private locate(key: HeaderOrPosition, offset: number): number {
    if (typeof key !== 'number') return this.indexOf(key, offset);
    return fromStart(key, this.length) + (key < 0 ? 0 : fromStart(offset, this.length));
  }

  private select(selector: Selector): number[] {
    if (!isRange(selector)) {
      const [key, offset] = typeof selector === 'object' && selector !== null ? selector : [selector, 0];
      return [this.locate(key, offset)];
    }
    return positionsIn(this.byPosition(selector), this.length);
  }

  private byPosition(range: KeyRange): KeyRange<number> {
    const [from, to] = [range.from, range.to].map((end) => {
      if (end === undefined || typeof end === 'number') return end;
      if (!this.hasHeader(end)) throw missingHeader(end, this);
      return this.indexOf(end);
    });
    return { from, to };
  }
}

function missingHeader(header: Header, { headers, line }: Row<unknown>): HeaderError {
  const name = String(header ?? '');
  const found = [...cellNames(headers)];
  const suggestion = nearestName(name, found);
  const suggestions = suggestion === undefined ? {} : { [name]: suggestion };
  const fault: Fault = { kind: 'row-lacks-header', params: { header, suggestion } };
  // Not `headerError`, whose message would start with the line.
  const { message, reason } = sentencesOf(fault);
  return withFault(
    new HeaderError('missing-header', message, { missing: [name], found, suggestions, line, reason }),
    fault,
  );
}
