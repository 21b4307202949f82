import type { ObjectLiteral } from 'typeorm';
import { type Issue, RowError } from '../../errors';
import { columnValueOf, fillsItself, type TableColumn } from '../entity/columns';
import { type KeyValues, looseIdentityOf, type UniqueKey } from '../entity/keys';
import type { EntityMapping } from '../entity/mapping';
import { BatchResults, type FileRow, type NamedRow } from '../rows';
import type { BatchWriter } from '../write/batch-writer';
import type { Target } from '../write/strategy';

// The keys of rows that were not written. Such a row still names a stored row, which `onMissing` must keep.

/** The key of each row as the driver takes it, or `undefined` if it cannot be read. The blank id of a new row can. */
export async function readUnwrittenKeys(
  writer: BatchWriter,
  key: UniqueKey,
  rows: readonly FileRow[],
): Promise<(KeyValues | undefined)[]> {
  const {
    resolvers,
    target: { mapping },
  } = writer;
  // Related rows are only looked for, and what is not found leaves its part of the key undefined.
  const unused = new BatchResults();
  const named = rows.map(({ line, header, draft, record }): NamedRow => {
    const source = { line, header, cells: [], record: draft ?? record };
    mapping.fillScope(source.record);
    return {
      source,
      entity: source.record,
      given: [],
      names: resolvers.map((each) => each.namesOf(source, unused)),
    };
  });
  for (const resolver of resolvers) {
    if (resolver.lookup.relation.joinColumns.some((column) => key.columns.includes(column)))
      await resolver.resolve(named, unused, new Map());
  }
  return rows.map(({ record }, at) =>
    record instanceof RowError && spoilsKey(record.issues, mapping, key)
      ? undefined
      : keyOf(writer, key, named[at].entity),
  );
}

function spoilsKey(issues: readonly Issue[], mapping: EntityMapping, { columns }: UniqueKey): boolean {
  const paths = mapping.keyFields.map(({ path }) => path);
  // A row that disagrees with its parent may be another record, which has lost its key.
  const isDoubtful = ({ code, kind, doubt, property = '' }: Issue): boolean =>
    code === 'extra-cells' || kind === 'parent-differs' || doubt === 'uneven-row' || paths.includes(property);
  if (issues.some((issue) => issue.doubt !== 'total-row' && isDoubtful(issue))) return true;
  // Virtuals do not run for a bad row.
  const isComputed = (column: TableColumn): boolean => {
    const field = mapping.fieldOf(column);
    return field?.kind === 'virtual' && field.steps.length > 0 && !mapping.scope.values.has(column);
  };
  return issues.some(({ code }) => code !== 'validation') && columns.some(isComputed);
}

function keyOf(
  { target: { table }, values }: BatchWriter,
  { columns }: UniqueKey,
  entity: ObjectLiteral,
): KeyValues | undefined {
  const defaultOf = (column: TableColumn): unknown =>
    fillsItself(column) && !column.asExpression ? table.constantDefault(column) : undefined;
  try {
    values.fit(entity);
    const key = table.keyOf(columns, entity).map((value, at) => value ?? defaultOf(columns[at]));
    return columns.every((column, at) => (key[at] ?? null) !== null || column.isGenerated) ? key : undefined;
  } catch {
    // A transformer has refused it.
    return undefined;
  }
}

/** Notices if `beforeBatch` or a listener changes keys. The key in the file is then not the stored one. */
export class KeyRewrites {
  isSeen = false;
  /** The keys of the current batch as they were read. */
  private readKeys: (string | undefined)[] = [];

  constructor(
    private readonly target: Target,
    private readonly key: UniqueKey,
  ) {}

  before(rows: readonly FileRow[]): void {
    const { options, mapping } = this.target;
    if (options.beforeBatch || mapping.listeners !== 'none')
      this.readKeys = rows.map(({ record }) => this.ownKeyOf(record));
  }

  after(rows: readonly FileRow[], results: BatchResults): void {
    this.isSeen ||= this.readKeys.some((key, at) => this.isRewritten(key, rows[at], results));
  }

  private isRewritten(readKey: string | undefined, row: FileRow, results: BatchResults): boolean {
    const result = results.of(row);
    const record = result && 'row' in result ? result.row.entity : row.record;
    if (readKey !== undefined && readKey !== this.ownKeyOf(record)) return true;
    // A listener's change is undone with its row, and then shows only as a conflict.
    if (result?.outcome !== 'rejected' || this.target.mapping.listeners === 'none') return false;
    return result.refusals.some(
      ({ fault, columns = [] }) =>
        fault.kind === 'unique' && columns.every((each) => this.key.columns.includes(each)),
    );
  }

  /** The parts of a record's key that are no relation, which a lookup would replace. */
  private ownKeyOf(record: ObjectLiteral): string | undefined {
    const columns = this.key.columns.filter(({ relationMetadata }) => !relationMetadata);
    return record instanceof RowError
      ? undefined
      : looseIdentityOf(columns.map((column) => columnValueOf(column, record)));
  }
}
