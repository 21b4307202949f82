import { isTestedDriver } from '../database/family';
import { holdsCascade } from '../entity/check-relations';
import { looseIdentityOf } from '../entity/key-identity';
import { storedValueOf, valuesOf } from '../entity/stored-values';
import type { TableColumn } from '../entity/table-column';
import type { NewRows } from '../insert/new-rows';
import type { Links } from '../lookup/links';
import type { PendingRow } from '../pending-row';
import { updateChanges } from '../write/row-changes';
import type { Target } from '../write/target';
import { settle, splitRows } from '../write/write-refused';
import { checkMatch } from './check-match';
import { EntityUpdater } from './entity-updater';
import { expectedChanges } from './expected-changes';
import { findStored } from './find-stored';
import { mysqlDialect } from './mysql-dialect';
import { OrmTable } from './orm-table';
import { postgresDialect } from './postgres-dialect';
import type { RowChange } from './row-change';
import { sqliteDialect } from './sqlite-dialect';
import { StatementTable } from './statement-table';
import type { Match, StoredTable } from './stored-table';
import { upsertRounds } from './upsert-rounds';

const NO_LINKS: RowChange['links'] = new Map();

/**
 * The one meaning of upsert: find and lock the stored rows, compare, insert the new ones, and update those that differ.
 *
 * Design: the result must be that of writing the rows one by one. Whenever the rows of a statement could tell their
 * order, something is refused, and the caller tries again with fewer. That is why new rows go in first: one that
 * takes a unique value which a later row gives up is then refused. The same retry covers a key that another import
 * adds between the search and the insert.
 */
export class Upserter {
  private readonly table: StoredTable;
  private readonly entities: EntityUpdater;
  /** The rows that the last write took for new. */
  private fresh: readonly PendingRow[] = [];
  private expected: readonly TableColumn[] = [];

  constructor(
    private readonly target: Target,
    private readonly newRows: NewRows,
    private readonly links: readonly Links[],
  ) {
    this.table = tableOf(target);
    this.entities = new EntityUpdater(target, this.table);
  }

  async write(rows: readonly PendingRow[]): Promise<void> {
    const { mapping, facts } = this.target;
    this.setKeys(rows);
    const keepsOrder = mapping.uniqueColumns.length > 0 || mapping.hooks.hasOthers || facts.hasTriggers;
    for (const round of upsertRounds(rows, keepsOrder)) await this.writeRound(round);
  }

  /** Finds and locks the stored rows of rows whose `values` are set, and writes nothing. */
  compare(rows: readonly PendingRow[]): Promise<(Match | undefined)[]> {
    this.setKeys(rows);
    return this.table.compare(rows);
  }

  /** Whether the row was refused as new only because another import had just added its key. */
  async wasOvertaken(row: PendingRow): Promise<boolean> {
    return this.fresh.includes(row) && (await findStored(this.target, [row]))[0] !== undefined;
  }

  private setKeys(rows: readonly PendingRow[]): void {
    const { mapping } = this.target;
    const { columns } = mapping.upsertKey!;
    const positions = columns.map((column) => mapping.positionOf(column));
    for (const row of rows) {
      row.key = mapping.hooks.hasOthers
        ? columns.map((column) => storedValueOf(column, column.getEntityValue(row.record)))
        : positions.map((position) => row.values[position]);
    }
  }

