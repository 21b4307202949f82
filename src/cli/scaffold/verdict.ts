import type { Codec } from '../../convert/codec';
import type { ColumnType } from '../../convert/column-types';
import { doubleOf } from '../../convert/numbers/numerals';
import { Refusal } from '../../convert/refusal';
import { shown } from '../../printable';
import { cellText, type FilledCell } from '../../table/detect-header';

const EXACT_DIGITS = 15;
/** Programs print a double with up to this many digits, all of which reading it again gives back. */
const PRINTED_DIGITS = 19;

/** How a column is to be declared. */
export interface Verdict {
  readonly type: Exclude<ColumnType, 'json'>;
  readonly format?: string;
  readonly locale?: string;
  readonly timeZone?: string;
  readonly twoDigitYears?: number;
  readonly nullValues?: readonly string[];
  /** Why, where a reader may wonder. It is safe to print. */
  readonly note?: string;
  /** Set for the types of numbers. */
  readonly digits?: Digits;
}

/** What a file's other columns and its separator say of a column whose own cells leave the notation open. */
export interface Neighbours {
  /** The locale of a column with decimal commas, if there is one. */
  readonly commaLocale: string | undefined;
  /** It is `;` where the comma is the decimal mark. */
  readonly colSep: string | undefined;
  /** Whether a column holds dates, as in a list of payments. */
  readonly hasDates: boolean;
  /** With `--locale auto`: the notations that the other columns agree on. */
  readonly agreed: { readonly number?: string; readonly date?: string };
}

/** The verdict for a column that stays text for a reason worth telling. */
export function staysText(reason: string): Verdict {
  return { type: 'string', note: `Text: ${reason}` };
}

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

/** One way to read a column: the library's own codec under one locale, or under none. */
export interface CodecCandidate {
  readonly locale: string | undefined;
  readonly codec: Codec;
}

interface CandidateReading extends CodecCandidate {
  /** Readings that have given the same value for every cell share this. */
  group: CandidateReading | undefined;
  value: unknown;
}

/** Tries several ways to read a column, and keeps those that no cell has refuted. */
export class Readings {
  /** The first cell on which two readings differed. */
  contested: string | undefined;
  /** The cell that refuted the last reading, and why. */
  refutation: { place: string; line: number; refusal: Refusal } | undefined;
  /** The readings that are left, each with its value for the latest cell. */
  alive: readonly CandidateReading[];

  constructor(candidates: readonly CodecCandidate[]) {
    this.alive = candidates.map((candidate) => ({ ...candidate, group: undefined, value: undefined }));
  }

  /** The locales that read every cell, in the order of the candidates. */
  get locales(): (string | undefined)[] {
    return this.alive.map(({ locale }) => locale);
  }

  /** Tries the cell, and says whether any reading is left. */
  see(cell: FilledCell, line: number): boolean {
    const tried = this.alive;
    for (const reading of tried) reading.value = reading.codec.read(cell)?.valueOf();
    const first = tried[0].value;
    if (!(first instanceof Refusal) && tried.every(({ value }) => value === first)) return true;

    this.alive = tried.filter(({ value }) => !(value instanceof Refusal));
    if (this.alive.length === 0)
      this.refutation = { place: placeOf(cell, line), line, refusal: first as Refusal };
    const groups = this.alive.map((reading) =>
      this.alive.find(({ group, value }) => group === reading.group && value === reading.value),
    );
    this.alive.forEach((reading, index) => (reading.group = groups[index]));
    if (groups.some((group) => group !== groups[0])) this.contested ??= placeOf(cell, line);
    return this.alive.length > 0;
  }

  /** Whether these locales, which are all left, have given the same values. */
  agree(locales: readonly (string | undefined)[]): boolean {
    return (
      new Set(this.alive.filter(({ locale }) => locales.includes(locale)).map(({ group }) => group)).size <= 1
    );
  }
}

/** A cell as a comment names it. */
export function placeOf(cell: FilledCell, line: number): string {
  return `${shown(cellText(cell))} on line ${line}`;
}
