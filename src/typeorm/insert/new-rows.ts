import { IdSequence } from '../database/id-sequence';
import type { Links } from '../lookup/links';
import type { PendingRow } from '../pending-row';
import type { Target } from '../write/target';
import { settle, splitRows } from '../write/write-refused';
import { GeneratedIds } from './generated-ids';
import { inKeyOrder } from './in-key-order';
import type { Inserter } from './inserter';
import { OrmInserter } from './orm-inserter';
import { StatementInserter } from './statement-inserter';

/** Adds rows to the table in the fastest way that leaves it as TypeORM would, and looks after their ids. */
export class NewRows {
  readonly inserter: Inserter;
  /** Where a file's ids are the key of an upsert, those that its rows with a blank id were given. */
  readonly generatedIds: GeneratedIds | undefined;
  private readonly sequence: IdSequence | undefined;
  /** Whether the table may hold ids that the sequence has not reached. */
  private isSequenceBehind: boolean;

  constructor(
    private readonly target: Target,
    private readonly links: readonly Links[],
  ) {
    const { session, mapping } = target;
    const { metadata, counter, upsertKey, isSaved, hooks } = mapping;
    const isPlain = mapping.takesStatements && !isSaved && !hooks.hasOthers;
    this.inserter = isPlain ? new StatementInserter(target) : new OrmInserter(target);
    this.sequence = counter && new IdSequence(session, metadata, counter);
    this.isSequenceBehind = counter !== undefined && mapping.fieldOf(counter) !== undefined;
    if (this.isSequenceBehind && upsertKey?.columns.includes(counter!))
      this.generatedIds = new GeneratedIds();
  }

  /** Inserts rows and their links, and sets their outcome. */
  async add(rows: readonly PendingRow[]): Promise<void> {
    const { mapping, options } = this.target;
    const { counter } = mapping;
    const hasId = (row: PendingRow): boolean => (counter!.getEntityValue(row.record) ?? null) !== null;
    if (counter && !rows.some(hasId)) return this.addWithoutIds(rows);
    // Those with an id go first, so that no other row is given the same.
    const [given, blank] = counter ? [rows.filter(hasId), rows.filter((row) => !hasId(row))] : [rows, []];
    await this.insert(await inKeyOrder(this.target, given), false);
    if (counter) this.isSequenceBehind = true;
    if (blank.length === 0) return;
    await this.addWithoutIds(blank);
    if (options.onDuplicate && rows.some((row) => row.outcome === 'skipped')) throw splitRows();
  }

  /** Moves the sequence past the ids that were given. */
  async advanceSequence(): Promise<void> {
    if (!this.isSequenceBehind) return;
    await this.sequence!.advance();
    this.isSequenceBehind = false;
  }

  private async addWithoutIds(rows: readonly PendingRow[]): Promise<void> {
    const { session, mapping } = this.target;
    const { generatedIds } = this;
    await this.advanceSequence();
    const inserted = await this.insert(await inKeyOrder(this.target, rows), generatedIds !== undefined);
    if (!generatedIds) return;
    const position = mapping.positionOf(mapping.counter!);
    session.ifUndone(generatedIds.add(inserted.map((row) => row.stored[position])));
  }

  private async insert(rows: readonly PendingRow[], wantsIds: boolean): Promise<readonly PendingRow[]> {
    const { target } = this;
    // `save` writes the links itself.
    const links = target.mapping.isSaved ? [] : this.links;
    const wantsKeys = wantsIds || links.length > 0 || rows.some((row) => row.isInCircle);
    const count = await this.inserter.insert(rows, wantsKeys);
    settle(target, rows, count, 'inserted');
    const inserted = count < rows.length ? rows.slice(0, count) : rows;
    for (const each of links) await each.add(inserted);
    return inserted;
  }
}
