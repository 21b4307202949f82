import { createCodec } from '../../convert/codecs';
import { type Cell, textOf } from '../../survey/cell';
import { Digits } from './digits';
import { type Candidate, placeOf, Readings } from '../../survey/readings';
import { staysText, type Verdict } from './verdict';

/** One locale for each common way to write numbers. */
const POINT_LOCALES = ['en-US', 'en-IN', 'de-CH'];
const COMMA_LOCALES = ['de-DE', 'fr-FR'];
/** Every locale reads these alike. */
const PLAIN_INTEGER = /^-?[1-9]\d{0,14}$|^0$/;
/** And every locale with a decimal point reads these alike. */
const PLAIN_FRACTION = /^-?(?:[1-9]\d{0,14}|0)\.\d{1,30}$/;
/** Texts that convert, and would lose something on the way. */
const CODES: readonly [shape: RegExp, reason: string][] = [
  [/^[-+(]?[0０][\d０-９]/, 'has a leading zero, which a number would lose'],
  [/^\+[\d ]{7,}$/, 'looks like a phone number'],
  [/^(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1\d\d)$/, 'looks like an IP address'],
];
const CURRENCY = /[A-Z]{0,2}\p{Sc}[A-Z]{0,2}|\p{L}{2,}|(?!(?<=[\d.,])[eE][-+]?\d)\p{L}/u;
/** To French, `F1` is one franc. Only a locale that the user names may read such a sign. */
const SURE_CURRENCY = /\p{Sc}|^(?:USD|EUR|CHF|INR)$/u;

/** The ways to read numbers. `'decimal'` gives a cell's exact digits, from which the narrowest type follows. */
export function numberCandidates(locale: string | undefined): Candidate[] {
  const locales = [undefined, ...(locale ? [locale] : [...POINT_LOCALES, ...COMMA_LOCALES])];
  return locales.map((each) => ({ locale: each, codec: createCodec('decimal', { locale: each }) }));
}

/** Finds out whether a column holds numbers, and of which type. */
export class NumberSurvey {
  readonly readings: Readings;
  /** For each locale, since `1,234` is whole in some. */
  private readonly digits: Map<string | undefined, Digits>;
  private isRefuted = false;
  private hasDecimalPoint = false;
  private code: string | undefined;
  /** A cell such as `12E3`, which is a number only among fractions. */
  private bareExponent: string | undefined;
  private currency: string | undefined;

  constructor(
    candidates: readonly Candidate[],
    private readonly givenLocale: string | undefined,
  ) {
    this.readings = new Readings(candidates);
    this.digits = new Map(candidates.map(({ locale }) => [locale, new Digits()]));
  }

  /** Whether the column can be read only by a locale with a decimal comma. */
  get hasDecimalComma(): boolean {
    const isComma = (locale = ''): boolean => COMMA_LOCALES.includes(locale);
    return !this.isRefuted && !this.code && this.readings.locales.every(isComma);
  }

  see(cell: Cell, line: number): void {
    if (this.isRefuted) return;
    const { readings, digits } = this;
    const text = textOf(cell);
    const isText = typeof cell === 'string';
    if (isText && (PLAIN_INTEGER.test(text) || (this.hasDecimalPoint && PLAIN_FRACTION.test(text)))) {
      for (const { locale } of readings.alive) digits.get(locale)!.add(text, 'plain');
      return;
    }
    this.isRefuted = !readings.see(cell, line);
    if (this.isRefuted) return;
    const form = !isText ? 'double' : /e[-+]?\d/i.test(text) ? 'exponent' : 'plain';
    for (const { locale, value } of readings.alive) digits.get(locale)!.add(value as string, form);
    const reason = CODES.find(([shape]) => shape.test(text))?.[1];
    if (reason) this.code ??= `${placeOf(cell, line)} ${reason}.`;
    if (isText) this.seeMarks(text, line);
  }

  /** `undefined` if the cells are not all numbers. `amidDecimalCommas` tells of the file's other columns. */
  verdict(amidDecimalCommas: boolean): Verdict | undefined {
    if (this.isRefuted) return undefined;
    const { readings, givenLocale } = this;
    const { locales, contested } = readings;
    const code = this.code ?? (this.digits.get(locales[0])!.fraction === 0 ? this.bareExponent : undefined);
    if (code) return staysText(code);
    if (givenLocale && locales.includes(givenLocale)) return this.typed(givenLocale);
    if (readings.agree(locales)) return this.typed(locales[0]);
    // The library reads "1.234" with a decimal point, and only this file's other numbers can speak against it.
    if (locales[0] === undefined && !amidDecimalCommas) {
      const note = `The point of ${contested} is read as a decimal one. If it sets off thousands, add a locale such as 'de-DE'.`;
      return { ...this.typed(undefined), note };
    }
    return staysText(
      `${contested} is ambiguous, as its mark may set off decimals or thousands. ` +
        "Use type 'number' with a locale such as 'en-US' or 'de-DE', or scaffold with --locale.",
    );
  }

  private seeMarks(text: string, line: number): void {
    this.hasDecimalPoint ||=
      PLAIN_FRACTION.test(text) && this.readings.alive.every(({ value }) => value === text);
    if (/^\d+e\d+$/i.test(text)) this.bareExponent ??= `${placeOf(text, line)} may be a code, not a number.`;
    const currency = CURRENCY.exec(text)?.[0];
    if (currency === undefined) return;
    this.isRefuted = !this.givenLocale && !SURE_CURRENCY.test(currency);
    if (currency !== (this.currency ??= currency)) {
      this.code ??= `${placeOf(text, line)} is in another currency than the cells above it.`;
    }
  }

  private typed(locale: string | undefined): Verdict {
    const digits = this.digits.get(locale)!;
    const isWhole = digits.fraction === 0;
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
