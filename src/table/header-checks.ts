import { keepsText } from '../convert/codecs';
import { Refusal } from '../convert/refusal';
import { type Doubt, doubtOf } from '../doubts';
import { type HeaderDetails, headerError, type HeaderError } from '../errors';
import type { HeaderNames } from '../messages/headers';
import { isMisspelling, nearestName } from '../nearest-name';
import { columnsOf, type Plan, type WantedHeader, wantedHeadersOf } from '../plan/plan';
import { type Cursor, rawCells } from '../rows/cursor';
import type { Findings } from '../rows/source';
import { AnyOf, Nth } from '../schema/sources';
import { isRegExp } from '../type-guards';
import type { Blanks } from './blanks';
import { TITLE_LABEL } from './detect-header';
import { HeaderRow, type HeldRow, joinHeader, looseName, nameOf, namesOf } from './header-row';
import { mappedWidthOf, type TableStart } from './header-search';

/** Keeps the search for near names quick where thousands are missing. */
export const MAX_NAME_COMPARISONS = 50_000;
/** Titles such as `Account,4711` fill two cells. */
const MIN_TABLE_WIDTH = 3;
/** Neither an amount with its unit nor a usual way to say that there is no value. */
const WORD = /^(?!(?:n\/?a|nan|null|none|tbd|unknown)$)[^\p{L}\p{N}]*\p{L}/iu;

const QUOTED_AFTER_MARK = /^\ufeff"(.*)"$/;

/** Gets a doubt about the input as a whole, with what a `HeaderError` would say of the header. Under `strict` it throws. */
export type RaiseDoubt = (doubt: Doubt, header?: HeaderDetails) => void;

/** Throws unless the plan's columns can be read under the header, and then raises what is doubtful about the header. */
export function checkHeader(
  plan: Plan,
  start: TableStart,
  { found, blanks }: { found: Findings; blanks: Blanks },
  raise: RaiseDoubt,
): void {
  const { header, titles, isGuessed } = start;
  const wanted = wantedHeadersOf(columnsOf(plan));
  const missing = wanted.filter((each) => !header?.find(each).length);
  const lacking = missing.filter(({ mayBeMissing }) => !mayBeMissing);
  if (lacking.length > 0) throw missingHeaders(lacking, wanted, header, found);
  if (!header) return;

  const repeated = wanted.find((each) => header.find(each).length > 1);
  if (repeated) throw repeatedHeader(repeated, header);
  const params = { column: mappedWidthOf(plan), width: header.names.length };
  if (params.column > params.width) {
    throw headerError({ kind: 'mapping-beyond-header', params }, { found: header.names, line: header.line });
  }

  const doubt =
    titleDoubt(plan, titles, header, blanks) ?? (isGuessed ? guessDoubt(plan, header) : undefined);
  if (doubt) raise(doubt, { found: header.names });
  raiseNearHeaders(plan, missing, header, raise);
}

/** Without a header, the input is empty. */
function missingHeaders(
  lacking: readonly WantedHeader[],
  wanted: readonly WantedHeader[],
  header: HeaderRow | undefined,
  { sheet, sheets = [] }: Findings,
): HeaderError {
  const found = header?.names ?? [];
  const taken = new Set(wanted.flatMap((each) => header?.find(each) ?? []));
  const unclaimed = found.filter((_, position) => !taken.has(position));
  const missing = new Map(lacking.map((each) => [namesOf(each)[0], each]));
  const suggestions = new Map<string, string>();
  for (const [name, each] of withinComparisons([...missing], unclaimed)) {
    const nearest = namesOf(each).flatMap((spelling) => nearestName(spelling, unclaimed) ?? [])[0];
    if (nearest !== undefined) suggestions.set(name, nearest);
  }
  const params = {
    missing: [...missing].map(([name, each]) => ({
      ...headerNamesOf(each),
      suggestion: suggestions.get(name),
    })),
    found: header?.names,
    ...(sheets.length > 1 && { sheet, sheets }),
  };
  return headerError(
    { kind: 'missing-headers', params },
    { missing: [...missing.keys()], found, suggestions: Object.fromEntries(suggestions), line: header?.line },
  );
}

function repeatedHeader(wanted: WantedHeader, header: HeaderRow): HeaderError {
  const positions = header.find(wanted);
  const { source } = wanted;
  const name = source instanceof AnyOf || source instanceof Nth ? header.names[positions[0]] : source;
  const params = { ...headerNamesOf(wanted), name, positions };
  return headerError({ kind: 'repeated-header', params }, { found: header.names, line: header.line });
}

