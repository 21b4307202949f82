import { DateTime, type DateTimeOptions, type TokenParser } from 'luxon';
import { luxon } from '../../platform/luxon';
import { asciiFolder } from '../ascii-folder';
import type { Codec, Notation } from '../codec';
import { numberCodec } from '../numbers/number-codecs';
import { Refusal } from '../refusal';
import type { DayAndTime } from '../sheet-cell';
import { type ClockTime, clockTimeOf, DAY, fullYear, MINUTE } from './calendar';
import { readTime } from './common-spellings';
import { isLocalized, saysUtc, splitAtHour, tokenize, tokensOf } from './pattern-tokens';
import { fromExcelSerial, SERIAL_FORMATS, type SerialFormat } from './serial-formats';
import { type TimeZone, timeZoneOf, zoneNamed } from './time-zone';

/** Stands for a zone's name, in a text and in its pattern. Luxon would cache a zone for every text that it meets there. */
const ZONE_MARK = '§';
const ZONE_NAME = /[a-z](?:[a-z_+/-]*[a-z])?/gi;

/** One sound Luxon pattern in one locale. Luxon reads and writes it, and this refuses what Luxon would guess. */
class DatePattern {
  private readonly tokens: string[];
  private readonly saysUtc: boolean;
  private readonly isLocalized: boolean;
  /** Luxon's defaults belong to the application, so none is relied on. */
  private readonly options: DateTimeOptions & { locale: string };
  /** What Luxon parses: the zone and the century are settled here. */
  private readonly parsedPattern: string;
  private parser: TokenParser | undefined;

