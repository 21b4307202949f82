import { NOT_A_BOOLEAN } from '../convert/booleans';
import type { Notation } from '../convert/codec';
import { createCodec, fitsJson, NOT_TEXT, stringCodec, textOf } from '../convert/codecs';
import { COLUMN_TYPES, type ColumnType, isNumberType } from '../convert/column-types';
import { type ClockTime, DAY, MINUTE, offsetText, parseIsoDay } from '../convert/dates/calendar';
import { readClock, timeText } from '../convert/dates/date-codecs';
import { DateFormats } from '../convert/dates/date-formats';
import { SERIAL_FORMATS } from '../convert/dates/serial-formats';
import { instantOf, type TimeZone, timeZoneOf } from '../convert/dates/time-zone';
import { type EnumMember, type EnumOption, enumParts } from '../convert/enum';
import { memoize } from '../convert/memoize';
import { PERCENT_FORMAT, percentsOf } from '../convert/numbers/number-codecs';
import {
  MAX_NUMBER_LENGTH,
  NO_NUMBER,
  type Numerals,
  numeralsOf,
  TOO_LONG,
} from '../convert/numbers/numerals';
import { Refusal } from '../convert/refusal';
import type { Expected } from '../messages/cells';
import { notationOf, type PlannedColumn } from '../plan/plan';
import { isDate } from '../type-guards';
import type { Writer, WrittenCell } from './writable-cells';

// A writer is the inverse of a codec. They are kept apart, so that a page that only reads does not download these.

const NOT_WRITABLE = new Refusal('wrong-type', 'json-value');
const NOT_A_CELL = new Refusal('no-cell-for-value', 'cell-value');

/** For the type `'raw'`. */
export const writeRaw: Writer = (value) => {
  if (typeof value === 'number') return Number.isFinite(value) ? value : NOT_A_CELL;
  return typeof value === 'boolean' ? value : (textOf(value) ?? NOT_A_CELL);
};

const writeJson: Writer = (value) => {
  let isWhole = true;
  try {
    const text = JSON.stringify(value, function (this: Record<string, unknown>, key, part: unknown) {
      isWhole &&= part === undefined ? !Array.isArray(this) : fitsJson(this[key]);
      return part;
    });
    return isWhole && text !== undefined ? text : NOT_WRITABLE;
  } catch {
    return NOT_WRITABLE;
  }
};

const WRITERS: Record<ColumnType, (notation: Notation) => Writer> = {
  string: () => (value) => (typeof value === 'string' ? value : NOT_TEXT),
  number: numberWriter,
  integer: integerWriter,
  decimal: decimalWriter,
  bigint: bigintWriter,
  boolean: () => (value) => (typeof value === 'boolean' ? value : NOT_A_BOOLEAN),
  date: dateWriter,
  isoDate: isoDateWriter,
  time: timeWriter,
  json: () => writeJson,
  raw: () => writeRaw,
};

/** The writer of one column, whose type may be unknown. `notation` has passed `NOTATION_RULES`. */
export function createWriter(
  given: ColumnType | undefined,
  notation: Notation,
  members?: EnumOption,
): Writer {
  const type = given ?? 'raw';
  const write = WRITERS[type](notation);
  return members ? enumWriter(members, type === 'string' || type === 'raw' ? undefined : write) : write;
}

const writers = new WeakMap<PlannedColumn, Writer>();

/** The writer for a column's value or, in an array, for each element. */
export function columnWriter(column: PlannedColumn): Writer {
  const { type, options } = column;
  let write = writers.get(column);
  if (!write) writers.set(column, (write = createWriter(type, notationOf(column), options.enum)));
  return write;
}

/** Without a locale, a number's codec reads what drivers give. */
const plainCodecOf = memoize(COLUMN_TYPES.length, (type: ColumnType) => createCodec(type, {}));

