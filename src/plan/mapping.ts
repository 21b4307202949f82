import { headerError } from '../errors';
import { nearestName } from '../nearest-name';
import { isRecord } from '../type-guards';
import type { PlannedColumn, WantedHeader } from './plan';

const MAX_POSITION = 2 ** 24;

/** In a `mapping`, a source that no file has. It is for columns that may be missing. */
export const NO_SOURCE: WantedHeader = { source: /(?!)/, prefix: '', mayBeMissing: true };

/** Checks as much of a `mapping` as needs no schema. */
export function checkMappingShape(given: unknown = {}): asserts given is Record<string, unknown> {
  if (!isRecord(given)) throw headerError({ kind: 'mapping-not-object', params: { given } });
}

/** The `mapping` of one call. It may come from an end user, so a wrong one is a `HeaderError` and no `SchemaError`. */
export class Mapping {
  private readonly sources: Map<string, unknown>;

  constructor(given: unknown = {}) {
    checkMappingShape(given);
    this.sources = new Map(Object.entries(given).filter(([, source]) => source !== undefined));
  }

  /** The places that replace a column's `count` sources, if it is mapped. */
  placesOf(path: string, count: number): PlannedColumn['places'] | undefined {
    if (!this.sources.has(path)) return undefined;
    const given = this.sources.get(path);
    const sources: unknown[] = Array.isArray(given) ? given : [given];
    // The preprocessor of a single cell takes text, and could not take several.
    if (sources.length === 0 || (count === 1 && sources.length > 1)) {
      throw headerError({ kind: 'mapping-wrong-count', params: { property: path, takesOne: count === 1 } });
    }
    const places = sources.map((source) => {
      if (source === NO_SOURCE) return NO_SOURCE;
      if (typeof source === 'string' && source.trim() !== '')
        return { source, prefix: '', mayBeMissing: false };
      if (Number.isInteger(source) && Math.abs(source as number) <= MAX_POSITION) return source as number;
      throw headerError({ kind: 'mapping-wrong-source', params: { property: path, given: source } });
    });
    return places;
  }

  /** Throws if a property is mapped that is not among these columns. */
  checkProperties(paths: readonly string[]): void {
    const known = new Set(paths);
    const unknown = [...this.sources.keys()].find((path) => !known.has(path));
    if (unknown === undefined) return;
    const params = { property: unknown, suggestion: nearestName(unknown, paths) };
    throw headerError({ kind: 'mapping-unknown-property', params });
  }
}
