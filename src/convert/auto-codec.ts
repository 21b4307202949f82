import { BOOLEAN_LANGUAGES } from './boolean-words';
import type { Codec, Notation } from './codec';
import { createCodec } from './codecs';
import type { ColumnType } from './column-types';
import { SERIAL_FORMATS } from './dates/serial-formats';
import {
  COMMA_LOCALES,
  DAY_FIRST,
  HAS_MARK,
  LANGUAGES,
  type NotationKind,
  POINT_LOCALES,
  withPlainCurrency,
  YEAR_LAST,
} from './notations';
import { Refusal } from './refusal';

/** Gives the value of a text that the first codec refused, or why it has none. */
type SecondTry = (text: string, refusal: Refusal) => unknown;
type CodecOf = (locale: string | undefined) => Codec;

const NUMBER_TYPES: readonly ColumnType[] = ['number', 'integer', 'decimal', 'bigint'];
const WORD_AND_DIGIT = /^(?=.*\d).*\p{L}/u;

/** Which notation a column's cells must prove, if any. A pattern says itself what comes first. */
export function notationKind(
  type: ColumnType | undefined,
  format: Notation['format'],
): NotationKind | undefined {
  if (type !== 'date' && type !== 'isoDate')
    return type && NUMBER_TYPES.includes(type) ? 'number' : undefined;
  if (format === undefined) return 'date';
  return typeof format === 'string' && SERIAL_FORMATS.has(format) ? 'number' : undefined;
}

/**
 * The codec of a column under `locale: 'auto'`. `notation.locale` stands for the decimal mark or the order that the
 * file has proved, if any. It also reads what can mean only one thing: other groups of digits, a currency, and the
 * words of other languages.
 */
export function autoCodec(type: ColumnType, notation: Notation): Codec {
  const codec = createCodec(type, notation);
  const others = new Map([[notation.locale, codec]]);
  const codecOf: CodecOf = (locale) =>
    others.get(locale) ?? others.set(locale, createCodec(type, { ...notation, locale })).get(locale)!;
  const secondTry = secondTryOf(type, notation, codecOf);
  if (!secondTry) return codec;
  return {
    read(cell) {
      const value = codec.read(cell);
      return value instanceof Refusal && typeof cell === 'string' ? secondTry(cell.trim(), value) : value;
    },
  };
}

function secondTryOf(
  type: ColumnType,
  { format, locale }: Notation,
  codecOf: CodecOf,
): SecondTry | undefined {
  if (notationKind(type, format) === 'number') return inOtherSpellings(locale, codecOf);
  const translated = firstThatReads(type === 'boolean' ? BOOLEAN_LANGUAGES : LANGUAGES, codecOf);
  // An initial such as O or S proves no language.
  if (type === 'boolean')
    return (text, refusal) => (/^[a-z]$/i.test(text) ? undefined : translated(text)) ?? refusal;
  if (type !== 'date' && type !== 'isoDate') return undefined;
  return (text, refusal) => {
    if (!YEAR_LAST.test(text)) return (WORD_AND_DIGIT.test(text) ? translated(text) : undefined) ?? refusal;
    if (locale === undefined || format !== undefined || codecOf(undefined).read(text) instanceof Refusal)
      return refusal;
    return new Refusal('day-order-conflict', refusal.expected, {
      othersStartWith: locale === DAY_FIRST ? 'day' : 'month',
    });
  };
}

function inOtherSpellings(locale: string | undefined, codecOf: CodecOf): SecondTry {
  // No locale groups by spaces beside a decimal point, and the reading that needs none does.
  const withPoint = firstThatReads([...POINT_LOCALES, undefined], codecOf);
  const withComma = firstThatReads(COMMA_LOCALES, codecOf);
  const hasComma = locale !== undefined && COMMA_LOCALES.includes(locale);
  const [own, other] = hasComma ? [withComma, withPoint] : [withPoint, withComma];
  return (given, refusal) => {
    const text = withPlainCurrency(given);
    if (locale === undefined) {
      const value = own(text) ?? other(text);
      if (value === undefined || !HAS_MARK.test(text)) return value ?? refusal;
      return refusal.isAmbiguous ? refusal : new Refusal('unproved-decimal-mark', refusal.expected);
    }
    const value = own(text);
    if (value !== undefined) return value;
    if (other(text) === undefined) return refusal;
    return new Refusal('decimal-mark-conflict', refusal.expected, {
      othersUse: hasComma ? 'comma' : 'point',
    });
  };
}

/** The locales must agree wherever two of them read a text, since the one that read the last is asked first. */
function firstThatReads(
  locales: readonly (string | undefined)[],
  codecOf: CodecOf,
): (text: string) => unknown {
  let latest = 0;
  return (text) => {
    for (let tried = 0; tried < locales.length; tried++) {
      const index = (latest + tried) % locales.length;
      const value = codecOf(locales[index]).read(text);
      if (value instanceof Refusal) continue;
      latest = index;
      return value;
    }
    return undefined;
  };
}
