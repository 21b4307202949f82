import { Refusal } from '../convert/refusal';
import { doubtOf } from '../doubts';
import { isMisspelling } from '../nearest-name';
import { columnsOf, type Plan, type WantedHeader } from '../plan/plan';
import type { DoubtReporter } from '../record/doubt-reporter';
import type { LocatedRow } from '../rows/located-row';
import { HeaderRow, namesOf } from './header-row';

/** Keeps the search for near names quick where thousands are missing. */
const MOST_COMPARISONS = 50_000;
/** Titles such as `Account,4711` fill two cells. */
const LEAST_TABLE_WIDTH = 3;
/** Neither an amount with its unit nor a usual way to say that there is none. */
const WORD = /^(?!(?:n\/?a|nan|null|none|tbd|unknown)$)[^\p{L}\p{N}]*\p{L}/iu;

/** Raises a doubt for each header that may be missing and is, while one that nothing reads is nearly it. */
export function doubtNearHeaders(plan: Plan, header: HeaderRow, reporter: DoubtReporter): void {
  const places = columnsOf(plan).flatMap((column) => column.places);
  const missing = places.filter((place) => typeof place !== 'number' && header.find(place).length === 0);
  if (missing.length === 0) return;
  const read = new Set(places.flatMap((place) => (typeof place === 'number' ? place : header.find(place))));
  const unread = header.names.filter((name, position) => name !== '' && !read.has(position));
  for (const wanted of missing.slice(
    0,
    Math.ceil(MOST_COMPARISONS / (unread.length + 1)),
  ) as WantedHeader[]) {
    const names = namesOf(wanted);
    const near = unread.find((candidate) => names.some((name) => isMisspelling(name, candidate)));
    if (near === undefined) continue;
    const details = { missing: [names[0]], found: header.names, suggestions: { [names[0]]: near } };
    reporter.raise(doubtOf('near-header', { missing: names[0], near }, header.line), details);
  }
}

/** Raises a doubt if one of the rows above the header is more than a title. */
export function doubtTitles(
  plan: Plan,
  titles: readonly LocatedRow[],
  header: HeaderRow,
  reporter: DoubtReporter,
): void {
  const rows = titles.map(({ cells, line }) => new HeaderRow(Array.from(cells), line));
  const wanted = columnsOf(plan).flatMap(({ places }) => places.filter((place) => typeof place !== 'number'));
  for (const [at, row] of rows.entries()) {
    if (row.filledCount < 2 || /[:：]$/.test(row.names.find(Boolean)!)) continue;
    const held = new Set(wanted.flatMap((each) => (each.source instanceof RegExp ? [] : row.find(each))))
      .size;
    const isHeader =
      held >= 2 ||
      (held === 1 && row.names.length === header.names.length && row.filledCount >= header.filledCount);
    const startsTable =
      row.filledCount >= LEAST_TABLE_WIDTH && rows[at + 1]?.filledCount >= LEAST_TABLE_WIDTH;
    if (!isHeader && !startsTable && !fitsColumns(plan, titles[at], row, header)) continue;
    const doubt = doubtOf(
      isHeader ? 'header-above-header' : 'data-above-header',
      { headerLine: header.line! },
      row.line,
    );
    return reporter.raise(doubt, { found: header.names });
  }
}

/** Raises a doubt about a header that was told by its look, unless it has a word above a column that holds none. */
export function doubtGuessedHeader(plan: Plan, header: HeaderRow, reporter: DoubtReporter): void {
  const names = columnsOf(plan).flatMap(({ places: [place], codec, steps, type, options }) => {
    const isText = !options.enum && (type === undefined || type === 'string' || type === 'raw');
    const name = typeof place === 'number' ? (header.names.at(place) ?? '') : undefined;
    return name === undefined || isText || steps.length > 0 ? [] : { name, codec };
  });
  const isProved = names.some(({ name, codec }) => WORD.test(name) && codec.read(name) instanceof Refusal);
  if (names.length > 0 && !isProved)
    reporter.raise(doubtOf('guessed-header', {}, header.line), { found: header.names });
}

/** Whether a row fills most of the header's columns, and has nothing that its column's type refuses. */
function fitsColumns(plan: Plan, { cells }: LocatedRow, row: HeaderRow, header: HeaderRow): boolean {
  if (row.filledCount * 3 < header.filledCount * 2) return false;
  return columnsOf(plan).every(({ places, steps, options, codec }) => {
    const [place] = places;
    const position = typeof place === 'number' ? place : header.find(place)[0];
    const isRead =
      places.length === 1 && steps.length === 0 && options.split === undefined && row.names[position];
    const value =
      isRead && codec.read(typeof cells[position] === 'string' ? row.names[position] : cells[position]);
    return !(value instanceof Refusal && value.code !== 'ambiguous');
  });
}
