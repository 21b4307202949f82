import { SheetCell } from '../../convert/sheet-cell';

/** A number that is this short at a spreadsheet's 15 digits is longer only through binary arithmetic. */
const NOISE_FREE_DIGITS = 13;
const PADDED_OR_MASKED = /^[^\d.,]*0\d|\d[-)/] ?\d/;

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
export function numberCell(value: number, displayed?: string): SheetCell {
  if (!Number.isFinite(value)) return errorCell('#NUM!');
  const digits = withoutExponent(String(withoutNoise(value)));
  return new SheetCell('number', displayed ? dressed(digits, displayed.trim()) : digits, value);
}

function withoutNoise(value: number): number {
  if (Number.isInteger(value) || String(value).length <= 16) return value;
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
