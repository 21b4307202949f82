import { SheetCell } from '../../convert/sheet-cell';

/** A number that is this short at a spreadsheet's 15 digits is longer only through binary arithmetic. */
const NOISE_FREE_DIGITS = 13;
const PADDED_OR_MASKED = /^[^\d.,]*0 ?\d|\d[-)/] ?\d/;

/** A number as XML stores it. */
export const NUMERAL = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;
/** A stored number whose digits a double may not hold, so that they are its text. */
export const LONG_INTEGER = /^-?\d{16,300}$/;

export const TRUE_CELL = new SheetCell('boolean', 'TRUE', 1);
export const FALSE_CELL = new SheetCell('boolean', 'FALSE', 0);

/** A cell such as `#DIV/0!`. */
export function errorCell(text: string): SheetCell {
  return new SheetCell('error', text, NaN);
}

/** A formula that was saved without its result, as libraries write them. */
export const UNCALCULATED_CELL = errorCell('#UNCALCULATED!');

/**
 * A number. Its text has every digit and no exponent. From `displayed`, the way the sheet shows it, it takes
 * only what adds to that: the zeros of `00501` and `12.50`, and the mask of a code such as `012-34-5678`.
 */
export function numberCell(value: number, displayed?: string, unit?: string): SheetCell {
  if (!Number.isFinite(value)) return errorCell('#NUM!');
  const digits = digitsOf(value);
  return new SheetCell('number', displayed ? dressed(digits, displayed.trim()) : digits, value, unit);
}

/** The same for a number that is shown with at least this many decimal places, and with no mask. */
export function amountCell(value: number, places: number, unit: string | undefined): SheetCell {
  if (places === 0 || !(Math.abs(value) < 1e21)) return numberCell(value, undefined, unit);
  const digits = digitsOf(value);
  const point = digits.indexOf('.');
  const text = point < 0 ? `${digits}.${'0'.repeat(places)}` : digits.padEnd(point + 1 + places, '0');
  return new SheetCell('number', text, value, unit);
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
  if (!text.includes('e')) return text;
  const [, sign, whole, fraction = '', exponent] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(text)!;
  const shift = Number(exponent);
  if (shift < 0) return `${sign}0.${'0'.repeat(-shift - 1)}${whole}${fraction}`;
  return sign + whole + fraction.padEnd(shift, '0');
}

function dressed(digits: string, displayed: string): string {
  if (displayed === digits) return digits;
  if (/^-?\d+(\.\d+)?$/.test(displayed) && Number(displayed) === Number(digits)) return displayed;
  if (displayed.includes('%')) return digits;
  const [whole, fraction = ''] = digits.split('.');
  const shownDigits = significant(displayed);
  if (/^\d+$/.test(digits) && shownDigits === significant(digits) && PADDED_OR_MASKED.test(displayed)) {
    return displayed;
  }
  const places = /[.,](\d+)[^\d.,]*$/.exec(displayed)?.[1].length ?? 0;
  const padded = `${whole}.${fraction.padEnd(places, '0')}`;
  return places > fraction.length && significant(padded) === shownDigits ? padded : digits;
}

function significant(text: string): string {
  return text.replace(/\D/g, '').replace(/^0+/, '');
}
