import type { ObjectLiteral } from 'typeorm';
import { piecesOf } from '../database/connection';
import { columnValueOf, setColumnValue, type TableColumn } from '../entity/columns';
import type { KeyValues, UniqueKey } from '../entity/keys';
import { linkTableOf } from '../entity/lookups';
import { hasListener } from '../entity/mapping';
import type { ImportChange } from '../import-options';
import type { RowChange } from './changes';
import { loadEntities, removeBetweenEvents, updateBetweenEvents } from './listeners';
import { type MatchedRow, updateFound } from './matcher';
import type { TableTarget } from './strategy';

/** TypeORM loads entities by a condition for each, and SQLite limits how many those may be. */
const MAX_LOADED_ROWS = 200;

/** What becomes of rows: they are deleted, soft-deleted, or given these values. */
type Fate = 'delete' | 'softDelete' | ReadonlyMap<TableColumn, unknown>;

/** Removes stored rows by their primary keys, with the events that `remove`, `softRemove` or `save` would send. */
export class Removal {
  private readonly key: UniqueKey;
  /** What is written, as properties hold it. */
  private readonly values: ReadonlyMap<TableColumn, unknown>;
  private readonly isHeard: boolean;

  constructor(
    private readonly target: TableTarget,
    private readonly fate: Fate,
  ) {
    const { metadata } = target.table;
    const { deleteDateColumn } = metadata;
    this.key = { columns: metadata.primaryColumns };
    this.values =
      typeof fate === 'object'
        ? fate
        : new Map(fate === 'softDelete' && deleteDateColumn ? [[deleteDateColumn, new Date()]] : []);
    const event = fate === 'delete' ? 'Remove' : fate === 'softDelete' ? 'SoftRemove' : 'Update';
    this.isHeard = [metadata, ...metadata.childEntityMetadatas].some(
      (each) => hasListener(each, `before${event}`) || hasListener(each, `after${event}`),
    );
  }

  /** Locks the rows, and gives those that are still there, are still in the scope, and would change. */
  async lock(keys: readonly KeyValues[]): Promise<MatchedRow[]> {
    const { table, mapping } = this.target;
    const { scope } = mapping;
    const { deleteDateColumn: deleteDate } = table.metadata;
    const given = [...this.values.keys(), ...scope.columns];
    const entity = {};
    const values = new Array<unknown>(table.columns.length).fill(undefined);
    for (const [column, value] of [...this.values, ...scope.values]) {
      setColumnValue(column, entity, value);
      values[table.positionOf(column)] = table.toDriver(column, value);
    }
    const source = { line: 0, header: undefined, cells: [], record: entity };
    const row = { source, entity, given, values, names: [], lateNames: [], changes: undefined, doubts: [] };
    const assignments = keys.map((key) => ({ entity, given, values, key }));
    const selected = table.columns.filter(
      (column) =>
        column.isPrimary || column === deleteDate || column.referencedColumn || this.isReferenced(column),
    );
    return (await table.compare(this.key, assignments, selected)).flatMap(([match], at) => {
      if (!match || scope.columns.some((column) => match.differing.includes(column))) return [];
      if (
        (deleteDate && table.valueIn(match.stored, deleteDate) !== null) ||
        (this.fate !== 'delete' && match.differing.length === 0)
      )
        return [];
      return { ...match, row, key: this.key, identity: undefined, assignment: assignments[at] };
    });
  }

  /** `report` gets each entity as it was stored, and what has changed in it. */
  async apply(
    keys: readonly KeyValues[],
    report?: (entity: ObjectLiteral, changes: ImportChange['changes']) => unknown,
  ): Promise<void> {
    const { target, fate, isHeard } = this;
    const all = await this.lock(keys);
    for (const matches of piecesOf(all, isHeard || report ? MAX_LOADED_ROWS : all.length || 1)) {
      const entities =
        report || (isHeard && typeof fate !== 'object') ? await loadEntities(target, matches) : [];
      const changes = entities.map((entity, at) =>
        Object.fromEntries(
          matches[at].differing.map((column) => [
            column.propertyPath,
            { from: columnValueOf(column, entity), to: this.values.get(column) },
          ]),
        ),
      );
      await this.write(matches, isHeard ? entities : []);
      for (const [at, entity] of entities.entries()) await report?.(entity, changes[at]);
    }
  }

  private async write(matches: readonly MatchedRow[], entities: readonly ObjectLiteral[]): Promise<void> {
    const { target, fate } = this;
    const { table } = target;
    if (typeof fate === 'object') {
      const changes = matches.map((match) => ({ match, links: new Map() }));
      const update = (some: readonly RowChange[]): Promise<boolean> =>
        updateFound(
          table,
          some.map(({ match }) => match),
        ).then(() => true);
      await (this.isHeard ? updateBetweenEvents(target, this.key, changes, update) : update(changes));
      return;
    }
    await removeBetweenEvents(target, entities, fate === 'delete' ? 'Remove' : 'SoftRemove', async () => {
      await this.removeDependents(matches);
      if (fate === 'delete')
        await table.delete(
          this.key.columns,
          matches.map(({ assignment }) => assignment.key),
        );
      else await updateFound(table, matches);
    });
  }

  /** Children go with their parent. The links of a row that is deleted go too, as under `remove`. */
  private async removeDependents(matches: readonly MatchedRow[]): Promise<void> {
    const { session, table, mapping } = this.target;
    const keysIn = (columns: readonly TableColumn[]): KeyValues[] =>
      matches.map(({ stored }) => table.referenceTo(stored, columns));
    for (const relation of this.fate === 'delete' ? table.metadata.manyToManyRelations : []) {
      const { metadata, own } = linkTableOf(relation);
      await (await session.table(metadata)).delete(own, keysIn(own));
    }
    const { children } = mapping;
    if (!children || (this.fate === 'softDelete' && !children.mapping.metadata.deleteDateColumn)) return;
    const childTable = await session.table(children.mapping.metadata);
    const { primaryColumns } = childTable.metadata;
    const stored = (
      await childTable.find(
        { columns: children.foreignKey },
        keysIn(children.foreignKey),
        childTable.selectionsOf(primaryColumns),
        'current',
      )
    ).flat();
    const removal = new Removal({ session, table: childTable, mapping: children.mapping }, this.fate);
    for (const keys of piecesOf(stored, MAX_LOADED_ROWS))
      await removal.apply(keys.map((row) => childTable.primaryKeyOf(row)));
    // Children that were soft-deleted earlier would still hold their parent.
    if (this.fate === 'delete' && childTable.metadata.deleteDateColumn)
      await childTable.delete(children.foreignKey, keysIn(children.foreignKey));
  }

  private isReferenced(column: TableColumn): boolean {
    const { table, mapping } = this.target;
    const links = table.metadata.manyToManyRelations.flatMap((relation) => linkTableOf(relation).own);
    return [...links, ...(mapping.children?.foreignKey ?? [])].some(
      (each) => each.referencedColumn === column,
    );
  }
}
