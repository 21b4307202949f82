import { SchemaError } from '../errors';
import { shown } from '../printable';
import type { CsvOptions } from './settings';

/** A function in the place of a Ruby block. */
export type RubyBlock = (argument: unknown) => unknown;

/** The options and the function among the last arguments of a call. Both are optional, in either order. */
export function optionsAndBlock(
  owner: string,
  rest: unknown[],
): [CsvOptions | undefined, RubyBlock | undefined] {
  const [options, block, ...extra] =
    typeof rest[0] === 'function' ? [rest[1], rest[0], ...rest.slice(2)] : rest;
  if (typeof options === 'string' && /^[rwa][bt+]*(:|$)/.test(options)) {
    const advice = 'leave it out to read, give an encoding as an option, and use CSV.writer to write';
    throw new SchemaError(`${owner} takes no file mode, got ${shown(options)}; ${advice}`);
  }
  if (block !== undefined && typeof block !== 'function')
    throw new SchemaError(`${owner}: expected a function, got ${shown(block)}`);
  refuseBlock(owner, extra, 'give it right after the options');
  return [options as CsvOptions | undefined, block as RubyBlock | undefined];
}

/** The options of a call that takes no function after them. */
export function optionsOnly(owner: string, rest: unknown[], advice: string): CsvOptions | undefined {
  refuseBlock(owner, rest, advice);
  return optionsAndBlock(owner, rest.slice(0, 1))[0];
}

/** Throws if one of these arguments is a function, which would never be called. */
export function refuseBlock(owner: string, unused: unknown[], advice: string): void {
  if (unused.some((argument) => typeof argument === 'function'))
    throw new SchemaError(`${owner} would never call this function; ${advice}`);
}
