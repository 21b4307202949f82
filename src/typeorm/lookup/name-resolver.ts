import type { ObjectLiteral } from 'typeorm';
import type { Codec } from '../../convert/codec';
import { createCodec } from '../../convert/codecs';
import { Refusal } from '../../convert/refusal';
import { nearestName } from '../../nearest-name';
import { isDate } from '../../type-guards';
import { isInfrastructural, type RowRefusal, thrownRefusal, violationOf } from '../database/refusals';
import { columnValueOf, referencedBy, relatedValueOf, setRelatedValue } from '../entity/columns';
import { fingerprintOf, identityOf, looseIdentityOf } from '../entity/keys';
import { isSharedJoinColumn, type Lookup, orphanActionOf } from '../entity/lookups';
import {
  type AcceptedRow,
  AttemptFailed,
  type BatchResults,
  type FileRow,
  type LateName,
  type NamedRow,
  type ReadyRow,
} from '../rows';
import type { Target } from '../write/strategy';
import { NameCache, type NameMatch, RelatedTable } from './related-table';

/** These bound the time that a file full of unknown names spends on suggestions. */
const [MAX_OFFERED_NAMES, MAX_SUGGESTIONS] = [2000, 200];

/** Replaces the names in one relation of records with the rows that they match. */
export class NameResolver {
  private readonly index: number;
  private readonly codec: Codec;
  /** The import itself may remove the row behind a name, so only the write of a row can resolve its names. */
  private readonly isAlwaysLate: boolean;
  /** An import into the related table itself may change what a name matches. */
  private readonly cache: NameCache | undefined;
  /** The names that have been created in the import's own table. */
  private readonly created = new Set<string | undefined>();
  /** The names that are suggested for one that is not found. They are read when the first is not. */
  private offered: string[] | undefined;
  private readonly suggestions = new Map<unknown, string | undefined>();

  private constructor(
    private readonly target: Target,
    readonly lookup: Lookup,
    private readonly related: RelatedTable,
  ) {
    this.index = target.mapping.lookups.indexOf(lookup);
    this.codec = createCodec(lookup.type, { timeZone: target.options.timeZone });
    this.isAlwaysLate = orphanActionOf(lookup.relation)?.endsWith('delete') ?? false;
    this.cache = lookup.isOwnTable || this.isAlwaysLate ? undefined : new NameCache();
  }

  /** Opens the related table. */
  static async open(target: Target, lookup: Lookup): Promise<NameResolver> {
    const { session, mapping } = target;
    const table = await session.table(lookup.relation.inverseEntityMetadata);
    // Listeners count on an eager relation.
    const isWhole = lookup.relation.isEager && mapping.listeners !== 'none';
    return new NameResolver(target, lookup, new RelatedTable(session, table, lookup, isWhole));
  }

  /** The name or the names that a record holds. A virtual or `beforeBatch` may have given any value. */
  namesOf(source: FileRow, results: BatchResults): unknown {
    const converted = (value: unknown): unknown => {
      if (!isName(value)) return value ?? null;
      const name = value === '' ? null : this.codec.read(value);
      if (!(name instanceof Refusal)) return typeof name === 'bigint' ? String(name) : name;
      results.refuse(source, this.refusalOf('none', value));
      return null;
    };
    const value = relatedValueOf(this.lookup.relation, source.record);
    if (value === undefined) return undefined;
    return this.lookup.isToMany ? [value].flat().flatMap((each) => converted(each) ?? []) : converted(value);
  }

  /** Sets the relation of each row, refuses the row, or adds to its `lateNames`. */
  async resolve(
    rows: readonly NamedRow[],
    results: BatchResults,
    lateNames: Map<NamedRow, LateName[]>,
  ): Promise<void> {
    const { cache, lookup } = this;
    const matches = new Map<string, NameMatch>();
    const unknown: unknown[] = [];
    for (const [identity, name] of this.namesIn(rows)) {
      const cached = cache?.get(identity);
      if (cached) matches.set(identity, cached);
      else unknown.push(name);
    }
    (await this.findApart(unknown)).forEach((match, at) => {
      matches.set(fingerprintOf(unknown[at]), match);
      if (typeof match === 'object') cache?.set(fingerprintOf(unknown[at]), match);
    });
    if (cache && unknown.length > 0) this.target.session.onRollback(cache.clear);

    if (!lookup.create && [...matches.values()].includes('none'))
      this.offered ??= await this.related.offeredNames(MAX_OFFERED_NAMES);
    const coming = new Set(lookup.isOwnTable ? rows.map((row) => this.ownNameOf(row)) : []);
    for (const row of rows) {
      this.assign(row, (name) => {
        const match = matches.get(fingerprintOf(name)) ?? 'none';
        const isFound = typeof match === 'object' && this.agrees(row, match);
        if (isFound && !this.isAlwaysLate) return match;
        const isInCycle = match === 'none' && coming.has(looseIdentityOf([name]));
        if (isFound || isInCycle || (match === 'none' && lookup.create))
          lateNames.set(row, [...(lateNames.get(row) ?? []), { lookup, name, isInCycle }]);
        else results.refuse(row.source, this.refusalOf(match, name));
        const placeholder = {};
        lookup.by.setEntityValue(placeholder, name);
        return placeholder;
      });
    }
  }

