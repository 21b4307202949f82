import { BooleanSurvey } from './boolean-survey';
import { type Cell, looksLikeValue } from '../../survey/cell';
import { dateCandidates, DateSurvey } from './date-survey';
import { numberCandidates, NumberSurvey } from './number-survey';
import { placeOf } from '../../survey/readings';
import { staysText, type Verdict } from './verdict';

/** Digits under such a header are no quantity, even where this file has none with a leading zero. */
const CODE_HEADER =
  /(?:^|[^a-z])(?:(?:tele)?phone|tel|fax|zip|zipcode|post(?:al)? ?code|plz|isbn)(?: ?(?:code|number|no|nr))?[^a-z]*$/i;

/** Gives the function that starts the survey of one column. The columns share their codecs. */
export function columnSurveys(given: { locale?: string; timeZone?: string }): () => ColumnSurvey {
  const numbers = numberCandidates(given.locale);
  const dates = dateCandidates(given.locale, given.timeZone);
  return () => new ColumnSurvey(new NumberSurvey(numbers, given.locale), new DateSurvey(dates, given));
}

/** Looks at every filled cell of one column, keeps none, and then names the narrowest type that reads them all. */
export class ColumnSurvey {
  filledCount = 0;
  private valueCount = 0;
  private firstWord: string | undefined;
  private readonly booleans = new BooleanSurvey();

  constructor(
    readonly numbers: NumberSurvey,
    private readonly dates: DateSurvey,
  ) {}

  see(cell: Cell, line: number): void {
    this.filledCount++;
    if (looksLikeValue(cell)) this.valueCount++;
    else this.firstWord ??= placeOf(cell, line);
    this.booleans.see(cell);
    this.numbers.see(cell, line);
    this.dates.see(cell, line);
  }

  verdict(header: string, amidDecimalCommas: boolean): Verdict {
    if (this.filledCount === 0) return staysText('every cell is blank.');
    if (this.booleans.isBoolean) return { type: 'boolean' };
    const number = this.numbers.verdict(amidDecimalCommas);
    if (!number) return this.dates.verdict() ?? this.text();
    const isWhole = number.type === 'integer' || number.type === 'bigint';
    if (isWhole && CODE_HEADER.test(header.replace(/(?<=[a-z])(?=[A-Z])|_/g, ' '))) {
      return staysText('its header says that these digits are a code.');
    }
    if (!this.booleans.isZeroOrOne) return number;
    return { ...number, note: "Only 0 and 1; if they are flags, type 'boolean' reads them too." };
  }

  /** Explains itself where most cells are values, and a few spoil them. */
  private text(): Verdict {
    if (this.valueCount * 2 < this.filledCount) return { type: 'string' };
    if (this.firstWord) {
      return staysText(
        `${this.firstWord} is no number or date. If it means a blank, scaffold with --null-value.`,
      );
    }
    const [date, number] = [this.dates, this.numbers].map(({ readings }) => readings.refutation);
    const isAboutDates = date?.refusal.advice !== undefined && !date.refusal.advice.includes('bare number');
    const { place, refusal } = (isAboutDates ? date : number) ?? {};
    if (!refusal?.advice) return { type: 'string' };
    return staysText(`no one notation reads every cell. For ${place}, ${refusal.advice}.`);
  }
}
