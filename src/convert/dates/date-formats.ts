import { shown } from '../../printable';
import type { Codec, Notation, WrittenCell } from '../codec';
import { plainDay } from '../in-place';
import { numberCodec } from '../numbers/number-codecs';
import { Refusal } from '../refusal';
import { type ClockTime, DAY } from './clock-time';
import { DatePattern } from './date-pattern';
import { EXCEL_FORMAT, fromExcelSerial, toExcelSerial } from './excel-serial';
import { instantOf, type TimeZone } from './time-zone';

const ENGLISH = 'en-US';
const PLAIN_DAY = 'yyyy-MM-dd';
// Any other pattern that matches these reads their figures as something else.
const PROBES = ['2001-02-03', '2011-11-12'];
// A format may leave out the time, the day or the month, but not the century.
const MAX_LOSS = 367 * DAY;
const DOES_NOT_FIT = new Refusal('invalid', 'a date that its "format" can hold', 'it would not read back');
const SEVERAL_READINGS = new Refusal(
  'ambiguous',
  'a date',
  'the patterns of "format" read it differently; keep only one of them',
);

/** The `format` of a column: Luxon patterns, Excel's serial numbers, or both. */
export class DateFormats {
  private readonly names: readonly string[];
  /** For each pattern, itself in the column's locale and then in English: `Sep` is `Sept` in en-GB. */
  private readonly patterns: DatePattern[][];
  private readonly serials: Codec<number> | undefined;
  private readonly mismatch: Refusal;

  constructor(format: string | readonly string[], { locale }: Notation) {
    this.names = [format].flat();
    this.patterns = this.names.map((name) => {
      if (name === EXCEL_FORMAT) return [];
      const pattern = new DatePattern(name, locale ?? ENGLISH);
      return locale !== undefined && pattern.isTranslatable
        ? [pattern, new DatePattern(name, ENGLISH)]
        : [pattern];
    });
    this.serials = this.names.includes(EXCEL_FORMAT) ? numberCodec({ locale }) : undefined;
    this.mismatch = new Refusal('invalid', `a date in the format ${this.names.map(shown).join(' or ')}`);
  }

  /** Whether `2024-03-15` is read as that day. */
  get readsPlainDays(): boolean {
    if (!this.names.includes(PLAIN_DAY)) return false;
    return (
      this.names.length === 1 ||
      PROBES.every((probe) => (this.read(probe) as ClockTime).day === plainDay(probe, 0, probe.length))
    );
  }

  read(text: string): ClockTime | Refusal {
    return this.settle(this.serials?.read(text), text);
  }

  /** Reads a number that is typed already. A sheet keeps `20240315` as one, and its digits are what was written. */
  readNumber(value: number, text: string): ClockTime | Refusal {
    const reading = this.settle(this.serials && value, /^\d+$/.test(text) ? text : undefined);
    if (reading !== this.mismatch || this.serials) return reading;
    return new Refusal('invalid', reading.expected, 'add "excel" to "format" to read serial numbers');
  }

  /** Uses the first format that loses nothing, else the first that loses only what it has no field for. */
  write(instant: number, zone: TimeZone): WrittenCell | Refusal {
    let rough: WrittenCell | undefined;
    for (const cell of this.spellingsOf(instant, zone)) {
      if (cell instanceof Refusal) continue;
      const reading = typeof cell === 'number' ? fromExcelSerial(cell) : this.read(String(cell));
      if (reading instanceof Refusal) continue;
      if (instantOf(reading, zone) === instant) return cell;
      if (Math.abs(reading.day - instant) <= MAX_LOSS) rough ??= cell;
    }
    return rough ?? DOES_NOT_FIT;
  }

  private *spellingsOf(instant: number, zone: TimeZone): Iterable<WrittenCell | Refusal> {
    for (const [index, name] of this.names.entries()) {
      for (const pattern of this.patterns[index]) yield pattern.write(instant, zone);
      if (name === EXCEL_FORMAT) yield this.serials!.write(toExcelSerial(instant + zone.offsetAt(instant)));
    }
  }

  private settle(serial: number | Refusal | undefined, text: string | undefined): ClockTime | Refusal {
    const fromSerial = typeof serial === 'number' ? fromExcelSerial(serial) : undefined;
    let found = fromSerial instanceof Refusal ? undefined : fromSerial;
    if (text !== undefined) {
      for (const [pattern, english] of this.patterns) {
        const reading = pattern?.read(text) ?? english?.read(text);
        if (reading === undefined) continue;
        if (found !== undefined && !isSame(found, reading)) return SEVERAL_READINGS;
        found = reading;
      }
    }
    if (serial instanceof Refusal && serial.code === 'ambiguous') return found ?? serial;
    return found ?? fromSerial ?? this.mismatch;
  }
}

function isSame(one: ClockTime, other: ClockTime): boolean {
  return one.day === other.day && (one.time ?? 0) === (other.time ?? 0) && one.offset === other.offset;
}
