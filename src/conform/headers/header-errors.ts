import { headerError, type HeaderError } from '../../errors';
import type { HeaderNames } from '../../messages/headers';
import { nearestName } from '../../nearest-name';
import type { Findings } from '../../rows/source';
import { AnyOf, Nth } from '../../schema/sources';
import type { WantedHeader } from '../plan';
import { type HeaderRow, namesOf } from './header-row';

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
  const params = {
    missing: [...missing].map(([name, each]) => ({
      ...headerNamesOf(each),
      suggestion: suggestions.get(name),
    })),
    found: row?.names,
    ...(sheets.length > 1 && { sheet, sheets }),
  };
  return headerError(
    { kind: 'missing-headers', params },
    { missing: [...missing.keys()], found, suggestions: Object.fromEntries(suggestions), line: row?.line },
  );
}

/** The error for a wanted header that several cells of `row` match. */
export function repeatedHeader(wanted: WantedHeader, row: HeaderRow): HeaderError {
  const positions = row.find(wanted);
  const { source } = wanted;
  const name = source instanceof AnyOf || source instanceof Nth ? row.names[positions[0]] : source;
  const params = { ...headerNamesOf(wanted), name, positions };
  return headerError({ kind: 'repeated-header', params }, { found: row.names, line: row.line });
}

/** The error for a row below the header that is a header too, with other columns or another order. */
export function changedHeader(first: HeaderRow, row: HeaderRow): HeaderError {
  const params = { headerLine: first.line };
  return headerError({ kind: 'changed-header', params }, { found: row.names, line: row.line });
}

function headerNamesOf(wanted: WantedHeader): HeaderNames {
  const { source } = wanted;
  return { names: namesOf(wanted), occurrence: source instanceof Nth ? source.occurrence : undefined };
}
