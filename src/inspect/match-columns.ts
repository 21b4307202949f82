import { nearestName } from '../nearest-name';
import { columnsOf, type Plan, type PlannedColumn } from '../plan/plan';
import { MAX_NAME_COMPARISONS } from '../table/header-checks';
import { type HeaderRow, namesOf } from '../table/header-row';
import type { InspectedColumn, Inspection } from './inspection';

/** Which header each column of the plan reads, and which none does. */
export function matchColumns(
  plan: Plan,
  header: HeaderRow | undefined,
): Pick<Inspection, 'columns' | 'unusedHeaders'> {
  const names = header?.names ?? [];
  const positionOf = (place: PlannedColumn['places'][number]): number | undefined => {
    if (typeof place === 'number') return place < 0 ? names.length + place : place;
    const positions = header?.find(place) ?? [];
    return positions.length === 1 ? positions[0] : undefined;
  };
  const matches = columnsOf(plan).map((column) => ({ column, positions: column.places.map(positionOf) }));
  const read = new Set(matches.flatMap(({ positions }) => positions));
  const unusedHeaders = names.filter((name, position) => name !== '' && !read.has(position));
  // A name that stands twice would be no use in a mapping.
  let offered = unusedHeaders.filter(
    (name) => header!.find({ source: name, prefix: '', mayBeMissing: true }).length === 1,
  );
  let comparisons = 0;

  const columns = matches.map(({ column, positions }): InspectedColumn => {
    const { path: property, type = 'string', places } = column;
    const missing = places.find((place, at) => typeof place !== 'number' && positions[at] === undefined);
    const described = { property, type, required: column.isRequired() };
    if (typeof missing !== 'object')
      return { ...described, header: names[positions[0]!], suggestion: undefined };
    const spellings =
      (comparisons += offered.length) > MAX_NAME_COMPARISONS ? [] : [...namesOf(missing), property];
    const suggestion = spellings.map((spelling) => nearestName(spelling, offered)).find(Boolean);
    offered = offered.filter((name) => name !== suggestion);
    return { ...described, header: undefined, suggestion };
  });
  return { columns, unusedHeaders };
}
