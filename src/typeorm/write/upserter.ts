import { type Doubt, doubtOf } from '../../doubts';
import type { RowRefusal } from '../database/refusals';
import { holdsCascade } from '../entity/checks';
import { identityOf, type KeyValues, looseIdentityOf, type UniqueKey } from '../entity/keys';
import type { Lookup } from '../entity/lookups';
import type { LinkChange, Links } from '../lookup/links';
import { AttemptFailed, type ReadyRow, writeApart, type AcceptedRow } from '../rows';
import { type RowChange, watchChanges } from './changes';
import { checkCount, type Inserter } from './inserter';
import { saveChanges, updateBetweenEvents } from './listeners';
import { checkDistinct, type MatchedRow, type KeyedRow, Matcher, updateFound } from './matcher';
import type { RowValues } from './row-values';
import type { Target } from './strategy';

const NO_LINKS: RowChange['links'] = new Map();

/**
 * The one meaning of upsert: find and lock the stored rows, compare, insert the new rows, and update those that differ.
 *
 * Design: the result must be that of writing the rows one by one. Whenever the rows of a statement depend on their
 * order, the attempt fails, and is made again with fewer. That is why new rows go in first: a new row that takes a
 * unique value which a later row gives up is then refused.
 */
export class Upserter {
  private readonly matcher: Matcher;
  /** The rows that the last attempt took for new. */
  private newRows: readonly KeyedRow[] = [];

  constructor(
    private readonly target: Target,
    private readonly key: UniqueKey,
    values: RowValues,
    private readonly inserter: Inserter,
    private readonly links: readonly Links[],
  ) {
    this.matcher = new Matcher(target, key, values);
  }

  /** Gives what became of each row. */
  async write(rows: readonly ReadyRow[]): Promise<AcceptedRow[]> {
    const written: AcceptedRow[][] = [];
    for (const round of roundsOf(this.keyed(rows), this.target.strategy.keepsOrder))
      written.push(await this.writeRound(round));
    return written.flat();
  }

  /** Finds and locks the stored row of each row that has one, and writes nothing. */
  match(rows: readonly ReadyRow[]): Promise<(MatchedRow | undefined)[]> {
    return this.matcher.match(this.keyed(rows));
  }

  keyOf(row: ReadyRow): KeyValues {
    return this.matcher.keyOf(row);
  }

  /** After an attempt that failed on a duplicate: whether rows that it took for new have a stored row after all. */
  findsMoreKeys(isAlone: boolean): Promise<boolean> {
    return this.matcher.lookAgain(this.newRows, isAlone);
  }

  private keyed(rows: readonly ReadyRow[]): KeyedRow[] {
    return rows.map((row) => {
      const { source, entity, given, names, values, lateNames, changes, doubts } = row;
      return {
        source,
        entity,
        given,
        names,
        values,
        lateNames,
        changes,
        doubts,
        key: this.matcher.keyOf(row),
      };
    });
  }

  private async writeRound(all: readonly KeyedRow[]): Promise<AcceptedRow[]> {
    const { target } = this;
    this.newRows = [];
    const { rows, matches, declined } = this.admit(all, await this.matcher.match(all));
    const found = matches.filter((match) => match !== undefined);
    checkDistinct(found);
    const doubts = found.map((match) => this.check(match));
    const linkChanges = new Map<Lookup, Map<ReadyRow, LinkChange>>();
    for (const links of this.links) linkChanges.set(links.lookup, await links.compare(found, rows));

    this.newRows = rows.filter((_, at) => !matches[at]);
    const inserted = this.newRows.length > 0 ? await this.inserter.add(this.newRows) : [];
    this.newRows = [];

    const changes = found.map((match) => ({ match, links: linksOf(match.row, linkChanges) }));
    const due = changes.filter(
      (change) => change.match.differing.length > 0 || change.links.size > 0 || this.needsSave(change),
    );
    if (due.length > 1 && this.isContested(due)) throw writeApart();
    const describe = target.options.onChange && (await watchChanges(target, this.key, due));
    const outcomes = await this.update(due);
    const updated = due.filter(({ match }) => outcomes.get(match.row) === 'updated');
    for (const links of this.links)
      await links.apply(updated.flatMap((each) => each.links.get(links.lookup) ?? []));
    const described = await describe?.(updated);

    return inserted.concat(
      declined,
      found.map(({ row, stored }, at) => ({
        row,
        outcome: outcomes.get(row) ?? 'unchanged',
        stored,
        changes: described?.get(row),
        doubt: doubts[at],
      })),
    );
  }

  /** Sets apart the rows that must not be written. Most need no failed attempt, which would be slow for many. */
  private admit(
    all: readonly KeyedRow[],
    allMatches: readonly (MatchedRow | undefined)[],
  ): { rows: KeyedRow[]; matches: (MatchedRow | undefined)[]; declined: AcceptedRow[] } {
    const admitted = {
      rows: [] as KeyedRow[],
      matches: [] as (MatchedRow | undefined)[],
      declined: [] as AcceptedRow[],
    };
    all.forEach((row, at) => {
      const refusals = this.refusalsOf(row, allMatches[at]);
      if (!refusals) {
        admitted.rows.push(row);
        admitted.matches.push(allMatches[at]);
      } else if (row.lateNames.length > 0) {
        // The related rows that were created for it must be undone.
        throw new AttemptFailed(refusals[0], row.source);
      } else
        admitted.declined.push({
          row,
          outcome: 'skipped',
          refusals: refusals.filter(({ isSkipped }) => !isSkipped),
        });
    });
    return admitted;
  }

