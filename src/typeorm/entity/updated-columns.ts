import { isAssigned } from '../../conform/build/bind-plan';
import type { HeaderRow } from '../../conform/headers/header-row';
import type { PendingRow } from '../pending-row';
import type { EntityMapping } from './entity-mapping';
import { insertedColumnsOf, type TableColumn } from './table-column';

/** The values that rows had before `beforeBatch`, by the position of their column. */
type Remembered = Map<PendingRow, unknown[]>;

/** Tells which columns an upsert overwrites: those that the file, a virtual or `beforeBatch` gave a value. */
export class UpdatedColumns {
  private readonly candidates: TableColumn[];
  private readonly shared = new Map<string, TableColumn[]>();
  private bound: { header: HeaderRow | undefined; sources: ('file' | 'virtual' | undefined)[] } | undefined;

  constructor(private readonly mapping: EntityMapping) {
    this.candidates = insertedColumnsOf(mapping.metadata).filter(
      (column) =>
        column.isUpdate &&
        !(column.isPrimary || column.isDiscriminator || column.asExpression) &&
        !mapping.upsertKey!.columns.includes(column),
    );
  }

  /** Notes the values of the rows, for `assign` to see what has changed since. */
  remember(rows: readonly PendingRow[]): Remembered {
    return new Map(
      rows.map((row) => [row, this.candidates.map((column): unknown => column.getEntityValue(row.record))]),
    );
  }

  /** Sets the `updates` of each row. */
  assign(rows: readonly PendingRow[], remembered: Remembered | undefined): void {
    for (const row of rows) {
      const sources = this.sourcesUnder(row.header);
      const before = remembered?.get(row);
      let pattern = '';
      this.candidates.forEach((column, index) => {
        pattern += isOverwritten(row, column, sources[index], before, index) ? '1' : '0';
      });
      const updates =
        this.shared.get(pattern) ?? this.candidates.filter((_, index) => pattern[index] === '1');
      this.shared.set(pattern, (row.updates = updates));
    }
  }

  private sourcesUnder(header: HeaderRow | undefined): ('file' | 'virtual' | undefined)[] {
    if (this.bound && this.bound.header === header) return this.bound.sources;
    const sources = this.candidates.map((column) => {
      const field = this.mapping.fieldOf(column);
      if (field?.kind === 'virtual') return 'virtual';
      return field && isAssigned(field, { header }) ? 'file' : undefined;
    });
    this.bound = { header, sources };
    return sources;
  }
}

function isOverwritten(
  { record }: PendingRow,
  column: TableColumn,
  source: 'file' | 'virtual' | undefined,
  before: unknown[] | undefined,
  index: number,
): boolean {
  // A blank must not give a stored row a new uuid, creation date or first version.
  const isManaged = column.isGenerated || column.isCreateDate || column.isUpdateDate || column.isVersion;
  if (source === 'file' && !isManaged) return true;
  if (!source && !before) return false;
  const value: unknown = column.getEntityValue(record);
  if (value === undefined || (value === null && isManaged)) return false;
  return source !== undefined || !Object.is(value, before![index]);
}
