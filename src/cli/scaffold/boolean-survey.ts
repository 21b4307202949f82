import { BOOLEAN_LANGUAGES } from '../../convert/boolean-words';
import { createCodec } from '../../convert/codecs';
import { type Cell, textOf } from '../../table/cell-shapes';
import { type Candidate, Readings } from './readings';
import type { Verdict } from './verdict';

/** Alone, `F`, `N`, `NO` and `ON` are as likely a size, a direction, Norway and Ontario. */
const SURE_SIGNS = [['true'], ['false'], ['yes'], ['off'], ['y', 'n'], ['t', 'f']];

/** The ways to read booleans. */
export function booleanCandidates(locale: string | undefined): Candidate[] {
  const locales = [undefined, ...(locale ? [locale] : BOOLEAN_LANGUAGES)];
  return locales.map((each) => ({ locale: each, codec: createCodec('boolean', { locale: each }) }));
}

/** Finds out whether a column holds booleans. */
export class BooleanSurvey {
  private words: Map<string, unknown> | undefined = new Map();
  private readonly readings: Readings;

  constructor(candidates: readonly Candidate[]) {
    this.readings = new Readings(candidates);
  }

  /** Set if all cells are booleans, and some say so in words. */
  get verdict(): Verdict | undefined {
    const { words } = this;
    if (!words) return undefined;
    const [locale] = this.readings.locales;
    const isSure = locale
      ? new Set(words.values()).size === 2 && [...words.keys()].some((word) => word.length > 1)
      : SURE_SIGNS.some((sign) => sign.every((word) => words.has(word)));
    return isSure ? { type: 'boolean', locale } : undefined;
  }

  /** Whether the cells are 0 and 1, which may be counts as well as flags. */
  get isZeroOrOne(): boolean {
    return this.words?.size === 2 && this.words.has('0') && this.words.has('1');
  }

  see(cell: Cell, line: number): void {
    const { words, readings } = this;
    if (!words) return;
    const word = textOf(cell).toLowerCase();
    if (words.has(word)) return;
    if (readings.see(cell, line)) words.set(word, readings.alive[0].value);
    else this.words = undefined;
  }
}
