import type * as Luxon from 'luxon';

let loaded: typeof Luxon | undefined;

/** Luxon, loaded on first use, so that only those who name a pattern or a zone pay for it. */
export function luxon(): typeof Luxon {
  return (loaded ??= require('luxon') as typeof Luxon);
}
