// Values as they may leave the process, in a response or the queue's ledger: small, and fit for JSON.

import { isDate, isPlainObject } from './type-guards';

/** How many items of a list are kept. */
export const LISTED_ITEMS = 20;
const TEXT_LENGTH = 200;
const PARAMS_DEPTH = 4;
/** A constraint's name mostly holds that of its table. */
const PRIVATE_PARAMS = ['constraint'];

/** Text from a file, cut to a length that keeps a response small. */
export function shortened(text: string): string {
  return text.length > TEXT_LENGTH ? `${text.slice(0, TEXT_LENGTH).replace(/\p{Cs}$/u, '')}…` : text;
}

/** Params, cut to what keeps a response small. The `value` may be anything that a preprocessor gave. */
export function publicData(data: unknown, depth = 0): unknown {
  if (Array.isArray(data) && depth < PARAMS_DEPTH)
    return data.slice(0, LISTED_ITEMS).map((each) => publicData(each, depth + 1));
  if (!isPlainObject(data) || depth >= PARAMS_DEPTH) return publicValue(data);
  const isAnything = (name: string): boolean => name === 'value' || name === 'given';
  return Object.fromEntries(
    Object.entries(data)
      .filter(([name]) => !PRIVATE_PARAMS.includes(name))
      .map(([name, each]) => [name, isAnything(name) ? publicValue(each) : publicData(each, depth + 1)]),
  );
}

/** Objects are left out: a preprocessor may have put anything in them, and they may be circular. */
export function publicValue(value: unknown): unknown {
  if (typeof value === 'string' || typeof value === 'bigint') return shortened(String(value));
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (isDate(value)) return value.toJSON();
  return typeof value === 'boolean' || value === null ? value : undefined;
}
