import { findingOf } from '../../messages/english';
import { sentence, shown } from '../../printable';
import { nth } from '../../schema/sources';
import { cellText } from '../../table/detect-header';
import { skipIfSource } from '../flags';
import type { Call } from '../parse-call';
import { objectLiteral, optionEntries } from './names';
import type { Property } from './properties';
import { filledCells } from './table-end';
import type { TableSurvey } from './table-survey';

/** The width of a last column that takes the rest of each line. */
const REST_WIDTH = 1000;

/** The options with which the class reads the file, and what the user should know of them. */
export interface ReadingCall {
  /** The options of `readRows` and of `conform` as TypeScript; `''` for none. */
  readonly read: string;
  readonly conform: string;
  readonly notes: readonly string[];
}

/** A call in the making. */
interface CallDraft {
  readonly read: Call['read'];
  readonly options: Call['conform'];
  readonly notes: string[];
}

/** Adds to the options of the call those that the file has shown to need, so that it passes `strict`. */
export function readingCall(call: Call, survey: TableSurvey, properties: readonly Property[]): ReadingCall {
  const { skipRows, skipLast, headers, headerRows, nullValues, skipIf } = call.conform;
  const options = { strict: true, skipRows, skipLast, headers, headerRows, nullValues };
  const draft: CallDraft = { read: { ...call.read }, options, notes: [] };
  settleText(draft, survey, properties);
  settleHeader(draft, call, survey, properties);
  settleRows(draft, survey, properties);
  settleEnd(draft, survey);
  return {
    read: objectLiteral(optionEntries(draft.read)),
    conform: objectLiteral({ ...optionEntries(draft.options), skipIf: skipIf && skipIfSource(skipIf) }),
    notes: draft.notes,
  };
}

function settleText(
  { read, notes }: CallDraft,
  { found, doubts }: TableSurvey,
  properties: readonly Property[],
): void {
  const colSep = found.dialect?.colSep;
  for (const doubt of doubts) {
    const { code, kind, line } = doubt;
    const reason = findingOf(doubt);
    if (code === 'guessed-encoding') {
      read.encoding = found.encoding;
      notes.push(`${sentence(reason)} If letters look wrong, scaffold with --encoding NAME.`);
    } else if (kind === 'beyond-widths') {
      read.widths = [...(read.widths ?? []), REST_WIDTH];
      notes.push(
        `Line ${line}: ${reason}. The call adds a width for the rest; if a width is wrong, scaffold with other --widths.`,
      );
    } else if (code === 'dialect') {
      const [option, value, flag] =
        kind === 'single-quotes'
          ? (['quoteChar', '"', `--quote-char "'"`] as const)
          : kind === 'backslash-escapes'
            ? (['escapeChar', '"', "--escape-char '\\'"] as const)
            : (['colSep', colSep, '--col-sep TEXT'] as const);
      read[option] = value;
      notes.push(`Line ${line}: ${reason}. The call says otherwise; if it is wrong, scaffold with ${flag}.`);
    }
  }
  // The reader takes the first separator under which it finds the header, and a lone name is found under any.
  const hasOneName = properties.filter(({ header }) => header !== '').length === 1;
  if (hasOneName && properties.length > 1 && colSep !== ',' && !read.widths) read.colSep = colSep;
}

function settleHeader(
  { options, notes }: CallDraft,
  call: Call,
  survey: TableSurvey,
  properties: readonly Property[],
): void {
  const { header, titles } = survey;
  const named = properties.filter((property) => property.header !== '');
  if (options.headers && call.conform.skipFirst) options.skipFirst = true;
  if (!header && !call.own['no-header']) {
    notes.push(
      'The first row looks like data, so cells are read by position. If it is a header, scaffold with --skip-first.',
    );
  }
  const isAllText = properties.every(({ type }) => type === 'string');
  if (header?.line !== undefined && isAllText && titles.length === 0 && !call.conform.skipFirst) {
    notes.push(`Line ${header.line} is taken as the header. If it is data, scaffold with --no-header.`);
  }
  if (titles.length === 0) return;
  notes.push(
    `Line ${header?.line} is taken as the header, and the rows above it as titles. To choose another, scaffold with --skip-rows N --skip-first.`,
  );
  const sources = named.map((property) => nth(property.header, property.occurrence ?? 1));
  const needsSkip = titles.some(
    (title) =>
      (title.filledCount > 1 && !title.names.find(Boolean)?.endsWith(':')) ||
      sources.every((source) => title.find({ source, prefix: '', mayBeMissing: false }).length > 0),
  );
  if (needsSkip) options.skipRows = header?.rows[0].index;
}

function settleRows(
  { options, notes }: CallDraft,
  survey: TableSurvey,
  properties: readonly Property[],
): void {
  const { header, wideLine = survey.paddedLine, shortest, sheetErrors } = survey;
  if (wideLine !== undefined) {
    options.allowExtraCells = true;
    notes.push(
      `Line ${wideLine} has more cells than the header, which takes allowExtraCells (--allow-extra-cells). If an unquoted separator has shifted it, fix the file and scaffold again.`,
    );
  }
  const neededWidth = Math.min((properties.at(-1)?.position ?? -1) + 1, header?.names.length ?? Infinity);
  if (shortest && shortest.width < neededWidth && survey.found.kind !== 'workbook') {
    options.strict = undefined;
    notes.push(
      `Line ${shortest.line} ends after ${shortest.width} of ${neededWidth} cells, as a row that is cut short does. The call leaves out strict, which would refuse it, and gives a warning.`,
    );
  }
  if (sheetErrors.size > 0) {
    options.nullValues = survey.nullValues;
    const places = [...sheetErrors].map(([text, line]) => `${shown(text)} on line ${line}`).join(', ');
    notes.push(
      `The sheet has error cells: ${places}. They are bad cells unless nullValues (--null-value) makes them blank.`,
    );
  }
}

function settleEnd(
  { options, notes }: CallDraft,
  { footer, nextTable, rowsBelow, likeTotal }: TableSurvey,
): void {
  if (rowsBelow > 0) options.skipLast = rowsBelow;
  if (footer) {
    notes.push(
      `The data ends above line ${footer.line}, which starts with ${shown(cellText(filledCells(footer)[0]))}, and skipLast leaves out the rest. If that is data, scaffold with --skip-last 0.`,
    );
  }
  if (nextTable) {
    notes.push(
      `Another table starts on line ${nextTable.line}. This class is for the first, and skipLast counts the rows below that in this file. For the other, scaffold with --skip-rows ${nextTable.rowsAbove}.`,
    );
  }
  if (likeTotal && options.skipLast !== 0) {
    options.skipLast ??= 0;
    notes.push(
      `Line ${likeTotal.line} starts with ${shown(likeTotal.total)}, like a total, and is taken for data. If it is one, scaffold with --skip-last N.`,
    );
  }
}
