import { twoDigitCutoffYear } from '../../platform/dates';
import { SERIAL_FORMATS } from '../dates/serial-formats';
import { POWERS_OF_TEN } from '../in-place';
import * as layouts from './date-layout';
import { type DateMaker, meridiemAt, monthAt, NONE, offsetFrom } from './date-parts';
import type { InPlaceReader } from './in-place-reader';

const { YEAR, MONTH, DAY_OF_MONTH, HOUR, MINUTES, SECONDS, MILLISECONDS, FRACTION } = layouts;
const { MONTH_NAME, MERIDIEM, LITERAL } = layouts;
const ZERO = 0x30;
const STEP_SLOTS = 3;

/** A reader for those of the formats that have a layout and that no other of them could contradict, if any. */
export function patternReader<Value>(
  formats: readonly string[],
  locale: string | undefined,
  maker: DateMaker<Value>,
): InPlaceReader<Value> | undefined {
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
class PatternReader<Value> implements InPlaceReader<Value> {
  private readonly steps: Int32Array;
  private readonly fields = new Int32Array(FRACTION + 1);
  private readonly hasTime: boolean;

  constructor(
    private readonly layout: layouts.DateLayout,
    private readonly maker: DateMaker<Value>,
    private readonly next: PatternReader<Value> | undefined,
  ) {
    this.steps = Int32Array.from(layout.steps.flat());
    this.hasTime = layout.steps.some(([kind]) => kind === HOUR);
  }

  read(codes: Uint16Array, start: number, end: number): Value | undefined {
    return this.readOwn(codes, start, end) ?? this.next?.read(codes, start, end);
  }

  private readOwn(codes: Uint16Array, start: number, end: number): Value | undefined {
    const { steps, fields } = this;
    let at = start;
    let added = NONE;
    let offset = NONE;
    for (let slot = 0; slot < steps.length; slot += STEP_SLOTS) {
      if (at >= end) return undefined;
      const kind = steps[slot];
      if (kind === LITERAL) {
        if (codes[at++] !== steps[slot + 1]) return undefined;
      } else if (kind < MONTH_NAME) {
        const first = at;
        const limit = Math.min(end, at + steps[slot + 2]);
        let value = 0;
        for (let digit; at < limit && (digit = codes[at] - ZERO) >= 0 && digit <= 9; at++)
          value = (value * 10 + digit) | 0;
        if (at - first < steps[slot + 1]) return undefined;
        if (kind === FRACTION) fields[MILLISECONDS] = Math.floor((value / POWERS_OF_TEN[at - first]) * 1000);
        else fields[kind] = value;
      } else if (kind === MONTH_NAME) {
        fields[MONTH] = monthAt(codes, at, end);
        at += 3;
      } else if (kind === MERIDIEM) {
        added = meridiemAt(codes, at, end);
        if (added === NONE) return undefined;
        at += 2;
      } else {
        offset = end - at === 1 || end - at === steps[slot + 1] ? offsetFrom(codes, at, end) : NONE;
        if (offset === NONE) return undefined;
        at = end;
      }
    }
    return at === end ? this.valueOf(added, this.layout.isUtc ? 0 : offset) : undefined;
  }

  private valueOf(added: number, offset: number): Value | undefined {
    const { fields } = this;
    let year = fields[YEAR];
    if (this.layout.hasShortYear && year < 100) year += year > twoDigitCutoffYear() ? 1900 : 2000;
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
