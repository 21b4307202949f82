import { booleanWordsOf } from '../booleans';
import type { Codec, Notation } from '../codec';
import type { ColumnType } from '../column-types';
import { SERIAL_FORMATS } from '../dates/serial-formats';
import { timeZoneOf } from '../dates/time-zone';
import { type EnumOption, spellingsOf } from '../enum';
import { memoize, MAX_CACHED_NOTATIONS } from '../memoize';
import { numeralsOf } from '../numbers/numerals';
import { PERCENT_FORMAT, percentsOf } from '../numbers/percent';
import { type DateMaker, InstantMaker, ISO_DAY_MAKER } from './date-parts';
import { CommonDateReader, TimeReader, UnixReader } from './dates';
import type { FastReader } from './fast-reader';
import { BigintReader, DecimalReader, IntegerReader, DoubleReader } from './numbers';
import { patternReader } from './patterns';
import { WordReader } from './words';

/** Beyond this, a run over a few rows would spend longer on the table of words than on its cells. */
const MAX_ENUM_SPELLINGS = 1000;
/** A number with a point or an exponent may raise a doubt. */
const MAY_BE_DOUBTED = /\d[.e]/i;

const booleanReaderOf = memoize(
  MAX_CACHED_NOTATIONS,
  (locale: string | undefined) => new WordReader(booleanWordsOf(locale)),
);

/**
 * Makes the fast reader for one column of one run, if its type has one in this notation. With `doubtsPoint`, it
 * leaves a number such as `1.250` to the codec.
 */
export function typeReader(
  type: ColumnType | undefined,
  notation: Notation,
  doubtsPoint = false,
): FastReader | undefined {
  const { format, locale, timeZone = 'UTC' } = notation;
  const isPercent = format === PERCENT_FORMAT;
  switch (type) {
    case 'number':
      return new DoubleReader(isPercent ? percentsOf(numeralsOf(locale)) : numeralsOf(locale), doubtsPoint);
    case 'integer':
      return isPercent ? undefined : new IntegerReader(numeralsOf(locale));
    case 'bigint':
      return isPercent ? undefined : new BigintReader(numeralsOf(locale));
    case 'decimal':
      return isPercent ? undefined : new DecimalReader(numeralsOf(locale), doubtsPoint);
    case 'boolean':
      return booleanReaderOf(locale);
    case 'date': {
      const serial = typeof format === 'string' ? SERIAL_FORMATS.get(format) : undefined;
      return serial?.isInstant
        ? new UnixReader(serial.milliseconds)
        : dayReader(notation, new InstantMaker(timeZoneOf(timeZone)));
    }
    case 'isoDate':
      return dayReader(notation, ISO_DAY_MAKER);
    case 'time':
      return format === undefined ? new TimeReader() : undefined;
    default:
      return undefined;
  }
}

/** Makes the fast reader for an enum, from what its codec gives for each spelling of its members. */
export function enumReader(members: EnumOption, codec: Codec): FastReader | undefined {
  const spellings = spellingsOf(members);
  if (spellings.length > MAX_ENUM_SPELLINGS) return undefined;
  const words = spellings
    .flatMap((word) => [word, word.toLowerCase(), word.toUpperCase()])
    .filter((word) => !MAY_BE_DOUBTED.test(word))
    .map((word) => [word, codec.read(word)] as const);
  // An object, such as a Date, must not be shared between records.
  return new WordReader(new Map(words.filter(([, value]) => typeof value !== 'object')));
}

function dayReader<Value>(
  { format, locale }: Notation,
  maker: DateMaker<Value>,
): FastReader<Value> | undefined {
  return format === undefined
    ? new CommonDateReader(locale, maker)
    : patternReader([format].flat(), locale, maker);
}