  constructor(
    private readonly pattern: string,
    locale: string,
    private readonly twoDigitYears: number | undefined,
  ) {
    this.tokens = tokensOf(pattern);
    this.parsedPattern = tokenize(pattern)
      .map(({ source }) => (source === 'z' ? ZONE_MARK : source === 'yy' && twoDigitYears ? 'yyyy' : source))
      .join('');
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
    const match = this.match(written) ?? this.match(this.plainSpellingOf(written));
    if (match === undefined) return undefined;
    const { parsed, text, zoneName } = match;
    const offset = Math.round(parsed.offset * MINUTE);
    if (Math.abs(offset) >= DAY) return undefined;
    const wall = parsed.toMillis() + offset;
    const clock = new Date(wall);
    // To Luxon, "24" under `y` is the year 24, and "13:00 AM" is one in the afternoon.
    if (clock.getUTCFullYear() < 1000 && !this.isLocalized && !this.has(/^(?:yyyy|kkkk|G)/)) return undefined;
    if (clock.getUTCHours() > 12 && this.has(/^a/) && !this.saysAfternoon(written)) return undefined;

    const { day, time } = this.clockOf(wall, text);
    if (this.saysUtc || this.has(/^Z/)) return { day, time, offset };
    if (zoneName !== undefined) return { ...clockTimeOf(wall), zoneName };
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

  /** Parses a text, in which any word may be the zone. */
  private match(text: string): { parsed: DateTime<true>; text: string; zoneName?: string } | undefined {
    if (!this.has(/^z/)) return this.matchYear(text);
    for (const { 0: word, index } of text.matchAll(ZONE_NAME)) {
      const match = this.matchYear(text.slice(0, index) + ZONE_MARK + text.slice(index + word.length));
      const zoneName = match && zoneNamed(word);
      if (zoneName) return { ...match, zoneName };
    }
    return undefined;
  }

  /** Under `twoDigitYears`, any two digits may be the year. It must be whole before Luxon checks a leap day or a weekday. */
  private matchYear(given: string): { parsed: DateTime<true>; text: string } | undefined {
    const { twoDigitYears } = this;
    if (twoDigitYears !== undefined && this.has(/^yy$/)) {
      for (const { 1: digits, index } of given.matchAll(/(?=(\d\d))/g)) {
        const year = fullYear(Number(digits), twoDigitYears);
        const text = `${given.slice(0, index)}${year}${given.slice(index + 2)}`;
        const parsed = this.parse(text);
        if (parsed && this.fieldsOf(text)?.year === year) return { parsed, text };
      }
    }
    const parsed = this.parse(given);
    return parsed && { parsed, text: given };
  }

  private fieldsOf(text: string): Record<string, unknown> | null | undefined {
    return luxon().DateTime.fromFormatExplain(text, this.parsedPattern, this.options).result;
  }

  private parse(text: string): DateTime<true> | undefined {
    const { DateTime } = luxon();
    const { parsedPattern: pattern, options } = this;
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
    return this.fieldsOf(text)?.hour === 24 ? { day: clockTime.day - DAY, time: DAY } : clockTime;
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
}

const ENGLISH = 'en-US';
const PLAIN_DAY = 'yyyy-MM-dd';
const SEVERAL_READINGS = new Refusal('several-date-readings', 'date');
const ROUNDED = new Refusal('rounded-unix-time', 'date');

/** The `format` of a column: Luxon patterns, serial numbers, or both. */
export class DateFormats {
  readonly names: readonly string[];
  /** For each pattern, itself in the column's locale and then in English: `Sep` is `Sept` in en-GB. */
  readonly patterns: DatePattern[][];
  private readonly serials: readonly SerialFormat[];
  private readonly numbers: Codec<number> | undefined;
  readonly zone: TimeZone;
  private readonly mismatch: Refusal;
  private halves?: { days: DateFormats; times: DateFormats };

  constructor(
    format: string | readonly string[],
    private readonly notation: Notation,
  ) {
    const { locale, timeZone = 'UTC', twoDigitYears } = notation;
    this.names = [format].flat();
    this.patterns = this.names.map((name) => {
      if (SERIAL_FORMATS.has(name)) return [];
      const pattern = new DatePattern(name, locale ?? ENGLISH, twoDigitYears);
      return locale !== undefined && pattern.isTranslatable
        ? [pattern, new DatePattern(name, ENGLISH, twoDigitYears)]
        : [pattern];
    });
    this.serials = this.names.flatMap((name) => SERIAL_FORMATS.get(name) ?? []);
    this.numbers = this.serials.length > 0 ? numberCodec({ locale }) : undefined;
    this.zone = timeZoneOf(timeZone);
    this.mismatch = new Refusal('wrong-type', {
      patterns: this.names.filter((name) => !SERIAL_FORMATS.has(name)),
      serialFormats: this.names.filter((name) => SERIAL_FORMATS.has(name)),
    });
  }

  read(text: string): ClockTime | Refusal {
    const serial = this.numbers?.read(text);
    const isRounded =
      typeof serial === 'number' && /\de/i.test(text) && this.serials.some(({ isInstant }) => isInstant);
    return isRounded ? ROUNDED : this.readInAll(serial, text);
  }

  /** Reads a number that is typed already. A sheet keeps `20240315` as one, and its digits are what was written. */
  readNumber(value: number, text: string): ClockTime | Refusal {
    const reading = this.readInAll(value, /^\d+$/.test(text) ? text : undefined);
    if (reading !== this.mismatch || fromExcelSerial(value) instanceof Refusal) return reading;
    return new Refusal('serial-number-without-format', reading.expected);
  }

  /** Takes a typed half as it is, and reads a half of text by its part of the patterns. */
  readJoined({ day, time }: DayAndTime): ClockTime | undefined {
    const { days, times } = (this.halves ??= this.splitFormats());
    const start = typeof day === 'string' ? days.read(day) : clockTimeOf(day);
    if (start instanceof Refusal || start.time !== undefined) return undefined;
    if (typeof time === 'number') return { day: start.day, time };
    let clock = times.read(`1970-01-01 ${time}`);
    if (clock instanceof Refusal && time.includes(':')) clock = readTime(0, time);
    return clock instanceof Refusal ? undefined : { ...clock, day: start.day };
  }

  /** The patterns, cut into those for the day and those for the time. */
  private splitFormats(): { days: DateFormats; times: DateFormats } {
    const halves = this.names.flatMap((name) => splitAtHour(name) ?? []);
    const days = halves.map(({ day }) => day);
    const times = halves.map(({ time }) => `${PLAIN_DAY} ${time}`);
    return { days: new DateFormats(days, this.notation), times: new DateFormats(times, this.notation) };
  }

  /** Every format that reads the cell must give the same date. */
  private readInAll(serial: number | Refusal | undefined, text: string | undefined): ClockTime | Refusal {
    const readings =
      typeof serial === 'number' ? this.serials.map((each) => each.read(serial, this.zone)) : [];
    if (text !== undefined) {
      for (const [pattern, english] of this.patterns) {
        const reading = pattern?.read(text) ?? english?.read(text);
        if (reading !== undefined) readings.push(reading);
      }
    }
    const [found, ...others] = readings.filter((each): each is ClockTime => !(each instanceof Refusal));
    if (found)
      return others.every((other) => isSame(found, other)) ? (others.at(-1) ?? found) : SEVERAL_READINGS;
    if (serial instanceof Refusal && serial.isAmbiguous) return serial;
    return readings[0] ?? this.mismatch;
  }
}

function isSame(one: ClockTime, other: ClockTime): boolean {
  return one.day === other.day && (one.time ?? 0) === (other.time ?? 0) && one.offset === other.offset;
}
