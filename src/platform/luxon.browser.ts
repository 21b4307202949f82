import { DateTime, FixedOffsetZone, IANAZone, Info } from 'luxon';

const PARTS = { DateTime, FixedOffsetZone, IANAZone, Info };

/** A page cannot load code in the middle of a sync run, so Luxon comes with `conform`. */
export function luxon(): typeof PARTS {
  return PARTS;
}
