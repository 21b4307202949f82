import { agreedLocale, COMMA_LOCALES, OR_MORE, POINT_LOCALES } from '../../convert/auto-notation';
import { createCodec } from '../../convert/codecs';
import { shown } from '../../printable';
import { cellText, type FilledCell } from '../../table/detect-header';
import type { Meaning } from './header-meaning';
import {
  type CodecCandidate,
  Digits,
  type Neighbours,
  placeOf,
  Readings,
  staysText,
  type Verdict,
} from './verdict';

/** Every locale reads these alike. */
const PLAIN_INTEGER = /^-?[1-9]\d{0,14}$|^0$/;
/** And every locale with a decimal point reads these alike. */
const PLAIN_FRACTION = /^-?(?:[1-9]\d{0,14}|0)\.\d{1,30}$/;
/** Texts that convert, and would lose something on the way. */
const CODES: readonly [shape: RegExp, reason: string][] = [
  [/^\+[\d ]{7,}$/, 'looks like a phone number'],
  [/^(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1\d\d)$/, 'looks like an IP address'],
];
/** Banks pad amounts, as in 000.00. */
const LEADING_ZERO = /^[-+(]?[0０](?!\d{2,}[.,]\d\d[-+)]?$|0[.,]00$)[\d０-９]/;
const PERCENT_SIGN = /^% ?|\s?%(?=[-)]?$)/;
/** A point that may set off thousands raises a doubt, unless a locale settles it. */
const POINT_BEFORE_THREE = /\d\.\d{3}(?!\d)/;
/** A spreadsheet shows a long id like this, and saves what it shows. */
const ROUNDED = /^\d(?:[.,]\d+)?E\+[1-9]\d$/;
/** So many digits in every cell are an account or a card, and no quantity. */
const CODE_LENGTH = 10;
const CURRENCY = /[A-Z]{0,2}\p{Sc}[A-Z]{0,2}|\p{L}{2,}|(?!(?<=[\d.,])[eE][-+]?\d)\p{L}/u;
/** To French, `F1` is one franc. Only a locale that the user names may read such a sign. */
const SURE_CURRENCY = /\p{Sc}|^(?:USD|EUR|CHF|INR)$/u;

/** The ways to read numbers. `'decimal'` gives a cell's exact digits, from which the narrowest type follows. */
export function numberCandidates(locale: string | undefined): CodecCandidate[] {
  const locales = [undefined, ...(locale ? [locale] : [...POINT_LOCALES, ...COMMA_LOCALES])];
  return locales.map((each) => ({ locale: each, codec: createCodec('decimal', { locale: each }) }));
}

/** Finds out whether a column holds numbers, and of which type. */
export class NumberSurvey {
  readonly readings: Readings;
  hasNegative = false;
  /** For each locale, since `1,234` is whole in some. */
  private readonly digits = new Map<string | undefined, Digits>();
  private isRefuted = false;
  private hasDecimalPoint = false;
  private code: string | undefined;
  private leadingZero: string | undefined;
  /** A cell such as `12E3`, which is a number only among fractions. */
  private bareExponent: string | undefined;
  private currency: string | undefined;
  private sheetUnit: string | undefined;
  private isPercent: boolean | undefined;
  private hasPointBeforeThree = false;
  private hasExponent = false;
  private rounded: string | undefined;
  private count = 0;
  private commaCount = 0;
  private firstComma: string | undefined;
  /** How many digits each cell has, or -1 unless all are bare digits of one length. */
  private length: number | undefined;

  constructor(
    candidates: readonly CodecCandidate[],
    private readonly givenLocale: string | undefined,
  ) {
    this.readings = new Readings(candidates);
  }

  /** A locale that reads the column, if its cells prove which mark is the decimal one. */
  get provenLocale(): string | undefined {
    const locales = this.readings.locales.filter((locale) => locale !== undefined);
    return this.isRefuted || this.code || this.leadingZero ? undefined : agreedLocale('number', locales);
  }

  /** Between commas, a few cells such as `1,2` among whole numbers are as likely lists as fractions. */
  mayHoldLists(colSep: string | undefined): boolean {
    const isComma = COMMA_LOCALES.some((locale) => locale === this.provenLocale);
    return (
      colSep === ',' &&
      isComma &&
      !this.givenLocale &&
      this.commaCount > 0 &&
      this.commaCount * 2 < this.count
    );
  }

