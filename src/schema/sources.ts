import { SchemaError } from '../errors';
import { shown } from '../printable';
import { isRegExp } from '../type-guards';

/** A header by its name, or by a pattern that exactly one header matches. */
export type HeaderName = string | RegExp;

/** See `anyOf`. */
export class AnyOf {
  readonly kind = 'anyOf';
  constructor(readonly names: readonly HeaderName[]) {}
}

/** See `nth`. */
export class Nth {
  readonly kind = 'nth';
  constructor(
    readonly name: HeaderName,
    readonly occurrence: number,
  ) {}
}

/** A cell that is found through the header row. */
export type HeaderSource = HeaderName | AnyOf | Nth;

/** Where a cell is: a position from 0, or from the row's end if negative; a header; `anyOf(…)`; or `nth(…)`. */
export type Source = number | HeaderSource;

/**
 * The first of these headers that the file has.
 *
 * @example
 * column(anyOf('Zip', 'Postcode'))
 */
export function anyOf(...names: [HeaderName, ...HeaderName[]]): AnyOf {
  return new AnyOf(names);
}

/**
 * One occurrence of a repeated header, counted from 1.
 *
 * @example
 * column(nth('Phone', 2))
 */
export function nth(name: HeaderName, occurrence: number): Nth {
  return new Nth(name, occurrence);
}

/** Whether an argument of `column` is its options, not a source. */
export function isOptions(argument: unknown): argument is object {
  const isObject = Object.prototype.toString.call(argument) === '[object Object]';
  return isObject && !(argument instanceof AnyOf || argument instanceof Nth);
}

/** Throws a `SchemaError` that starts with `label` unless this is a `Source`. */
export function checkSource(source: unknown, label: string): void {
  const fail = (message: string): never => {
    throw new SchemaError(`${label}: ${message}`);
  };
  if (source instanceof AnyOf) {
    if (source.names.length === 0 || !source.names.every(isName)) fail('anyOf takes one or more headers');
  } else if (source instanceof Nth) {
    const { name, occurrence } = source;
    if (!isName(name)) fail(`nth takes a header, got ${shown(name)}`);
    if (!Number.isSafeInteger(occurrence) || occurrence < 1)
      fail(`nth counts from 1, got ${shown(occurrence)}`);
  } else if (!Number.isSafeInteger(source) && !isName(source)) {
    fail(`a source is a whole number, a header, a RegExp, anyOf() or nth(), got ${shown(source)}`);
  }
}

function isName(name: unknown): boolean {
  return typeof name === 'string' || isRegExp(name);
}
