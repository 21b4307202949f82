import { SchemaError } from '../errors';
import { didYouMean } from '../nearest-name';
import { columnsOf, type Plan, type PlannedColumn, type WantedHeader, withColumns } from '../plan/plan';
import { shown } from '../printable';
import { AnyOf, type HeaderName, Nth } from '../schema/sources';
import { looseName } from '../table/header-row';

/** Where `toRows` puts each cell. */
export interface RowLayout {
  readonly width: number;
  /** `undefined` if no column is named. */
  readonly header: (string | null)[] | undefined;
  /** The index of each of a column's cells. */
  readonly indexes: ReadonlyMap<PlannedColumn, number[]>;
}

/** Keeps each position, gives named cells the free places in declared order, and ends with the negative ones. */
export function rowLayoutOf(columns: readonly PlannedColumn[]): RowLayout {
  const positions = new Set(
    columns.flatMap(({ places }) => places.filter((place) => typeof place === 'number')),
  );
  const names = new Map<number, string>();
  const occurrences = new Map<string, number[]>();
  let free = 0;

  function placeNamed(wanted: WantedHeader, column: PlannedColumn): number {
    const name = wanted.prefix + spelling(wanted, column);
    // Two spellings of a name are two headers, unless `nth` counts them together.
    const key = wanted.source instanceof Nth ? looseName(name) : name;
    const taken = occurrences.get(key) ?? [];
    occurrences.set(key, taken);
    const occurrence = wanted.source instanceof Nth ? wanted.source.occurrence : 1;
    while (taken.length < occurrence) {
      while (positions.has(free)) free++;
      names.set(free, name);
      taken.push(free++);
    }
    return taken[occurrence - 1];
  }

  const places = columns.map((column) =>
    column.places.map((place) => (typeof place === 'number' ? place : placeNamed(place, column))),
  );
  const all = places.flat();
  const width =
    all.reduce((most, place) => Math.max(most, place + 1), 0) - all.reduce((a, b) => Math.min(a, b), 0);
  return {
    width,
    header:
      names.size > 0 ? Array.from({ length: width }, (_, index) => names.get(index) ?? null) : undefined,
    indexes: new Map(
      columns.map((column, at) => [column, places[at].map((each) => (each < 0 ? width + each : each))]),
    ),
  };
}

/** The columns to write: properties in their order, or a header for each. */
export type ChosenColumns = readonly string[] | Readonly<Record<string, string>>;

/** The plan with only the chosen columns, and their layout. A nested model stands for all of its columns. */
export function chooseColumns(
  owner: string,
  plan: Plan,
  chosen: ChosenColumns,
): { plan: Plan; layout: RowLayout } {
  const all = columnsOf(plan);
  const entries = Array.isArray(chosen) ? chosen.map((path: string) => [path]) : Object.entries(chosen);
  const cells = entries.flatMap(([path, name]: string[]) => {
    const columns = all.filter((column) => column.path === path || column.path.startsWith(`${path}.`));
    if (columns.length === 0)
      throw new SchemaError(
        `${owner}: "columns" names ${shown(path)}, which is not a column${didYouMean(
          path,
          all.map((each) => each.path),
        )}`,
      );
    const own = columns.flatMap((column) =>
      column.places.map((place) => ({
        column,
        name: name ?? (typeof place === 'number' ? null : place.prefix + spelling(place, column)),
      })),
    );
    if (name !== undefined && own.length > 1)
      throw new SchemaError(`${owner}: ${shown(path)} has several cells, so one header cannot name it`);
    return own;
  });
  const indexes = new Map<PlannedColumn, number[]>();
  cells.forEach(({ column }, index) => indexes.set(column, [...(indexes.get(column) ?? []), index]));
  const twice = all.find((column) => (indexes.get(column)?.length ?? 0) > column.places.length);
  if (twice) throw new SchemaError(`${owner}: "columns" names ${shown(twice.path)} twice`);
  const header = cells.some(({ name }) => name !== null) ? cells.map(({ name }) => name) : undefined;
  return {
    plan: withColumns(plan, (column) => indexes.has(column)),
    layout: { width: cells.length, header, indexes },
  };
}

/** The first name of a source; for a pattern, the property's name or the pattern's own text if that matches. */
function spelling({ source }: WantedHeader, { property, label }: PlannedColumn): string {
  const names: readonly HeaderName[] =
    source instanceof AnyOf ? source.names : [source instanceof Nth ? source.name : source];
  const written =
    names.find((name) => typeof name === 'string') ??
    names
      .flatMap((pattern) => {
        const ownText = (pattern as RegExp).source.replace(/^\^|\$$/g, '');
        return [property, ownText].filter((text) => text.search(pattern) >= 0);
      })
      .at(0);
  if (written !== undefined) return written;
  throw new SchemaError(
    `${label}: a RegExp gives no header to write; use anyOf('Name', ${String(names[0])})`,
  );
}
