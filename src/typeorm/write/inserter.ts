import type { ObjectLiteral } from 'typeorm';
import type { Inserted, StoredRow } from '../database/table';
import { columnValueOf, hydrated, type TableColumn } from '../entity/columns';
import { compareKeys } from '../entity/keys';
import type { Links } from '../lookup/links';
import { AttemptFailed, type NamedRow, type ReadyRow, writeApart, type AcceptedRow } from '../rows';
import { insertBetweenEvents } from './listeners';
import type { Target } from './strategy';

/** Adds rows and their links to the table in the way of the strategy, and looks after their generated ids. */
export class Inserter {
  /** Where a file's ids are the key of an upsert, those that its rows with a blank id were given. */
  readonly generatedIds: GeneratedIds | undefined;
  /** Whether the table may hold ids that its counter has not reached. */
  private isCounterBehind: boolean;

  constructor(
    private readonly target: Target,
    private readonly links: readonly Links[],
  ) {
    const { table, mapping, strategy } = target;
    const { counter } = table;
    this.isCounterBehind = counter !== undefined && mapping.fieldOf(counter) !== undefined;
    const isKey = counter !== undefined && strategy.upsertKey?.columns.includes(counter);
    this.generatedIds = this.isCounterBehind && isKey ? new GeneratedIds() : undefined;
  }

  /** Gives what became of each row. */
  async add(rows: readonly ReadyRow[]): Promise<AcceptedRow[]> {
    const { table, options } = this.target;
    const { counter } = table;
    if (!counter) return this.insert(this.sorted(rows));
    const withIds = rows.filter((row) => !lacksId(counter, row));
    if (withIds.length === 0) return this.addWithoutIds(counter, rows);

    // Those with an id go first, so that no other row is given the same.
    const written = await this.insert(this.sorted(withIds));
    this.isCounterBehind = true;
    if (withIds.length === rows.length) return written;
    const blank = rows.filter((row) => lacksId(counter, row));
    const all = [...written, ...(await this.addWithoutIds(counter, blank))];
    if (options.onDuplicate && all.some(({ outcome }) => outcome === 'skipped')) throw writeApart();
    return all;
  }

  /** Moves the counter past the ids that were given. A dry run must not, since no rollback moves it back. */
  async advanceCounter(): Promise<void> {
    if (!this.isCounterBehind || this.target.options.dryRun) return;
    await this.target.table.advanceCounter?.();
    this.isCounterBehind = false;
  }

  private async addWithoutIds(counter: TableColumn, rows: readonly ReadyRow[]): Promise<AcceptedRow[]> {
    const { session, table, strategy } = this.target;
    await this.advanceCounter();
    // A counter that is still behind would hand out ids that the file has given.
    let ids = this.isCounterBehind ? await table.idsAfterAdvance?.(rows.length) : undefined;
    // Generated ids follow the file, so rows can be sorted only once they have theirs.
    if (strategy.sortsNewRows && this.sorted(rows).some((row, at) => row !== rows[at]))
      ids ??= await table.drawIds?.(rows.length);
    const written = await this.insert(
      ids ? this.sorted(this.withIds(counter, rows, ids)) : rows,
      !!this.generatedIds,
    );
    if (this.generatedIds) {
      const generated = written.map(({ stored }) => stored && table.valueIn(stored, counter));
      session.onRollback(this.generatedIds.add(generated));
    }
    return written;
  }

  private withIds(counter: TableColumn, rows: readonly ReadyRow[], ids: readonly unknown[]): ReadyRow[] {
    const { table, strategy } = this.target;
    return rows.map((row, at) => {
      if (strategy.insertBy === 'statement')
        return { ...row, values: row.values.with(table.positionOf(counter), ids[at]) };
      counter.setEntityValue(row.entity, hydrated(counter, ids[at]));
      return row;
    });
  }

  private sorted(rows: readonly ReadyRow[]): readonly ReadyRow[] {
    const { table, strategy } = this.target;
    if (!strategy.sortsNewRows || !strategy.upsertKey) return rows;
    const positions = strategy.upsertKey.columns.map((column) => table.positionOf(column));
    const keyed = rows.map((row) => ({ row, key: positions.map((position) => row.values[position]) }));
    return keyed.sort((one, other) => compareKeys(one.key, other.key)).map(({ row }) => row);
  }

