import type { ObjectLiteral } from 'typeorm';
import type { Codec } from '../../convert/codec';
import { createCodec } from '../../convert/codecs';
import { Refusal } from '../../convert/refusal';
import { shown } from '../../printable';
import { isDate } from '../../type-guards';
import { breachOf } from '../database/breach';
import { databaseFault } from '../database/database-fault';
import { isInfrastructural, thrownFault } from '../database/thrown-fault';
import { identityOf, looseIdentityOf } from '../entity/key-identity';
import type { Lookup } from '../entity/lookups';
import { relatedValueOf, setRelatedValue } from '../entity/related-value';
import { addFault, type Fault, type PendingRow } from '../pending-row';
import type { Target } from '../write/target';
import { WriteRefused } from '../write/write-refused';
import { NameCache } from './name-cache';
import { type Finding, RelatedTable } from './related-table';

/** Names by their identity. */
type Names = Map<string, unknown>;

/** Replaces the names in one relation of records with the rows that they stand for. */
export class NameResolver {
  private readonly table: RelatedTable;
  private readonly codec: Codec;
  /** An import into the related table itself may change what a name stands for. */
  private readonly cache: NameCache | undefined;
  /** The rows that have a name which is still to be created. */
  private readonly waiting = new WeakSet<PendingRow>();
  /** The rows that have a name which a row that is written with them is to bring, and those names. */
  private readonly circling = new WeakMap<PendingRow, unknown[]>();
  /** Of those, the rows that the attempt at hand writes without this relation. */
  private unlinked: readonly PendingRow[] = [];

  constructor(
    private readonly target: Target,
    readonly lookup: Lookup,
    private readonly index: number,
  ) {
    const { session, mapping, options } = target;
    this.table = new RelatedTable(session, lookup);
    this.codec = createCodec(lookup.type, { timeZone: options.timeZone });
    if (lookup.relation.inverseEntityMetadata.tablePath !== mapping.metadata.tablePath)
      this.cache = new NameCache();
  }

  /** Notes the names that the records hold in the rows' `names`. A virtual or `beforeBatch` may have given any value. */
  takeNames(rows: readonly PendingRow[]): void {
    const { relation, isToMany } = this.lookup;
    for (const row of rows) {
      const value: unknown = relatedValueOf(relation, row.record);
      if (value === undefined) continue;
      row.names[this.index] = isToMany
        ? [value].flat().flatMap((each) => this.converted(row, each) ?? [])
        : this.converted(row, value);
    }
  }

  /** Sets the relations whose names are cached, and gives the rows that have others. It needs no connection. */
  resolveCached(rows: readonly PendingRow[]): PendingRow[] {
    const { cache } = this;
    let isKnown: boolean;
    const entityOf = (name: unknown): ObjectLiteral => {
      const entity = cache?.get(identityOf([name])!);
      if (!entity) isKnown = false;
      return entity ?? {};
    };
    return rows.filter((row) => {
      isKnown = true;
      this.assign(row, entityOf);
      return !isKnown;
    });
  }

  /** Sets the relation of each row, or its fault. True if there are names to create. */
  async resolve(allRows: readonly PendingRow[]): Promise<boolean> {
    const { cache, lookup } = this;
    const rows = this.resolveCached(allRows);
    const names = this.namesIn(rows);
    const found = await this.findApart([...names.values()]);
    const findings = new Map([...names.keys()].map((identity, at) => [identity, found[at]]));
    for (const [identity, finding] of findings)
      if (typeof finding === 'object') cache?.set(identity, finding);

    const coming = new Set(
      cache ? [] : allRows.map(({ record }) => looseIdentityOf([lookup.by.getEntityValue(record)])),
    );
    for (const row of rows) {
      this.assign(row, (name) => {
        const finding = findings.get(identityOf([name])!)!;
        if (typeof finding === 'object') return finding;
        if (finding === 'none' && coming.has(looseIdentityOf([name]))) {
          row.isInCircle = true;
          this.circling.set(row, [...(this.circling.get(row) ?? []), name]);
        } else if (finding === 'none' && lookup.create) this.waiting.add(row);
        else addFault(row, this.faultOf(finding, name));
        const placeholder = {};
        lookup.by.setEntityValue(placeholder, name);
        return placeholder;
      });
    }
    return lookup.create && rows.some((row) => this.isWaiting(row));
  }

  /** Whether the row's relation is set only during its write. */
  isWaiting(row: PendingRow): boolean {
    return this.waiting.has(row) || this.circling.has(row);
  }

  /** The names in these rows that the table has. */
  async storedNames(rows: readonly PendingRow[]): Promise<Set<unknown>> {
    const names = [...this.namesIn(rows).values()];
    const findings = await this.findApart(names);
    return new Set(names.filter((_, at) => findings[at] !== 'none'));
  }

  /**
   * Creates what the rows still lack, blanks a relation that waits for its circle, and gives those rows.
   * It is part of their write, and is undone with it.
   */
  async create(rows: readonly PendingRow[]): Promise<PendingRow[]> {
    if (this.cache && !this.lookup.create) return [];
    const waiting = rows.filter((row) => this.isWaiting(row));
    const names = [...new Set(waiting.flatMap((row) => this.circling.get(row) ?? []))];
    const findings = await this.table.find(names, true);
    const missing = new Set(names.filter((_, at) => findings[at] === 'none'));
    const isUnlinked = (row: PendingRow): boolean =>
      this.circling.get(row)?.some((name) => missing.has(name)) ?? false;
    this.unlinked = waiting.filter(isUnlinked);
    for (const { record } of this.unlinked) this.setRelation(record, this.lookup.isToMany ? [] : null);
    await this.complete(waiting.filter((row) => !isUnlinked(row)));
    return waiting;
  }