function headerNamesOf(wanted: WantedHeader): HeaderNames {
  const { source } = wanted;
  return { names: namesOf(wanted), occurrence: source instanceof Nth ? source.occurrence : undefined };
}

/** Raises a doubt for each optional header that is missing, while a header that nothing reads is nearly the same. */
function raiseNearHeaders(
  plan: Plan,
  missing: readonly WantedHeader[],
  header: HeaderRow,
  raise: RaiseDoubt,
): void {
  if (missing.length === 0) return;
  const places = columnsOf(plan).flatMap((column) => column.places);
  const read = new Set(places.flatMap((place) => (typeof place === 'number' ? place : header.find(place))));
  const unread = header.names.filter((name, position) => name !== '' && !read.has(position));
  for (const wanted of withinComparisons(missing, unread)) {
    const names = namesOf(wanted);
    const near = unread.find((candidate) => names.some((name) => isMisspelling(name, candidate)));
    if (near === undefined) continue;
    const details = { missing: [names[0]], found: header.names, suggestions: { [names[0]]: near } };
    raise(doubtOf('near-header', { missing: names[0], near }, header.line), details);
  }
}

function withinComparisons<Item>(items: readonly Item[], candidates: readonly string[]): Item[] {
  return items.slice(0, Math.ceil(MAX_NAME_COMPARISONS / (candidates.length + 1)));
}

/** The doubt about the first row above the header that is more than a title. */
function titleDoubt(
  plan: Plan,
  titles: readonly HeldRow[],
  header: HeaderRow,
  blanks: Blanks,
): Doubt | undefined {
  const rows = titles.map((title) => joinHeader([title]));
  const named = wantedHeadersOf(columnsOf(plan)).filter(({ source }) => !isRegExp(source));
  for (const [at, row] of rows.entries()) {
    if (row.filledCount < 2 || /[:：]$/.test(row.names.find(Boolean) ?? '')) continue;
    const heldCount = new Set(named.flatMap((each) => row.find(each))).size;
    const isAsFull = row.names.length === header.names.length && row.filledCount >= header.filledCount;
    const isHeader = heldCount >= 2 || (heldCount === 1 && isAsFull);
    const startsTable = row.filledCount >= MIN_TABLE_WIDTH && rows[at + 1]?.filledCount >= MIN_TABLE_WIDTH;
    const isFull = row.filledCount * 3 >= header.filledCount * 2;
    const mayBeData = startsTable || (isFull && fitsTypes(plan, titles[at], header, blanks));
    if (!isHeader && (!mayBeData || isLabelled(row, header, isFull && fillsTypedColumn(plan, row, header))))
      continue;
    return doubtOf(
      isHeader ? 'header-above-header' : 'data-above-header',
      { headerLine: header.rows[0].line },
      row.line,
    );
  }
  return undefined;
}

/** Whether a title is made of labels with their values, as `Account;4711` is. Above two columns, a pair may as well be data. */
function isLabelled(title: HeaderRow, header: HeaderRow, needsKnownLabel: boolean): boolean {
  const cells = title.names.filter(Boolean);
  if (cells.every((cell) => header.names.includes(cell))) return false;
  if (cells.length === 2 && header.filledCount > 2 && !needsKnownLabel)
    return /^\p{L}\P{Nd}*$/u.test(cells[0]);
  return cells.length % 2 === 0 && cells.every((cell, at) => at % 2 === 1 || TITLE_LABEL.test(cell));
}

/** Whether a row is as wide as the header, and has a cell under a number, a date or the like. */
function fillsTypedColumn(plan: Plan, row: HeaderRow, header: HeaderRow): boolean {
  if (row.names.length < header.names.length) return false;
  return columnsOf(plan).some(
    ({ places: [place], codec }) =>
      !keepsText(codec) && row.names[typeof place === 'number' ? place : header.find(place)[0]],
  );
}

/** Whether a row has nothing that its column's type refuses. */
export function fitsTypes(
  plan: Plan,
  { cells }: HeldRow,
  header: HeaderRow | undefined,
  blanks: Blanks,
): boolean {
  return columnsOf(plan).every((column) => {
    const { places, steps, options, codec } = column;
    const [place] = places;
    const position = typeof place === 'number' ? place : header?.find(place)[0];
    const cell = position === undefined ? undefined : cells.at(position);
    const text = nameOf(cell);
    if (
      !text ||
      blanks.of(column).isBlank(text) ||
      places.length > 1 ||
      steps.length > 0 ||
      options.split !== undefined
    )
      return true;
    const value = codec.read(typeof cell === 'string' ? text : cell);
    return !(value instanceof Refusal) || value.isAmbiguous;
  });
}

