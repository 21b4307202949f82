import { HeaderError } from '../../errors';
import { nearestName } from '../../nearest-name';
import { sentence, shown } from '../../printable';
import type { Findings } from '../../rows/source';
import { AnyOf, Nth } from '../../schema/sources';
import type { WantedHeader } from '../plan';
import { type HeaderRow, namesOf } from './header-row';

const LISTED = 50;
/** Keeps the search for near names quick where thousands are missing. */
const MOST_COMPARISONS = 50_000;

/** The error for the wanted headers that `row` lacks. Without a row, the input is empty. */
export function missingHeaders(
  wanted: readonly WantedHeader[],
  row: HeaderRow | undefined,
  { sheet, sheets = [] }: Findings,
): HeaderError {
  const found = row?.names ?? [];
  const taken = new Set(wanted.flatMap((each) => row?.find(each) ?? []));
  const unclaimed = found.filter((_, position) => !taken.has(position));
  const lacking = wanted.filter((each) => !each.mayBeMissing && !row?.find(each).length);
  const missing = new Map(lacking.map((each) => [namesOf(each)[0], each]));

  const suggestions = new Map<string, string>();
  for (const [name, each] of [...missing].slice(0, Math.ceil(MOST_COMPARISONS / (unclaimed.length + 1)))) {
    const nearest = namesOf(each).flatMap((spelling) => nearestName(spelling, unclaimed) ?? [])[0];
    if (nearest !== undefined) suggestions.set(name, nearest);
  }
  const complaints = [...missing].map(
    ([name, each]) =>
      describe(each) + (suggestions.has(name) ? ` (did you mean ${shown(suggestions.get(name))}?)` : ''),
  );
  const seen = row ? `found ${listed(found.map(shown))}` : 'the input has no rows';
  const plural = missing.size > 1 ? 's' : '';
  const others =
    sheets.length > 1 ? ` in the sheet ${shown(sheet)}; the sheets are ${listed(sheets.map(shown))}` : '';
  const message = `${placeOf(row)}missing header${plural} ${listed(complaints)}; ${seen}${others}`;
  const lack = `the column${plural} ${listed(complaints)} ${plural ? 'are' : 'is'} missing${others}`;
  return new HeaderError('missing-header', message, {
    missing: [...missing.keys()],
    found,
    suggestions: Object.fromEntries(suggestions),
    line: row?.line,
    reason: sentence(row ? lack : 'the file is empty'),
  });
}

/** The error for a wanted header that several cells of `row` match. */
export function repeatedHeader(wanted: WantedHeader, row: HeaderRow): HeaderError {
  const positions = row.find(wanted);
  const { source } = wanted;
  const name = source instanceof AnyOf ? row.names[positions[0]] : source;
  const message =
    `${placeOf(row)}the header ${describe(wanted)} stands ${positions.length} times, at positions ` +
    `${listed(positions.map(String))}; choose one with nth(${shown(name)}, 1)`;
  return new HeaderError('repeated-header', message, {
    missing: [],
    found: row.names,
    suggestions: {},
    line: row.line,
    reason: sentence(`${positions.length} columns are called ${describe(wanted)}, and only one can be read`),
  });
}

/** The error for a row below the header that is a header too, with other columns or another order. */
export function changedHeader(first: HeaderRow, row: HeaderRow): HeaderError {
  const above = first.line === undefined ? 'the first' : `that of line ${first.line}`;
  const reason = `this row is a header whose columns differ from ${above}, so the rows below it would be misread`;
  return new HeaderError('repeated-header', `${placeOf(row)}${reason}; read the two tables apart`, {
    missing: [],
    found: row.names,
    suggestions: {},
    line: row.line,
    reason: sentence(reason),
  });
}

function describe(wanted: WantedHeader): string {
  const names = namesOf(wanted).map(shown).join(' or ');
  return wanted.source instanceof Nth ? `${names} (number ${wanted.source.occurrence})` : names;
}

function placeOf(row: HeaderRow | undefined): string {
  return row?.line === undefined ? '' : `line ${row.line}: `;
}

function listed(items: readonly string[]): string {
  return (
    items.slice(0, LISTED).join(', ') + (items.length > LISTED ? ` and ${items.length - LISTED} more` : '')
  );
}
