import { Refusal } from '../refusal';
import { SheetCell } from '../sheet-cell';
import type { Numerals } from './numerals';
import { MAX_NUMBER_LENGTH, NO_NUMBER, TOO_LONG } from './precision';

/** The `format` that reads percentages. */
export const PERCENT_FORMAT = 'percent';

export const BARE_NUMBER = new Refusal('no-percent-sign', 'percentage');
// Turkish puts the sign first. A currency sign has no place beside it.
const WITH_SIGN = /^[^\p{L}\p{Sc}\p{Nd}]*\p{Nd}(?:[^%％٪]*\p{Nd})?[^\p{L}\p{Sc}\p{Nd}]*$/u;
const SIGN = /[%％٪]/;

/** Numerals that are written as hundredths: `19%` for `0.19`. */
export function percentsOf(numerals: Numerals): Numerals {
  return {
    readsPoint: false,
    marks: numerals.marks,
    shift: 2,
    read(text) {
      if (text.length > MAX_NUMBER_LENGTH) return TOO_LONG;
      const isSigned = SIGN.test(text);
      if (isSigned && !WITH_SIGN.test(text)) return NO_NUMBER;
      const numeral = numerals.read(text.replace(SIGN, ''));
      if (typeof numeral !== 'string') return numeral;
      return isSigned ? shifted(numeral, -2) : BARE_NUMBER;
    },
    write: (numeral) => `${numerals.write(shifted(numeral, 2))}%`,
  };
}

/** Whether a sheet shows this cell as a percentage. */
export function isPercentCell(cell: unknown): cell is SheetCell {
  return cell instanceof SheetCell && cell.unit === '%';
}

/** Moves the point on the digits, since 1.1 / 100 is not 0.011 in doubles. */
function shifted(numeral: string, places: 2 | -2): string {
  const [, sign, whole, fraction, exponent] = /^(-?)(\d*)\.?(\d*)(?:e(.+))?$/i.exec(numeral)!;
  if (exponent !== undefined) return numeral.replace(/e.+/i, `e${BigInt(exponent) + BigInt(places)}`);
  const digits = `00${whole}${fraction.padEnd(places, '0')}`;
  const point = whole.length + 2 + places;
  const rest = digits.slice(point);
  return sign + (digits.slice(0, point).replace(/^0+/, '') || '0') + (rest && `.${rest}`);
}
