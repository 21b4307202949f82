import * as Luxon from 'luxon';

/** Luxon is imported statically here, since a sync run could not wait for a download. */
export function luxon(): typeof Luxon {
  return Luxon;
}
