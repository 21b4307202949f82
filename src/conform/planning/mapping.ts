import { HeaderError } from '../../errors';
import { isRecord } from '../../kinds';
import { nearestName } from '../../nearest-name';
import { sentence, shown } from '../../printable';
import type { PlannedColumn } from '../plan';

const LAST_POSITION = 2 ** 24;

/** The error for a wrong `mapping`. An end user made it, so it is no `SchemaError`. */
export function wrongMapping(complaint: string, header?: { names: string[]; line?: number }): HeaderError {
  return new HeaderError('mapping', `mapping: ${complaint}`, {
    missing: [],
    found: header?.names ?? [],
    suggestions: {},
    line: header?.line,
    reason: sentence(header ? complaint : 'the columns that were chosen cannot be used'),
  });
}

/** The `mapping` of one call, which may be anything that a request can hold. */
export class Mapping {
  private readonly sources: Map<string, unknown>;

  constructor(given: unknown = {}) {
    if (!isRecord(given)) {
      throw wrongMapping(
        `expected an object with a header or a position for each property, got ${shown(given)}`,
      );
    }
    this.sources = new Map(Object.entries(given).filter(([, source]) => source !== undefined));
  }

  /** The places that replace a column's `count` sources, if it is mapped. */
  placesOf(path: string, count: number): PlannedColumn['places'] | undefined {
    if (!this.sources.has(path)) return undefined;
    const given = this.sources.get(path);
    const sources: unknown[] = Array.isArray(given) ? given : [given];
    // A preprocessor gets an array for several cells and text for one, so the count must stay as it is.
    if (sources.length === 0 || (count === 1 && sources.length > 1)) {
      throw wrongMapping(
        `${shown(path)} takes ${count === 1 ? 'one header or position' : 'headers or positions'}`,
      );
    }
    const places = sources.map((source) => {
      if (typeof source === 'string' && source.trim() !== '')
        return { source, prefix: '', mayBeMissing: false };
      if (Number.isInteger(source) && Math.abs(source as number) <= LAST_POSITION) return source as number;
      throw wrongMapping(`${shown(path)} takes a header or a position from 0, got ${shown(source)}`);
    });
    return places;
  }

  /** Throws if a property is mapped that is not among these columns. */
  checkProperties(paths: readonly string[]): void {
    const known = new Set(paths);
    const unknown = [...this.sources.keys()].find((path) => !known.has(path));
    if (unknown === undefined) return;
    const nearest = nearestName(unknown, paths);
    const hint = nearest === undefined ? '' : `; did you mean ${shown(nearest)}?`;
    throw wrongMapping(`no column is called ${shown(unknown)}${hint}`);
  }
}