  /** The names in these rows that the table has. */
  async storedNames(rows: readonly NamedRow[]): Promise<Set<unknown>> {
    const names = [...this.namesIn(rows).values()];
    const matches = await this.findApart(names);
    return new Set(names.filter((_, at) => matches[at] !== 'none'));
  }

  /**
   * Creates what the rows still lack. A row whose name must come from its own cycle is left without the relation, and
   * is given back. This is part of the rows' write, and is undone with it.
   */
  async resolveLate(all: readonly ReadyRow[]): Promise<Set<FileRow>> {
    const rows = all.filter(({ lateNames }) => lateNames.some(({ lookup }) => lookup === this.lookup));
    const names = [...new Set(rows.flatMap((row) => this.cycleNamesOf(row)))];
    const matches = await this.related.find(names, true);
    const missing = new Set(names.filter((_, at) => matches[at] === 'none'));
    const unlinked = new Set(rows.filter((row) => this.cycleNamesOf(row).some((name) => missing.has(name))));
    for (const { entity } of unlinked) this.setRelation(entity, this.lookup.isToMany ? [] : null);
    await this.findOrCreate(rows.filter((row) => !unlinked.has(row)));
    return new Set([...unlinked].map(({ source }) => source));
  }

  /** Once the rows of a cycle are written, sets the relation in those that were written without it. */
  async closeCycles(written: readonly AcceptedRow[]): Promise<void> {
    const update = written.find(({ outcome }) => outcome !== 'inserted');
    if (update) throw new AttemptFailed(this.refusalOf('none', this.cycleNamesOf(update.row)[0]));
    await this.findOrCreate(written.map(({ row }) => row));
  }

  /** Refuses a new row that has been created already, because a row of an earlier batch named it. */
  async checkNotCreated(written: readonly AcceptedRow[]): Promise<void> {
    const { by } = this.lookup;
    if (this.created.size === 0) return;
    const rows = written.flatMap(({ row, outcome }) =>
      outcome === 'inserted' && this.created.has(this.ownNameOf(row)) ? row : [],
    );
    const matches = await this.related.find(
      rows.map(({ entity }) => columnValueOf(by, entity)),
      true,
    );
    const twin = rows.find((_, at) => matches[at] === 'several');
    if (twin)
      throw new AttemptFailed({ fault: { kind: 'created-earlier', params: {} }, columns: [by] }, twin.source);
  }

  private async findOrCreate(rows: readonly ReadyRow[]): Promise<void> {
    const open = this.namesIn(rows);
    const entities = new Map<string, ObjectLiteral>();
    const tried = new Set<unknown>();
    while (open.size > 0) {
      const names = [...open];
      const matches = await this.blamingTheCell([...open.values()], (values) =>
        this.related.find(values, true),
      );
      // Of names that the database may find equal, one is created and the others are looked up again.
      const next = new Map<string | undefined, unknown>();
      names.forEach(([identity, name], at) => {
        const match = matches[at];
        if (typeof match === 'object') {
          entities.set(identity, match);
          open.delete(identity);
        } else if (match === 'several' || tried.has(name) || !this.lookup.create)
          throw new AttemptFailed(this.refusalOf(match, name));
        else if (!next.has(looseIdentityOf([name]))) next.set(looseIdentityOf([name]), name);
      });
      for (const name of next.values()) tried.add(name);
      if (next.size > 0)
        await this.blamingTheCell([...next.values()], (values) => this.related.create(values));
      // A name that is rolled back may stay, since `checkNotCreated` asks the database.
      if (this.lookup.isOwnTable) for (const identity of next.keys()) this.created.add(identity);
    }
    for (const row of rows) {
      this.assign(row, (name) => {
        const entity = entities.get(fingerprintOf(name));
        if (entity && this.agrees(row, entity)) return entity;
        throw new AttemptFailed(this.refusalOf('none', name), row.source);
      });
    }
  }

  /** The distinct names in the rows, by their fingerprints. */
  private namesIn(rows: readonly NamedRow[]): Map<string, unknown> {
    const names = new Map<string, unknown>();
    const add = (name: unknown): unknown => isName(name) && names.set(fingerprintOf(name), name);
    for (const row of rows) {
      const held = row.names[this.index];
      if (Array.isArray(held)) held.forEach(add);
      else add(held);
    }
    return names;
  }

