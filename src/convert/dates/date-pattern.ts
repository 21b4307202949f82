import type { DateTime, DateTimeOptions, TokenParser } from 'luxon';
import { luxon } from '../../platform/luxon';
import { asciiFolder } from '../ascii-folder';
import { type ClockTime, clockTimeOf, DAY, MINUTE } from './calendar';
import { isLocalized, saysUtc, tokensOf } from './pattern-tokens';
import { isTimeZone, type TimeZone } from './time-zone';

/** One sound Luxon pattern in one locale. Luxon reads and writes it, and this refuses what Luxon would guess. */
export class DatePattern {
  private readonly tokens: string[];
  private readonly saysUtc: boolean;
  private readonly isLocalized: boolean;
  /** Luxon's defaults belong to the application, so none is relied on. */
  private readonly options: DateTimeOptions & { locale: string };
  private parser: TokenParser | undefined;

  constructor(
    private readonly pattern: string,
    locale: string,
  ) {
    this.tokens = tokensOf(pattern);
    this.saysUtc = saysUtc(pattern);
    this.isLocalized = this.tokens.some(isLocalized);
    const { baseName } = new Intl.Locale(locale);
    this.options = { locale: baseName, numberingSystem: 'latn', outputCalendar: 'gregory' };
  }

  /** Whether it has names or AM and PM, and an order of its own, so that it can be tried in English too. */
  get isTranslatable(): boolean {
    return !this.isLocalized && this.has(/^(?:MMM|LLL|EEE|ccc|a)/);
  }

  read(written: string): ClockTime | undefined {
    let text = written;
    const parsed = this.parse(text) ?? this.parse((text = this.plainSpellingOf(text)));
    if (parsed === undefined) return undefined;
    const offset = Math.round(parsed.offset * MINUTE);
    if (Math.abs(offset) >= DAY) return undefined;
    const wall = parsed.toMillis() + offset;
    const clock = new Date(wall);
    // To Luxon, "24" under `y` is the year 24, and "13:00 AM" is one in the afternoon.
    if (clock.getUTCFullYear() < 1000 && !this.isLocalized && !this.has(/^(?:yyyy|kkkk|G)/)) return undefined;
    if (clock.getUTCHours() > 12 && this.has(/^a/) && !this.saysAfternoon(written)) return undefined;

    const { day, time } = this.clockOf(wall, text);
    if (this.saysUtc || this.has(/^Z/)) return { day, time, offset };
    if (this.has(/^z/)) return this.inNamedZone(text, parsed.zoneName);
    return { day, time: this.isLocalized || !this.has(/^[Hh]/) ? time : (time ?? 0) };
  }

  write(instant: number, columnZone: TimeZone): string {
    const { DateTime, FixedOffsetZone } = luxon();
    const minutes = this.saysUtc ? 0 : columnZone.offsetAt(instant) / MINUTE;
    // An offset is written in whole minutes, which those of the 19th century are not.
    const offset = this.has(/^Z/) ? Math.trunc(minutes) : minutes;
    const isNamed = this.has(/^z/) && columnZone.fixedOffset === undefined;
    const zone = isNamed ? columnZone.name : FixedOffsetZone.instance(offset);
    return DateTime.fromMillis(instant, { ...this.options, zone }).toFormat(this.pattern);
  }

  private parse(text: string): DateTime<true> | undefined {
    const { DateTime } = luxon();
    const { pattern, options } = this;
    try {
      this.parser ??= DateTime.buildFormatParser(pattern, options);
      const parsed = DateTime.fromFormatParser(text, this.parser, { ...options, zone: 'utc', setZone: true });
      return parsed.isValid ? parsed : undefined;
    } catch {
      // The application may have set Luxon's `throwOnInvalid`.
      return undefined;
    }
  }

  /** Luxon moves `24:00` to the next day, but the day as written is the one that ends then. */
  private clockOf(wall: number, text: string): ClockTime {
    const clockTime = clockTimeOf(wall);
    if (clockTime.time !== undefined || !text.includes('24') || !this.has(/^H/)) return clockTime;
    const { result } = luxon().DateTime.fromFormatExplain(text, this.pattern, this.options);
    return result?.hour === 24 ? { day: clockTime.day - DAY, time: DAY } : clockTime;
  }

  /** Whether any of the pattern's tokens matches. */
  private has(token: RegExp): boolean {
    return this.tokens.some((each) => token.test(each));
  }

  /** Luxon reads only ASCII digits, and does not take `Z` for an offset. */
  private plainSpellingOf(text: string): string {
    const folded = asciiFolder(this.options.locale)(text);
    return this.has(/^Z/) ? folded.replace(/(?<=[\d ])(?:Z|UTC|GMT)$/, '+00') : folded;
  }

  private saysAfternoon(text: string): boolean {
    const bare = (words: string): string => words.toLowerCase().replace(/[.\s]/g, '');
    return bare(text).includes(bare(luxon().Info.meridiems(this.options)[1]));
  }

  /** Luxon silently resolves a skipped or repeated time, so the clock is read again without the zone. */
  private inNamedZone(text: string, zoneName: string): ClockTime | undefined {
    if (!isTimeZone(zoneName)) return undefined;
    const parsed = this.parse(text.replace(zoneName, 'UTC'));
    return parsed && { ...clockTimeOf(parsed.toMillis()), zoneName };
  }
}