  /** Once the rows are written, sets the relation in those that were inserted without it, and gives those. */
  async closeCircles(): Promise<PendingRow[]> {
    const rows = this.unlinked.filter(({ outcome }) => outcome !== 'skipped');
    const update = rows.find(({ outcome }) => outcome !== 'inserted');
    if (update) throw new WriteRefused(this.faultOf('none', this.circling.get(update)![0]));
    await this.complete(rows);
    return rows;
  }

  private async complete(waiting: readonly PendingRow[]): Promise<void> {
    const open = this.namesIn(waiting);
    const entities = new Map<string, ObjectLiteral>();
    const created = new Set<unknown>();
    while (open.size > 0) {
      const names = [...open];
      const findings = await this.blamed([...open.values()], (values) => this.table.find(values, true));
      // Of names that the database may find equal, one is created and the others are looked up again.
      const next = new Map<string | undefined, unknown>();
      names.forEach(([identity, name], at) => {
        const finding = findings[at];
        if (typeof finding === 'object') {
          entities.set(identity, finding);
          open.delete(identity);
        } else if (finding === 'several' || created.has(name) || !this.lookup.create)
          throw new WriteRefused(this.faultOf(finding, name));
        else if (!next.has(looseIdentityOf([name]))) next.set(looseIdentityOf([name]), name);
      });
      for (const name of next.values()) created.add(name);
      if (next.size > 0) await this.blamed([...next.values()], (values) => this.table.create(values));
    }
    for (const row of waiting) this.assign(row, (name) => entities.get(identityOf([name])!)!);
  }

  private namesIn(rows: readonly PendingRow[]): Names {
    const names = rows.flatMap((row) => row.names[this.index]).filter(isName);
    return new Map(names.map((name) => [identityOf([name])!, name]));
  }

  private converted(row: PendingRow, value: unknown): unknown {
    if (!isName(value)) return value ?? null;
    const name = value === '' ? null : this.codec.read(value);
    if (!(name instanceof Refusal)) return typeof name === 'bigint' ? String(name) : name;
    addFault(row, this.faultOf('none', value));
    return null;
  }

  private assign({ record, names }: PendingRow, entityOf: (name: unknown) => ObjectLiteral): void {
    const { isToMany } = this.lookup;
    const given = names[this.index];
    if (given === undefined) return;
    const value = isToMany
      ? this.distinct((given as unknown[]).map((name) => (isName(name) ? entityOf(name) : name)))
      : isName(given)
        ? entityOf(given)
        : given;
    this.setRelation(record, value);
  }

  private setRelation(record: ObjectLiteral, value: unknown): void {
    const { relation, isToMany } = this.lookup;
    setRelatedValue(relation, record, value);
    for (const column of isToMany ? [] : relation.joinColumns) {
      if (column.isVirtual || column.propertyPath === relation.propertyPath) continue;
      column.setEntityValue(record, value && column.referencedColumn!.getEntityValue(value));
    }
  }

  /** Two names may stand for one row, and `save` would link it twice. */
  private distinct(entities: unknown[]): unknown[] {
    const { primaryColumns } = this.lookup.relation.inverseEntityMetadata;
    const keyOf = (entity: unknown): unknown =>
      identityOf(primaryColumns.map((column): unknown => column.getEntityValue(entity as ObjectLiteral))) ??
      entity;
    return [...new Map(entities.map((entity) => [keyOf(entity), entity])).values()];
  }

  /** A name that the column cannot hold, such as a bad uuid, fails the whole query, and is sought by halving. */
  private async findApart(names: readonly unknown[]): Promise<Finding[]> {
    if (names.length === 0) return [];
    let findings: Finding[] = [];
    const isRefused = await this.target.session.attempt(
      async () => void (findings = await this.table.find(names, false)),
      (error) => Promise.resolve(breachOf(error) !== undefined || !isInfrastructural(error) || undefined),
    );
    if (!isRefused) return findings;
    if (names.length === 1) return ['none'];
    const half = names.length >> 1;
    return [...(await this.findApart(names.slice(0, half))), ...(await this.findApart(names.slice(half)))];
  }

  /** Blames what goes wrong in the related table on the cell that named the row. */
  private async blamed<Result>(
    names: unknown[],
    work: (names: unknown[]) => Promise<Result>,
  ): Promise<Result> {
    const { path, relation } = this.lookup;
    try {
      return await work(names);
    } catch (cause) {
      if (isInfrastructural(cause) && !breachOf(cause)) throw cause;
      const fault =
        (await databaseFault(this.target.session, relation.inverseEntityMetadata, {}, cause)) ??
        thrownFault('a listener, subscriber or transformer', cause);
      const complaint = `the related row could not be created: ${fault.complaint}`;
      const value = names.length === 1 ? names[0] : undefined;
      throw new WriteRefused({
        code: fault.code,
        complaint,
        reason: fault.reason,
        property: path,
        value,
        cause,
      });
    }
  }

  private faultOf(finding: 'none' | 'several', value: unknown): Fault {
    const { path, by, relation } = this.lookup;
    const many = finding === 'none' ? 'no' : 'more than one';
    return {
      code: 'database',
      complaint: `${many} ${relation.inverseEntityMetadata.name} has this ${by.propertyPath}`,
      reason: `${shown(value)} matches ${many} stored record`,
      property: path,
      value,
    };
  }
}

/** An object is a related entity that the caller's own code has set. */
function isName(value: unknown): boolean {
  return value !== null && value !== undefined && (typeof value !== 'object' || isDate(value));
}
