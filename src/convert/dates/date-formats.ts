import type { Codec, Notation } from '../codec';
import { numberCodec } from '../numbers/number-codecs';
import { Refusal } from '../refusal';
import type { DayAndTime } from '../sheet-cell';
import { type ClockTime, clockTimeOf } from './calendar';
import { readTime } from './common-spellings';
import { DatePattern } from './date-pattern';
import { splitAtHour } from './pattern-tokens';
import { fromExcelSerial, SERIAL_FORMATS, type SerialFormat } from './serial-formats';
import { type TimeZone, timeZoneOf } from './time-zone';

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
    const { locale, timeZone = 'UTC' } = notation;
    this.names = [format].flat();
    this.patterns = this.names.map((name) => {
      if (SERIAL_FORMATS.has(name)) return [];
      const pattern = new DatePattern(name, locale ?? ENGLISH);
      return locale !== undefined && pattern.isTranslatable
        ? [pattern, new DatePattern(name, ENGLISH)]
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
