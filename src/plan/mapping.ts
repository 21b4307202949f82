import { headerError } from '../errors';
import { nearestName } from '../nearest-name';
import { isRecord } from '../type-guards';
import type { PlannedColumn } from './plan';

const MAX_POSITION = 2 ** 24;

/** The `mapping` of one call. It may come from an end user, so a wrong one is a `HeaderError` and no `SchemaError`. */
export class Mapping {
  private readonly sources: Map<string, unknown>;

  constructor(given: unknown = {}) {
    if (!isRecord(given)) {
      throw headerError({ kind: 'mapping-not-object', params: { given } });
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
      throw headerError({ kind: 'mapping-wrong-count', params: { property: path, takesOne: count === 1 } });
    }
    const places = sources.map((source) => {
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
