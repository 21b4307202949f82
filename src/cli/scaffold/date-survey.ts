import { createCodec } from '../../convert/codecs';
import { DAY } from '../../convert/dates/clock-time';
import { plainDay } from '../../convert/in-place';
import { type Cell, textOf } from '../../survey/cell';
import { type Candidate, Readings } from '../../survey/readings';
import { staysText, type Verdict } from './verdict';

const DAY_FIRST = 'en-GB';
const MONTH_FIRST = 'en-US';
const NOTES: Record<string, string> = {
  [DAY_FIRST]: 'The day comes first.',
  [MONTH_FIRST]: 'The month comes first.',
};
/** More than `isoDate` keeps: a time, or a year outside 1 to 9999. */
const BEYOND_A_DAY = /\d:\d|\dT\d|\d ?[ap]\.? ?m\b|^(?:[+-]|0000)/i;
const YEAR_LAST = /^\d\d? ?[-/] ?\d\d? ?[-/]/;
/** ISO 8601 knows `2024-001` and `2024-W01-1` as days, but files mean them as codes. */
const CODE = /^\d{4}-?(?:\d{3}$|W)/;

/** The ways to read dates. */
export function dateCandidates(locale: string | undefined, timeZone: string | undefined): Candidate[] {
  const locales = [undefined, ...new Set([locale ?? DAY_FIRST, DAY_FIRST, MONTH_FIRST])];
  return locales.map((each) => ({ locale: each, codec: createCodec('date', { locale: each, timeZone }) }));
}

/** Finds out whether a column holds dates, and in which order they are written. */
export class DateSurvey {
  readonly readings: Readings;
  private isRefuted = false;
  private hasTime = false;
  private needsOrder = false;

  constructor(
    candidates: readonly Candidate[],
    private readonly given: { locale?: string; timeZone?: string },
  ) {
    this.readings = new Readings(candidates);
  }

  see(cell: Cell, line: number): void {
    if (this.isRefuted) return;
    const text = textOf(cell).normalize('NFKC');
    const isPlainDay = typeof cell === 'string' && !Number.isNaN(plainDay(cell, 0, cell.length));
    // A zone can skip a whole day.
    if (isPlainDay && !this.given.timeZone) return;
    this.isRefuted = CODE.test(text) || !this.readings.see(cell, line);
    this.hasTime ||= BEYOND_A_DAY.test(text) || (typeof cell !== 'string' && cell.value % DAY !== 0);
    this.needsOrder ||= YEAR_LAST.test(text);
  }

  /** `undefined` if the cells are not all dates. */
  verdict(): Verdict | undefined {
    if (this.isRefuted) return undefined;
    const { readings, given } = this;
    const { locales } = readings;
    const [first] = locales;
    if (given.locale && locales.includes(given.locale)) {
      const isNeeded = this.needsOrder || first !== undefined || !readings.agree([first, given.locale]);
      return this.typed(isNeeded ? given.locale : undefined);
    }
    if (first === undefined && !this.needsOrder) return this.typed(undefined);
    const orders = locales.filter((locale) => locale !== undefined);
    if (orders.length === 1) return this.typed(orders[0], NOTES[orders[0]]);
    if (first === undefined) {
      const finding =
        orders.length === 0
          ? 'Some cells put the day first and some the month'
          : 'No cell shows whether the day or the month comes first';
      return this.typed(undefined, `${finding}, so a date such as 02/05/2024 would be refused.`);
    }
    return staysText(
      `${readings.contested} is ambiguous, as the day or the month may come first. ` +
        `Use type '${this.typed(undefined).type}' with a format such as 'd/M/yyyy' or a locale, or scaffold with --locale.`,
    );
  }

  private typed(locale: string | undefined, note?: string): Verdict {
    if (!this.hasTime) return { type: 'isoDate', locale, note };
    return { type: 'date', locale, timeZone: this.given.timeZone, note };
  }
}
