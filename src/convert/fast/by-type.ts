import { booleanWordsOf } from '../booleans';
import type { Codec, Notation } from '../codec';
import type { ColumnType } from '../column-types';
import { SERIAL_FORMATS } from '../dates/serial-formats';
import { timeZoneOf } from '../dates/time-zone';
import { type EnumOption, spellingsOf } from '../enum';
import { MAX_CACHED_NOTATIONS, memoize } from '../memoize';
import { PERCENT_FORMAT, percentsOf } from '../numbers/number-codecs';
import { numeralsOf } from '../numbers/numerals';
import {
  CommonDateReader,
  type DateMaker,
  InstantMaker,
  ISO_DAY_MAKER,
  TimeReader,
  UnixReader,
} from './dates';
import { FastReader } from './fast-reader';
import { BigintReader, DecimalReader, DoubleReader, IntegerReader } from './numbers';
import { patternReader } from './patterns';

/** Beyond this, a run over a few rows would spend longer on the table of words than on its cells. */
const MAX_ENUM_SPELLINGS = 1000;
/** A number with a point or an exponent may raise a doubt. */
const MAY_BE_DOUBTED = /\d[.e]/i;

/** The five samples of `headOf`, `middleOf` and `tailOf` cover every character of a word up to this length. */
const MAX_SAMPLED_LENGTH = 5;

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
  { format, locale, twoDigitYears }: Notation,
  maker: DateMaker<Value>,
): FastReader<Value> | undefined {
  return format === undefined
    ? new CommonDateReader(locale, maker)
    : patternReader([format].flat(), locale, maker, twoDigitYears);
}

interface WordEntry<Value> {
  readonly head: number;
  readonly middle: number;
  readonly tail: number;
  readonly codes: Uint16Array;
  readonly value: Value;
  readonly next: WordEntry<Value> | undefined;
}

/**
 * Finds exact words, such as those of a boolean or an enum. A `Map` would need the cell cut out and hashed whole.
 * A short word is recognised without a loop, whose end the processor would mispredict from cell to cell.
 */
class WordReader<Value> extends FastReader<Value> {
  private readonly buckets: (WordEntry<Value> | undefined)[];
  private readonly shift: number;

  constructor(words: ReadonlyMap<string, Value>) {
    super();
    const bits = Math.ceil(Math.log2(words.size * 8 + 2));
    this.buckets = Array.from({ length: 2 ** bits }, () => undefined);
    this.shift = 32 - bits;
    for (const [word, value] of words) {
      // A cursor may trim the cell, or take a leading apostrophe for the guard of a formula.
      if (word === '' || word !== word.trim() || word.startsWith("'")) continue;
      const codes = Uint16Array.from({ length: word.length }, (_, at) => word.charCodeAt(at));
      const [head, middle, tail] = [headOf, middleOf, tailOf].map((keyOf) => keyOf(codes, 0, codes.length));
      const bucket = hashOf(head, middle, tail) >>> this.shift;
      this.buckets[bucket] = { head, middle, tail, codes, value, next: this.buckets[bucket] };
    }
  }

  read(codes: Uint16Array, start: number, end: number): Value | undefined {
    const length = end - start;
    if (length === 0) return undefined;
    const head = headOf(codes, start, length);
    const middle = middleOf(codes, start, length);
    const tail = tailOf(codes, start, length);
    let entry = this.buckets[hashOf(head, middle, tail) >>> this.shift];
    for (; entry !== undefined; entry = entry.next) {
      if (entry.head !== head || entry.middle !== middle || entry.tail !== tail) continue;
      if (length <= MAX_SAMPLED_LENGTH || isWord(entry.codes, codes, start, length)) return entry.value;
    }
    return undefined;
  }
}

function headOf(codes: Uint16Array, start: number, length: number): number {
  return codes[start] | (codes[start + (length >> 2)] << 16);
}

function middleOf(codes: Uint16Array, start: number, length: number): number {
  if (length > MAX_SAMPLED_LENGTH) return digestOf(codes, start, length);
  return codes[start + (length >> 1)] | (codes[start + length - 1 - (length >> 2)] << 16);
}

function tailOf(codes: Uint16Array, start: number, length: number): number {
  return codes[start + length - 1] | (length << 16);
}

function hashOf(head: number, middle: number, tail: number): number {
  return Math.imul((head + middle * 3 + tail * 5) | 0, 0x61c88647);
}

/** Long words may differ anywhere, as `Region 017 North` and `Region 018 North` do. */
function digestOf(codes: Uint16Array, start: number, length: number): number {
  let digest = 0;
  for (let at = start; at < start + length; at++) digest = ((digest << 5) + digest + codes[at]) | 0;
  return digest;
}

function isWord(word: Uint16Array, codes: Uint16Array, start: number, length: number): boolean {
  for (let at = 0; at < word.length; at++) if (word[at] !== codes[start + at]) return false;
  return word.length === length;
}
