// The ledger's table is a stored format: every later release must read what any release wrote.

import { EntitySchema } from 'typeorm';
import type { EntityManager, FindOptionsWhere, SelectQueryBuilder } from 'typeorm';
import type { ConformWarning } from '../doubts';
import type { Issue, RowError } from '../errors';
import { publicData } from '../public-data';

/** MySQL's `text` holds 65,535 bytes. */
const MAX_ERRORS_BYTES = 60_000;
const MAX_ISSUES_OF_ROW = 20;
const MAX_TEXT_LENGTH = 100;
/** The length of the column `failure`. */
export const MAX_FAILURE_LENGTH = 2000;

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
    failure: { name: 'failure', type: String, length: MAX_FAILURE_LENGTH, nullable: true },
    read: { name: 'rows_read', type: Number },
    written: { name: 'rows_written', type: Number },
    skipped: { name: 'rows_skipped', type: Number },
    rejected: { name: 'rows_rejected', type: Number },
    errors: { name: 'errors', type: 'simple-json' },
    createdAt: { name: 'created_at', type: Date },
  },
});

/** A query of the ledger. An application's subscribers, such as an audit log, hear of nothing that is done with it. */
export function ledgerQuery(manager: EntityManager): SelectQueryBuilder<ImportPart> {
  return manager.createQueryBuilder(ImportPart, 'ledger').callListeners(false);
}

/** The rows of the ledger that match, in the order of their parts. */
export function ledgerRows(
  manager: EntityManager,
  where: FindOptionsWhere<ImportPart>,
): Promise<ImportPart[]> {
  return ledgerQuery(manager).where(where).orderBy('ledger.part').getMany();
}

/** As many of the errors as fit in the ledger, as plain JSON. */
export function rejectedRowsOf(errors: readonly RowError[]): RejectedRow[] {
  let bytes = 0;
  return errors
    .map(({ line, issues }) => ({ line, issues: issues.slice(0, MAX_ISSUES_OF_ROW).map(storedIssue) }))
    .filter((row) => (bytes += Buffer.byteLength(JSON.stringify(row)) + 1) < MAX_ERRORS_BYTES);
}

function storedIssue({ value, header, params, ...rest }: Issue): Issue {
  const isText = typeof value === 'string' || typeof value === 'bigint';
  const isPlain = typeof value === 'number' || typeof value === 'boolean';
  const stored = isText ? String(value).slice(0, MAX_TEXT_LENGTH) : isPlain ? value : undefined;
  return {
    ...rest,
    params: publicData(params) as Issue['params'],
    header: header?.slice(0, MAX_TEXT_LENGTH),
    value: stored,
  };
}

// The ledger has no column for warnings, and one would need a migration. So each is a row of its own, with a negative
// `part`, no counts, and its JSON in `failure`. The first release passes over such a row.

/** A warning as the ledger keeps it. Those that 0.1 stored have no `kind` and no `params`. */
export type ImportWarning = Pick<
  ConformWarning,
  'code' | 'message' | 'reason' | 'line' | 'column' | 'header' | 'property'
> &
  Partial<Pick<ConformWarning, 'kind' | 'params'>>;

/** What the ledger's rows for the warnings of a part hold. */
export function warningRows(
  { part, parts }: Pick<ImportPart, 'part' | 'parts'>,
  warnings: readonly ImportWarning[],
): Pick<ImportPart, 'part' | 'failure'>[] {
  return distinct(warnings).map((warning, index) => ({
    part: -1 - (index * parts + part),
    failure: jsonOf(warning, MAX_FAILURE_LENGTH),
  }));
}

/** The warnings in the ledger's rows of an import: the file's first for each code and column. */
export function warningsOf(ledger: readonly ImportPart[]): ImportWarning[] {
  const owner = ({ part, parts }: ImportPart): number => (-1 - part) % parts;
  const rows = ledger.filter(({ part }) => part < 0).sort((a, b) => owner(a) - owner(b) || b.part - a.part);
  return distinct(
    rows.flatMap(({ failure }) => (failure === null ? [] : (JSON.parse(failure) as ImportWarning))),
  );
}

function distinct(warnings: readonly ImportWarning[]): ImportWarning[] {
  const seen = new Set<string>();
  return warnings.filter(({ code, line, property = '', message }) => {
    // A stored warning may lack its params, so two doubts about the schema or a header differ only in their messages.
    const key = `${code} ${line === undefined || code === 'near-header' ? message : property}`;
    return !seen.has(key) && seen.add(key);
  });
}

function jsonOf(warning: ImportWarning, textLength: number): string {
  const { code, message, reason, line, column, header, property, kind, params } = warning;
  const json = JSON.stringify(
    { code, message, reason, line, column, header, property, kind, params: publicData(params) },
    (_, value: unknown) => (typeof value === 'string' ? value.slice(0, textLength) : value),
  );
  return json.length <= MAX_FAILURE_LENGTH ? json : jsonOf(warning, textLength >> 1);
}