  private async insert(rows: readonly ReadyRow[], wantsIds = false): Promise<AcceptedRow[]> {
    const { strategy } = this.target;
    const isInCycle = rows.some(({ lateNames }) => lateNames.some((name) => name.isInCycle));
    const wantsKeys = wantsIds || isInCycle || strategy.needsKeys;
    const returning = wantsKeys ? strategy.keyColumns : [];
    const { count, keys } = await (strategy.insertBy === 'statement'
      ? this.byStatement(rows, returning)
      : this.byTypeorm(rows, returning));
    checkCount(count, rows.length, strategy.needsEachOutcome || wantsKeys);
    const written = rows.map((row, at): AcceptedRow =>
      at < count ? { row, outcome: 'inserted', stored: keys[at] } : { row, outcome: 'skipped' },
    );
    // `save` writes the links itself.
    if (count > 0 && strategy.insertBy !== 'save') for (const links of this.links) await links.add(written);
    return written;
  }

  private async byStatement(rows: readonly ReadyRow[], returning: readonly TableColumn[]): Promise<Inserted> {
    const { table, strategy } = this.target;
    try {
      return await table.insert(rows, { returning, ignoreDuplicates: strategy.duplicates === 'ignore' });
    } catch (error) {
      const suspect = rows[table.indexOfRefused?.(error, rows) ?? -1] as ReadyRow | undefined;
      const refusal = suspect && table.refusalOf(error, suspect.entity);
      throw refusal ? new AttemptFailed(refusal, suspect.source) : error;
    }
  }

  /** `save` would update the row that has a new row's primary key, which may be outside the scope. */
  private async checkIdsAreFree(rows: readonly ReadyRow[]): Promise<void> {
    const { table, mapping } = this.target;
    if (mapping.scope.columns.length === 0) return;
    const columns = table.metadata.primaryColumns;
    const stored = await table.find(
      { columns },
      rows.map(({ entity }) => table.keyOf(columns, entity)),
      [],
      'current',
    );
    const taken = rows.find((_, at) => stored[at].length > 0);
    if (taken)
      throw new AttemptFailed({ fault: { kind: 'key-outside-scope', params: {} }, columns }, taken.source);
  }

  private async byTypeorm(rows: readonly ReadyRow[], returning: readonly TableColumn[]): Promise<Inserted> {
    const { table, strategy } = this.target;
    const entities = rows.map(({ entity }) => entity);
    if (strategy.insertBy === 'save') await this.checkIdsAreFree(rows);
    const count = await (strategy.insertBy === 'save'
      ? table.saveEntities(entities)
      : strategy.runsListeners
        ? insertBetweenEvents(this.target, entities)
        : table.insertEntities(entities, returning.length > 0));
    const keyOf = (entity: ObjectLiteral): StoredRow =>
      table.storedRow(returning, (column) => table.toDriver(column, columnValueOf(column, entity)));
    return { count, keys: entities.map(keyOf) };
  }
}

/** Whether the database is to give the row its id. */
export function lacksId(counter: TableColumn, { entity }: NamedRow): boolean {
  return (columnValueOf(counter, entity) ?? null) === null;
}

/** A trigger or a duplicate may drop rows, and a statement does not say which. Where that matters, they go apart. */
export function checkCount(count: number, rowCount: number, needsEachOutcome: boolean): void {
  if (needsEachOutcome && count > 0 && count < rowCount) throw writeApart();
}

/** The ids that a database gave to rows of this import. They rise, mostly by one, so they are kept as ranges. */
class GeneratedIds {
  private readonly ranges: { first: bigint; last: bigint }[] = [];

  /** Notes ids, and gives the function that forgets them again. */
  add(ids: readonly unknown[]): () => void {
    const { ranges } = this;
    const { length } = ranges;
    for (const id of ids.flatMap((each) => wholeNumber(each) ?? [])) {
      const open = ranges.length > length ? ranges.at(-1) : undefined;
      if (open?.last === id - 1n) open.last = id;
      else ranges.push({ first: id, last: id });
    }
    return () => void ranges.splice(length);
  }

  has(value: unknown): boolean {
    const id = this.ranges.length > 0 ? wholeNumber(value) : undefined;
    if (id === undefined) return false;
    for (let [low, high] = [0, this.ranges.length]; low < high;) {
      const middle = (low + high) >> 1;
      const { first, last } = this.ranges[middle];
      if (id < first) high = middle;
      else if (id > last) low = middle + 1;
      else return true;
    }
    return false;
  }
}

function wholeNumber(value: unknown): bigint | undefined {
  return /^-?\d+$/.test(String(value)) ? BigInt(String(value)) : undefined;
}
