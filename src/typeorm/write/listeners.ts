// Writes rows for which the entity's own code must run.
//
// The events are those that `save` would send, on entities that TypeORM has loaded, but the write is the table's. `save`
// would compare the values again by other rules than the database's, would not say whether a trigger dropped the row,
// and cannot find a key that has more digits than a double.

import type { ObjectLiteral, QueryRunner } from 'typeorm';
import type { SqlTable } from '../database/table';
import {
  columnNameOf,
  columnValueOf,
  declaredDefaultOf,
  hydrated,
  literalOf,
  setColumnValue,
  setRelatedValue,
  type TableColumn,
  unionOf,
} from '../entity/columns';
import { fingerprintOf, type UniqueKey } from '../entity/keys';
import { AttemptFailed } from '../rows';
import type { RowChange } from './changes';
import type { MatchedRow } from './matcher';
import type { TableTarget } from './strategy';

type Broadcaster = QueryRunner['broadcaster'];
type Broadcast = Parameters<Broadcaster['broadcastBeforeInsertEvent']>[0];

/** A change with the entities that its listeners see. */
interface LoadedChange extends RowChange {
  readonly entity: ObjectLiteral;
  readonly databaseEntity: ObjectLiteral | undefined;
}

const ALIAS = 'stored';

/** Inserts entities, and gives how many the table took. The insert's own events lack the `entityId` of those of `save`. */
export async function insertBetweenEvents(target: TableTarget, entities: ObjectLiteral[]): Promise<number> {
  const { table } = target;
  const ownMetadata = table.metadata.findInheritanceMetadata.bind(table.metadata);
  await broadcast(target, entities, (to, result, entity) =>
    to.broadcastBeforeInsertEvent(result, ownMetadata(entity), entity),
  );
  const count = await table.insertEntities(entities, true);
  await broadcast(target, count === entities.length ? entities : [], (to, result, entity) =>
    to.broadcastAfterInsertEvent(result, ownMetadata(entity), entity, table.metadata.getEntityIdMap(entity)),
  );
  return count;
}

/**
 * Runs `write`, which returns whether the table took the rows, between the events of an update. A row that the
 * listeners bring back to its stored values is left out.
 */
export async function updateBetweenEvents(
  target: TableTarget,
  key: UniqueKey,
  changes: readonly RowChange[],
  write: (changes: readonly RowChange[]) => Promise<boolean>,
): Promise<void> {
  if (changes.length === 0) return;
  const { table } = target;
  const matches = changes.map(({ match }) => match);
  const entities = await loadEntities(target, matches);
  // Only subscribers are shown the row as it was.
  const hasSubscribers = table.metadata.connection.subscribers.length > 0;
  const originals = hasSubscribers ? await loadEntities(target, matches) : [];
  const loaded = changes.map((change, at) => ({
    ...change,
    entity: entities[at],
    databaseEntity: originals[at],
  }));
  for (const { entity, match } of loaded) merge(target, entity, match);

  const before = loaded.map(({ entity }) => fingerprintsOf(table, entity));
  await broadcastUpdate(target, 'broadcastBeforeUpdateEvent', loaded);
  const due: LoadedChange[] = [];
  for (const [at, change] of loaded.entries()) {
    const match = await withListenersChanges(table, change, before[at]);
    if (match.differing.length > 0 || change.links.size > 0) due.push({ ...change, match });
  }
  if (!(await write(due))) return;

  const stamps = table.stampColumns;
  const keys = stamps.length > 0 ? due.map(({ match }) => match.assignment.key) : [];
  (await table.find(key, keys, table.selectionsOf(stamps))).forEach(([stored], at) => {
    for (const column of stored ? stamps : [])
      column.setEntityValue(due[at].entity, hydrated(column, table.valueIn(stored, column)));
  });
  await broadcastUpdate(target, 'broadcastAfterUpdateEvent', due);
}

