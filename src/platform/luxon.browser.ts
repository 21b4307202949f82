import * as Luxon from 'luxon';

/** A page cannot load code in the middle of a sync run, so Luxon comes with `conform`. */
export function luxon(): typeof Luxon {
  return Luxon;
}
