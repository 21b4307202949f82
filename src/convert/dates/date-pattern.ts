import type { CompiledPattern } from '../../platform/compiled-pattern';
import { compilePattern } from '../../platform/dates';
import { asciiFolder } from '../ascii-folder';
import { type ClockTime, clockTimeOf, DAY } from './clock-time';
import { isLocalized, saysUtc, tokensOf } from './pattern-tokens';
import { isTimeZone } from './time-zone';

/** One sound Luxon pattern in one locale. */
export class DatePattern {
  private readonly tokens: string[];
  readonly locale: string;
  private readonly compiled: CompiledPattern;
  readonly saysUtc: boolean;
  private readonly isLocalized: boolean;

  constructor(
    readonly pattern: string,
    locale: string,
  ) {
    this.tokens = tokensOf(pattern);
    this.locale = new Intl.Locale(locale).baseName;
    this.compiled = compilePattern(pattern, this.locale);
    this.saysUtc = saysUtc(pattern);
    this.isLocalized = this.tokens.some(isLocalized);
  }

  /** Whether it has names or AM and PM, and an order of its own, so that it can be tried in English too. */
  get isTranslatable(): boolean {
    return !this.isLocalized && this.has(/^(?:MMM|LLL|EEE|ccc|a)/);
  }

  read(written: string): ClockTime | undefined {
    let text = written;
    const parsed = this.compiled.parse(text) ?? this.compiled.parse((text = this.plainSpellingOf(text)));
    if (parsed === undefined || Math.abs(parsed.offset) >= DAY) return undefined;
    const { instant, offset } = parsed;
    const clock = new Date(instant + offset);
    // To Luxon, "24" under `y` is the year 24, and "13:00 AM" is one in the afternoon.
    if (clock.getUTCFullYear() < 1000 && !this.isLocalized && !this.has(/^(?:yyyy|kkkk|G)/)) return undefined;
    if (clock.getUTCHours() > 12 && this.has(/^a/) && !this.saysAfternoon(written)) return undefined;

    const { day, time } = this.clockOf(instant + offset, text);
    if (this.saysUtc || this.has(/^Z/)) return { day, time, offset };
    if (this.has(/^z/)) return this.inNamedZone(text, parsed.zoneName);
    return { day, time: this.isLocalized || !this.has(/^[Hh]/) ? time : (time ?? 0) };
  }

  /** Luxon moves `24:00` to the next day, but the day as written is the one that ends then. */
  private clockOf(wall: number, text: string): ClockTime {
    const clockTime = clockTimeOf(wall);
    if (clockTime.time !== undefined || !text.includes('24') || !this.has(/^H/)) return clockTime;
    return this.compiled.writtenHour(text) === 24 ? { day: clockTime.day - DAY, time: DAY } : clockTime;
  }

  /** Whether one of its tokens matches. */
  has(token: RegExp): boolean {
    return this.tokens.some((each) => token.test(each));
  }

  /** Luxon reads neither other digits nor `Z` as an offset. */
  private plainSpellingOf(text: string): string {
    const folded = asciiFolder(this.locale)(text);
    return this.has(/^Z/) ? folded.replace(/(?<=[\d ])(?:Z|UTC|GMT)$/, '+00') : folded;
  }

  private saysAfternoon(text: string): boolean {
    const bare = (words: string): string => words.toLowerCase().replace(/[.\s]/g, '');
    return bare(text).includes(bare(this.compiled.afternoon()));
  }

  /** Luxon settles a skipped or repeated time in silence, so the clock is read again without the zone. */
  private inNamedZone(text: string, zoneName: string): ClockTime | undefined {
    if (!isTimeZone(zoneName)) return undefined;
    const parsed = this.compiled.parse(text.replace(zoneName, 'UTC'));
    return parsed && { ...clockTimeOf(parsed.instant), zoneName };
  }
}
