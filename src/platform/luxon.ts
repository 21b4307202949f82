import type * as Luxon from 'luxon';

let loaded: typeof Luxon | undefined;

/** Luxon, loaded on first use, so that only a program with a date pattern or a named time zone pays for it. */
export function luxon(): typeof Luxon {
  return (loaded ??= require('luxon') as typeof Luxon);
}
