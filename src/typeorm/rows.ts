// The states of a row on its way to the table: FileRow, then NamedRow, then ReadyRow, and at last a RowResult.

import type { ObjectLiteral } from 'typeorm';
import type { Doubt } from '../doubts';
import type { RowError } from '../errors';
import type { HeaderRow, HeldRow } from '../table/header-row';
import type { RowRefusal } from './database/refusals';
import type { NewRow, StoredRow } from './database/table';
import type { TableColumn } from './entity/columns';
import type { RowBlanks } from './entity/kept-blanks';
import type { Lookup } from './entity/lookups';
import type { ImportChange } from './import-options';

/** Where a data row stood, and what it held. */
export interface FileRow {
  readonly line: number;
  readonly header: HeaderRow | undefined;
  /** As the cursor gave them. */
  readonly cells: readonly unknown[];
  /** The record as the schema made it, or why there is none. */
  readonly record: ObjectLiteral | RowError;
  /** What could be read of the record of a bad row. */
  readonly draft?: ObjectLiteral;
  /** Set if the options of `conform` leave the row out. A whole one would have been a good record, so it is no title. */
  readonly skipped?: { readonly isWhole: boolean };
  /** Set under `blanks: 'keep'`. */
  readonly blanks?: RowBlanks;
  /** For a record with children, all of its rows, and the row of each child. */
  readonly rows?: { readonly all: readonly HeldRow[]; readonly byChild: ReadonlyMap<unknown, HeldRow> };
}

/** A record that `beforeBatch` has let through. Its relations still hold names. */
export interface NamedRow {
  readonly source: FileRow;
  readonly entity: ObjectLiteral;
  /** The columns that an upsert overwrites. Rows that give the same columns share the array. */
  readonly given: readonly TableColumn[];
  /** For each lookup, what the record held: `undefined` for nothing, and an array for a to-many relation. */
  readonly names: readonly unknown[];
}

/** A name that only the write of its row can resolve: by creating the related row, or by closing a cycle. */
export interface LateName {
  readonly lookup: Lookup;
  readonly name: unknown;
  /** A row that is written together with this one brings the name. */
  readonly isInCycle: boolean;
}

/** A doubt about some columns of a row, or of one of its children. */
export type RowDoubt = RowRefusal & { readonly fault: Doubt };

/** A row that can be written, and written again if that is undone. */
export interface ReadyRow extends NamedRow, NewRow {
  readonly lateNames: readonly LateName[];
  /** What `onChange` gets if the row is inserted. */
  readonly changes: ImportChange['changes'] | undefined;
  /** What to warn of if the row is written. */
  readonly doubts: readonly RowDoubt[];
}

/** Whether writing a row may create a related one. */
export function createsRelated({ lateNames }: ReadyRow): boolean {
  return lateNames.some(({ lookup }) => lookup.create);
}

/** A row that is not bad. */
export interface AcceptedRow {
  readonly row: ReadyRow;
  readonly outcome: 'inserted' | 'updated' | 'unchanged' | 'skipped';
  /** The keys of its row in the table, if the strategy asks for them. */
  readonly stored?: StoredRow;
  /** What `onChange` gets of an update. */
  readonly changes?: ImportChange['changes'];
  readonly doubt?: Doubt;
  /** Makes a row that was skipped a bad one. */
  readonly refusals?: readonly RowRefusal[];
}

/** What became of a record. */
type RowResult = AcceptedRow | { readonly outcome: 'rejected'; readonly refusals: readonly RowRefusal[] };

/** The results of one run through a batch. A row that has none was left out. */
export class BatchResults {
  private readonly results = new Map<FileRow, RowResult>();

  of(row: FileRow): RowResult | undefined {
    return this.results.get(row);
  }

  add(written: readonly AcceptedRow[]): void {
    for (const each of written) {
      const { row, refusals = [] } = each;
      this.results.set(row.source, refusals.length > 0 ? { outcome: 'rejected', refusals } : each);
    }
  }

  /** Makes a row bad, or gives a bad row one more reason. */
  refuse(row: FileRow, refusal: RowRefusal): void {
    const result = this.results.get(row);
    const earlier = result?.outcome === 'rejected' ? result.refusals : [];
    this.results.set(row, { outcome: 'rejected', refusals: [...earlier, refusal] });
  }

  /** The rows that have no result yet. */
  open<Row extends NamedRow>(rows: readonly Row[]): readonly Row[] {
    return this.results.size === 0 ? rows : rows.filter((row) => !this.results.has(row.source));
  }
}

/** Undoes an attempt to write. If the attempt had one row, this is why it is bad; otherwise fewer are tried. */
export class AttemptFailed extends Error {
  constructor(
    readonly refusal: RowRefusal,
    /** The row to which the refusal points, if that is known. */
    readonly suspect?: FileRow,
  ) {
    super(refusal.fault.kind);
  }
}

/**
 * Fails an attempt whose rows give the right result only if they are written apart. Its refusal shows only for one
 * record whose children have keys that the database takes for one.
 */
export function writeApart(): AttemptFailed {
  return new AttemptFailed({ fault: { kind: 'key-matches-several', params: {} } });
}
