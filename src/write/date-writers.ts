import type { Notation } from '../convert/codec';
import { type ClockTime, DAY, MINUTE, offsetText, parseIsoDay } from '../convert/dates/calendar';
import { DateFormats } from '../convert/dates/date-formats';
import { SERIAL_FORMATS } from '../convert/dates/serial-formats';
import { readClock, timeText } from '../convert/dates/time-codec';
import { instantOf, type TimeZone, timeZoneOf } from '../convert/dates/time-zone';
import { Refusal } from '../convert/refusal';
import { isDate } from '../type-guards';
import { numberWriter } from './number-writers';
import type { Writer, WrittenCell } from './writable-cells';

const NOT_A_DATE = new Refusal('wrong-type', 'date-object');
const NOT_A_DAY = new Refusal('wrong-type', 'day-text');
const NOT_A_TIME = new Refusal('wrong-type', 'time-text');
const WRITTEN = /^\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?$/;

// A format may leave out the time, the day or the month, but not the century.
const MAX_LOSS = 367 * DAY;
const DOES_NOT_FIT = new Refusal('date-does-not-read-back', 'writable-date');

/** For the type `'date'`. */
export function dateWriter(notation: Notation): Writer {
  const zone = timeZoneOf(notation.timeZone ?? 'UTC');
  const formats = formatsOf(notation);
  return (value) => {
    if (!isDate(value) || Number.isNaN(value.getTime())) return NOT_A_DATE;
    return formats === undefined ? isoText(value, zone) : formats.write(value.getTime());
  };
}

/** For the type `'isoDate'`. */
export function isoDateWriter(notation: Notation): Writer {
  const formats = formatsOf(notation);
  return (value) => {
    if (typeof value !== 'string') return NOT_A_DAY;
    const day = parseIsoDay(value);
    if (Number.isNaN(day)) return NOT_A_DAY;
    return formats === undefined ? value : formats.writeDay(day);
  };
}

/** For the type `'time'`. */
export function timeWriter({ locale, format }: Notation): Writer {
  const writeNumber = numberWriter({ locale });
  return (value) => {
    const time = typeof value === 'string' && WRITTEN.test(value) ? readClock(value) : NOT_A_TIME;
    if (time instanceof Refusal) return NOT_A_TIME;
    return format === undefined ? timeText(time) : writeNumber(time / DAY);
  };
}

function formatsOf(notation: Notation): FormatWriter | undefined {
  return notation.format === undefined ? undefined : new FormatWriter(notation.format, notation);
}

/** The offset lets a time that the clocks show twice read back. ISO has no offsets with seconds, so those become UTC. */
function isoText(date: Date, zone: TimeZone): string {
  const offset = zone.offsetAt(date.getTime());
  const wall = new Date(date.getTime() + offset);
  if (offset === 0 || offset % MINUTE !== 0 || Number.isNaN(wall.getTime())) return date.toISOString();
  return wall.toISOString().replace('Z', offsetText(offset));
}

/** Writes a date in the first of a column's formats under which it reads back. */
class FormatWriter {
  private readonly formats: DateFormats;
  private readonly writeNumber: Writer;

  constructor(format: string | readonly string[], notation: Notation) {
    this.formats = new DateFormats(format, notation);
    this.writeNumber = numberWriter({ locale: notation.locale });
  }

  write(instant: number): WrittenCell | Refusal {
    const { zone } = this.formats;
    return this.choose(
      instant,
      this.spellingsOf(instant, zone, instant),
      (reading) => instantOf(reading, zone) === instant,
    );
  }

  writeDay(day: number): WrittenCell | Refusal {
    const start = instantOf({ day }, this.formats.zone);
    const spellings = this.spellingsOf(day, timeZoneOf('UTC'), start instanceof Refusal ? NaN : start);
    return this.choose(day, spellings, (reading) => reading.day === day);
  }

  /** Takes the first spelling that loses nothing, else the first that loses only what it has no field for. */
  private choose(
    instant: number,
    spellings: Iterable<WrittenCell | Refusal>,
    isExact: (reading: ClockTime) => boolean,
  ): WrittenCell | Refusal {
    let rough: WrittenCell | undefined;
    for (const cell of spellings) {
      if (cell instanceof Refusal) continue;
      const reading =
        typeof cell === 'number'
          ? this.formats.readNumber(cell, String(cell))
          : this.formats.read(String(cell));
      if (reading instanceof Refusal) continue;
      if (isExact(reading)) return cell;
      if (Math.abs(reading.day - instant) <= MAX_LOSS) rough ??= cell;
    }
    return rough ?? DOES_NOT_FIT;
  }

  private *spellingsOf(
    instant: number,
    zone: TimeZone,
    unixInstant: number,
  ): Iterable<WrittenCell | Refusal> {
    for (const [index, name] of this.formats.names.entries()) {
      for (const pattern of this.formats.patterns[index]) yield pattern.write(instant, zone);
      const serial = SERIAL_FORMATS.get(name);
      if (serial) yield this.writeNumber(serial.write(serial.isInstant ? unixInstant : instant, zone));
    }
  }
}