  private cycleNamesOf({ lateNames }: ReadyRow): unknown[] {
    return lateNames
      .filter(({ lookup, isInCycle }) => lookup === this.lookup && isInCycle)
      .map(({ name }) => name);
  }

  /** The name by which others would find a row of the import's own table. */
  private ownNameOf({ entity }: NamedRow): string | undefined {
    return looseIdentityOf([columnValueOf(this.lookup.by, entity)]);
  }

  /** Whether a related row has the values that the record gives for a part of the foreign key, such as its tenant. */
  private agrees({ entity }: NamedRow, related: ObjectLiteral): boolean {
    const { relation, isToMany } = this.lookup;
    return (
      isToMany ||
      relation.joinColumns.every((column) => {
        if (!isSharedJoinColumn(relation, column, this.target.mapping.fields)) return true;
        const own: unknown = entity[column.propertyName];
        return (
          own === undefined ||
          fingerprintOf(own) === fingerprintOf(columnValueOf(referencedBy(column), related))
        );
      })
    );
  }

  private assign({ entity, names }: NamedRow, entityOf: (name: unknown) => ObjectLiteral): void {
    const held = names[this.index];
    if (held === undefined) return;
    const resolved = (name: unknown): unknown => (isName(name) ? entityOf(name) : name);
    this.setRelation(
      entity,
      this.lookup.isToMany ? this.distinct((held as unknown[]).map(resolved)) : resolved(held),
    );
  }

  private setRelation(entity: ObjectLiteral, value: unknown): void {
    const { relation, isToMany } = this.lookup;
    setRelatedValue(relation, entity, value);
    for (const column of isToMany ? [] : relation.joinColumns) {
      if (column.isVirtual || column.propertyPath === relation.propertyPath) continue;
      if (isSharedJoinColumn(relation, column, this.target.mapping.fields)) continue;
      column.setEntityValue(entity, value && referencedBy(column).getEntityValue(value));
    }
  }

  /** Two names may match one row, and `save` would link it twice. */
  private distinct(entities: unknown[]): unknown[] {
    const { primaryColumns } = this.lookup.relation.inverseEntityMetadata;
    const keyOf = (entity: unknown): unknown =>
      identityOf(primaryColumns.map((column): unknown => column.getEntityValue(entity as ObjectLiteral))) ??
      entity;
    return [...new Map(entities.map((entity) => [keyOf(entity), entity])).values()];
  }

  /** A name that the column cannot hold, such as a bad uuid, fails the whole query, and is sought by halving. */
  private async findApart(names: readonly unknown[]): Promise<NameMatch[]> {
    if (names.length === 0) return [];
    const outcome = await this.target.session.attempt(() => this.related.find(names, false));
    if ('result' in outcome) return outcome.result;
    if (isInfrastructural(outcome.error) && !violationOf(outcome.error)) throw outcome.error;
    if (names.length === 1) return ['none'];
    const half = names.length >> 1;
    return [...(await this.findApart(names.slice(0, half))), ...(await this.findApart(names.slice(half)))];
  }

  /** Blames what goes wrong in the related table on the cell that named the row. */
  private async blamingTheCell<Result>(
    names: unknown[],
    work: (names: unknown[]) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await work(names);
    } catch (cause) {
      const refusal = isInfrastructural(cause)
        ? this.related.table.refusalOf(cause, {})
        : thrownRefusal('any', cause);
      if (!refusal) throw cause;
      const value = names.length === 1 ? names[0] : undefined;
      throw new AttemptFailed({
        fault: refusal.fault,
        property: this.lookup.path,
        value,
        cause,
        isRelated: true,
      });
    }
  }

  private suggestionFor(name: unknown): string | undefined {
    const { offered, suggestions } = this;
    if (offered && typeof name === 'string' && !suggestions.has(name) && suggestions.size < MAX_SUGGESTIONS) {
      const nearest = nearestName(name, offered);
      suggestions.set(name, nearest === name ? undefined : nearest);
    }
    return suggestions.get(name);
  }

  private refusalOf(match: NameMatch, value: unknown): RowRefusal {
    const { path, by, relation, isOwnTable } = this.lookup;
    const params = { entity: relation.inverseEntityMetadata.name, property: by.propertyPath };
    const fault: RowRefusal['fault'] =
      match === 'several'
        ? { kind: 'found-several', params }
        : { kind: 'not-found', params: { ...params, isOwnTable, suggestion: this.suggestionFor(value) } };
    return { fault, property: path, value };
  }
}

/** An object is a related entity that the caller's own code has set. */
function isName(value: unknown): boolean {
  return value !== null && value !== undefined && (typeof value !== 'object' || isDate(value));
}
