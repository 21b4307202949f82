import { BOOLEAN_LANGUAGES } from './booleans';
import type { Codec, Notation } from './codec';
import { createCodec } from './codecs';
import { type ColumnType, isNumberType } from './column-types';
import { SERIAL_FORMATS } from './dates/serial-formats';
import { Refusal } from './refusal';

// Under `locale: 'auto'`, the cells prove a notation, and not a country. Each notation is named by a locale that uses it.

/** One locale for each common way to group digits, by decimal mark. */
export const POINT_LOCALES: readonly string[] = ['en-US', 'en-IN', 'de-CH'];
export const COMMA_LOCALES: readonly string[] = ['de-DE', 'fr-FR'];

/** The two orders of `02/05/2024`. */
export const DAY_FIRST = 'en-GB';
export const MONTH_FIRST = 'en-US';

/** The values that have two notations, which read some cells differently: `1,234` and `02/05/2024`. */
export type NotationKind = 'number' | 'date';

/** For each kind, the locales of each of its two notations. */
const NOTATIONS: Record<NotationKind, readonly (readonly string[])[]> = {
  number: [POINT_LOCALES, COMMA_LOCALES],
  date: [[DAY_FIRST], [MONTH_FIRST]],
};

/** The languages, beside English, whose months are known. No word has two meanings among them. */
export const LANGUAGES: readonly string[] = [
  ...['de-DE', 'fr-FR', 'ru-RU', 'es-ES', 'it-IT', 'pt-BR', 'nl-NL', 'pl-PL'],
  ...['cs-CZ', 'sv-SE', 'da-DK', 'nb-NO', 'fi-FI', 'tr-TR', 'uk-UA'],
];

/** A number with a mark that may set off decimals or thousands, in any script. */
const HAS_MARK = /\p{Nd}[.,٫٬，．]|[.,٫，．]\p{Nd}/u;

/** A date of numbers that ends with its year, so that the day or the month may come first. */
export const YEAR_LAST = /^\d\d? ?[-/.] ?\d\d? ?[-/.]/;

// Only what can be nothing but money: `Ft`, `F` and `CUP` are also units. Shift JIS has its yen sign at the backslash.
const CODES =
  'USD|EUR|GBP|CHF|JPY|CNY|RUB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|UAH|KRW|SGD|HKD';
const CURRENCY_WORD = new RegExp(
  String.raw`(?<!\p{L})(?:${CODES}|zł|Kč|(?:kr|руб|р|грн)\.?|円|元|원)(?!\p{L})|(?<=^[-(]?)\\`,
  'u',
);

/** A plus after a whole number, as in `65+`, means "or more". Only a stated locale makes it a sign. */
export const OR_MORE = /(?<![.,]\d*)\d+(?:[.,]\d{3})* ?[+＋]\D*$/;
const WORD_AND_DIGIT = /^(?=.*\d).*\p{L}/u;

/** What a text must contain for its notation to matter, in any script. */
const DEPENDS_ON_NOTATION: Record<NotationKind, RegExp> = {
  number: HAS_MARK,
  date: /^\P{Nd}*\p{Nd}{1,2}\P{Nd}+\p{Nd}{1,2}\P{Nd}+\p{Nd}{2}/u,
};

/** The first of these locales, if all are of one notation. No majority decides. */
export function agreedLocale(kind: NotationKind, locales: readonly string[]): string | undefined {
  return NOTATIONS[kind].some((group) => locales.every((locale) => group.includes(locale)))
    ? locales[0]
    : undefined;
}

/** The text with a currency's code or word replaced by `¤`, a sign that every locale allows. */
export function withPlainCurrency(text: string): string {
  return text.replace(CURRENCY_WORD, '¤');
}

const MAX_NUMBER_END = 40;

/** Gives the value of a text that the first codec refused, or why it has none. */
type FallbackRead = (text: string, refusal: Refusal) => unknown;
type CodecOf = (locale: string | undefined) => Codec;

/** Which notation a column's cells must prove, if any. A date pattern fixes the order itself. */
export function notationKind(
  type: ColumnType | undefined,
  format: Notation['format'],
): NotationKind | undefined {
  if (type !== 'date' && type !== 'isoDate') return isNumberType(type) ? 'number' : undefined;
  if (format === undefined) return 'date';
  return typeof format === 'string' && SERIAL_FORMATS.has(format) ? 'number' : undefined;
}

/**
 * The codec of a column under `locale: 'auto'`. `notation.locale` represents the decimal mark or the order that the
 * file has proved, if any. It also reads what can mean only one thing: other groups of digits, a currency, and the
 * words of other languages.
 */