  private async writeRound(round: readonly PendingRow[]): Promise<void> {
    const { target, expected } = this;
    const { mapping, options } = target;
    this.fresh = [];
    this.expected = [];
    const isExpected =
      expected.length > 0 &&
      !round.some(({ key }) => key.some((value) => this.newRows.generatedIds?.has(value)));
    const done = (isExpected && (await this.table.updateExpected?.(round, expected))) || [];
    const rows = round.filter((_, index) => done[index] === undefined);
    for (const row of round) row.outcome = 'updated';
    const matches = rows.length > 0 ? await this.match(rows) : [];
    const found = rows.filter((_, index) => matches[index]);
    const identities = [...done, ...matches.map((match) => match?.identity)].filter(
      (each) => each !== undefined,
    );
    if (new Set(identities).size < identities.length) throw splitRows();
    rows.forEach((row, index) => {
      row.doubt = undefined;
      if (matches[index]) checkMatch(target, this.newRows.generatedIds, row, matches[index]);
    });

    this.fresh = rows.filter((_, index) => !matches[index]);
    if (this.fresh.length > 0) await this.newRows.add(this.fresh);

    const linkChanges = [];
    for (const links of this.links) linkChanges.push([links.lookup, await links.compare(found)] as const);
    const [changes, saved]: RowChange[][] = [[], []];
    for (const [index, row] of rows.entries()) {
      const differing = matches[index]?.differing;
      if (!differing) continue;
      row.outcome = 'unchanged';
      const changed = linkChanges.flatMap(([lookup, all]) =>
        all.has(row) ? [[lookup, all.get(row)!] as const] : [],
      );
      const change = {
        row,
        assignment: row,
        differing,
        links: changed.length > 0 ? new Map(changed) : NO_LINKS,
      };
      const isMoved = mapping.metadata.treeType !== undefined && differing.length > 0;
      if (mapping.isSaved && (isMoved || holdsCascade(mapping, row.record))) saved.push(change);
      else if (differing.length > 0 || changed.length > 0) changes.push(change);
    }

    const all = [...changes, ...saved];
    if (all.length > 1 && this.isContested(all, matches)) throw splitRows();
    if (saved.length > 0) await this.entities.save(saved);
    if (mapping.hooks.hasOthers) await this.entities.update(changes, (left) => this.update(left));
    else await this.update(changes);
    const updated = all.filter(({ row }) => row.outcome === 'updated');
    for (const links of this.links)
      await links.replace(updated.flatMap((each) => each.links.get(links.lookup) ?? []));
    if (options.onChange) await this.describe(updated);
    this.expected =
      rows.length < round.length / 3 ? expected : expectedChanges(target, changes, round.length);
  }

  private async match(rows: readonly PendingRow[]): Promise<(Match | undefined)[]> {
    const { mapping, options } = this.target;
    if (!mapping.hooks.hasOthers && !mapping.isSaved) {
      const matches = await this.table.compare(rows);
      if (this.links.length > 0) await this.load(rows.filter((_, index) => matches[index]));
      else if (options.onChange) await this.load(rows.filter((_, index) => matches[index]?.differing.length));
      return matches;
    }
    // The values of a new row are not final until its listeners have run, so the database must not see them yet.
    const found = await this.load(rows);
    for (const row of mapping.hooks.hasOthers ? found : [])
      row.values = valuesOf(mapping, row.record, row.updates);
    const matches = found.length > 0 ? await this.table.compare(found) : [];
    const matchOf = new Map(found.map((row, index) => [row, matches[index]]));
    return rows.map((row) => matchOf.get(row));
  }

  /** Sets the `stored` of the rows that have a stored row, and gives those. */
  private async load(rows: readonly PendingRow[]): Promise<PendingRow[]> {
    const stored = await findStored(this.target, rows);
    return rows.filter((row, index) => stored[index] && (row.stored = stored[index]));
  }

  /** Whether a row may take a unique value that another gives up, which works in only one order. */
  private isContested(changes: readonly RowChange[], matches: readonly (Match | undefined)[]): boolean {
    const { mapping } = this.target;
    return mapping.uniqueColumns.some((column, index) => {
      const leaving = matches.filter((match) => match?.differing.includes(column));
      if (leaving.length < 2) return false;
      const freed = new Set(leaving.map((match) => looseIdentityOf([match!.uniques[index]])));
      freed.delete(undefined);
      return changes.some(
        ({ row, differing }) =>
          differing.includes(column) && freed.has(looseIdentityOf([row.values[mapping.positionOf(column)]])),
      );
    });
  }

  private async update(changes: readonly RowChange[]): Promise<void> {
    const { versionColumn, updateDateColumn } = this.target.mapping.metadata;
    for (const { row } of changes) row.outcome = 'updated';
    const written = changes.filter(
      ({ differing }) => differing.length > 0 || versionColumn || updateDateColumn,
    );
    const rows = written.map(({ row }) => row);
    if (written.length > 0) settle(this.target, rows, await this.table.update(written), 'updated');
  }

  private async describe(changes: readonly RowChange[]): Promise<void> {
    const rows = changes.map(({ row }) => row);
    const after = await findStored(this.target, rows);
    const before = rows.map((row) => row.changes);
    this.target.session.ifUndone(() => rows.forEach((row, index) => (row.changes = before[index])));
    changes.forEach((change, index) => {
      change.row.changes = updateChanges(this.target.mapping, change, after[index]);
    });
  }
}

function tableOf(target: Target): StoredTable {
  const { session, mapping } = target;
  // MySQL's dialect knows no spatial type, and so leaves just those columns to TypeORM.
  if (session.family === 'mysql' && isTestedDriver(mapping.metadata.connection))
    return new StatementTable(target, mysqlDialect(target));
  if (!mapping.takesStatements) return new OrmTable(target);
  return new StatementTable(target, session.family === 'sqlite' ? sqliteDialect : postgresDialect(target));
}
