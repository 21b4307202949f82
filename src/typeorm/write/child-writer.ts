import type { ObjectLiteral } from 'typeorm';
import { cursorOn } from '../../table/header-row';
import { piecesOf } from '../database/connection';
import { isInfrastructural, type RowRefusal, thrownRefusal, violationOf } from '../database/refusals';
import { inKeyOrder } from '../database/table';
import {
  columnValueOf,
  isAutomatic,
  notDeletedSql,
  referencedBy,
  relatedValueOf,
  setColumnValue,
  setRelatedValue,
  type TableColumn,
} from '../entity/columns';
import { identityOf, type KeyValues } from '../entity/keys';
import type { Lookup } from '../entity/lookups';
import type { ChildMapping } from '../entity/mapping';
import type { ImportChange } from '../import-options';
import { updateOf } from '../lookup/links';
import { lookupOf, nameSelections, shownValueIn } from '../lookup/stored-names';
import {
  type AcceptedRow,
  AttemptFailed,
  BatchResults,
  createsRelated,
  type FileRow,
  type NamedRow,
  type ReadyRow,
  writeApart,
} from '../rows';
import type { Attempts } from './attempts';
import { hydratedKey } from './changes';
import { findEqualChildren, type Siblings } from './equal-children';
import { isInFile } from './given-columns';
import { Removal } from './removal';
import { fileKeyReader } from './row-checks';
import { restorerOf, type RowValues } from './row-values';
import type { RowWriter } from './row-writer';
import type { Target } from './strategy';

/** The steps of the import into the children's table. */
export interface ChildSteps {
  readonly target: Target;
  readonly values: RowValues;
  readonly rowWriter: RowWriter;
  readonly attempts: Attempts;
  prepareChildren(rows: readonly FileRow[], results: BatchResults): Promise<ReadyRow[]>;
}

interface Family extends Siblings {
  readonly parent: AcceptedRow;
}

/**
 * Writes the children of records.
 *
 * Design: children are an import of their own, into their own table, with the same steps. They are made ready once, with their
 * parents. They are written inside their parents' attempt, so a child that is refused undoes its parent, and is traced as any
 * bad row is.
 */
export class ChildWriter {
  private readonly target: Target;
  /** The children of each record. A record has no entry if its stored children are to stay as they are. */
  private readonly ready = new WeakMap<FileRow, readonly ReadyRow[]>();
  /** The lists that `save` must not see, since it would cascade or orphan. */
  private readonly hidden = new WeakMap<FileRow, unknown>();

  constructor(
    private readonly parents: Target,
    private readonly children: ChildMapping,
    private readonly steps: ChildSteps,
  ) {
    this.target = steps.target;
  }

  /** Makes the children of rows ready, and gives the rows that have no bad one. */
  async prepare(parents: readonly ReadyRow[], results: BatchResults): Promise<ReadyRow[]> {
    const lists = parents.map((parent) => this.sourcesOf(parent));
    const own = new BatchResults();
    const ready = new Map(
      (
        await this.steps.prepareChildren(
          lists.flatMap((list) => list ?? []),
          own,
        )
      ).map((row) => [row.source, row]),
    );
    const { upsertKey } = this.target.strategy;
    const columns = upsertKey?.columns.filter((column) => !this.children.foreignKey.includes(column)) ?? [];
    const keyOf = fileKeyReader(this.target, columns);
    return parents.flatMap((parent, at) => {
      const sources = lists[at];
      if (!sources) return parent;
      const rows = sources.flatMap((source) => ready.get(source) ?? []);
      const firstLines = new Map<string | undefined, number>();
      for (const { source, entity, names } of upsertKey ? rows : []) {
        const identity = identityOf(keyOf(entity, names));
        const firstLine = firstLines.get(identity);
        if (firstLine !== undefined)
          own.refuse(source, { fault: { kind: 'key-repeated', params: { firstLine } }, columns });
        else if (identity !== undefined) firstLines.set(identity, source.line);
      }
      for (const source of sources)
        for (const refusal of refusalsIn(own, source)) results.refuse(parent.source, refusal);
      if (results.of(parent.source)) return [];
      this.ready.set(parent.source, rows);
      const doubts = rows.flatMap((row) => row.doubts.map((doubt) => ({ ...doubt, child: row.source })));
      return doubts.length > 0 ? { ...parent, doubts: [...parent.doubts, ...doubts] } : parent;
    });
  }

  /** Whether writing the children of these rows may create a related row. */
  createsRelated(parents: readonly ReadyRow[]): boolean {
    return parents.some(({ source }) => this.ready.get(source)?.some(createsRelated));
  }

