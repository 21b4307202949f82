// Which column a person has matched with which field, and the memory of that.

import type { Choices, FileStart, MatchedProperty } from '../nestjs/import-page/protocol';

/** A column and the name of its field, or `''` if it is not to be read. */
export type Match = readonly [column: number, name: string];

/** The headers that a rejects file adds. */
const NOTES = /^rejected_(?:line|reasons)$/;

/**
 * The column of each field, by its name. The person's matches lie over those that the server found, so a field that the arrow
 * keys only pass over goes back to its column.
 */
export function columnsByName(
  found: readonly MatchedProperty[],
  matches: readonly Match[],
): Map<string, number | null> {
  const taken = new Set(matches.map(([column]) => column));
  const sources = found.flatMap((each) => each.sources);
  const columns = new Map(
    sources.map(({ name, column }) => [name, column !== null && taken.has(column) ? null : column]),
  );
  for (const [column, name] of matches) if (columns.has(name)) columns.set(name, column);
  return columns;
}

/** The mapping for every property that has moved or has no column. */
export function chosenMapping(
  found: readonly MatchedProperty[],
  matches: readonly Match[],
): Choices['mapping'] {
  const columns = columnsByName(found, matches);
  return Object.fromEntries(
    found.flatMap(({ property, sources }) => {
      const chosen = sources.map(({ name }) => columns.get(name) ?? null);
      return chosen.every((column, at) => column !== null && column === sources[at].column)
        ? []
        : [[property, chosen]];
    }),
  );
}

/** The matches of the last file with these headers. */
export function recall(src: string, start: FileStart): Match[] {
  try {
    const stored = start.headerLine === 0 ? null : localStorage.getItem(keyOf(src, start));
    return (JSON.parse(stored ?? '[]') as Match[]).filter(
      ([column, name]) => Number.isInteger(column) && typeof name === 'string',
    );
  } catch {
    // The browser may forbid storage.
    return [];
  }
}

/** Keeps matches for the next file with these headers. Without a header, nothing says that two files are alike. */
export function remember(src: string, start: FileStart, matches: readonly Match[]): void {
  try {
    if (start.headerLine > 0) localStorage.setItem(keyOf(src, start), JSON.stringify(matches));
  } catch {
    // The person will then match them again.
  }
}

function keyOf(src: string, { headers }: FileStart): string {
  const own = headers.slice(0, headers.findLastIndex((name) => name !== '' && !NOTES.test(name)) + 1);
  return `conform-import ${new URL(src, document.baseURI).href} ${JSON.stringify(own)}`;
}