export function autoCodec(type: ColumnType, notation: Notation): Codec {
  const codec = createCodec(type, notation);
  const codecs = new Map([[notation.locale, codec]]);
  const codecOf: CodecOf = (locale) => {
    let other = codecs.get(locale);
    if (other === undefined) codecs.set(locale, (other = createCodec(type, { ...notation, locale })));
    return other;
  };
  const fallback = fallbackOf(type, notation, codecOf);
  if (!fallback) return codec;
  const isNumber = isNumberType(type);
  return {
    read(cell) {
      if (isNumber && typeof cell === 'string' && OR_MORE.test(cell.slice(-MAX_NUMBER_END)))
        return new Refusal('or-more', 'number');
      const value = codec.read(cell);
      return value instanceof Refusal && typeof cell === 'string' ? fallback(cell.trim(), value) : value;
    },
  };
}

function fallbackOf(
  type: ColumnType,
  { format, locale }: Notation,
  codecOf: CodecOf,
): FallbackRead | undefined {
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

function inOtherSpellings(locale: string | undefined, codecOf: CodecOf): FallbackRead {
  // `1 234.5` is the notation of no locale, and is read only without one.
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

/** The locale that read the last text is tried first, so the locales must agree wherever two of them read a text. */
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

/** Collects what the cells of one column say of its notation. */
export class NotationEvidence {
  /** For each of the two notations, whether a cell has been read by it alone. */
  private readonly isProved = [false, false];
  /** Of the proved notation, the locales that have read every cell that proves it. They are the fastest. */
  private fitting: readonly string[] | undefined;
  /** For each notation, whether only it reads a fraction in a column of whole numbers, and whether it takes a group for decimals. */
  private readonly hasFraction = [false, false];
  private readonly losesGroup = [false, false];
  private readonly type: 'decimal' | 'date';
  private readonly notation: Notation;
  private codecs: readonly Codec[] | undefined;

  constructor(
    readonly kind: NotationKind,
    { format, twoDigitYears }: Notation,
    /** A fraction in a column of whole numbers is a bad cell, and so only suggests a notation. */
    private readonly isWhole = false,
  ) {
    // Not the column's own type: that 1,234 is no integer with a decimal comma proves nothing.
    this.type = kind === 'number' ? 'decimal' : 'date';
    this.notation = { format: format === 'percent' ? format : undefined, twoDigitYears };
  }

  /** Locales for what the cells have proved: none, one, or two if they contradict each other. */
  get proved(): string[] {
    if (this.isProved.every(Boolean)) return NOTATIONS[this.kind].map(([locale]) => locale);
    return this.fitting?.slice(0, 1) ?? [];
  }

  /** The locales that bad cells suggest, where nothing is proved: `2,5` makes 1200 of `1.200`, but never 1 of `1,000`. */
  get suggested(): string[] {
    return NOTATIONS[this.kind].flatMap(([locale], side) =>
      this.hasFraction[side] && !this.losesGroup[side] ? locale : [],
    );
  }

  /** Whether the two notations read the text differently, or only one reads it. */
  dependsOnNotation(text: string): boolean {
    if (!DEPENDS_ON_NOTATION[this.kind].test(text)) return false;
    const [one, other] = this.readings(text);
    return one !== other;
  }

  /** Takes a trimmed text as evidence, and says whether it proves a notation. */
  see(text: string): boolean {
    if (!DEPENDS_ON_NOTATION[this.kind].test(text)) return false;
    const readings = this.readings(text);
    const side = readings.findIndex((value) => value !== undefined);
    if (side < 0) return false;
    if (!readings.includes(undefined)) {
      if (this.isWhole) this.losesGroup[Number(text.includes(','))] = true;
      return false;
    }
    if (this.isWhole && /\.\d*[1-9]/.test(readings[side] as string)) {
      this.hasFraction[side] = true;
      return false;
    }
    this.isProved[side] = true;
    this.fitting ??= NOTATIONS[this.kind][side];
    if (this.fitting.length > 1) this.narrow(this.fitting, withPlainCurrency(text));
    return true;
  }

  /** Forgets all cells. */
  reset(): void {
    for (const sides of [this.isProved, this.hasFraction, this.losesGroup]) sides.fill(false);
    this.fitting = undefined;
  }

  /** The value of the text in each of the two notations, if it has one. */
  private readings(text: string): unknown[] {
    const { type, notation } = this;
    this.codecs ??= NOTATIONS[this.kind].map(([locale]) => autoCodec(type, { ...notation, locale }));
    return this.codecs.map((codec) => {
      const value = codec.read(text);
      return value instanceof Refusal ? undefined : value?.valueOf();
    });
  }

  /** Keeps the locales that read this text too, if there are any. */
  private narrow(locales: readonly string[], text: string): void {
    const { type, notation } = this;
    const left = locales.filter(
      (locale) => !(createCodec(type, { ...notation, locale }).read(text) instanceof Refusal),
    );
    if (left.length > 0) this.fitting = left;
  }
}
