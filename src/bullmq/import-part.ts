import { EntitySchema } from 'typeorm';
import type { Issue } from '../errors';

/** A bad row as the ledger keeps it. */
export interface RejectedRow {
  /** Its line in the whole file. */
  line: number;
  issues: Issue[];
}

/** A row of the ledger: a part that has been committed, or whose last attempt failed; or a warning. */
export interface ImportPart {
  importId: string;
  /** Counted from 0. It is negative in the row of a warning. */
  part: number;
  /** How many parts the import has. */
  parts: number;
  /** A digest of the file and the places where it was cut. */
  cut: string;
  /** The line of the file that the part starts on. */
  firstLine: number;
  /** Why the part was rolled back; `null` if it was committed. Of a warning, its JSON. */
  failure: string | null;
  read: number;
  written: number;
  skipped: number;
  rejected: number;
  /** The first bad rows. */
  errors: RejectedRow[];
  createdAt: Date;
}

/**
 * The entity of the ledger, `conformist_import_part`. It must be in the data source of the imported entity, since a
 * part's rows and its row here are one transaction.
 *
 * @example
 * new DataSource({ type: 'postgres', entities: [Transmitter, ImportPart] });
 */
export const ImportPart = new EntitySchema<ImportPart>({
  name: 'ImportPart',
  tableName: 'conformist_import_part',
  columns: {
    importId: { name: 'import_id', type: String, length: 100, primary: true },
    part: { name: 'part', type: Number, primary: true },
    parts: { name: 'parts', type: Number },
    cut: { name: 'cut', type: String, length: 64 },
    firstLine: { name: 'first_line', type: Number },
    failure: { name: 'failure', type: String, length: 2000, nullable: true },
    read: { name: 'rows_read', type: Number },
    written: { name: 'rows_written', type: Number },
    skipped: { name: 'rows_skipped', type: Number },
    rejected: { name: 'rows_rejected', type: Number },
    errors: { name: 'errors', type: 'simple-json' },
    createdAt: { name: 'created_at', type: Date },
  },
});
