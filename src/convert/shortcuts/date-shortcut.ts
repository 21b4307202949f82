import type { Notation } from '../codec';
import { CommonDateReader } from './common-date-reader';
import type { DateMaker } from './date-parts';
import type { InPlaceReader } from './in-place-reader';
import { patternReader } from './pattern-reader';

/** The in-place reader for the dates of a notation, if it has one. */
export function dateShortcut<Value>(
  { format, locale }: Notation,
  maker: DateMaker<Value>,
): InPlaceReader<Value> | undefined {
  return format === undefined
    ? new CommonDateReader(locale, maker)
    : patternReader([format].flat(), locale, maker);
}
