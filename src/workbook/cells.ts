import { DAY } from '../convert/dates/calendar';
import { GroupedNumber, SheetCell } from '../convert/sheet-cell';
import type { Cell } from './book';

/** If a number has at most this many digits once rounded to a spreadsheet's 15, its further digits are binary noise. */
const NOISE_FREE_DIGITS = 13;
const PADDED_OR_MASKED = /^[^\d.,]*0 ?\d|\d[-)/] ?\d/;

/** A number as XML stores it. */
export const NUMERAL = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;
/** A stored number whose digits a double may not hold, so that they are its text. */
export const LONG_INTEGER = /^-?\d{16,300}$/;

export const TRUE_CELL = new SheetCell('boolean', 'TRUE', 1);
export const FALSE_CELL = new SheetCell('boolean', 'FALSE', 0);

/** A formula that was saved without its result, as libraries write them. */
export const UNCALCULATED_CELL = errorCell('#UNCALCULATED!');

const [FIRST_TIME, LAST_TIME] = [-62_135_596_800_000, 253_402_300_799_999];
const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)?Z?$/;
const ISO_TIME = /^T?()()(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?$/;
const ISO_DURATION = /^(-)?P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;
const MAX_CACHED_DAYS = 1 << 14;

const CURRENCY_SIGN = /[A-Z]{0,3}\p{Sc}/u;
/** Currencies that are written in letters, as spreadsheet programs offer them. */
const CURRENCY_WORD =
  /(?<!\p{L})(?:kr\.?|Kr\.?|zł|Kč|Ft|lei|лв\.?|руб\.?|р\.|грн\.?|S?Fr\.|Rs\.?|Rp|RM|TL|R|円|元)(?!\p{L})/u;
const THREE_CAPITALS = /(?<!\p{L})[A-Z]{3}(?!\p{L})/u;
/** Codes of currencies that on a sheet nearly always mean something else. */
const AMBIGUOUS_CODES = new Set(['KGS', 'ALL', 'TOP', 'CUP']);
const DEBIT_OR_CREDIT = /(?<!\p{L})([DC])r(?!\p{L})/iu;

/** A cell such as `#DIV/0!`. */
export function errorCell(text: string): SheetCell {
  return new SheetCell('error', text, NaN);
}

/**
 * A number cell. Its text has every digit and no exponent. From `displayed`, the way the sheet shows the number, it
 * takes only what adds to that: the zeros of `00501` and `12.50`, and the mask of a code such as `012-34-5678`.
 */
export function numberCell(value: number, displayed?: string, unit?: string): SheetCell {
  if (!Number.isFinite(value)) return errorCell('#NUM!');
  if (displayed && !unit && /^[1-9]\d{0,2}(?:,\d{3})+$/.test(displayed)) return groupedCell(value);
  const digits = digitsOf(value);
  return new SheetCell('number', displayed ? withDisplay(digits, displayed.trim()) : digits, value, unit);
}

/** The cell of a number that is shown with at least this many decimal places, and with no mask. */
export function amountCell(value: number, places: number, unit: string | undefined): SheetCell {
  if (places === 0 || !(Math.abs(value) < 1e21)) return numberCell(value, undefined, unit);
  const digits = digitsOf(value);
  const point = digits.indexOf('.');
  const text = point < 0 ? `${digits}.${'0'.repeat(places)}` : digits.padEnd(point + 1 + places, '0');
  return new SheetCell('number', text, value, unit);
}

/** The cell of a number that is shown in groups of digits, with no decimal places. */
export function groupedCell(value: number): SheetCell {
  return Number.isSafeInteger(value) && value >= 1000
    ? new GroupedNumber('number', String(value), value)
    : numberCell(value);
}

/** A percentage that is shown with this many decimal places. Its text is the fraction. */
export function percentCell(value: number, places: number): SheetCell {
  return Number.isFinite(value)
    ? new SheetCell('number', digitsOf(value), value, '%', places)
    : numberCell(value);
}

function digitsOf(value: number): string {
  const text = String(value);
  return withoutExponent(text.length <= 16 || Number.isInteger(value) ? text : String(withoutNoise(value)));
}

function withoutNoise(value: number): number {
  const short = Number(value.toPrecision(NOISE_FREE_DIGITS));
  return short === Number(value.toPrecision(15)) ? short : value;
}

function withoutExponent(text: string): string {
  const match = text.includes('e') && /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(text);
  if (!match) return text;
  const [, sign, whole, fraction = '', exponent] = match;
  const shift = Number(exponent);
  if (shift < 0) return `${sign}0.${'0'.repeat(-shift - 1)}${whole}${fraction}`;
  return sign + whole + fraction.padEnd(shift, '0');
}

/** The digits with the padding or the mask of `displayed`, if that shows the very same number. */
function withDisplay(digits: string, displayed: string): string {
  if (displayed === digits) return digits;
  if (/^-?\d+(\.\d+)?$/.test(displayed) && Number(displayed) === Number(digits)) return displayed;
  if (displayed.includes('%')) return digits;
  const [whole, fraction = ''] = digits.split('.');
  const shownDigits = significantDigits(displayed);
  if (/^\d+$/.test(digits) && shownDigits === significantDigits(digits) && PADDED_OR_MASKED.test(displayed)) {
    return displayed;
  }
  const places = /[.,](\d+)[^\d.,]*$/.exec(displayed)?.[1].length ?? 0;
  const padded = `${whole}.${fraction.padEnd(places, '0')}`;
  return places > fraction.length && significantDigits(padded) === shownDigits ? padded : digits;
}

function significantDigits(text: string): string {
  return text.replace(/\D/g, '').replace(/^0+/, '');
}

const dayTexts = new Map<number, string>();

/** The date at this wall-clock time, in milliseconds since 1970; `undefined` outside the years 1 to 9999. */
export function dateCell(time: number): SheetCell | undefined {
  if (!(time >= FIRST_TIME && time <= LAST_TIME)) return undefined;
  const clock = ((time % DAY) + DAY) % DAY;
  const day = dayText((time - clock) / DAY);
  return new SheetCell('date', clock === 0 ? day : `${day}T${clockText(clock)}`, time);
}

/** A time of day, or a duration whose hours go on past 24. */
export function timeCell(days: number): SheetCell {
  const time = Math.round(Math.abs(days) * DAY);
  return new SheetCell('time', (days < 0 && time > 0 ? '-' : '') + clockText(time), days);
}

/** Cached, since `toISOString` is slow and the days of a sheet repeat. */
function dayText(day: number): string {
  let text = dayTexts.get(day);
  if (text === undefined) {
    if (dayTexts.size === MAX_CACHED_DAYS) dayTexts.clear();
    dayTexts.set(day, (text = new Date(day * DAY).toISOString().slice(0, 10)));
  }
  return text;
}

function clockText(time: number): string {
  const seconds = Math.floor(time / 1000);
  const text = `${twoDigits(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
  return time % 1000 === 0 ? text : `${text}.${String(time % 1000).padStart(3, '0')}`;
}

function twoDigits(count: number): string {
  return (count < 10 ? '0' : '') + Math.floor(count);
}

/** A date, time or duration that a workbook stores in ISO 8601. Any other text stays text. */
export function isoCell(text: string): Cell {
  const span = ISO_DURATION.exec(text) ?? ISO_TIME.exec(text);
  if (span) {
    const [days, hours, minutes, seconds] = numbersOf(span.slice(2));
    const length = days + ((hours * 60 + minutes) * 60 + seconds) / 86_400;
    return Number.isSafeInteger(Math.round(length * DAY)) ? timeCell(span[1] ? -length : length) : text;
  }
  const match = ISO_DATE.exec(text);
  if (!match) return text;
  const [year, month, day, hours, minutes, seconds] = numbersOf(match.slice(1));
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hours > 24 || minutes > 59 || seconds > 60) return text;
  return dateCell(date.getTime() + Math.round(((hours * 60 + minutes) * 60 + seconds) * 1000)) ?? text;
}

function numbersOf(groups: (string | undefined)[]): number[] {
  return groups.map((group) => Number(group ?? 0));
}

let currencyCodes: Set<string> | undefined;

/** The currency sign or code in the text that is shown around a number. */
export function currencyIn(text: string): string | undefined {
  const sign = (CURRENCY_SIGN.exec(text) ?? CURRENCY_WORD.exec(text))?.[0];
  const code = THREE_CAPITALS.exec(text)?.[0];
  if (sign || !code || AMBIGUOUS_CODES.has(code)) return sign;
  return (currencyCodes ??= new Set(Intl.supportedValuesOf('currency'))).has(code) ? code : undefined;
}

/** `Dr` or `Cr`, if the text that is shown around a number has one. */
export function debitOrCreditIn(text: string): string | undefined {
  const initial = DEBIT_OR_CREDIT.exec(text)?.[1];
  return initial && `${initial.toUpperCase()}r`;
}
