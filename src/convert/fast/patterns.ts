import { luxon } from '../../platform/luxon';
import { fullYear } from '../dates/calendar';
import { saysUtc, tokenize, tokensOf } from '../dates/pattern-tokens';
import { SERIAL_FORMATS } from '../dates/serial-formats';
import { type DateMaker, DateReader, meridiemAt, monthAt, NONE, offsetFrom } from './dates';
import type { FastReader } from './fast-reader';

const ZERO = 0x30;
const NO_MARK = -1;
/** By the count of a fraction's digits, how many of its units make a second. */
const FRACTION_UNITS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

/** What a step reads. Those below `MONTH_NAME` are digits, and the places of their values in the reader. */
const [YEAR, MONTH, DAY_OF_MONTH, HOUR, MINUTES, SECONDS, MILLISECONDS, FRACTION] = [0, 1, 2, 3, 4, 5, 6, 7];
const [MONTH_NAME, MERIDIEM, OFFSET, LITERAL] = [8, 9, 10, 11];

const STEPS = new Map<string, LayoutStep>([
  ['yyyy', [YEAR, 4, 4]],
  ['yy', [YEAR, 2, 4]],
  ['MMM', [MONTH_NAME, 0, 0]],
  ['SSS', [MILLISECONDS, 3, 3]],
  ['u', [FRACTION, 1, 9]],
  ['a', [MERIDIEM, 0, 0]],
  ['ZZ', [OFFSET, 6, 6]],
  ['ZZZ', [OFFSET, 5, 5]],
  ...Object.entries({
    M: MONTH,
    L: MONTH,
    d: DAY_OF_MONTH,
    H: HOUR,
    h: HOUR,
    m: MINUTES,
    s: SECONDS,
  }).flatMap(([letter, kind]): [string, LayoutStep][] => [
    [letter, [kind, 1, 2]],
    [letter + letter, [kind, 2, 2]],
  ]),
]);
/** Luxon has ways of its own with other characters, such as quotes and runs of spaces. */
const PLAIN_LITERAL = /^[-/.:,_ \p{L}]+$/u;

/** A step, with the one literal that follows it. */
interface ReadStep {
  readonly kind: number;
  readonly min: number;
  readonly max: number;
  mark: number;
}

/** A reader for the formats that have a layout and that none of the others could contradict, if there are any. */
export function patternReader<Value>(
  formats: readonly string[],
  locale: string | undefined,
  maker: DateMaker<Value>,
  twoDigitYears?: number,
): FastReader<Value> | undefined {
  const isEnglish = locale === undefined || new Intl.Locale(locale).language === 'en';
  const patterns = formats.filter((name) => !SERIAL_FORMATS.has(name));
  const all = patterns.flatMap((pattern) => layoutOf(pattern, isEnglish) ?? []);
  if (all.length < patterns.length) return undefined;
  const isUnambiguous = (layout: DateLayout): boolean =>
    all.every((other) => other === layout || areDisjoint(layout, other)) &&
    (patterns.length === formats.length || cannotBeNumber(layout));
  return all
    .filter(isUnambiguous)
    .reduceRight<PatternReader<Value> | undefined>(
      (next, layout) => new PatternReader(layout, maker, next, twoDigitYears),
      undefined,
    );
}

/** Takes as many digits as each token allows. Where that reads the whole text, Luxon's regular expression matches in the same way. */
class PatternReader<Value> extends DateReader<Value> {
  private readonly readSteps: ReadStep[] = [];
  private readonly fields = new Int32Array(FRACTION + 1);
  private readonly hasTime: boolean;

  constructor(
    private readonly layout: DateLayout,
    maker: DateMaker<Value>,
    private readonly next: PatternReader<Value> | undefined,
    private readonly twoDigitYears: number | undefined,
  ) {
    super(maker);
    for (const [kind, min, max] of layout.steps) {
      const last = this.readSteps.at(-1);
      if (kind === LITERAL && last?.mark === NO_MARK) last.mark = min;
      else this.readSteps.push({ kind, min, max, mark: NO_MARK });
    }
    this.hasTime = layout.steps.some(([kind]) => kind === HOUR);
  }

  read(codes: Uint16Array, start: number, end: number): Value | undefined {
    return this.readOwn(codes, start, end) ?? this.next?.read(codes, start, end);
  }

  private readOwn(codes: Uint16Array, start: number, end: number): Value | undefined {
    const { readSteps, fields } = this;
    let at = start;
    let meridiemHours = NONE;
    let offset = NONE;
    for (let index = 0; index < readSteps.length; index++) {
      if (at >= end) return undefined;
      const { kind, min, max, mark } = readSteps[index];
      if (max === 2) {
        const high = codes[at++] - ZERO;
        const low = codes[at] - ZERO;
        if (high >>> 0 > 9) return undefined;
        // Arithmetic in place of a branch, which `M/d` would make the processor mispredict.
        const more = +(low >>> 0 <= 9) & +(at < end);
        if (more + 1 < min) return undefined;
        fields[kind] = high + more * (high * 9 + low);
        at += more;
      } else if (kind === LITERAL) {
        if (codes[at++] !== min) return undefined;
      } else if (kind < MONTH_NAME) {
        const first = at;
        const limit = Math.min(end, at + max);
        let value = 0;
        for (let digit; at < limit && (digit = codes[at] - ZERO) >= 0 && digit <= 9; at++)
          value = (value * 10 + digit) | 0;
        if (at - first < min || (kind === YEAR && value < 100 && at - first > 2)) return undefined;
        if (kind === FRACTION) fields[MILLISECONDS] = Math.floor((value / FRACTION_UNITS[at - first]) * 1000);
        else fields[kind] = value;
      } else if (kind === MONTH_NAME) {
        fields[MONTH] = monthAt(codes, at, end);
        at += 3;
      } else if (kind === MERIDIEM) {
        meridiemHours = meridiemAt(codes, at, end);
        if (meridiemHours === NONE) return undefined;
        at += 2;
      } else {
        offset = end - at === 1 || end - at === min ? offsetFrom(codes, at, end) : NONE;
        if (offset === NONE) return undefined;
        at = end;
      }
      if (mark !== NO_MARK && (at >= end || codes[at++] !== mark)) return undefined;
    }
    return at === end ? this.valueOfFields(meridiemHours, this.layout.isUtc ? 0 : offset) : undefined;
  }