/** Runs `write` between the events of `remove` or `softRemove`. */
export async function removeBetweenEvents(
  target: TableTarget,
  entities: readonly ObjectLiteral[],
  event: 'Remove' | 'SoftRemove',
  write: () => Promise<unknown>,
): Promise<void> {
  const { metadata } = target.table;
  const send = (time: 'Before' | 'After'): Promise<void> =>
    broadcast(target, entities, (to, result, entity) =>
      to[`broadcast${time}${event}Event`](
        result,
        metadata.findInheritanceMetadata(entity),
        entity,
        entity,
        metadata.getEntityIdMap(entity),
      ),
    );
  await send('Before');
  await write();
  await send('After');
}

/** Updates through `save`, for the sake of cascades and trees. */
export async function saveChanges(target: TableTarget, changes: readonly RowChange[]): Promise<void> {
  if (changes.length === 0) return;
  const entities = await loadEntities(
    target,
    changes.map(({ match }) => match),
  );
  changes.forEach(({ match }, at) => {
    // To `save`, a related object that was loaded would outweigh a new value in its join column.
    for (const { relationMetadata: relation } of match.differing)
      if (relation?.isEager) setRelatedValue(relation, entities[at], undefined);
    merge(target, entities[at], match);
  });
  await target.session.manager.save(target.table.metadata.target, entities);
}

/** The stored rows as `findOne` gives them, with the hidden columns of the key, and the keys of related rows. */
export async function loadEntities(
  target: TableTarget,
  matches: readonly MatchedRow[],
): Promise<ObjectLiteral[]> {
  const { session, table } = target;
  const { metadata } = table;
  const builder = session.manager.createQueryBuilder<ObjectLiteral>(metadata.target, ALIAS);
  builder.setFindOptions({ withDeleted: true }).cache(false);

  const conditions = matches.map(({ key, assignment, stored }, row) => {
    // The condition of a partial index could mean a column of an eager relation, so the primary key replaces the condition.
    const others = key.where ? metadata.primaryColumns : [];
    const values = [...assignment.key, ...others.map((column) => table.valueIn(stored, column))];
    const tests = [...key.columns, ...others].map((column, at) => {
      builder.setParameter(`key_${row}_${at}`, values[at]);
      return `${builder.escape(ALIAS)}.${columnNameOf(column)} = :key_${row}_${at}`;
    });
    return tests.join(' AND ');
  });
  builder.addSelect(`CASE ${conditions.map((sql, row) => `WHEN ${sql} THEN ${row}`).join(' ')} END`, 'place');
  builder.where(`(${conditions.join(' OR ')})`);
  if (table.readsSnapshot) builder.setLock('pessimistic_read');

  const { raw, entities } = await builder.getRawAndEntities<{ place: unknown }>();
  if (entities.length !== matches.length) {
    if (matches.length === 1) throw new AttemptFailed({ fault: { kind: 'key-matches-several', params: {} } });
    // TypeORM takes rows for one entity if their keys round to the same double.
    const apart: ObjectLiteral[] = [];
    for (const match of matches) apart.push(...(await loadEntities(target, [match])));
    return apart;
  }
  const places = [...new Set(raw.map(({ place }) => Number(place)))];
  return matches.map(({ key, assignment, stored }, row) => {
    const entity = entities[places.indexOf(row)];
    for (const [at, column] of key.columns.entries())
      if (!column.isSelect) setColumnValue(column, entity, hydrated(column, assignment.key[at]));
    for (const column of table.columns) {
      if (column.isVirtual && column.relationMetadata && !column.relationMetadata.isEager)
        setColumnValue(column, entity, hydrated(column, table.valueIn(stored, column)));
    }
    return entity;
  });
}

