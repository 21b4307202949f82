import { inspect } from 'node:util';
import type { ObjectLiteral } from 'typeorm';
import { hydrated } from '../database/read-column';
import { setRelatedValue } from '../entity/related-value';
import { valuesOf } from '../entity/stored-values';
import { constantDefaultOf, type TableColumn } from '../entity/table-column';
import { defaultSqlOf } from '../insert/given-columns';
import { announce } from '../write/announce';
import type { Target } from '../write/target';
import { entityOf, findStored } from './find-stored';
import type { RowChange } from './row-change';
import type { StoredTable } from './stored-table';

/** A change with the entities that its listeners see. */
interface Loaded extends RowChange {
  readonly entity: ObjectLiteral;
  readonly databaseEntity: ObjectLiteral;
}

/**
 * Updates rows for which the entity's own code must run.
 *
 * It sends the events that `save` would, but leaves the write to the table. `save` would compare the values again,
 * by other rules than the database's, and cannot find a key that has more digits than a double.
 */
export class EntityUpdater {
  constructor(
    private readonly target: Target,
    private readonly table: StoredTable,
  ) {}

  /** Runs `write` between the update events. A row that the listeners bring back to its stored values is left out. */
  async update(
    changes: readonly RowChange[],
    write: (changes: readonly RowChange[]) => Promise<void>,
  ): Promise<void> {
    const { mapping } = this.target;
    const loaded = await this.load(changes);
    const offered = loaded.map(({ entity }) => propertiesOf(entity, mapping.columns));
    await this.announce('broadcastBeforeUpdateEvent', loaded);
    const revised: Loaded[] = [];
    for (const [index, change] of loaded.entries()) revised.push(await this.revised(change, offered[index]));
    const left = revised.filter(({ differing, links }) => differing.length > 0 || links.size > 0);
    await write(left);

    const written = left.filter(({ row }) => row.outcome === 'updated');
    const { versionColumn, updateDateColumn } = mapping.metadata;
    const stamps = [versionColumn, updateDateColumn].filter((column) => column !== undefined);
    const rows = stamps.length > 0 ? written.map(({ row }) => row) : [];
    (await findStored(this.target, rows)).forEach((stored, index) => {
      for (const column of stored ? stamps : [])
        column.setEntityValue(written[index].entity, hydrated(column, stored![mapping.positionOf(column)]));
    });
    await this.announce('broadcastAfterUpdateEvent', written);
  }

  /** Writes through `save`, for the sake of cascades and trees. */
  async save(changes: readonly RowChange[]): Promise<void> {
    const { session, mapping } = this.target;
    const loaded = await this.load(changes);
    for (const { row, entity, differing } of loaded) {
      // `save` would take `undefined` to mean no change.
      for (const column of differing) {
        if (column.isVirtual || column.getEntityValue(entity) !== undefined) continue;
        column.setEntityValue(entity, () => defaultSqlOf(session.family, column));
      }
      row.outcome = 'updated';
    }
    await session.manager.save(
      mapping.metadata.target,
      loaded.map(({ entity }) => entity),
    );
  }

  private async load(changes: readonly RowChange[]): Promise<Loaded[]> {
    const { session, mapping } = this.target;
    const loaded = changes.map((change) => ({
      ...change,
      entity: entityOf(mapping, change.row.stored),
      databaseEntity: entityOf(mapping, change.row.stored),
    }));
    await announce(loaded, (result, { entity, databaseEntity }) =>
      session.runner.broadcaster.broadcastLoadEvent(result, mapping.metadata, [entity, databaseEntity]),
    );
    for (const change of loaded) this.merge(change);
    return loaded;
  }

  private merge({ entity, row: { record, updates }, differing }: Loaded): void {
    const { metadata, plan, fields, lookups } = this.target.mapping;
    for (const column of differing) {
      if (column.isVirtual) continue;
      const value: unknown = column.getEntityValue(record);
      column.setEntityValue(entity, value === undefined ? defaultValueOf(column) : value);
    }
    for (const relation of metadata.relations) {
      if (lookups.some((lookup) => lookup.isToMany && lookup.relation === relation)) continue;
      const value: unknown = relation.getEntityValue(record);
      const isUpdated =
        fields.has(relation.propertyPath) || relation.joinColumns.some((column) => updates.includes(column));
      if (value !== undefined && (isUpdated || value !== null)) setRelatedValue(relation, entity, value);
    }
    // Listeners may read properties that are no columns.
    for (const { property } of plan.fields) {
      if (!Object.hasOwn(metadata.propertiesMap, property)) Reflect.set(entity, property, record[property]);
    }
  }

  /** The change, with what the listeners have done to its entity. */
  private async revised(change: Loaded, offered: readonly unknown[]): Promise<Loaded> {
    const { mapping } = this.target;
    const { entity, assignment, differing } = change;
    const now = valuesOf(mapping, entity, mapping.columns);
    const properties = propertiesOf(entity, mapping.columns);
    const values = [...assignment.values];
    const touched = mapping.columns.filter((column, position) => {
      const isTouched = now[position] !== undefined && properties[position] !== offered[position];
      if (isTouched) values[position] = now[position];
      return isTouched && column.isUpdate;
    });
    if (touched.length === 0) return change;
    const revised = {
      record: entity,
      key: assignment.key,
      values,
      updates: [...new Set([...differing, ...touched])],
    };
    const [match] = await this.table.compare([revised]);
    return { ...change, assignment: revised, differing: match?.differing ?? revised.updates };
  }

  private announce(
    event: 'broadcastBeforeUpdateEvent' | 'broadcastAfterUpdateEvent',
    changes: readonly Loaded[],
  ): Promise<void> {
    const { session, mapping } = this.target;
    return announce(changes, (result, { entity, databaseEntity, differing }) => {
      const columns = differing.filter((column) => !column.isVirtual);
      const relations = [...new Set(differing.flatMap((column) => column.relationMetadata ?? []))];
      session.runner.broadcaster[event](result, mapping.metadata, entity, databaseEntity, columns, relations);
    });
  }
}

/** The values before their transformers, which may salt them. As text, they also show a change inside an object. */
function propertiesOf(entity: ObjectLiteral, columns: readonly TableColumn[]): string[] {
  const whole = { depth: null, maxArrayLength: null, maxStringLength: null };
  return columns.map((column) => inspect(column.getEntityValue(entity), whole));
}

function defaultValueOf(column: TableColumn): unknown {
  const constant = constantDefaultOf(column);
  return constant === undefined ? undefined : hydrated(column, constant);
}
