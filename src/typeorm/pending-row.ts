import type { ObjectLiteral } from 'typeorm';
import type { HeaderRow } from '../conform/headers/header-row';
import { RowError } from '../errors';
import type { TableColumn } from './entity/table-column';
import type { KeptCells } from './kept-cells';

const NOTHING: never[] = [];

/** Why a record cannot be stored, before that is tied to a line and a cell. */
export interface Fault {
  readonly code: 'database' | 'validation';
  /** Safe to print, and free of SQL. */
  readonly complaint: string;
  readonly column?: TableColumn;
  readonly cause?: unknown;
}

/** A data row on its way from the reader to the table. */
export class PendingRow {
  /** Set once the row is known to be bad. */
  fault: RowError | Fault | undefined = undefined;
  /** The columns that an upsert overwrites. Rows that overwrite the same ones share the array. */
  updates: readonly TableColumn[] = NOTHING;
  /** What the driver gets for each inserted column; `undefined` asks for the default. */
  values: unknown[] = NOTHING;
  record: ObjectLiteral;

  constructor(
    readonly line: number,
    private readonly kept: KeptCells,
    readonly header: HeaderRow | undefined,
    outcome: object | RowError,
  ) {
    this.record = outcome;
    if (outcome instanceof RowError) this.fault = outcome;
  }

  /** As the cursor gave them. */
  get cells(): unknown[] {
    return Array.isArray(this.kept) ? this.kept : this.kept.cells();
  }
}

/** Whether nothing is known against the row. */
export function isSound(row: PendingRow): boolean {
  return row.fault === undefined;
}
