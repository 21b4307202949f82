import { twoDigitsAt } from './date-parts';
import type { InPlaceReader } from './in-place-reader';

const ZERO = 0x30;
const COLON = 0x3a;
/** The start of the year 10000. */
const END_INSTANT = 253_402_300_800_000;

/** Reads `08:30` and `08:30:15` for the type `'time'`. */
export const TIME_READER: InPlaceReader<string> = {
  read(codes, start, end, text) {
    const hasSeconds = end - start === 8 && codes[start + 5] === COLON;
    if ((!hasSeconds && end - start !== 5) || codes[start + 2] !== COLON) return undefined;
    const hour = twoDigitsAt(codes, start, end);
    const minute = twoDigitsAt(codes, start + 3, end);
    const second = hasSeconds ? twoDigitsAt(codes, start + 6, end) : 0;
    if ((hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 59) return undefined;
    return hasSeconds ? text.substring(start, end) : `${text.substring(start, end)}:00`;
  },
};

/** Reads a whole Unix time for the type `'date'`. */
export class UnixReader implements InPlaceReader<Date> {
  constructor(private readonly milliseconds: number) {}

  read(codes: Uint16Array, start: number, end: number): Date | undefined {
    if (start === end || end - start > 15) return undefined;
    let count = 0;
    for (let at = start; at < end; at++) {
      const digit = codes[at] - ZERO;
      if (digit < 0 || digit > 9) return undefined;
      count = count * 10 + digit;
    }
    const instant = count * this.milliseconds;
    return instant < END_INSTANT ? new Date(instant) : undefined;
  }
}