  private valueOfFields(meridiemHours: number, offset: number): Value | undefined {
    const { fields } = this;
    let year = fields[YEAR];
    if (this.layout.hasShortYear && year < 100)
      year = fullYear(year, this.twoDigitYears ?? 1901 + luxon().Settings.twoDigitCutoffYear);
    let hour = fields[HOUR];
    if (year < 1000 || hour > 23 || fields[MINUTES] > 59 || fields[SECONDS] > 59) return undefined;
    if (meridiemHours !== NONE) {
      if (hour < 1 || hour > 12) return undefined;
      hour = (hour % 12) + meridiemHours;
    }
    const time = ((hour * 60 + fields[MINUTES]) * 60 + fields[SECONDS]) * 1000 + fields[MILLISECONDS];
    return this.maker.make(year, fields[MONTH], fields[DAY_OF_MONTH], this.hasTime ? time : NONE, offset);
  }
}

/** For digits, how many there may be. For a literal, its code; for an offset, its length. */
type LayoutStep = readonly [kind: number, min: number, max: number];

/** A Luxon pattern as the steps that `PatternReader` follows. */
interface DateLayout {
  readonly steps: readonly LayoutStep[];
  readonly hasShortYear: boolean;
  readonly isUtc: boolean;
}

/** The layout of a sound pattern, unless it has a token that only Luxon reads, or no day. */
function layoutOf(pattern: string, isEnglish: boolean): DateLayout | undefined {
  if (/^'? | {2}| '?$|' '|''/.test(pattern)) return undefined;
  const steps: LayoutStep[] = [];
  for (const { source, literal } of tokenize(pattern)) {
    const step = STEPS.get(source);
    if (step) steps.push(step);
    else if (literal === undefined || !PLAIN_LITERAL.test(literal)) return undefined;
    else for (let at = 0; at < literal.length; at++) steps.push([LITERAL, literal.charCodeAt(at), 0]);
  }
  const has = (kind: number): boolean => steps.some((step) => step[0] === kind);
  if (!has(DAY_OF_MONTH) || (!isEnglish && (has(MONTH_NAME) || has(MERIDIEM)))) return undefined;
  if (has(OFFSET) && steps.at(-1)?.[0] !== OFFSET) return undefined;
  return { steps, hasShortYear: tokensOf(pattern).includes('yy'), isUtc: saysUtc(pattern) };
}

/** Whether no text fits both. When in doubt, it says no. */
function areDisjoint(one: DateLayout, other: DateLayout): boolean {
  const [a, b] = [shapeOf(one), shapeOf(other)];
  if (a.hasOffset || b.hasOffset)
    return a.runs.length > b.runs.length + 2 || b.runs.length > a.runs.length + 2;
  if (a.runs.length !== b.runs.length) return true;
  if (a.runs.some(([min, max], at) => min > b.runs[at][1] || max < b.runs[at][0])) return true;
  return !a.hasNames && !b.hasNames && a.marks !== b.marks;
}

/** Whether no text of the layout is a number in any locale: it starts like `15.03.2024`, with a short middle. */
function cannotBeNumber({ steps: [first, mark, middle, nextMark] }: DateLayout): boolean {
  const isMarked = [mark, nextMark].every(
    (step) => step?.[0] === LITERAL && '-/.'.includes(String.fromCharCode(step[1])),
  );
  return (
    isMarked &&
    first[0] < MONTH_NAME &&
    mark[1] === nextMark[1] &&
    (middle[0] === MONTH || middle[0] === DAY_OF_MONTH)
  );
}

/** How many digits each run of digits may have, and the literals with a `0` for each run. */
function shapeOf({ steps }: DateLayout): {
  runs: [number, number][];
  marks: string;
  hasNames: boolean;
  hasOffset: boolean;
} {
  const runs: [min: number, max: number][] = [];
  let marks = '';
  for (const [kind, min, max] of steps) {
    if (kind >= MONTH_NAME) {
      marks += kind === LITERAL ? String.fromCharCode(min).toUpperCase().toLowerCase() : '?';
    } else {
      const [minSoFar, maxSoFar] = (marks.endsWith('0') && runs.pop()) || [0, 0];
      runs.push([minSoFar + min, maxSoFar + max]);
      marks = marks.replace(/0?$/, '0');
    }
  }
  return { runs, marks, hasNames: marks.includes('?'), hasOffset: steps.at(-1)?.[0] === OFFSET };
}
