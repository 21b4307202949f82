import { agreedLocale, COMMA_LOCALES } from '../../convert/auto-notation';
import { looseName } from '../../table/header-row';
import { propertyNames } from './names';
import type { TableSurvey } from './table-survey';
import { type Neighbours, staysText, type Verdict } from './verdict';

/** A column of the file as the class declares it. */
export interface Property extends Verdict {
  readonly name: string;
  readonly position: number;
  /** `''` for a column that is read by position. */
  readonly header: string;
  /** Set where the header occurs more than once: what `nth` takes. */
  readonly occurrence: number | undefined;
  readonly isNullable: boolean;
}

/** The properties that read every cell of a surveyed file. With `isAuto`, columns settle each other's notation. */
export function propertiesOf(survey: TableSurvey, isEntity: boolean, isAuto: boolean): Property[] {
  const headers = survey.header?.names ?? [];
  const occurrences = occurrencesOf(headers);
  const columns = Array.from({ length: Math.max(headers.length, survey.columns.length) }, (_, position) => ({
    position,
    header: headers[position] ?? '',
    cells: survey.column(position),
  })).filter(({ header, cells }) => header !== '' || cells.filledCount > 0);
  const colSep = survey.found.dialect?.colSep;
  const names = propertyNames(columns, isEntity);
  const numberLocales = columns.flatMap(({ cells }) =>
    cells.numbers.mayHoldLists(colSep) ? [] : (cells.numbers.provenLocale ?? []),
  );
  const dateLocales = columns.flatMap(({ cells }) => cells.dates.provenOrder ?? []);
  const neighbours: Neighbours = {
    // A column without groups gives the first of these, so a later one has more evidence.
    commaLocale: COMMA_LOCALES.findLast((locale) => numberLocales.includes(locale)),
    hasDates: columns.some(({ cells }) => cells.holdsDates),
    colSep,
    agreed: isAuto
      ? { number: agreedLocale('number', numberLocales), date: agreedLocale('date', dateLocales) }
      : {},
  };

  return columns.map(({ position, header, cells }, index) => {
    const verdict = cells.verdict(header, neighbours);
    const isRoundedByDrivers = isEntity && verdict.type === 'bigint';
    const nullValues = isRoundedByDrivers ? undefined : verdict.nullValues;
    const mayTurnBlank = survey.sheetErrors.size > 0 && survey.withErrorText.has(position);
    return {
      ...(isRoundedByDrivers ? staysText('it has more digits than every database driver keeps.') : verdict),
      // A column's own list replaces that of the call.
      nullValues: nullValues && [...nullValues, ...survey.nullValues],
      name: names[index],
      position,
      header,
      occurrence: occurrences[position],
      isNullable:
        cells.filledCount === 0 ||
        cells.filledCount < survey.rowCount ||
        mayTurnBlank ||
        nullValues !== undefined,
    };
  });
}

/** An exact name wins, so only exact repeats need `nth`. But `nth` counts every spelling of the name. */
function occurrencesOf(headers: readonly string[]): (number | undefined)[] {
  const exact = new Map<string, number>();
  const loose = new Map<string, number>();
  const tally = (counts: Map<string, number>, key: string): number => {
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return count;
  };
  headers.forEach((header) => tally(exact, header));
  return headers.map((header) => {
    const occurrence = tally(loose, looseName(header));
    return header !== '' && exact.get(header) !== 1 ? occurrence : undefined;
  });
}