/** Database drivers give `decimal` and `bigint` columns as text or as numbers, whatever the entity declares. */
export function asColumnNumber(value: unknown, type: ColumnType | undefined): unknown {
  const number = isNumberType(type) && typeof value !== 'object' ? plainCodecOf(type).read(value) : value;
  return number instanceof Refusal ? value : number;
}

/** Writes only `members`. `base` is the writer of the column's type, unless that is text or unknown. */
function enumWriter(members: EnumOption, base: Writer | undefined): Writer {
  const { allowed, unknown } = enumParts(members);
  const texts = new Set<unknown>(Array.from(allowed, String));
  if (base) return (value) => (texts.has(stringCodec.read(value)) ? base(value) : unknown);
  return (value) => {
    if (!allowed.has(value as EnumMember)) return unknown;
    return typeof value === 'bigint' ? String(value) : (value as WrittenCell);
  };
}

const NOT_A_DATE = new Refusal('wrong-type', 'date-object');
const NOT_A_DAY = new Refusal('wrong-type', 'day-text');
const NOT_A_TIME = new Refusal('wrong-type', 'time-text');
const WRITTEN = /^\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?$/;

// A format may leave out the time, the day or the month, but not the century.
const MAX_LOSS = 367 * DAY;
const DOES_NOT_FIT = new Refusal('date-does-not-read-back', 'writable-date');

/** For the type `'date'`. */
function dateWriter(notation: Notation): Writer {
  const zone = timeZoneOf(notation.timeZone ?? 'UTC');
  const formats = formatsOf(notation);
  return (value) => {
    if (!isDate(value) || Number.isNaN(value.getTime())) return NOT_A_DATE;
    return formats === undefined ? isoText(value, zone) : formats.write(value.getTime());
  };
}

/** For the type `'isoDate'`. */
function isoDateWriter(notation: Notation): Writer {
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

/** For the type `'number'`. */
function numberWriter(notation: Notation): Writer {
  const { numerals, isPlain, refuse } = partsOf(notation, 'number');
  return (value) => {
    if (typeof value !== 'number' || !Number.isFinite(value)) return refuse(NO_NUMBER);
    // In plain digits, as JavaScript prints up to 1e21, such a number would be refused on reading.
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return numerals.write(value.toExponential());
    return isPlain ? value : numerals.write(String(value));
  };
}

/** For the type `'integer'`. */
function integerWriter(notation: Notation): Writer {
  const { numerals, isPlain, refuse } = partsOf(notation, 'integer');
  return (value) => {
    if (typeof value !== 'number' || !Number.isSafeInteger(value)) return refuse(NO_NUMBER);
    return isPlain ? value : numerals.write(String(value));
  };
}

/** For the type `'bigint'`. */
function bigintWriter(notation: Notation): Writer {
  const { numerals, refuse } = partsOf(notation, 'integer');
  return (value) => {
    if (typeof value !== 'bigint') return new Refusal('wrong-type', 'bigint');
    const digits = numerals.write(String(value));
    return digits.length > MAX_NUMBER_LENGTH ? refuse(TOO_LONG) : digits;
  };
}

/** For the type `'decimal'`. */
function decimalWriter(notation: Notation): Writer {
  const { numerals, refuse } = partsOf(notation, 'decimal');
  return (value) => {
    if (typeof value !== 'string' || !/^-?\d+(?:\.\d+)?$/.test(value)) {
      return new Refusal('wrong-type', 'decimal-text');
    }
    return value.length > MAX_NUMBER_LENGTH ? refuse(TOO_LONG) : numerals.write(value);
  };
}

/** `isPlain` says that a JavaScript number can be written as it is. */
function partsOf(
  { format, locale }: Notation,
  expected: Expected,
): { numerals: Numerals; isPlain: boolean; refuse: (refusal: Refusal) => Refusal } {
  const isPercent = format === PERCENT_FORMAT;
  return {
    numerals: isPercent ? percentsOf(numeralsOf(locale)) : numeralsOf(locale),
    isPlain: !isPercent && locale === undefined,
    refuse: (refusal) => refusal.expecting(isPercent ? 'percentage' : expected),
  };
}
