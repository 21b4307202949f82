import { asciiFolder } from '../ascii-folder';
import type { Notation } from '../codec';
import { plainDay } from '../in-place';
import { memoize } from '../memoize';
import { Refusal } from '../refusal';
import { SheetCell } from '../sheet-cell';
import { calendarWordsOf } from './calendar-words';
import { type ClockTime, clockTimeOf, NO_DATE } from './clock-time';
import type { DateFormats } from './date-formats';
import { readDay } from './read-day';
import { readTime } from './read-time';

const MAX_DATE_LENGTH = 200;
const REMEMBERED_TEXTS = 16_384;
const ISO_DAY_LENGTH = 10;
// A time follows a T, or else shows itself by a colon or by AM or PM.
const BEFORE_TIME = /(?<=\d)T(?=\d)|,? (?:at |- )?(?=\d\d?(?::| ?[ap]\.? ?m\b))/i;
const BARE_NUMBER = new Refusal(
  'ambiguous',
  'a date',
  'a bare number needs "format", such as "excel" for serial numbers or "yyyyMMdd"',
);

/** Gives the function that reads any cell but a `Date` as what a calendar and a clock show. */
export function dateReader(
  { locale }: Notation,
  formats: DateFormats | undefined,
): (cell: unknown) => ClockTime | Refusal {
  const readText = memoize(
    REMEMBERED_TEXTS,
    (text: string) => formats?.read(text) ?? readAnySpelling(text, locale),
  );
  return (cell) => {
    if (typeof cell === 'string') {
      const text = cell.trim();
      if (text.length > MAX_DATE_LENGTH) return NO_DATE;
      return (formats === undefined ? readCommonIso(text) : undefined) ?? readText(text);
    }
    const isSheet = cell instanceof SheetCell;
    const value = isSheet ? cell.value : cell;
    if (typeof value !== 'number' || !Number.isFinite(value)) return NO_DATE;
    if (isSheet && cell.kind === 'date') return clockTimeOf(Math.round(value));
    if (isSheet && cell.kind !== 'number') return NO_DATE;
    return formats?.readNumber(value, isSheet ? cell.text : String(value)) ?? BARE_NUMBER;
  };
}

/** Timestamps seldom repeat, so this spelling goes round the cache. */
function readCommonIso(text: string): ClockTime | undefined {
  const day = text.length < ISO_DAY_LENGTH ? NaN : plainDay(text, 0, ISO_DAY_LENGTH);
  if (Number.isNaN(day)) return undefined;
  if (text.length === ISO_DAY_LENGTH) return { day };
  const separator = text[ISO_DAY_LENGTH];
  const time = text.slice(ISO_DAY_LENGTH + 1);
  if ((separator !== 'T' && separator !== ' ') || time[2] !== ':') return undefined;
  const clockTime = readTime(day, time);
  return clockTime instanceof Refusal ? undefined : clockTime;
}

function readAnySpelling(cell: string, locale: string | undefined): ClockTime | Refusal {
  const text = asciiFolder(locale)(cell).replace(/\s+/g, ' ');
  if (/^-?\d+(?:[.,]\d+)?$/.test(text)) return BARE_NUMBER;
  const cut = BEFORE_TIME.exec(text);
  const day = readDay(text.slice(0, cut?.index), calendarWordsOf(locale));
  if (day instanceof Refusal) return day;
  return cut === null ? { day } : readTime(day, text.slice(cut.index + cut[0].length));
}
