import { HeaderError } from '../errors';
import type { Plan } from '../plan/plan';
import { ListCursor } from '../rows/list-cursor';
import { SEARCHED_ROWS } from '../rows/source';
import { findHeader, type KeptRow } from '../table/detect-header';
import { HeaderRow, HeaderWindow } from '../table/header-row';
import { HeaderSearch } from '../table/header-search';
import type { InspectOptions } from './inspection';

/** The header that `conform` would take; failing that, the row with most of the schema's names, or one by its look. */
export function chooseHeader(
  sample: readonly KeptRow[],
  plan: Plan | undefined,
  options: InspectOptions,
): HeaderRow | undefined {
  const { headers, skipFirst, headerRows } = options;
  const searched = sample.slice(0, SEARCHED_ROWS);
  const window = new HeaderWindow(headerRows);
  const candidates = searched.map(({ located }) => window.add(located));
  const first = candidates.find(Boolean);
  const isPromised = skipFirst === true || headerRows !== undefined;
  if (headers)
    return new HeaderRow(headers, isPromised ? first?.line : undefined, isPromised ? first?.rows : []);
  if (!first) return undefined;
  const search = plan && new HeaderSearch(plan, options);
  if (search && !plan.readsHeader) return search.expectsRow ? first : undefined;
  if (!search && skipFirst) return first;

  const found = search && headerOfRun(search, searched);
  if (found && (search.wanted.length === 0 || search.fits(found))) return found;
  const byLook = candidates[findHeader(searched, headerRows) ?? -1] ?? (isPromised ? first : undefined);
  const countHeld = (row: HeaderRow | undefined): number =>
    search?.wanted.filter((each) => row?.find(each).length).length ?? 0;
  const best = candidates.reduce((one, other) => (countHeld(other) > countHeld(one) ? other : one), byLook);
  // One name alone may as well be a title or a cell of data.
  return countHeld(best) > 1 || !byLook ? best : byLook;
}

function headerOfRun(search: HeaderSearch, sample: readonly KeptRow[]): HeaderRow | undefined {
  const cursor = new ListCursor().load(sample.map(({ located }) => located));
  try {
    while (cursor.advance()) {
      const found = search.offer(cursor, false);
      if (found) return found.header;
    }
    return search.conclude().header;
  } catch (error) {
    if (error instanceof HeaderError) return undefined;
    throw error;
  }
}