  private refusalsOf({ source }: KeyedRow, match: MatchedRow | undefined): RowRefusal[] | undefined {
    const { mapping, options } = this.target;
    const { columns } = this.key;
    if (match) {
      const isOutside = mapping.scope.columns.some((column) => match.differing.includes(column));
      return isOutside ? [{ fault: { kind: 'key-outside-scope', params: {} }, columns }] : undefined;
    }
    if (options.onNew)
      return [
        { fault: { kind: 'key-not-stored', params: {} }, columns, isSkipped: options.onNew === 'skip' },
      ];
    if (!source.blanks?.required.length) return undefined;
    return source.blanks.required.map((property) => ({ fault: { kind: 'required', params: {} }, property }));
  }

  /** Refuses a row that must not change its stored row, and gives any doubt about one that may. */
  private check({ row, stored }: MatchedRow): Doubt | undefined {
    const { table, options } = this.target;
    const { metadata, counter } = table;
    const { columns } = this.key;
    const refuse = (fault: RowRefusal['fault'], isDuplicate = false): never => {
      throw new AttemptFailed({ fault, columns, isDuplicate }, row.source);
    };

    if (!options.upsertBy && options.onDuplicate) refuse({ kind: 'key-stored', params: {} }, true);
    if (metadata.tableType === 'entity-child' && metadata.discriminatorColumn) {
      const kind = String(table.valueIn(stored, metadata.discriminatorColumn));
      if (
        ![metadata, ...metadata.childEntityMetadatas].some((each) => String(each.discriminatorValue) === kind)
      )
        refuse({ kind: 'key-of-other-entity', params: {} }, true);
    }
    if (counter && this.inserter.generatedIds?.has(table.valueIn(stored, counter)))
      refuse({ kind: 'key-generated-earlier', params: {} });

    const deleteDate = metadata.deleteDateColumn;
    if (!deleteDate || table.valueIn(stored, deleteDate) === null) return undefined;
    if (options.restore !== undefined || row.given.includes(deleteDate)) return undefined;
    const doubt = doubtOf('soft-deleted', {});
    return options.strict ? refuse(doubt) : doubt;
  }

  /** Only `save` can move a row of a tree, and cascade. */
  private needsSave({ match }: RowChange): boolean {
    const { mapping } = this.target;
    const isMoved = mapping.metadata.treeType !== undefined && match.differing.length > 0;
    return mapping.isSaved && (isMoved || holdsCascade(mapping, match.row.entity));
  }

  /** Whether a row may take a unique value that another gives up, which works in only one order. */
  private isContested(changes: readonly RowChange[]): boolean {
    const { table, strategy } = this.target;
    return strategy.uniqueColumns.some((column) => {
      const moving = changes.map(({ match }) => match).filter(({ differing }) => differing.includes(column));
      if (moving.length < 2) return false;
      const freed = new Set(moving.map(({ stored }) => looseIdentityOf([table.valueIn(stored, column)])));
      freed.delete(undefined);
      const position = table.positionOf(column);
      return moving.some(({ assignment }) => freed.has(looseIdentityOf([assignment.values[position]])));
    });
  }

  /** Gives the outcome of the rows that were written, or that a trigger dropped. Listeners may leave nothing to write. */
  private async update(changes: readonly RowChange[]): Promise<Map<ReadyRow, 'updated' | 'skipped'>> {
    const { target } = this;
    const { table, strategy } = target;
    const outcomes = new Map<ReadyRow, 'updated' | 'skipped'>();
    const saved = changes.filter((change) => this.needsSave(change));
    await saveChanges(target, saved);
    for (const { match } of saved) outcomes.set(match.row, 'updated');

    const write = async (some: readonly RowChange[]): Promise<boolean> => {
      for (const { match } of some) outcomes.set(match.row, 'updated');
      // A change of links alone still moves the version.
      const matches = some
        .map(({ match }) => match)
        .filter(({ differing }) => differing.length > 0 || hasStamps);
      const count = await updateFound(table, matches);
      checkCount(count, matches.length, strategy.needsEachOutcome);
      for (const { row } of matches.slice(count)) outcomes.set(row, 'skipped');
      return count === matches.length;
    };
    const hasStamps = table.stampColumns.length > 0;
    const others = changes.filter(({ match }) => !outcomes.has(match.row));
    await (strategy.runsListeners ? updateBetweenEvents(target, this.key, others, write) : write(others));
    return outcomes;
  }
}

function linksOf(row: ReadyRow, changes: ReadonlyMap<Lookup, Map<ReadyRow, LinkChange>>): RowChange['links'] {
  if (changes.size === 0) return NO_LINKS;
  const links = new Map<Lookup, LinkChange>();
  for (const [lookup, byRow] of changes) {
    const change = byRow.get(row);
    if (change) links.set(lookup, change);
  }
  return links;
}

/**
 * Deals rows into rounds in which no key occurs twice. A later duplicate is in a later round, so it wins.
 * With `keepsOrder`, no row passes another. Keys that only the database finds equal fail their attempt.
 */
function roundsOf(rows: readonly KeyedRow[], keepsOrder: boolean): KeyedRow[][] {
  const rounds: KeyedRow[][] = [];
  const lastRounds = new Map<string | undefined, number>();
  for (const row of rows) {
    const key = identityOf(row.key);
    const earliest = key === undefined ? 0 : (lastRounds.get(key) ?? -1) + 1;
    const round = keepsOrder ? Math.max(earliest, rounds.length - 1) : earliest;
    lastRounds.set(key, round);
    (rounds[round] ??= []).push(row);
  }
  return rounds;
}
