import type { Numerals } from '../numbers/numerals';
import { codeAt, FastReader, type StoredValues } from './fast-reader';

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;
const SPACE = 0x20;
const APOSTROPHE = 0x27;
const [NO_BREAK_SPACE, NARROW_SPACE, CURLY_APOSTROPHE] = [0xa0, 0x202f, 0x2019];
const NONE = -1;
const MAX_EXACT_DIGITS = 15;
/** Doubles hold them exactly up to 1e22. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** A numeral whose whole digits a double holds, and whose fraction is too short to underflow. */
const LONG_NUMERAL = /^-?\d{1,15}\.\d{1,99}$/;
const MAX_AFFIXES = 6;
const AFFIXED = /^(\D{0,8})\d(?:[\d.,'’\s]*\d)?(\D{0,8})$/;

/** The prefix and the suffix of an amount, such as `-` and ` €`. */
interface Affixes {
  readonly before: readonly number[];
  readonly after: readonly number[];
  readonly isNegative: boolean;
}

/**
 * Reads up to 15 digits with a locale's usual marks and a leading minus. It knows no currency sign, percent sign or
 * bracket: it learns the affixes that its column has, and asks the numerals what they mean.
 */
class AmountScanner {
  /** The latest amount's digits as one whole number. A fraction at first, so that the engine stores doubles here. */
  digits = 0.5;
  /** How many of the digits are decimal places. */
  places = 0;
  /** 1 if it is negative. */
  minus = 0;
  /** Whether it is spelled as in JavaScript, perhaps with leading zeros. */
  isPlain = false;
  /** Where its digits start and end. */
  first = 0;
  last = 0;
  /** How many group separators it has. */
  groups = 0;
  private readonly affixes: Affixes[] = [];
  private readonly tried = new Set<string>();
  /** A percentage needs its sign. */
  private readonly readsWithoutAffixes: boolean;
  private readonly decimal: number;
  private readonly group: number;
  private readonly groupLookalikes: readonly [number, number];

  constructor(
    private readonly numerals: Numerals,
    private readonly doubtsPoint: boolean,
  ) {
    const { decimal, group } = numerals.marks;
    this.readsWithoutAffixes = numerals.shift === 0;
    this.decimal = decimal.charCodeAt(0);
    this.group = group?.charCodeAt(0) ?? NONE;
    if (this.group === SPACE) this.groupLookalikes = [NO_BREAK_SPACE, NARROW_SPACE];
    else this.groupLookalikes = [this.group === APOSTROPHE ? CURLY_APOSTROPHE : NONE, NONE];
  }

  /** Whether the cell is such an amount. If it is, the fields describe it. */
  scan(codes: Uint16Array, start: number, end: number): boolean {
    if (this.affixes.length > 0 && this.scanWithAffixes(codes, start, end)) return true;
    // The sign of an amount is hard to predict, so it gets no branch.
    this.minus = +(codes[start] === MINUS);
    return this.readsWithoutAffixes && this.scanDigits(codes, start + this.minus, end);
  }

  private scanWithAffixes(codes: Uint16Array, start: number, end: number): boolean {
    const { affixes } = this;
    for (let index = 0; index < affixes.length; index++) {
      const { before, after, isNegative } = affixes[index];
      const first = start + before.length;
      const last = end - after.length;
      if (first >= last || !startsWith(codes, start, before) || !startsWith(codes, last, after)) continue;
      if (!this.scanDigits(codes, first, last)) continue;
      this.minus = +isNegative;
      this.isPlain = false;
      return true;
    }
    return false;
  }

  /** The digits with their sign. */
  get signed(): number {
    return this.digits * (1 - 2 * this.minus);
  }

  learn(text: string): void {
    if (this.affixes.length === MAX_AFFIXES || this.tried.size > MAX_AFFIXES * 4) return;
    const [, before, after] = AFFIXED.exec(text) ?? [];
    if (after === undefined || (after === '' && (before === '' || before === '-'))) return;
    if (this.tried.has(`${before}0${after}`)) return;
    this.tried.add(`${before}0${after}`);
    const { marks, shift } = this.numerals;
    // Two probes, since an affix that holds a mark would change the digits in one of them.
    const [whole, fraction] = ['1', `1${marks.decimal}5`].map((digits) => {
      const numeral = this.numerals.read(before + digits + after);
      return typeof numeral === 'string' ? Number(`${numeral}e${shift}`) : NaN;
    });
    if (Math.abs(whole) !== 1 || fraction !== whole * 1.5) return;
    this.affixes.push({ before: codeListOf(before), after: codeListOf(after), isNegative: whole < 0 });
  }

  private scanDigits(codes: Uint16Array, first: number, last: number): boolean {
    let digits = 0;
    let groups = 0;
    let at = first;
    let groupAt = NONE;
    for (; at < last; at++) {
      const digit = codes[at] - ZERO;
      if (digit >>> 0 <= 9) {
        digits = digits * 10 + digit;
      } else if (digit + ZERO === this.decimal) {
        break;
      } else {
        const isGroupBoundary =
          groupAt === NONE ? at > first && at <= first + 3 && codes[first] !== ZERO : at - groupAt === 4;
        if (!isGroupBoundary || !this.isGroup(codes[at])) return false;
        groupAt = at;
        groups++;
      }
    }
    const count = at - first - groups;
    if (count === 0 || at === last - 1 || (groupAt !== NONE && at - groupAt !== 4)) return false;
    const places = at < last ? last - at - 1 : 0;
    if (count + places > MAX_EXACT_DIGITS) return false;
    if (places === 3 && this.doubtsPoint && count <= 3 && codes[first] !== ZERO) return false;
    for (at++; at < last; at++) {
      const digit = codes[at] - ZERO;
      if (digit >>> 0 > 9) return false;
      digits = digits * 10 + digit;
    }
    this.digits = digits;
    this.places = places;
    this.isPlain = groupAt === NONE && (places === 0 || this.decimal === POINT);
    this.groups = groups;
    this.first = first;
    this.last = last;
    return true;
  }

  private isGroup(code: number): boolean {
    return code === this.group || code === this.groupLookalikes[0] || code === this.groupLookalikes[1];
  }
}

abstract class AmountReader<Value> extends FastReader<Value> {
  protected readonly scanner: AmountScanner;

  /** With `doubtsPoint`, it leaves `1.250` to the codec. */
  constructor(
    protected readonly numerals: Numerals,
    protected readonly doubtsPoint = false,
  ) {
    super();
    this.scanner = new AmountScanner(numerals, doubtsPoint);
  }

  override learn(text: string): void {
    this.scanner.learn(text);
  }
}

/** For the type `'number'`. The digits and their power of ten are exact doubles, so one division rounds as `Number` does. */
export class DoubleReader extends AmountReader<number> {
  read(codes: Uint16Array, start: number, end: number, text: string): number | undefined {
    const { scanner } = this;
    if (!scanner.scan(codes, start, end)) {
      return end - start > MAX_EXACT_DIGITS ? this.readLong(text.slice(start, end)) : undefined;
    }
    return scanner.signed / POWERS_OF_TEN[scanner.places + this.numerals.shift];
  }

  override readString(text: string): number | undefined {
    const value = this.numerals.readsPoint ? plainNumber(text, !this.doubtsPoint) : NaN;
    return Number.isNaN(value) ? super.readString(text) : value;
  }

  override readStored(row: StoredValues, position: number): number | undefined {
    const value = row.numberAt(position);
    return Number.isNaN(value) || this.numerals.shift !== 0 ? undefined : value;
  }

  /** Programs print a double with up to 17 digits, as in `40.922326000000005`. */
  private readLong(text: string): number | undefined {
    return this.numerals.readsPoint && LONG_NUMERAL.test(text) ? Number(text) : undefined;
  }
}

/** For the type `'integer'`. */
export class IntegerReader extends AmountReader<number> {
  read(codes: Uint16Array, start: number, end: number): number | undefined {
    const { scanner } = this;
    if (!scanner.scan(codes, start, end) || scanner.places > 0) return undefined;
    return scanner.signed;
  }

  override readString(text: string): number | undefined {
    const value = plainNumber(text, false);
    return Number.isNaN(value) ? super.readString(text) : value;
  }

  override readStored(row: StoredValues, position: number): number | undefined {
    const value = row.numberAt(position);
    // Adding 0 drops the sign of a zero, as the codec does for a sheet.
    return Number.isInteger(value) ? value + 0 : undefined;
  }
}

/** For the type `'bigint'`. */
export class BigintReader extends AmountReader<bigint> {
  read(codes: Uint16Array, start: number, end: number): bigint | undefined {
    const { scanner } = this;
    if (!scanner.scan(codes, start, end) || scanner.places > 0) return undefined;
    return BigInt(scanner.signed);
  }
}

/** Reused lists of code units, from which one call makes a flat string. */
const CODE_LISTS_BY_LENGTH = Array.from({ length: MAX_EXACT_DIGITS + 3 }, (_, length) =>
  Array.from({ length }, () => ZERO),
);

/** For the type `'decimal'`. */
export class DecimalReader extends AmountReader<string> {
  read(codes: Uint16Array, start: number, end: number, text: string): string | undefined {
    const { scanner } = this;
    if (!scanner.scan(codes, start, end)) return undefined;
    const { first, last, places, minus } = scanner;
    const wholeEnd = places === 0 ? last : last - places - 1;
    // Leading zeros and the sign of zero are dropped.
    if ((codes[first] === ZERO && wholeEnd - first > 1) || (scanner.digits === 0 && minus === 1))
      return undefined;
    return scanner.isPlain ? text.substring(start, end) : this.respelled(codes, wholeEnd);
  }

  /** The amount with a point, and without groups or affixes. */
  private respelled(codes: Uint16Array, wholeEnd: number): string {
    const { first, last, groups, minus } = this.scanner;
    const list = CODE_LISTS_BY_LENGTH[last - first - groups + minus];
    list[0] = MINUS;
    let length = minus;
    for (let at = first; at < last; at++) {
      const code = codes[at];
      if (code >= ZERO && code <= ZERO + 9) list[length++] = code;
      else if (at === wholeEnd) list[length++] = POINT;
    }
    return String.fromCharCode.apply(null, list);
  }
}

/** Reads up to 15 characters such as `-12`, or with `allowsPoint` such as `-12.5`. It gives `NaN` for any others. */
function plainNumber(text: string, allowsPoint: boolean): number {
  const { length } = text;
  let first = 0;
  let digits = 0;
  let point = NONE;
  for (let at = 0; at < length; at++) {
    const digit = codeAt(text, at) - ZERO;
    if (digit >>> 0 <= 9) digits = digits * 10 + digit;
    else if (digit === POINT - ZERO && point === NONE && allowsPoint) point = at;
    else if (digit === MINUS - ZERO && at === 0) first = 1;
    else return NaN;
  }
  if (length === first || length > MAX_EXACT_DIGITS || point === first || point === length - 1) return NaN;
  const size = point === NONE ? digits : digits / POWERS_OF_TEN[length - point - 1];
  return first === 0 ? size : -size;
}

function codeListOf(text: string): number[] {
  return Array.from({ length: text.length }, (_, at) => text.charCodeAt(at));
}

function startsWith(codes: Uint16Array, start: number, part: readonly number[]): boolean {
  for (let at = 0; at < part.length; at++) if (codes[start + at] !== part[at]) return false;
  return true;
}
