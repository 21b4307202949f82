import { withPlainCurrency } from '../../convert/auto-notation';
import { BOOLEAN_LANGUAGES } from '../../convert/booleans';
import type { Notation } from '../../convert/codec';
import { createCodec } from '../../convert/codecs';
import type { Refusal } from '../../convert/refusal';
import { expectedText } from '../../messages/cells';
import { refusalWording } from '../../messages/english';
import { isErrorText, textDoubt } from '../../record/cell-doubts';
import { cellText, type FilledCell, looksLikeValue } from '../../table/detect-header';
import { dateCandidates, DateSurvey, FormatSurvey } from './date-survey';
import { type Meaning, meaningOf } from './header-meaning';
import { numberCandidates, NumberSurvey } from './number-survey';
import { type CodecCandidate, type Neighbours, placeOf, Readings, staysText, type Verdict } from './verdict';

/** What files put where they have no value. */
const PLACEHOLDER = /^(?:[-–—_.?*/]+|#?n\.?\/?[ad]\.?|null|nil|none|nan|k\.\s?a\.|\\N)$/i;
const MAX_PLACEHOLDERS = 5;
/** An amount with letters for debit or credit. */
const WITH_SIDE = /\d[.,]\d\d ?(?:CR|DR|DB|[CDSH])\.?$/i;

/** Alone, `F`, `N`, `NO` and `ON` are as likely a size, a direction, Norway and Ontario. */
const SURE_SIGNS = [['true'], ['false'], ['yes'], ['off'], ['y', 'n'], ['t', 'f']];

/** Gives the function that starts the survey of one column. The columns share their codecs. */
export function columnSurveys(given: Notation): () => ColumnSurvey {
  const booleans = booleanCandidates(given.locale);
  const numbers = numberCandidates(given.locale);
  const dates = dateCandidates(given);
  return () =>
    new ColumnSurvey(
      new BooleanSurvey(booleans),
      new NumberSurvey(numbers, given.locale),
      new DateSurvey(dates, given),
      new FormatSurvey(given.timeZone),
    );
}

/** Looks at every filled cell of one column, keeps none, and then names the narrowest type that reads them all. */
export class ColumnSurvey {
  filledCount = 0;
  private firstLine = 0;
  private valueCount = 0;
  private placeholderCount = 0;
  private firstWord: string | undefined;
  private withSide: string | undefined;
  private readonly placeholders = new Set<string>();
  /** The first cell that is a spreadsheet's error or a cut id, for which `strict` refuses a text column. */
  private doubted: string | undefined;

  constructor(
    private readonly booleans: BooleanSurvey,
    readonly numbers: NumberSurvey,
    readonly dates: DateSurvey,
    private readonly formats: FormatSurvey,
  ) {}

  /** Whether the cells are days or instants, in whatever notation. */
  get holdsDates(): boolean {
    return (
      this.filledCount > this.placeholderCount &&
      (this.dates.isDates || this.formats.verdict?.type === 'isoDate')
    );
  }

  /** Whether the cell would be the first word among numbers or dates. */
  isStray(cell: FilledCell): boolean {
    return (
      this.valueCount > 0 && !this.firstWord && !looksLikeValue(cell) && !PLACEHOLDER.test(cellText(cell))
    );
  }

  see(cell: FilledCell, line: number): void {
    const { placeholders } = this;
    const text = cellText(cell);
    this.filledCount++;
    if (textDoubt(cell, { kind: 'text' })) this.doubted ??= placeOf(cell, line);
    if (
      (PLACEHOLDER.test(text) || isErrorText(text)) &&
      (placeholders.has(text) || placeholders.size < MAX_PLACEHOLDERS)
    ) {
      placeholders.add(text);
      this.placeholderCount++;
      return;
    }
    this.firstLine ||= line;
    if (looksLikeValue(cell)) this.valueCount++;
    else this.firstWord ??= placeOf(cell, line);
    if (WITH_SIDE.test(cellText(cell).slice(-10)) && /^\P{L}*\d/u.test(cellText(cell)))
      this.withSide ??= placeOf(cell, line);
    this.booleans.see(cell, line);
    this.numbers.see(cell, line);
    this.dates.see(cell, line);
    this.formats.see(cell, line);
  }

  verdict(header: string, neighbours: Neighbours): Verdict {
    if (this.filledCount === 0) return staysText('every cell is blank.');
    const verdict: Verdict =
      this.filledCount > this.placeholderCount
        ? this.verdictOfValues(header, neighbours)
        : staysText(
            'every cell says that there is no value. If there will be numbers, add a type and nullValues.',
          );
    if (verdict.type !== 'string')
      return this.placeholders.size > 0 ? { ...verdict, nullValues: [...this.placeholders] } : verdict;
    if (!this.doubted) return verdict;
    const note = `${this.doubted} has lost digits, or is an error of a spreadsheet. The type 'raw' lets that pass; mend the file and use 'string'.`;
    return { type: 'raw', note };
  }

  private verdictOfValues(header: string, neighbours: Neighbours): Verdict {
    // Whatever its name, a column of a dated table that goes below zero is most likely an amount.
    const meaning =
      meaningOf(header, this.formats.verdict !== undefined) ??
      (neighbours.hasDates && this.numbers.hasNegative ? 'money' : undefined);
    const verdict =
      this.booleans.verdict ?? this.formatted(header, meaning) ?? this.numeric(meaning, neighbours);
    return verdict ?? this.dates.verdict(neighbours) ?? this.text();
  }

  /** Digits that would do as a date may be a number all the same, so the header must agree, if there is one. */
  private formatted(header: string, meaning: Meaning): Verdict | undefined {
    const { verdict } = this.formats;
    if (!verdict) return meaning === 'date' ? this.formats.doubt : undefined;
    if (verdict.format === undefined) return verdict;
    const isUnix = verdict.format.startsWith('unix');
    if (meaning !== 'date' && (header !== '' || isUnix)) return undefined;
    return isUnix || verdict.type === 'isoDate' ? verdict : this.dates.inZone(verdict);
  }

  private numeric(meaning: Meaning, neighbours: Neighbours): Verdict | undefined {
    const number = this.numbers.verdict(meaning, neighbours);
    if (number?.type !== 'integer') return number;
    const { format, type } = this.formats.verdict ?? {};
    if (type === 'isoDate') {
      return { ...number, note: `If these are days, use type 'isoDate' with the format '${format}'.` };
    }
    if (!this.booleans.isZeroOrOne) return number;
    return { ...number, note: "Only 0 and 1; if they are flags, type 'boolean' reads them too." };
  }

  /** The verdict for text, with a note where most cells are values and a few are not. */
  private text(): Verdict {
    const { valueCount, firstWord, withSide } = this;
    if (withSide) return staysText(`${withSide} has letters for its sign, which no type of number reads.`);
    if (valueCount * 2 < this.filledCount - this.placeholderCount) return { type: 'string' };
    if (firstWord) {
      return staysText(
        `${firstWord} is no number or date. Fix it, or if it means a blank, scaffold with --null-value (nullValues).`,
      );
    }
    const [date, number] = [this.dates, this.numbers].map(({ readings }) => readings.refutation);
    const hasDateAdvice =
      date && date.refusal.kind !== 'bare-number-date' && adviceOf(date.refusal) !== undefined;
    const lead = (date?.line ?? 0) - (number?.line ?? 0);
    const last = lead > 0 || (lead === 0 && hasDateAdvice) ? date : number;
    if (!last) return { type: 'string' };
    const { place, refusal } = last;
    if (withPlainCurrency(place) !== place) {
      return staysText(
        `${place} names a currency. Type 'decimal' reads it with a locale of its country, or 'auto'.`,
      );
    }
    const advice = adviceOf(refusal);
    if (advice && last.line === this.firstLine) return staysText(`for ${place}, ${advice}.`);
    if (advice) return staysText(`no one notation reads every cell. For ${place}, ${advice}.`);
    // Months, ranges and codes are no typos.
    if (last.line === this.firstLine || (last === number && /\d[-–]\d/.test(place)))
      return { type: 'string' };
    return staysText(
      `${place} is not ${expectedText(refusal.expected)}. If it is a typo, fix it and scaffold again.`,
    );
  }
}

/** The ways to read booleans. */
function booleanCandidates(locale: string | undefined): CodecCandidate[] {
  const locales = [undefined, ...(locale ? [locale] : BOOLEAN_LANGUAGES)];
  return locales.map((each) => ({ locale: each, codec: createCodec('boolean', { locale: each }) }));
}

/** Finds out whether a column holds booleans. */
class BooleanSurvey {
  private words: Map<string, unknown> | undefined = new Map();
  private readonly readings: Readings;

  constructor(candidates: readonly CodecCandidate[]) {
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

  see(cell: FilledCell, line: number): void {
    const { words, readings } = this;
    if (!words) return;
    const word = cellText(cell).toLowerCase();
    if (words.has(word)) return;
    if (readings.see(cell, line)) words.set(word, readings.alive[0].value);
    else this.words = undefined;
  }
}

function adviceOf({ kind, params }: Refusal): string | undefined {
  return refusalWording(kind).advice(params);
}
