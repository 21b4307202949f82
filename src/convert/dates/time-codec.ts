import { asciiFolder } from '../ascii-folder';
import type { Codec, Notation } from '../codec';
import { numberCodec } from '../numbers/number-codecs';
import { Refusal } from '../refusal';
import { SheetCell } from '../sheet-cell';
import { DAY, dayOf } from './calendar';
import { readTime } from './common-spellings';

const MAX_TIME_LENGTH = 60;
const NO_TIME = new Refusal('wrong-type', 'time');
const BEYOND_A_DAY = new Refusal('time-beyond-a-day', 'time');
const HAS_OFFSET = new Refusal('time-with-offset', 'time');
const BARE_NUMBER = new Refusal('bare-number-time', 'time');
const BARE_FRACTION = new Refusal('fraction-of-a-day', 'time');
// Spreadsheets put a bare time on the day before their first.
const NO_DAY = [dayOf(1899, 12, 30), dayOf(1899, 12, 31)];

/** The type `'time'`. Its only `format` is `'excel'`. */
export function timeCodec({ locale, format }: Notation): Codec<string> {
  const numbers = numberCodec({ locale });

  function readNumber(days: number): number | Refusal {
    if (format !== undefined) return withinDay(days * DAY);
    return days > 0 && days < 1 ? BARE_FRACTION : BARE_NUMBER;
  }

  function readText(cell: string): number | Refusal {
    if (cell.length > MAX_TIME_LENGTH) return NO_TIME;
    const text = asciiFolder(locale)(cell);
    if (format === undefined && /^\d\d?(?::| ?[ap])/i.test(text)) return readClock(text);
    const days = numbers.read(text);
    if (!(days instanceof Refusal)) return readNumber(days);
    return format === undefined && /^\d+[.,]\d+$/.test(text) ? BARE_NUMBER : NO_TIME;
  }

  function readCell(cell: unknown): number | Refusal {
    if (typeof cell === 'string') return readText(cell);
    if (typeof cell === 'number') return Number.isFinite(cell) ? readNumber(cell) : NO_TIME;
    if (!(cell instanceof SheetCell)) return NO_TIME;
    if (cell.kind === 'time') return withinDay(cell.value * DAY);
    if (cell.kind === 'number') return readNumber(cell.value);
    const day = Math.floor(cell.value / DAY) * DAY;
    return cell.kind === 'date' && NO_DAY.includes(day) ? withinDay(cell.value - day) : NO_TIME;
  }

  return {
    read(cell) {
      const time = readCell(cell);
      return time instanceof Refusal ? time : timeText(time);
    },
  };
}

/** The milliseconds into the day of a time without an offset. */
export function readClock(text: string): number | Refusal {
  const clock = readTime(0, text);
  if (clock instanceof Refusal) return NO_TIME;
  return clock.offset === undefined ? clock.time : HAS_OFFSET;
}

function withinDay(milliseconds: number): number | Refusal {
  const time = Math.round(milliseconds);
  return time >= 0 && time <= DAY ? time : BEYOND_A_DAY;
}

/** `08:30:00`, with milliseconds only where there are any. */
export function timeText(time: number): string {
  return time === DAY ? '24:00:00' : new Date(time).toISOString().slice(11, time % 1000 === 0 ? 19 : 23);
}
