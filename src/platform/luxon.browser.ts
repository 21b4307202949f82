import { DateTime, FixedOffsetZone, IANAZone, Info, Settings } from 'luxon';

const LUXON = { DateTime, FixedOffsetZone, IANAZone, Info, Settings };

/** Luxon is imported statically here, since a sync run could not wait for a download. */
export function luxon(): typeof LUXON {
  return LUXON;
}