  see(given: FilledCell, line: number): void {
    if (this.isRefuted) return;
    const isPercent = typeof given === 'string' && PERCENT_SIGN.test(given);
    // Among bare numbers a percentage keeps its sign, and so refutes them.
    const cell = (this.isPercent ??= isPercent) && isPercent ? given.replace(PERCENT_SIGN, '').trim() : given;
    if (this.isPercent && !isPercent)
      this.code ??= `${placeOf(given, line)} lacks the % of the cells above it.`;
    const { readings } = this;
    const text = cellText(cell);
    const isText = typeof cell === 'string';
    this.count++;
    if (isText && /^\d+,\d+$/.test(text) && this.commaCount++ === 0) this.firstComma = placeOf(cell, line);
    this.hasNegative ||= /^[-−(]|-$/.test(text);
    if (this.length !== -1)
      this.length = (this.length ?? text.length) === text.length && /^\d+$/.test(text) ? text.length : -1;
    this.hasPointBeforeThree ||= isText && POINT_BEFORE_THREE.test(text);
    if (isText && (PLAIN_INTEGER.test(text) || (this.hasDecimalPoint && PLAIN_FRACTION.test(text)))) {
      for (const { locale } of readings.alive) this.digitsIn(locale).add(text, 'plain');
      return;
    }
    this.isRefuted = !readings.see(cell, line);
    if (this.isRefuted) return;
    const form = !isText ? 'double' : /e[-+]?\d/i.test(text) ? 'exponent' : 'plain';
    this.hasExponent ||= form === 'exponent';
    for (const { locale, value } of readings.alive) this.digitsIn(locale).add(value as string, form);
    const reason = CODES.find(([shape]) => shape.test(text))?.[1];
    if (reason) this.code ??= `${placeOf(cell, line)} ${reason}.`;
    if (!this.givenLocale && OR_MORE.test(text)) this.code ??= `${placeOf(cell, line)} may mean "or more".`;
    if (LEADING_ZERO.test(text)) this.leadingZero ??= placeOf(cell, line);
    if (isText) this.seeMarks(text, line);
    else if (cell.unit !== undefined && cell.unit !== (this.sheetUnit ??= cell.unit)) {
      this.code ??= `${placeOf(cell, line)} is in ${shown(cell.unit)}, and the cells above it in ${shown(this.sheetUnit)}.`;
    }
  }

  /** `undefined` if the cells are not all numbers. */
  verdict(meaning: Meaning, neighbours: Neighbours): Verdict | undefined {
    if (this.isRefuted) return undefined;
    const code = this.code ?? this.signOfCodes(meaning);
    if (code) return staysText(code);
    const { readings, givenLocale } = this;
    const { locales, contested } = readings;
    const { commaLocale, colSep, agreed } = neighbours;
    const hasSemicolons = colSep === ';';
    if (this.mayHoldLists(colSep) && !commaLocale && meaning !== 'money')
      return staysText(
        `${this.firstComma} may be a list or a fraction. For a fraction, scaffold with --locale.`,
      );
    const typed = (locale: string | undefined): Verdict => this.typed(locale, meaning);
    if (givenLocale && locales.includes(givenLocale)) return typed(givenLocale);
    if (readings.agree(locales)) {
      // The cents that money may yet have will be written like the file's other fractions.
      const mayHaveCents = meaning === 'money' || this.isPercent || this.currency !== undefined;
      if (mayHaveCents && commaLocale && locales.includes(commaLocale)) return typed(commaLocale);
      if (mayHaveCents && hasSemicolons && !this.provenLocale) {
        return { ...typed(locales[0]), locale: 'auto', note: 'No cell shows yet how fractions are written.' };
      }
      return typed(hasSemicolons && this.hasPointBeforeThree ? locales.find(Boolean) : locales[0]);
    }
    if (agreed.number && locales.includes(agreed.number)) {
      return { ...typed(agreed.number), note: `${contested} is read in the notation of the other columns.` };
    }
    // The library reads "1.234" with a decimal point, and only the rest of this file can speak against it.
    if (locales[0] === undefined && !commaLocale && !hasSemicolons) {
      const note = `The point of ${contested} is read as a decimal one. If it sets off thousands, add a locale such as 'de-DE'.`;
      return { ...typed(undefined), note };
    }
    return staysText(
      `${contested} is ambiguous, as its mark may set off decimals or thousands. ` +
        "Use type 'number' with a locale such as 'en-US' or 'de-DE', or scaffold with --locale.",
    );
  }

  /** Why the numbers are better kept as text. */
  private signOfCodes(meaning: Meaning): string | undefined {
    const hasFraction = this.digitsIn(this.readings.locales[0]).fraction > 0;
    const isPadded = this.isPercent || (meaning === 'money' && (hasFraction || this.hasNegative));
    if (this.leadingZero && !isPadded)
      return `${this.leadingZero} has a leading zero, which a number would lose.`;
    if (hasFraction || this.isPercent || this.currency) return undefined;
    if (meaning === 'code') return 'its header says that these digits are a code.';
    if (meaning !== 'money' && this.count > 1 && (this.length ?? 0) >= CODE_LENGTH) {
      return `every cell has ${this.length} digits, like an account or a card number.`;
    }
    if (!this.rounded) return this.bareExponent;
    return `${this.rounded} has probably lost digits in a spreadsheet. Export the column as text.`;
  }

  private seeMarks(text: string, line: number): void {
    this.hasDecimalPoint ||=
      PLAIN_FRACTION.test(text) && this.readings.alive.every(({ value }) => value === text);
    if (/^\d+e\d+$/i.test(text)) this.bareExponent ??= `${placeOf(text, line)} may be a code, not a number.`;
    if (ROUNDED.test(text)) this.rounded ??= placeOf(text, line);
    const currency = CURRENCY.exec(text)?.[0];
    if (currency === undefined) return;
    this.isRefuted = !this.givenLocale && !SURE_CURRENCY.test(currency);
    if (currency !== (this.currency ??= currency)) {
      this.code ??= `${placeOf(text, line)} is in another currency than the cells above it.`;
    }
  }

  /** The digits of the cells as a locale reads them. */
  private digitsIn(locale: string | undefined): Digits {
    let digits = this.digits.get(locale);
    if (!digits) this.digits.set(locale, (digits = new Digits()));
    return digits;
  }

  private typed(locale: string | undefined, meaning: Meaning): Verdict {
    const digits = this.digitsIn(locale);
    if (this.isPercent) return { type: 'number', format: 'percent', locale, digits };
    const isWhole = digits.fraction === 0 && meaning !== 'money' && !this.hasExponent;
    if (this.currency) return { type: 'decimal', locale, digits, note: 'Money, kept exact as text.' };
    if (digits.fitDouble) return { type: isWhole ? 'integer' : 'number', locale, digits };
    return {
      type: isWhole ? 'bigint' : 'decimal',
      locale,
      digits,
      note: 'It has more digits than a number holds.',
    };
  }
}