  /** Makes the stored children of rows that were just written equal the file's. Gives the outcomes that the rows then have. */
  async write(written: readonly AcceptedRow[]): Promise<AcceptedRow[]> {
    const families = await this.familiesOf(
      written.filter(({ row, outcome }) => outcome !== 'skipped' && this.ready.has(row.source)),
    );
    const kept = await (this.target.strategy.upsertKey
      ? this.matchByKey(families)
      : findEqualChildren(this.target, this.steps.values, families, this.readColumns));
    const keptIds = new Set(kept.values());
    const lacking = families.map(({ stored }) =>
      stored.map((row) => this.target.table.primaryKeyOf(row)).filter((key) => !keptIds.has(identityOf(key))),
    );
    await this.remove(lacking.flat());
    const isWritten = (row: ReadyRow): boolean =>
      this.target.strategy.upsertKey !== undefined || !kept.has(row.source);
    const results = await this.writeRows(families, isWritten);
    const outcomes = new Map<AcceptedRow, AcceptedRow>();
    families.forEach((family, at) => {
      const { parent, rows } = family;
      const isChanged =
        lacking[at].length > 0 ||
        rows.some(({ source }) => ['inserted', 'updated'].includes(results.of(source)?.outcome ?? ''));
      if (!isChanged) return;
      const changes = this.parents.options.onChange && {
        ...parent.changes,
        [this.children.field.path]: this.changeOf(family),
      };
      outcomes.set(parent, {
        ...parent,
        changes,
        outcome: parent.outcome === 'unchanged' ? 'updated' : parent.outcome,
      });
    });
    await this.touch([...outcomes.keys()].filter(({ outcome }) => outcome === 'unchanged'));
    return written.map((each) => outcomes.get(each) ?? each);
  }

  /** Ends a batch. */
  async finish(parents: readonly NamedRow[]): Promise<void> {
    for (const { source } of parents)
      if (this.hidden.has(source))
        setRelatedValue(this.children.relation, source.record, this.hidden.get(source));
    await this.steps.rowWriter.inserter.advanceCounter();
  }

  private sourcesOf({ source, entity }: ReadyRow): FileRow[] | undefined {
    const { relation, mapping, field } = this.children;
    const { header, rows, record } = source;
    const list = relatedValueOf(relation, record);
    if (this.parents.mapping.isSaved) {
      this.hidden.set(source, list);
      setRelatedValue(relation, entity, undefined);
    }
    if (
      !Array.isArray(list) ||
      (list.length === 0 &&
        (this.parents.options.blanks || !isInFile(field, this.parents.mapping.plan, header)))
    )
      return undefined;
    return list.map((child: ObjectLiteral) => {
      // A child that `beforeBatch` has added has no row of its own.
      const row = rows?.byChild.get(child);
      const { line, cells } = row ?? source;
      return { line, cells, header, record: child, blanks: row && mapping.blanks?.of(cursorOn(row), header) };
    });
  }

  /** Ties the children to their parents, and reads those that the parents have. */
  private async familiesOf(parents: readonly AcceptedRow[]): Promise<Family[]> {
    const { table } = this.target;
    const { foreignKey } = this.children;
    const keys = parents.map(({ stored = {} }) => this.parents.table.referenceTo(stored, foreignKey));
    if (new Set(keys.map(identityOf)).size < keys.length) throw writeApart();
    const { primaryColumns } = table.metadata;
    const key = { columns: foreignKey, where: notDeletedSql(table.metadata) };
    const old = parents.flatMap(({ outcome }, at) => (outcome === 'inserted' ? [] : at));
    const names = old.length > 0 && this.parents.options.onChange ? await nameSelections(this.target) : [];
    const selections = [...table.selectionsOf([...primaryColumns, ...this.readColumns]), ...names];
    const found = await table.find(
      key,
      old.map((at) => keys[at]),
      selections,
      'current',
    );
    const stored = new Map(old.map((at, index) => [at, inKeyOrder(table, primaryColumns, found[index])]));
    return parents.map((parent, at) => ({
      parent,
      stored: stored.get(at) ?? [],
      rows: (this.ready.get(parent.row.source) ?? []).map((row) => {
        const values = [...row.values];
        foreignKey.forEach((column, index) => {
          setColumnValue(column, row.entity, hydratedKey(referencedBy(column), keys[at][index]));
          if (values.length > 0) values[table.positionOf(column)] = keys[at][index];
        });
        return { ...row, values };
      }),
    }));
  }

