import { isInfrastructural, thrownRefusal } from '../database/refusals';
import { AttemptFailed, type BatchResults, type ReadyRow } from '../rows';
import { DuplicateSearch } from './duplicate-search';
import { groupsOf } from './parents-first';
import { restorerOf } from './row-values';
import type { RowWriter } from './row-writer';
import type { Target } from './strategy';

/** Why an attempt failed, and the row that this points to, if that is known. */
type Failure = Pick<AttemptFailed, 'refusal' | 'suspect'>;

/** After a bad row that the server has named, the next attempt takes at least this many. */
const MIN_SIZE_AFTER_SUSPECT = 128;

/**
 * Writes rows, and finds those that the database refuses.
 *
 * Design: each attempt has a savepoint, and starts at the first row that is not yet settled. So the table ends up as
 * if the rows had been written one by one. If a failure points to a row, the rows before that one go next. Otherwise
 * the next attempt takes half as many rows, and after a success twice as many. Rows that refer to each other are put
 * in an order in which they can be written apart.
 *
 * A retry would run listeners and subscribers again. Where the import is to go on after a refused row, such rows are
 * therefore written singly from the start.
 */
export class Attempts {
  /** A search for duplicates costs queries, so it starts only once there has been one. */
  private search: DuplicateSearch | undefined;

  constructor(
    private readonly target: Target,
    private readonly writer: RowWriter,
  ) {}

  /** Adds the result of each row, and stops when more than `allowance` are bad. */
  async write(rows: readonly ReadyRow[], results: BatchResults, allowance: number): Promise<void> {
    const { strategy, options, table } = this.target;
    const { repeatsListeners, duplicates } = strategy;
    let limit = repeatsListeners && (allowance > 0 || duplicates !== 'refuse') ? 1 : strategy.attemptSize;
    let failure: Failure | undefined;
    if (rows.length > 1 && rows.length <= limit) {
      failure = await this.attempt(rows, results);
      if (!failure) return;
    }

    const groups = groupsOf(this.target, rows);
    // Once the rows before a suspect are written, the table is as it was when the server refused that row.
    const believesSuspects =
      !strategy.upsertKey &&
      duplicates === 'refuse' &&
      !table.facts.hasTriggers &&
      !this.target.mapping.children &&
      groups.every((group, at) => group[0] === rows[at]);
    let [start, size, left] = [0, limit, allowance];
    let suspect: { at: number; failure: Failure } | undefined;
    const narrow = (failed: Failure, count: number): void => {
      const at = groups.slice(start, start + count).findIndex(([row]) => row.source === failed.suspect);
      suspect = at < 0 || groups[start + at].length > 1 ? undefined : { at: start + at, failure: failed };
      if (repeatsListeners) limit = 1;
      size = Math.min(limit, suspect ? Math.max(2 * at, MIN_SIZE_AFTER_SUSPECT) : Math.ceil(count / 2));
    };
    if (failure) narrow(failure, groups.length);

    while (start < groups.length && left >= 0) {
      options.signal?.throwIfAborted();
      const end = suspect ? Math.min(Math.max(suspect.at, start + 1), start + limit) : start + size;
      const taken = groups.slice(start, end);
      const some = taken.flat();
      failure =
        believesSuspects && suspect?.at === start ? suspect.failure : await this.attempt(some, results);
      if (failure && some.length > 1) {
        if (taken.length === 1) groups.splice(start, 1, ...some.map((row) => [row]));
        narrow(failure, taken.length);
        continue;
      }
      start += taken.length;
      if (!failure && !suspect) size = Math.min(limit, size * 2);
      if (failure || (suspect && suspect.at < start)) suspect = undefined;
      if (!failure) continue;
      if (failure.refusal.isSkipped || (failure.refusal.isDuplicate && duplicates !== 'refuse')) continue;
      results.refuse(some[0].source, failure.refusal);
      left--;
    }
  }

  /** Tries the same rows again for as long as a duplicate turns out to have another explanation. */
  private async attempt(rows: readonly ReadyRow[], results: BatchResults): Promise<Failure | undefined> {
    const { target, writer } = this;
    for (;;) {
      const failure = await this.attemptOnce(rows, results);
      if (!failure?.refusal.isDuplicate) return failure;
      if (await writer.upserter?.findsMoreKeys(rows.length === 1)) continue;
      if (this.search || target.strategy.duplicates !== 'search' || rows.length === 1) return failure;
      this.search = new DuplicateSearch(target, writer);
    }
  }

  private async attemptOnce(rows: readonly ReadyRow[], results: BatchResults): Promise<Failure | undefined> {
    const { session, table, mapping, strategy } = this.target;
    const runsEntityCode = strategy.insertBy !== 'statement';
    const entities = runsEntityCode ? rows.map(({ entity }) => entity) : [];
    const restore = restorerOf(mapping.metadata, entities);
    const writer = (rows.length > 1 && this.search) || this.writer;
    const outcome = await session.attempt(() => writer.write(rows));
    if ('result' in outcome) return void results.add(outcome.result);

    const { error } = outcome;
    const refusal =
      error instanceof AttemptFailed
        ? error.refusal
        : runsEntityCode && !isInfrastructural(error)
          ? thrownRefusal('any', error)
          : table.refusalOf(error, rows[0].entity);
    if (!refusal) throw error;
    restore();
    return error instanceof AttemptFailed ? error : { refusal };
  }
}
