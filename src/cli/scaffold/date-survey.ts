import { DAY_FIRST, LANGUAGES, MONTH_FIRST, YEAR_LAST } from '../../convert/auto-notation';
import type { Codec, Notation } from '../../convert/codec';
import { createCodec } from '../../convert/codecs';
import { DAY, parseIsoDay } from '../../convert/dates/calendar';
import { calendarWordsOf } from '../../convert/dates/common-spellings';
import { Refusal } from '../../convert/refusal';
import { cellText, type FilledCell } from '../../table/detect-header';
import { type CodecCandidate, type Neighbours, placeOf, Readings, staysText, type Verdict } from './verdict';

const NOTES: Record<string, string> = {
  [DAY_FIRST]: 'The day comes first.',
  [MONTH_FIRST]: 'The month comes first.',
};
/** More than `isoDate` keeps: a time, or a year outside 1 to 9999. */
const BEYOND_A_DAY = /\d:\d|\dT\d|\d ?[ap]\.? ?m\b|^(?:[+-]|0000)/i;
const HAS_OFFSET = /\d:\d\d(?::[\d.,]+)? ?(?:[ap]\.?m\.? ?)?(?:Z|UTC|GMT|[+-]\d)|T\d+(?:Z|[+-]\d)/i;
const NAMED_MONTH = /^[^:]*\d[^:]*\p{L}{3}/u;
/** ISO 8601 knows `2024-001` and `2024-W01-1` as days, but files mean them as codes. */
const CODE = /^\d{4}-?(?:\d{3}$|W)/;

/** A date that ends with a year of two digits. `1.2.10` and `24-03-15` are as often a version, a code or a year first. */
const SURE_SHORT_YEAR =
  /^(?:\d\d?\/\d\d?\/|\d\d\.\d\d\.|\d\d?\.?[- ]\p{L}{3,}\.?[- ]|\p{L}{3,}\.? \d\d?,? )\d\d(?![\d./:-])/u;
const FIRST_SHORT_YEAR = 1970;

const FORMATS: readonly DigitFormat[] = [
  { type: 'time', shape: /^\d\d?:\d\d/ },
  { type: 'isoDate', format: 'yyyyMMdd', shape: /^(?:19|20)\d{6}$/ },
  { type: 'isoDate', format: 'ddMMyyyy', shape: /^\d{4}(?:19|20)\d\d$/ },
  { type: 'isoDate', format: 'MMddyyyy', shape: /^\d{4}(?:19|20)\d\d$/ },
  { type: 'date', format: 'yyyyMMddHHmm', shape: /^(?:19|20)\d{10}$/ },
  { type: 'date', format: 'yyyyMMddHHmmss', shape: /^(?:19|20)\d{12}$/ },
  { type: 'date', format: 'yyyyMMdd;HHmmss', shape: /^\d{8};\d{6}$/ },
  { type: 'date', format: 'yyyyMMdd HHmmss', shape: /^\d{8} \d{6}$/ },
  { type: 'date', format: 'yyyyMMdd HH:mm:ss', shape: /^\d{8} \d\d:\d\d:\d\d$/ },
  { type: 'date', format: 'unix', shape: /^1\d{9}$/ },
  { type: 'date', format: 'unixMillis', shape: /^1\d{12}$/ },
];

/** The ways to read dates. */
export function dateCandidates(given: Notation): CodecCandidate[] {
  return [undefined, ...new Set([given.locale ?? DAY_FIRST, DAY_FIRST, MONTH_FIRST])].map((locale) =>
    dateCandidate({ ...given, locale }),
  );
}

function dateCandidate(notation: Notation): CodecCandidate {
  const plain = createCodec('date', notation);
  const short = createCodec('date', {
    ...notation,
    twoDigitYears: notation.twoDigitYears ?? FIRST_SHORT_YEAR,
  });
  const read = (cell: unknown): unknown =>
    (typeof cell === 'string' && SURE_SHORT_YEAR.test(cell) ? short : plain).read(cell);
  return { locale: notation.locale, codec: { read } };
}

