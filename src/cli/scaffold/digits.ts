import { doubleOf } from '../../convert/numbers/double-of';

const EXACT_DIGITS = 15;
/** Programs print a double with up to this many digits, all of which reading it again gives back. */
const PRINTED_DIGITS = 19;

/** How large and how fine the numbers of a column are. */
export class Digits {
  /** The most digits before the decimal mark. */
  whole = 0;
  /** The most digits after it. */
  fraction = 0;
  /** Whether the type `'number'` takes every value, and keeps all of its digits. */
  fitDouble = true;

  /** Notes a number, spelled as the type `'decimal'` gives it. `form` is how its cell holds it. */
  add(decimal: string, form: 'plain' | 'exponent' | 'double'): void {
    const point = decimal.indexOf('.');
    this.whole = Math.max(this.whole, (point < 0 ? decimal.length : point) - Number(decimal[0] === '-'));
    if (point >= 0) this.fraction = Math.max(this.fraction, decimal.length - point - 1);
    if (decimal.length <= EXACT_DIGITS) return;
    // 6.02e23 is a measure, and no integer.
    if (form !== 'plain' && !Number.isSafeInteger(Number(decimal))) this.fraction ||= 1;
    if (form !== 'double') this.fitDouble &&= fitsDouble(decimal, form === 'exponent');
  }
}

function fitsDouble(decimal: string, hasExponent: boolean): boolean {
  const value = doubleOf(hasExponent ? `${decimal}e0` : decimal);
  if (typeof value !== 'number') return false;
  const digits = /[1-9](?:\d*[1-9])?/.exec(decimal.replace('.', ''))?.[0] ?? '';
  if (digits.length <= EXACT_DIGITS) return true;
  if (digits.length > PRINTED_DIGITS) return false;
  const spellings = [value.toExponential(digits.length - 1), value.toExponential()];
  return spellings.some((spelling) => spelling.replace(/e.*|\D/g, '') === digits);
}
