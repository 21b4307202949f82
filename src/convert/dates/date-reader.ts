import type { DateHint } from '../../messages/cells';
import { asciiFolder } from '../ascii-folder';
import type { Notation } from '../codec';
import { memoize, REMEMBERED_NOTATIONS } from '../memoize';
import { Refusal } from '../refusal';
import { SheetCell } from '../sheet-cell';
import { calendarWordsOf } from './calendar-words';
import { type ClockTime, clockTimeOf, NO_DATE } from './clock-time';
import { DateFormats } from './date-formats';
import { DayAndTime } from './day-and-time';
import { patternsFor } from './patterns-for';
import { readDay, SETTLED_BY_FORMAT } from './read-day';
import { readTime } from './read-time';
import { formatsForNumber } from './serial-formats';

const MAX_DATE_LENGTH = 200;
const REMEMBERED_TEXTS = 16_384;
// A time follows a T, or else shows itself by a colon or by AM or PM.
const BEFORE_TIME = /(?<=\d)T(?=\d)|,? (?:at |- )?(?=\d\d?(?::| ?[ap]\.? ?m\b))/i;
const BARE_NUMBER = new Refusal('bare-number-date', 'date', { formats: [] });

/** Gives the function that reads any cell but a `Date` as what a calendar and a clock show. */
export function dateReader(
  notation: Notation,
  formats: DateFormats | undefined,
): (cell: unknown) => ClockTime | Refusal {
  const readText = memoize(
    REMEMBERED_TEXTS,
    (text: string) => formats?.read(text) ?? withHint(readAnySpelling(text, notation.locale), text, notation),
  );
  return function read(cell): ClockTime | Refusal {
    if (cell instanceof DayAndTime) return formats?.readJoined(cell) ?? read(cell.text);
    if (typeof cell === 'string') {
      const text = cell.trim();
      if (text.length > MAX_DATE_LENGTH) return NO_DATE;
      return readText(text);
    }
    const isSheet = cell instanceof SheetCell;
    const value = isSheet ? cell.value : cell;
    if (typeof value !== 'number' || !Number.isFinite(value)) return NO_DATE;
    if (isSheet && cell.kind === 'date') return clockTimeOf(Math.round(value));
    if (isSheet && cell.kind !== 'number') return NO_DATE;
    const text = isSheet ? cell.text : String(value);
    if (formats === undefined)
      return bareNumber((format) => trialFormats(` ${format}`).readNumber(value, text));
    return formats.readNumber(value, text);
  };
}

function readAnySpelling(cell: string, locale: string | undefined): ClockTime | Refusal {
  const text = asciiFolder(locale)(cell).replace(/\s+/g, ' ');
  if (/^-?\d+(?:[.,]\d+)?$/.test(text)) return BARE_NUMBER;
  const cut = BEFORE_TIME.exec(text);
  const day = readDay(text.slice(0, cut?.index), calendarWordsOf(locale));
  if (day instanceof Refusal) return day;
  return cut === null ? { day } : readTime(day, text.slice(cut.index + cut[0].length));
}

function bareNumber(readIn: (format: string) => ClockTime | Refusal): Refusal {
  return new Refusal('bare-number-date', 'date', () => ({ formats: formatsForNumber(readIn) }));
}

/** Adds to a refusal the options that would settle it. Each is tried on the text before it is named. */
function withHint(reading: ClockTime | Refusal, text: string, notation: Notation): ClockTime | Refusal {
  if (!(reading instanceof Refusal)) return reading;
  const readIn = (format: string): ClockTime | Refusal =>
    trialFormats(`${notation.locale ?? ''} ${format}`).read(text);
  if (reading === BARE_NUMBER) return bareNumber(readIn);
  if (!SETTLED_BY_FORMAT.has(reading)) return reading;
  return reading.withHint((): DateHint => {
    const folded = asciiFolder(notation.locale)(text);
    const locale = SETTLED_BY_FORMAT.get(reading);
    return {
      patterns: patternsFor(folded, (pattern) => !(readIn(pattern) instanceof Refusal)),
      locale: locale && !(readAnySpelling(text, locale) instanceof Refusal) ? locale : undefined,
    };
  });
}

/** By a locale or nothing, a space, and a format. A file of bad rows tries the same few again and again. */
const trialFormats = memoize(REMEMBERED_NOTATIONS, (key: string) => {
  const space = key.indexOf(' ');
  return new DateFormats(key.slice(space + 1), { locale: key.slice(0, space) || undefined });
});