/** Finds out whether a column holds dates, and in which order they are written. */
export class DateSurvey {
  readings: Readings;
  private isRefuted = false;
  private hasTime = false;
  private needsOrder = false;
  private hasShortYear = false;
  /** The first time that has no offset. */
  private localTime: string | undefined;
  private hasTriedLanguages = false;

  constructor(
    candidates: readonly CodecCandidate[],
    private readonly given: Notation,
  ) {
    this.readings = new Readings(candidates);
  }

  see(cell: FilledCell, line: number): void {
    if (this.isRefuted) return;
    const text = cellText(cell).normalize('NFKC');
    const isPlainDay = typeof cell === 'string' && !Number.isNaN(parseIsoDay(cell));
    // A zone can skip a whole day.
    if (isPlainDay && !this.given.timeZone) return;
    const mayBeForeign = this.readings.alive.some(({ locale }) => locale === DAY_FIRST);
    this.isRefuted = CODE.test(text) || !this.readings.see(cell, line);
    if (this.isRefuted && mayBeForeign && NAMED_MONTH.test(text)) this.tryLanguages(cell, line);
    const hasTime = BEYOND_A_DAY.test(text) || (typeof cell !== 'string' && cell.value % DAY !== 0);
    if (hasTime && !HAS_OFFSET.test(text)) this.localTime ??= placeOf(cell, line);
    this.hasTime ||= hasTime;
    this.hasShortYear ||= typeof cell === 'string' && !/\d{4}/.test(text.split(/\d:/)[0]);
    // With points, the day comes first under no locale too.
    this.needsOrder ||= YEAR_LAST.test(text) && !/^\d+ ?\./.test(text);
  }

  /** Whether every cell so far is a date in some order. */
  get isDates(): boolean {
    return !this.isRefuted;
  }

  /** The order that the column's own cells prove, as a locale. */
  get provenOrder(): string | undefined {
    const orders = this.readings.locales.filter((locale) => locale === DAY_FIRST || locale === MONTH_FIRST);
    return !this.isRefuted && orders.length === 1 ? orders[0] : undefined;
  }

  /** A verdict for times with no offset, with the zone that was given or a note that one is wanted. */
  inZone(verdict: Verdict, place = 'A time'): Verdict {
    const { timeZone } = this.given;
    if (timeZone) return { ...verdict, timeZone };
    const note = `${place} has no offset, and is read as UTC. For another zone add a timeZone, or scaffold with --time-zone.`;
    return { ...verdict, note: [verdict.note, note].filter(Boolean).join(' ') };
  }

  /** `undefined` if the cells are not all dates. */
  verdict({ agreed }: Neighbours): Verdict | undefined {
    if (this.isRefuted) return undefined;
    const { readings, given } = this;
    const { locales } = readings;
    const [first] = locales;
    if (this.hasTriedLanguages) return this.typed(first);
    if (given.locale && locales.includes(given.locale)) {
      const isNeeded = this.needsOrder || first !== undefined || !readings.agree([first, given.locale]);
      return this.typed(isNeeded ? given.locale : undefined);
    }
    if (first === undefined && !this.needsOrder) return this.typed(undefined);
    const orders = locales.filter((locale) => locale !== undefined);
    if (orders.length === 1) return this.typed(orders[0], NOTES[orders[0]]);
    if (agreed.date && orders.includes(agreed.date)) {
      return this.typed(agreed.date, `${NOTES[agreed.date]} The other columns show that.`);
    }
    if (first === undefined) {
      const evidence =
        orders.length === 0
          ? 'Some cells put the day first and some the month'
          : 'No cell shows whether the day or the month comes first';
      return this.typed(undefined, `${evidence}, so a date such as 02/05/2024 would be refused.`);
    }
    return staysText(
      `${readings.contested} is ambiguous, as the day or the month may come first. ` +
        `Use type '${this.typed(undefined).type}' with a format such as 'd/M/yyyy' or a locale, or scaffold with --locale.`,
    );
  }