/** The doubt about a header that the heuristic chose. A word above a column of numbers or dates proves it right. */
function guessDoubt(plan: Plan, header: HeaderRow): Doubt | undefined {
  const typed = columnsOf(plan).flatMap(({ places: [place], codec, steps, type, options }) => {
    const isText = !options.enum && (type === undefined || type === 'string' || type === 'raw');
    return typeof place !== 'number' || isText || steps.length > 0
      ? []
      : { name: header.names.at(place) ?? '', codec };
  });
  const isProved = typed.some(({ name, codec }) => WORD.test(name) && codec.read(name) instanceof Refusal);
  return typed.length > 0 && !isProved ? doubtOf('guessed-header', {}, header.line) : undefined;
}

/**
 * How a row compares with the header: it is the header again, is a header with other columns or another order, only has
 * two or more of the header's names, or is unlike it.
 */
type Likeness = 'same' | 'changed' | 'similar' | 'unlike';

/** Recognises the header where it comes again further down, as it does in files that were joined. */
export class HeaderRepeats {
  /** The loose names that a repeated header can start with. */
  readonly labels: ReadonlySet<string>;
  private readonly rows: string[][];
  private readonly named: readonly WantedHeader[];

  constructor(
    private readonly header: HeaderRow,
    wanted: readonly WantedHeader[],
  ) {
    const rows = header.rows.length > 0 ? header.rows.map(({ cells }) => cells.map(nameOf)) : [header.names];
    // One name, or figures alone, could as well be data.
    this.rows = rows
      .map(withoutBlankEnd)
      .filter((names) => names.filter(Boolean).length > 1 && names.some((name) => /\p{L}/u.test(name)));
    this.named = wanted.filter((each) => header.find(each).length > 0);
    const otherNames = this.named.filter(({ source }) => source instanceof AnyOf).flatMap(namesOf);
    this.labels = new Set([...this.rows.flat().filter(Boolean), ...otherNames].map(looseName));
  }

  /** `firstFilled` is the position of the row's first cell that is not blank. */
  compare(row: Cursor, firstFilled: number): Likeness {
    if (!this.labels.has(looseName(repeatedName(row.cell(firstFilled))))) return 'unlike';
    const names = namesIn(row);
    if (this.rows.some((own) => areAlike(own, names))) return 'same';

    const filled = names.filter(Boolean);
    const isReordered = this.rows.some((own) => areAlike(sorted(own.filter(Boolean)), sorted(filled)));
    const other = new HeaderRow(names, row.line);
    const positions = this.named.map((each) => other.find(each).at(0));
    const holdsAllNames =
      !positions.includes(undefined) && new Set(positions).size > 1 && filled.some(isWord);
    if (isReordered || holdsAllNames) return 'changed';
    return filled.filter((name) => this.labels.has(looseName(name))).length > 1 ? 'similar' : 'unlike';
  }

  /** The error for a row that is a changed header. */
  errorFor(row: Cursor): HeaderError {
    const params = { headerLine: this.header.line };
    return headerError({ kind: 'changed-header', params }, { found: namesIn(row), line: row.line });
  }
}

function namesIn(row: Cursor): string[] {
  return withoutBlankEnd(rawCells(row).map(repeatedName));
}

/** A file that is appended to another brings its byte-order mark, which hides the quotes of its first cell. */
function repeatedName(cell: unknown): string {
  return nameOf(typeof cell === 'string' ? cell.replace(QUOTED_AFTER_MARK, '$1') : cell);
}

/** Case counts where no name is a word: under the header `A,B`, the row `a,b` is more likely data. */
function areAlike(names: readonly string[], others: readonly string[]): boolean {
  const spelling = names.some(isWord) ? looseName : String;
  return names.length === others.length && names.every((name, at) => spelling(name) === spelling(others[at]));
}

function isWord(name: string): boolean {
  return name.length > 2;
}

function sorted(names: readonly string[]): string[] {
  return names
    .map((name) => ({ name, key: looseName(name) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ name }) => name);
}

function withoutBlankEnd(names: string[]): string[] {
  return names.slice(0, names.findLastIndex(Boolean) + 1);
}