  /** The identity of the stored child that each row has. */
  private async matchByKey(families: readonly Family[]): Promise<Map<FileRow, string | undefined>> {
    const kept = new Map<FileRow, string | undefined>();
    const all = families.flatMap(({ rows, stored }) => (stored.length > 0 ? rows : []));
    for (const rows of piecesOf(all, this.target.strategy.batchSize)) {
      // What fails here fails again when the rows are written, where it is traced to its child.
      const outcome = await this.target.session.attempt(
        async () => (await this.steps.rowWriter.upserter?.match(rows)) ?? [],
      );
      if ('error' in outcome) {
        await this.writeRows(families, (row) => rows.includes(row));
        throw outcome.error;
      }
      for (const match of outcome.result)
        if (match) kept.set(match.row.source, identityOf(this.target.table.primaryKeyOf(match.stored)));
    }
    return kept;
  }

  private async remove(keys: readonly KeyValues[]): Promise<void> {
    const { table, strategy } = this.target;
    const removal = new Removal(this.target, table.metadata.deleteDateColumn ? 'softDelete' : 'delete');
    try {
      for (const some of piecesOf(keys, strategy.batchSize)) await removal.apply(some);
    } catch (cause) {
      if (isInfrastructural(cause) && !violationOf(cause)) throw cause;
      const fault = violationOf(cause)
        ? ({ kind: 'child-in-use', params: {} } as const)
        : thrownRefusal('any', cause).fault;
      throw new AttemptFailed({ fault, cause });
    }
  }

  /** Fails the parents' attempt at the first child that is bad. */
  private async writeRows(
    families: readonly Family[],
    isWritten: (row: ReadyRow) => boolean,
  ): Promise<BatchResults> {
    const { strategy, mapping, session } = this.target;
    const all = families.flatMap(({ rows }) => rows.filter(isWritten));
    // A child that is written again must not keep the id that it was given.
    if (strategy.insertBy !== 'statement')
      session.onRollback(
        restorerOf(
          mapping.metadata,
          all.map(({ entity }) => entity),
        ),
      );
    const results = new BatchResults();
    for (const rows of piecesOf(all, strategy.batchSize)) {
      await this.steps.attempts.write(rows, results, 0);
      const bad = rows.find(({ source }) => results.of(source)?.outcome === 'rejected');
      if (bad)
        throw new AttemptFailed(
          refusalsIn(results, bad.source)[0],
          families.find((each) => each.rows.includes(bad))?.parent.row.source,
        );
    }
    return results;
  }

  /** A change of children alone still moves the parent's version and update date, as one of links does. */
  private async touch(parents: readonly AcceptedRow[]): Promise<void> {
    const { table } = this.parents;
    if (table.stampColumns.length === 0 || parents.length === 0) return;
    // Updates that share their list of columns share a statement.
    const none: TableColumn[] = [];
    const updates = parents.map(({ stored = {} }) => updateOf(table, table.primaryKeyOf(stored), none, []));
    await table.update({ columns: table.metadata.primaryColumns }, updates);
  }

  private changeOf({ parent, rows, stored }: Family): ImportChange['changes'][string] {
    const { mapping } = this.target;
    const shown = (valueOf: (column: TableColumn, lookup: Lookup | undefined) => unknown): object =>
      Object.fromEntries(
        this.readColumns.map((column) => [
          lookupOf(mapping, column)?.path ?? column.propertyPath,
          valueOf(column, lookupOf(mapping, column)),
        ]),
      );
    return {
      from:
        parent.outcome === 'inserted'
          ? undefined
          : stored.map((row) => shown((column) => shownValueIn(this.target, row, column))),
      to: rows.map(({ entity, names }) =>
        shown((column, lookup) =>
          lookup ? names[mapping.lookups.indexOf(lookup)] : columnValueOf(column, entity),
        ),
      ),
    };
  }

  /** The columns that the file may give. `beforeBatch` may give any. */
  private get readColumns(): TableColumn[] {
    const { table, mapping, options } = this.target;
    return table.columns.filter(
      (column) =>
        !this.children.foreignKey.includes(column) &&
        (mapping.fieldOf(column) || (options.beforeBatch && !isAutomatic(column) && !column.isDeleteDate)),
    );
  }
}

/** The refusals of a child, as those of its parent. A child that conflicts with another makes its parent no duplicate. */
function refusalsIn(results: BatchResults, child: FileRow): RowRefusal[] {
  const result = results.of(child);
  return result?.outcome === 'rejected'
    ? result.refusals.map((refusal) => ({ ...refusal, child, isDuplicate: false }))
    : [];
}