  /** These languages put the day first and read English too, so they also read the earlier cells. They are slow to load. */
  private tryLanguages(cell: FilledCell, line: number): void {
    if (this.given.locale) return;
    this.hasTriedLanguages = true;
    const readings = new Readings(
      LANGUAGES.filter((locale) => calendarWordsOf(locale).order === 'day').map((locale) =>
        dateCandidate({ ...this.given, locale }),
      ),
    );
    if (readings.see(cell, line)) [this.readings, this.isRefuted] = [readings, false];
  }

  private typed(locale: string | undefined, orderNote?: string): Verdict {
    const twoDigitYears = this.hasShortYear ? (this.given.twoDigitYears ?? FIRST_SHORT_YEAR) : undefined;
    const yearNote =
      twoDigitYears &&
      `The last two digits are taken for a year from ${twoDigitYears} to ${twoDigitYears + 99}.`;
    const note = [orderNote, yearNote].filter(Boolean).join(' ') || undefined;
    if (!this.hasTime) return { type: 'isoDate', locale, twoDigitYears, note };
    const verdict: Verdict = { type: 'date', locale, timeZone: this.given.timeZone, twoDigitYears, note };
    return this.localTime ? this.inZone(verdict, this.localTime) : verdict;
  }
}

/** A way to write days or times that a column must ask for. */
interface DigitFormat extends Pick<Verdict, 'type' | 'format'> {
  readonly shape: RegExp;
}

/** Finds out whether a column holds times of day, or dates that are written as bare digits. */
export class FormatSurvey {
  private alive: (DigitFormat & { codec: Codec })[] | undefined;
  private first: string | undefined;
  /** The cell that ended a run of days. */
  private misfit: string | undefined;
  private hasOnlySixDigits = true;

  constructor(private readonly timeZone: string | undefined) {}

  /** The declaration that reads every cell, if there is just one. */
  get verdict(): Verdict | undefined {
    if (this.alive?.length !== 1) return undefined;
    const [{ type, format }] = this.alive;
    return { type, format };
  }

  /** Why digits that are meant as dates have no verdict, if they are near to one. */
  get doubt(): Verdict | undefined {
    const { alive = [], first, misfit } = this;
    if (misfit)
      return staysText(
        `${misfit} is no day like those above it. Fix it, or if it means a blank, scaffold with --null-value (nullValues).`,
      );
    if (alive.length > 1) {
      return staysText(`${first} is ambiguous. Use type 'isoDate' with the format 'ddMMyyyy' or 'MMddyyyy'.`);
    }
    if (!this.hasOnlySixDigits) return undefined;
    return staysText(
      `${first} may be a day or a time. For days, use type 'isoDate' with a format such as 'yyMMdd'.`,
    );
  }

  see(cell: FilledCell, line: number): void {
    const text = cellText(cell);
    this.hasOnlySixDigits &&= /^\d{6}$/.test(text);
    if (this.alive?.length === 0) return;
    const isFirst = !this.alive;
    this.first ??= placeOf(cell, line);
    const tried = this.alive ?? this.formatsLike(text);
    this.alive = tried.filter(
      ({ shape, codec }) => shape.test(text) && !(codec.read(cell) instanceof Refusal),
    );
    if (!isFirst && this.alive.length === 0 && tried[0].type === 'isoDate') this.misfit = placeOf(cell, line);
  }

  private formatsLike(text: string): (DigitFormat & { codec: Codec })[] {
    return FORMATS.filter(({ shape }) => shape.test(text)).map((each) => ({
      ...each,
      codec: createCodec(each.type, { format: each.format, timeZone: this.timeZone }),
    }));
  }
}
