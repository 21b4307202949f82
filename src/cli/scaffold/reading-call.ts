import { shown } from '../../printable';
import { nth } from '../../schema/sources';
import type { Call } from '../parse-call';
import { skipIfSource } from '../skip-if';
import { objectLiteral, optionEntries } from './literal';
import type { Property } from './properties';
import type { TableSurvey } from './table-survey';

/** "Total Energies" may well be data, so only a bare label is left out. */
const BARE_TOTAL = /^(?:(?:grand |sub-? ?)?totals?|sum):?$/i;

/** The options with which the class reads the file, and what the user should know of them. */
export interface ReadingCall {
  /** The options of `readRows` and of `conform` as TypeScript; `''` for none. */
  readonly read: string;
  readonly conform: string;
  readonly notes: readonly string[];
}

/** Adds to the options of the call those that the file has shown to need. */
export function readingCall(call: Call, survey: TableSurvey, properties: readonly Property[]): ReadingCall {
  const { header, totalRow, wideLine, sheetErrors } = survey;
  const { skipRows, headers, nullValues } = call.conform;
  const options: Call['conform'] = { skipRows, headers, nullValues };
  let { skipIf } = call.conform;
  const notes: string[] = [];
  const named = properties.filter((property) => property.header !== '');

  if (headers && call.conform.skipFirst) options.skipFirst = true;
  if (!header && !call.own['no-header']) {
    notes.push(
      'The first row looks like data, so cells are read by position. If it is a header, scaffold with --skip-first.',
    );
  }
  const isAllText = properties.every(({ type }) => type === 'string');
  if (header?.line !== undefined && isAllText && survey.titles.length === 0 && !call.conform.skipFirst) {
    notes.push(`Line ${header.line} is taken as the header. If it is data, scaffold with --no-header.`);
  }
  if (survey.titles.length > 0) {
    notes.push(
      `Line ${header?.line} is taken as the header, and the rows above it as titles. To choose another, scaffold with --skip-rows N --skip-first.`,
    );
    const sources = named.map((property) => nth(property.header, property.occurrence ?? 1));
    const misleads = survey.titles.some((title) =>
      sources.every((source) => title.find({ source, prefix: '', mayBeMissing: false }).length > 0),
    );
    if (misleads) options.skipRows = survey.rowsAboveHeader;
  }
  if (wideLine !== undefined) {
    options.allowExtraCells = true;
    notes.push(
      `Line ${wideLine} has more cells than the header, which takes allowExtraCells (--allow-extra-cells). If an unquoted separator has shifted it, mend the file and scaffold again.`,
    );
  }
  if (sheetErrors.size > 0) {
    options.nullValues = [...(nullValues ?? []), ...sheetErrors.keys()];
    const places = [...sheetErrors].map(([text, line]) => `${shown(text)} on line ${line}`).join(', ');
    notes.push(
      `The sheet has error cells: ${places}. They are bad cells unless nullValues (--null-value) makes them blank.`,
    );
  }
  if (totalRow) {
    if (!skipIf && BARE_TOTAL.test(totalRow.label)) skipIf = new RegExp(`^${totalRow.label}$`);
    notes.push(
      `Line ${totalRow.line} starts with ${shown(totalRow.label)}, like a total. The types allow for it; scaffold with --skip-if PATTERN for those of the other rows alone.`,
    );
  }
  // The reader takes the first separator under which it finds the header, and a lone name is found under any.
  const needsSeparator = named.length === 1 && properties.length > 1 && survey.colSep !== ',';
  const read = needsSeparator ? { ...call.read, colSep: survey.colSep } : call.read;
  return {
    read: objectLiteral(optionEntries(read)),
    conform: objectLiteral({ ...optionEntries(options), skipIf: skipIf && skipIfSource(skipIf) }),
    notes,
  };
}
