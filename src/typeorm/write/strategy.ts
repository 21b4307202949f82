import type { SqlDialect } from '../database/dialect';
import type { Session } from '../database/session';
import type { SqlTable } from '../database/table';
import { referencedBy, type TableColumn, unionOf } from '../entity/columns';
import type { UniqueKey } from '../entity/keys';
import { linkTableOf } from '../entity/lookups';
import type { EntityMapping } from '../entity/mapping';
import { hasAnyOption, type ImportOptions } from '../import-options';

/** How an import writes. It is settled once, before the first row. */
interface Strategy {
  /** What adds new rows: a statement of our own, TypeORM's insert, or `save`. */
  readonly insertBy: 'statement' | 'typeorm' | 'save';
  /** Listeners or subscribers run inside each write, so a row's values are not final before that. */
  readonly runsListeners: boolean;
  /** The key by which rows find stored rows. Without one, every row is new. */
  readonly upsertKey: UniqueKey | undefined;
  /**
   * What becomes of a duplicate. To `skip` one, its write must first fail. An insert can `ignore` them all, or a
   * `search` can find most of them beforehand.
   */
  readonly duplicates: 'refuse' | 'skip' | 'ignore' | 'search';
  /** The most records in a batch, and the most rows in one attempt to write. */
  readonly batchSize: number;
  readonly attemptSize: number;
  /** It matters which rows a statement wrote, and not only how many. */
  readonly needsEachOutcome: boolean;
  /** Each new row must say which `keyColumns` it got. */
  readonly needsKeys: boolean;
  /** A second attempt would run listeners or subscribers again, of the rows or of their children. */
  readonly repeatsListeners: boolean;
  /** The columns by which links and other rows refer to a row. */
  readonly keyColumns: readonly TableColumn[];
  /** The columns of unique keys that an upsert may change. */
  readonly uniqueColumns: readonly TableColumn[];
  /** No row may be written before an earlier one, even if their keys differ. */
  readonly keepsOrder: boolean;
  /** New rows go in by key, so that two imports which add the same keys wait for each other and do not deadlock. */
  readonly sortsNewRows: boolean;
  /** When the lock for creating related rows is taken. An import that waits for rows must not want it afterwards. */
  readonly creationLock: 'never' | 'first' | 'when-needed';
}

/** The table of one import, the connection to it, and how it is written. */
export interface Target {
  readonly session: Session;
  readonly table: SqlTable;
  readonly mapping: EntityMapping;
  readonly options: ImportOptions;
  readonly strategy: Strategy;
}

/** A table and its mapping, for work that needs no strategy. */
export type TableTarget = Pick<Target, 'session' | 'table' | 'mapping'>;

const DEFAULT_BATCH_SIZE = 1000;
/** TypeORM is faster on small statements, and SQLite limits the depth of the conditions that it builds. */
const MAX_TYPEORM_ROWS = 200;

/** Learns what the database says about the table, and settles the strategy. */
export async function settleTarget(
  session: Session,
  mapping: EntityMapping,
  options: ImportOptions,
): Promise<Target> {
  for (const entity of mapping.writtenEntities) await session.dialect.checkWritable?.(entity);
  const table = await session.table(mapping.metadata);
  return { session, table, mapping, options, strategy: strategyOf(session.dialect, table, mapping, options) };
}

function strategyOf(
  dialect: SqlDialect,
  table: SqlTable,
  mapping: EntityMapping,
  options: ImportOptions,
): Strategy {
  const { metadata, lookups, isSaved, selfReferences, uniqueKeys } = mapping;
  const { facts, counter } = table;
  const runsListeners = mapping.listeners === 'any';
  const insertBy = isSaved ? 'save' : facts.takesStatements && !runsListeners ? 'statement' : 'typeorm';
  const upsertKey =
    mapping.upsertKey && !table.hasPartialIndexes && !mapping.isOfChildren
      ? { columns: mapping.upsertKey.columns }
      : mapping.upsertKey;
  const linked = [
    ...lookups.flatMap(({ relation, isToMany }) => (isToMany ? linkTableOf(relation).own : [])),
    ...(mapping.children?.foreignKey ?? []),
  ];
  const creates = mapping.allLookups.some(({ create }) => create);
  const needsKeys = hasAnyOption(options, ['onChange', 'onMissing']) || linked.length > 0;
  const needsEachOutcome = needsKeys || runsListeners;
  const uniqueColumns = unionOf(uniqueKeys.map(({ columns }) => columns)).filter(
    (column) =>
      !column.isPrimary &&
      !upsertKey?.columns.includes(column) &&
      (column.isSelect || mapping.fieldOf(column) || options.beforeBatch !== undefined),
  );

  let duplicates: Strategy['duplicates'] = options.onDuplicate ?? 'refuse';
  if (options.onDuplicate && insertBy === 'statement') {
    // In an upsert, an update may free the value. A related row that was created for a duplicate must be undone.
    const isSimple = !upsertKey && !creates && !needsEachOutcome && !lookups.some((each) => each.isOwnTable);
    if (facts.ignoresDuplicates && isSimple) duplicates = 'ignore';
    // A search would take a new row for a duplicate that is bad for being new.
    else if (facts.provesDuplicates && !hasAnyOption(options, ['onNew', 'blanks'])) duplicates = 'search';
  }

  const { batchSize = (areBatchesHidden(options) && dialect.plainBatchSize) || DEFAULT_BATCH_SIZE } = options;
  return {
    insertBy,
    runsListeners,
    upsertKey,
    duplicates,
    batchSize: Math.max(1, Math.min(batchSize, Math.floor(table.maxParameters / metadata.columns.length))),
    attemptSize: insertBy === 'statement' ? Infinity : MAX_TYPEORM_ROWS,
    needsEachOutcome,
    needsKeys,
    repeatsListeners: runsListeners || mapping.children?.mapping.listeners === 'any',
    keyColumns: unionOf([metadata.primaryColumns, linked.map(referencedBy), counter ? [counter] : []]),
    uniqueColumns,
    keepsOrder:
      uniqueColumns.length > 0 ||
      runsListeners ||
      facts.hasTriggers ||
      !!upsertKey?.where ||
      linked.length > 0,
    sortsNewRows:
      upsertKey !== undefined &&
      insertBy === 'statement' &&
      !facts.hasTriggers &&
      selfReferences.length === 0 &&
      (table.hidesInsertOrder?.() ?? false),
    creationLock: !creates ? 'never' : upsertKey || options.onDuplicate ? 'first' : 'when-needed',
  };
}

/** Whether neither the caller's code nor a commit can show where a batch ends. */
function areBatchesHidden(options: ImportOptions): boolean {
  const shows = hasAnyOption(options, ['upsertBy', 'save', 'filter', 'validate', 'beforeBatch']);
  return !shows && options.transaction !== 'batch';
}
