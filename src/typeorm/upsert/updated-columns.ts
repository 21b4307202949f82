import type { HeaderRow } from '../../table/header-row';
import type { EntityMapping } from '../entity/entity-mapping';
import { constantDefaultOf, insertedColumnsOf, type TableColumn } from '../entity/table-column';
import type { ImportOptions } from '../import-options';
import type { PendingRow } from '../pending-row';
import { isAssigned } from '../../record/bind-plan';

/** The values that rows had before `beforeBatch`, by the position of their column. */
export type Remembered = Map<PendingRow, unknown[]>;

/** Tells which columns an upsert overwrites: those that the file, a virtual or `beforeBatch` gave a value. */
export class UpdatedColumns {
  private readonly candidates: TableColumn[];
  /** For each of them, whether a blank leaves it alone. */
  private readonly keepsOnBlank: boolean[];
  private readonly shared = new Map<string, TableColumn[]>();
  private bound: { header: HeaderRow | undefined; sources: ('file' | 'virtual' | undefined)[] } | undefined;

  constructor(
    private readonly mapping: EntityMapping,
    private readonly options: ImportOptions,
  ) {
    this.candidates = insertedColumnsOf(mapping.metadata).filter(
      (column) =>
        column.isUpdate &&
        !(column.isPrimary || column.isDiscriminator || column.asExpression) &&
        !mapping.upsertKey!.columns.includes(column),
    );
    // A blank must not give a stored row a new uuid, creation date or first version, nor a new `now()`.
    this.keepsOnBlank = this.candidates.map(
      (column) =>
        column.isGenerated ||
        column.isCreateDate ||
        column.isUpdateDate ||
        column.isVersion ||
        (!column.isNullable && constantDefaultOf(column) === undefined),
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
    const { candidates, keepsOnBlank } = this;
    const { restore, upsertBy } = this.options;
    const deleteDate = restore ? this.mapping.metadata.deleteDateColumn : undefined;
    let previous: PendingRow | undefined;
    for (const row of rows) {
      const { record } = row;
      if (deleteDate && deleteDate.getEntityValue(record) === undefined)
        deleteDate.setEntityValue(record, null);
      const sources = this.sourcesUnder(row.header);
      const before = remembered?.get(row);
      let isByValue = false;
      if (previous && previous.header === row.header) {
        row.updates = previous.updates;
        continue;
      }
      const flags = candidates.map((column, index) => {
        const source = sources[index];
        if (column === deleteDate || (source === 'file' && !keepsOnBlank[index])) return true;
        if (!source && !before && upsertBy) return false;
        isByValue = true;
        const value: unknown = column.getEntityValue(record);
        if (value === undefined || (value === null && keepsOnBlank[index])) return false;
        // Plain `save` writes all that a record holds.
        return source !== undefined || !upsertBy || !Object.is(value, before![index]);
      });
      const pattern = flags.join();
      row.updates = this.shared.get(pattern) ?? candidates.filter((_, index) => flags[index]);
      this.shared.set(pattern, row.updates as TableColumn[]);
      previous = isByValue ? undefined : row;
    }
  }

  private sourcesUnder(header: HeaderRow | undefined): ('file' | 'virtual' | undefined)[] {
    if (this.bound && this.bound.header === header) return this.bound.sources;
    const sources = this.candidates.map((column) => {
      // A nested related object gives the join column even where the schema does not read its key.
      const field =
        this.mapping.fieldOf(column) ?? this.mapping.fields.get(column.relationMetadata?.propertyPath ?? '');
      if (field?.kind === 'virtual') return 'virtual';
      return field && isAssigned(field, { header }) ? 'file' : undefined;
    });
    this.bound = { header, sources };
    return sources;
  }
}
