import type { Notation, Writer, WrittenCell } from '../codec';
import { type ClockTime, DAY } from '../dates/clock-time';
import { DateFormats } from '../dates/date-formats';
import { SERIAL_FORMATS } from '../dates/serial-formats';
import { instantOf, type TimeZone, timeZoneOf } from '../dates/time-zone';
import { Refusal } from '../refusal';
import { numberWriter } from './number-writers';

// A format may leave out the time, the day or the month, but not the century.
const MAX_LOSS = 367 * DAY;
const DOES_NOT_FIT = new Refusal(
  'invalid',
  'a date that can be written',
  'it would not read back under "format"',
  {
    cause: 'it would not read back as the same date',
  },
);

/** Writes a date in the first of a column's formats under which it reads back. */
export class FormatWriter {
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