/** Puts what a row gives into its stored entity. */
function merge({ mapping }: TableTarget, entity: ObjectLiteral, { row, differing }: MatchedRow): void {
  const { metadata, plan, fields, lookups, isSaved } = mapping;
  for (const column of row.given) {
    // A hidden column has not been loaded, and shows only if the row gives it.
    if (column.isVirtual || (column.isSelect && !differing.includes(column))) continue;
    const value = columnValueOf(column, row.entity);
    column.setEntityValue(entity, value === undefined ? blankValueOf(column) : value);
  }
  for (const relation of metadata.relations) {
    const lookup = lookups.find((each) => each.relation === relation);
    const value: unknown = relation.getEntityValue(row.entity);
    if (lookup?.isToMany || value === undefined || row.source.blanks?.paths.has(relation.propertyPath))
      continue;
    const isMoved = relation.joinColumns.some((column) => differing.includes(column));
    // The related object that was loaded is whole, and that of the row may hold only a key.
    if (relation.isEager && relation.isWithJoinColumn && !isMoved && (lookup || !isSaved)) continue;
    const isGiven =
      fields.has(relation.propertyPath) || relation.joinColumns.some((each) => row.given.includes(each));
    if (isGiven || value !== null) setRelatedValue(relation, entity, value);
  }
  // Listeners may read properties that are no columns.
  for (const { property } of plan.fields) {
    if (property in row.entity && !Object.hasOwn(metadata.propertiesMap, property))
      Reflect.set(entity, property, row.entity[property]);
  }
}

/** What a property holds once a blank has been stored in its column. */
function blankValueOf(column: TableColumn): unknown {
  const declared: unknown = column.default;
  if (column.isNullable || declared === undefined) return null;
  if (typeof declared === 'object') return structuredClone(declared);
  return hydrated(column, typeof declared === 'function' ? literalOf(declaredDefaultOf(column)) : declared);
}

/** The values before their transformers, which may salt them. As text, they also show a change inside an object. */
function fingerprintsOf({ columns }: SqlTable, entity: ObjectLiteral): string[] {
  return columns.map((column) => {
    const value = columnValueOf(column, entity);
    return `${typeof value} ${fingerprintOf(value)}`;
  });
}

async function withListenersChanges(
  table: SqlTable,
  { entity, match }: LoadedChange,
  before: string[],
): Promise<MatchedRow> {
  const after = fingerprintsOf(table, entity);
  const touched = table.columns.filter(
    (column, at) =>
      column.isUpdate && after[at] !== before[at] && columnValueOf(column, entity) !== undefined,
  );
  if (touched.length === 0) return match;
  const values = [...match.assignment.values];
  for (const column of touched)
    values[table.positionOf(column)] = table.toDriver(column, columnValueOf(column, entity));
  const assignment = {
    entity,
    key: match.assignment.key,
    values,
    given: unionOf([match.differing, touched]),
  };
  const [[again]] = await table.compare(match.key, [assignment], []);
  return { ...match, assignment, differing: again?.differing ?? assignment.given };
}

function broadcastUpdate(
  target: TableTarget,
  event: 'broadcastBeforeUpdateEvent' | 'broadcastAfterUpdateEvent',
  changes: readonly LoadedChange[],
): Promise<void> {
  return broadcast(target, changes, (to, result, { entity, databaseEntity, match: { differing } }) => {
    const metadata = target.table.metadata.findInheritanceMetadata(entity);
    const columns = differing.filter((column) => !column.isVirtual);
    const relations = [...new Set(differing.flatMap((column) => column.relationMetadata ?? []))];
    to[event](result, metadata, entity, databaseEntity, columns, relations);
  });
}

/** Sends an event for one item after the other, so that no subscriber still runs when another's error rolls back. */
async function broadcast<Item>(
  { session }: TableTarget,
  items: readonly Item[],
  send: (to: Broadcaster, result: Broadcast, item: Item) => void,
): Promise<void> {
  for (const item of items) {
    const promises: Promise<unknown>[] = [];
    try {
      send(session.connection.runner.broadcaster, { count: 0, promises } as Broadcast, item);
    } finally {
      await Promise.allSettled(promises);
    }
    await Promise.all(promises);
  }
}
