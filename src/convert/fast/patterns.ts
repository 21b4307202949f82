import * as layouts from './pattern-layout';
import { luxon } from '../../platform/luxon';
import { SERIAL_FORMATS } from '../dates/serial-formats';
import { type DateMaker, DateReader, meridiemAt, monthAt, NONE, offsetFrom } from './date-parts';
import type { FastReader } from './fast-reader';

const { YEAR, MONTH, DAY_OF_MONTH, HOUR, MINUTES, SECONDS, MILLISECONDS, FRACTION } = layouts;
const { MONTH_NAME, MERIDIEM, LITERAL } = layouts;
const ZERO = 0x30;
const NO_MARK = -1;
/** By the count of a fraction's digits, how many of its units make a second. */
const FRACTION_UNITS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

/** A step, with the one literal that follows it. */
interface Stride {
  readonly kind: number;
  readonly least: number;
  readonly most: number;
  mark: number;
}

/** A reader for those of the formats that have a layout and that no other of them could contradict, if any. */
export function patternReader<Value>(
  formats: readonly string[],
  locale: string | undefined,
  maker: DateMaker<Value>,
): FastReader<Value> | undefined {
  const isEnglish = locale === undefined || new Intl.Locale(locale).language === 'en';
  const patterns = formats.filter((name) => !SERIAL_FORMATS.has(name));
  const all = patterns.flatMap((pattern) => layouts.layoutOf(pattern, isEnglish) ?? []);
  if (all.length < patterns.length) return undefined;
  const isAlone = (layout: layouts.DateLayout): boolean =>
    all.every((other) => other === layout || layouts.areDisjoint(layout, other)) &&
    (patterns.length === formats.length || layouts.isNoNumber(layout));
  return all
    .filter(isAlone)
    .reduceRight<PatternReader<Value> | undefined>(
      (next, layout) => new PatternReader(layout, maker, next),
      undefined,
    );
}

/** Takes as many digits as each token allows. Where that reads the whole text, Luxon's expression matches alike. */
class PatternReader<Value> extends DateReader<Value> {
  private readonly strides: Stride[] = [];
  private readonly fields = new Int32Array(FRACTION + 1);
  private readonly hasTime: boolean;

  constructor(
    private readonly layout: layouts.DateLayout,
    maker: DateMaker<Value>,
    private readonly next: PatternReader<Value> | undefined,
  ) {
    super(maker);
    for (const [kind, least, most] of layout.steps) {
      const last = this.strides.at(-1);
      if (kind === LITERAL && last?.mark === NO_MARK) last.mark = least;
      else this.strides.push({ kind, least, most, mark: NO_MARK });
    }
    this.hasTime = layout.steps.some(([kind]) => kind === HOUR);
  }

  read(codes: Uint16Array, start: number, end: number): Value | undefined {
    return this.readOwn(codes, start, end) ?? this.next?.read(codes, start, end);
  }

  private readOwn(codes: Uint16Array, start: number, end: number): Value | undefined {
    const { strides, fields } = this;
    let at = start;
    let added = NONE;
    let offset = NONE;
    for (let index = 0; index < strides.length; index++) {
      if (at >= end) return undefined;
      const { kind, least, most, mark } = strides[index];
      if (most === 2) {
        const high = codes[at++] - ZERO;
        const low = codes[at] - ZERO;
        if (high >>> 0 > 9) return undefined;
        // Arithmetic in place of a branch, which `M/d` would make the processor mispredict.
        const more = +(low >>> 0 <= 9) & +(at < end);
        if (more + 1 < least) return undefined;
        fields[kind] = high + more * (high * 9 + low);
        at += more;
      } else if (kind === LITERAL) {
        if (codes[at++] !== least) return undefined;
      } else if (kind < MONTH_NAME) {
        const first = at;
        const limit = Math.min(end, at + most);
        let value = 0;
        for (let digit; at < limit && (digit = codes[at] - ZERO) >= 0 && digit <= 9; at++)
          value = (value * 10 + digit) | 0;
        if (at - first < least) return undefined;
        if (kind === FRACTION) fields[MILLISECONDS] = Math.floor((value / FRACTION_UNITS[at - first]) * 1000);
        else fields[kind] = value;
      } else if (kind === MONTH_NAME) {
        fields[MONTH] = monthAt(codes, at, end);
        at += 3;
      } else if (kind === MERIDIEM) {
        added = meridiemAt(codes, at, end);
        if (added === NONE) return undefined;
        at += 2;
      } else {
        offset = end - at === 1 || end - at === least ? offsetFrom(codes, at, end) : NONE;
        if (offset === NONE) return undefined;
        at = end;
      }
      if (mark !== NO_MARK && (at >= end || codes[at++] !== mark)) return undefined;
    }
    return at === end ? this.valueOfFields(added, this.layout.isUtc ? 0 : offset) : undefined;
  }

  private valueOfFields(added: number, offset: number): Value | undefined {
    const { fields } = this;
    let year = fields[YEAR];
    if (this.layout.hasShortYear && year < 100)
      year += year > luxon().Settings.twoDigitCutoffYear ? 1900 : 2000;
    let hour = fields[HOUR];
    if (year < 1000 || hour > 23 || fields[MINUTES] > 59 || fields[SECONDS] > 59) return undefined;
    if (added !== NONE) {
      if (hour < 1 || hour > 12) return undefined;
      hour = (hour % 12) + added;
    }
    const time = ((hour * 60 + fields[MINUTES]) * 60 + fields[SECONDS]) * 1000 + fields[MILLISECONDS];
    return this.maker.make(year, fields[MONTH], fields[DAY_OF_MONTH], this.hasTime ? time : NONE, offset);
  }
}
