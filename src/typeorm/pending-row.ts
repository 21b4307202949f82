import type { ObjectLiteral } from 'typeorm';
import type { Doubt } from '../doubts';
import { RowError } from '../errors';
import type { HeaderRow } from '../table/header-row';
import type { TableColumn } from './entity/table-column';
import type { ImportChange } from './import-options';
import type { KeptCells } from './kept-cells';

const NOTHING: never[] = [];

/** Why a record cannot be stored, before that is tied to a line and a cell. */
export interface Fault {
  readonly code: 'database' | 'validation';
  /** Safe to print, and free of SQL. */
  readonly complaint: string;
  /** For the person with the file, where the complaint names a class or a property. */
  readonly reason?: string;
  /** What it is about: a column, or the path of a property. */
  readonly column?: TableColumn;
  readonly property?: string;
  /** Where that is only a part of the cell. */
  readonly value?: unknown;
  readonly cause?: unknown;
  /** The row clashes with another in a unique key. */
  readonly isDuplicate?: boolean;
  /** What `strict` refuses the row for. */
  readonly doubt?: Doubt;
  /** A fault of the same row that was found before. */
  readonly earlier?: Fault;
}

/** What became of a row that has no fault. */
export type Outcome = 'inserted' | 'updated' | 'unchanged' | 'skipped';

/** A data row on its way from the reader to the table. */
export class PendingRow {
  /** Set once the row is known to be bad. */
  fault: RowError | Fault | undefined = undefined;
  /** The columns that an upsert overwrites. Rows that overwrite the same ones share the array. */
  updates: readonly TableColumn[] = NOTHING;
  /** What the driver gets for each inserted column; `undefined` asks for the default. */
  values: unknown[] = NOTHING;
  /** The values of the upsert's key, as the driver gets them. */
  key: readonly unknown[] = NOTHING;
  /** The row in the table, in the order of `values`. It is read only where needed, and then perhaps only its keys. */
  stored: unknown[] = NOTHING;
  /** What the record held for each lookup. */
  names: unknown[] = NOTHING;
  /** It names itself, or a new row that names it, and so gets that relation only after its insert. */
  isInCircle = false;
  outcome: Outcome = 'skipped';
  /** For `onChange`. */
  changes: ImportChange['changes'] | undefined = undefined;
  doubt: Doubt | undefined = undefined;
  /** The record as the schema made it. `record` is a copy where listeners need an entity. */
  readonly original: ObjectLiteral;
  record: ObjectLiteral;

  constructor(
    readonly line: number,
    private readonly kept: KeptCells,
    readonly header: HeaderRow | undefined,
    result: object | RowError,
  ) {
    this.record = this.original = result;
    if (result instanceof RowError) this.fault = result;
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

/** Gives a record's row one more fault. */
export function addFault(row: PendingRow, fault: Fault): void {
  row.fault = { ...fault, earlier: row.fault as Fault | undefined };
}
