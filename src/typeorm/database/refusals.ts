// Reads what a driver or an entity's own code has thrown. Errors are recognised by their shape and not by the dialect, since
// drivers that have no dialect of their own, such as CockroachDB's, report as their relatives do.

import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Doubt } from '../../doubts';
import { ConformistError } from '../../errors';
import type { DatabaseKinds, EntityCode, ViolationKinds } from '../../messages/database';
import { sentencesOf } from '../../messages/english';
import type { RowKinds } from '../../messages/rows';
import type { FaultOf } from '../../messages/wording';
import { mayBePrivate, messageOf, printable, publicTextOf } from '../../printable';
import { recordFaults } from '../../record/callbacks';
import { isPlainObject } from '../../type-guards';
import { columnValueOf, isDecimalColumn, type TableColumn } from '../entity/columns';

/** Why a record cannot be stored, before that is tied to a line and a cell. */
export interface RowRefusal {
  /** A doubt is what `strict` refuses the row for. */
  readonly fault: FaultOf<DatabaseKinds & Pick<RowKinds, 'required'>> | Doubt;
  /** What it is about: some columns, or the path of a property. */
  readonly columns?: readonly TableColumn[];
  readonly property?: string;
  /** Where that is only a part of the cell. */
  readonly value?: unknown;
  readonly cause?: unknown;
  /** The row conflicts with another in a unique key of its own table. */
  readonly isDuplicate?: boolean;
  /** What failed is the creation of a related row. */
  readonly isRelated?: boolean;
  /** The row is not bad, and is to be left out. */
  readonly isSkipped?: boolean;
  /** It is about the child in this row. */
  readonly child?: { readonly line: number; readonly cells: readonly unknown[] };
}

/** The ways in which a row, and not the database, can be to blame. */
export type Violation = keyof ViolationKinds;

/** What drivers put on their errors. */
interface DriverError {
  message?: string;
  code?: string;
  errno?: number;
  sqlState?: string;
  /** SQL Server's. */
  number?: number;
  /** These are PostgreSQL's. */
  severity?: string;
  column?: string;
  constraint?: string;
  detail?: string;
  routine?: string;
  where?: string;
}

/** By SQLSTATE or its class. 54000 is a value too long to index. */
const POSTGRES: Partial<Record<string, Violation>> = {
  '22': 'type-refused',
  '22001': 'too-long',
  '22003': 'out-of-range',
  '23': 'check',
  '23502': 'not-null',
  '23503': 'foreign-key',
  '23505': 'unique',
  '428C9': 'always-generated',
  '44000': 'check',
  '54000': 'too-long',
  P0: 'trigger',
};

/** A trigger may raise any SQLSTATE, but with these it speaks of the connection, the transaction or the server. */
const NEVER_A_ROW = /^(?:08|40|53|55P03|57|58)/;
const QUERY_INTERRUPTED = '70100';
/** PostgreSQL's codes for a NUL in text and in JSON. */
const NUL_CODES: unknown[] = ['22021', '22P05'];

/** 1267 to 1271 are about text that the column's character set cannot hold. */
const MYSQL: [Violation, number[]][] = [
  ['unique', [1062, 1586]],
  ['foreign-key', [1216, 1217, 1451, 1452]],
  ['not-null', [1048, 1263, 1364]],
  ['check', [1369, 1526, 3819, 4025]],
  ['too-long', [1406]],
  ['out-of-range', [1264, 1690]],
  ['type-refused', [1265, 1267, 1270, 1271, 1292, 1365, 1366, 1367, 1416, 3140]],
  ['trigger', [1643, 1644]],
];

const SQL_SERVER: [Violation, number[]][] = [
  ['unique', [2601, 2627]],
  ['not-null', [515]],
  ['check', [547]],
  ['too-long', [2628, 8152]],
  ['out-of-range', [220, 8115]],
];

/** SQLite's drivers agree only on the message, and Oracle's starts with the code. */
const BY_MESSAGE: [Violation, RegExp][] = [
  ['unique', /UNIQUE constraint failed|^ORA-00001/],
  ['foreign-key', /FOREIGN KEY constraint failed|^ORA-02291/],
  ['not-null', /NOT NULL constraint failed|^ORA-01400/],
  ['check', /CHECK constraint failed|^ORA-02290/],
  ['too-long', /string or blob too big|^ORA-12899/],
  ['type-refused', /datatype mismatch|cannot store \w+ value in|^ORA-01438/],
];

/** Where the messages of SQLite, MySQL and PostgreSQL name columns. */
const COLUMN_LISTS = [
  /(?:UNIQUE|NOT NULL) constraint failed: (.*)/,
  /FOREIGN KEY \((.*?)\) REFERENCES/,
  /(?:for column|^Column|^Field) (\S+)/,
  /^Key \((.*?)\)=/,
];
const CONSTRAINT_NAME =
  /(?:for key '|CONSTRAINT `|check constraint ["']|CHECK constraint failed: )([\w.-]+)(?:["'`]|$)/i;

/** The driver's own error inside one of TypeORM's. It is empty for any other error. */
export function driverErrorOf(thrown: unknown): DriverError {
  return (thrown as { driverError?: DriverError } | null | undefined)?.driverError ?? {};
}

/** Whether the server has broken a deadlock by failing this transaction. */
export function isDeadlock(thrown: unknown): boolean {
  const { code, errno } = driverErrorOf(thrown);
  return code === '40P01' || errno === 1213;
}

/** Whether a transaction lost to another: by a deadlock, a failure to serialize, or MySQL's timeout of a lock. */
export function isLockConflict(thrown: unknown): boolean {
  const { code, errno } = driverErrorOf(thrown);
  return isDeadlock(thrown) || code === '40001' || errno === 1205;
}

/** Whether an error is about the connection, the transaction or the server, and not about a statement. */
export function isServerFailure(thrown: unknown): boolean {
  const { code = '', sqlState = code } = driverErrorOf(thrown);
  return isLockConflict(thrown) || NEVER_A_ROW.test(sqlState) || sqlState === QUERY_INTERRUPTED;
}

/** What a row broke, or `undefined` for any other error: a lost connection, a deadlock, a missing table. */
export function violationOf(thrown: unknown): Violation | undefined {
  const { message = '', code = '', errno = 0, sqlState, number, severity, routine } = driverErrorOf(thrown);
  if (severity !== undefined) {
    // A missing privilege has the same code as a policy, and no row is to blame for it.
    if (code === '42501' && routine === 'ExecWithCheckOptions') return 'policy';
    const isRaised = routine === 'exec_stmt_raise' && !NEVER_A_ROW.test(code);
    return POSTGRES[code] ?? POSTGRES[code.slice(0, 2)] ?? (isRaised ? 'trigger' : undefined);
  }
  if (sqlState !== undefined) {
    const known = MYSQL.find(([, numbers]) => numbers.includes(errno))?.[0];
    return known ?? (sqlState.startsWith('45') ? 'trigger' : undefined);
  }
  if (number !== undefined) return SQL_SERVER.find(([, numbers]) => numbers.includes(number))?.[0];
  if (code === 'SQLITE_CONSTRAINT_TRIGGER') return 'trigger';
  return BY_MESSAGE.find(([, pattern]) => pattern.test(message))?.[0];
}

/** Whether an error comes from TypeORM, this package or the system, and not from an entity's own code. */
export function isInfrastructural(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  if (error instanceof ConformistError || 'syscall' in error) return true;
  // TypeORM 0.3 does not wrap the error of a statement that better-sqlite3 cannot compile.
  if ('code' in error && String(error.code).startsWith('SQLITE_')) return true;
  for (let kind: object | null = error; kind; kind = Object.getPrototypeOf(kind) as object | null) {
    if (kind.constructor?.name === 'TypeORMError') return true;
  }
  return false;
}

/** The refusal of a row on which the entity's own code threw. */
export function thrownRefusal(source: EntityCode, cause: unknown, column?: TableColumn): RowRefusal {
  // `validateOrReject` of class-validator throws an array.
  const text = Array.isArray(cause)
    ? recordFaults(cause)
        .map(({ params }) => sentencesOf({ kind: 'invalid-record', params }).message)
        .join('; ')
    : publicTextOf(cause);
  const privateText = text === undefined ? messageOf(cause) : undefined;
  return {
    fault: { kind: 'entity-threw', params: { source, text }, privateText },
    columns: column && [column],
    cause,
  };
}

/** The refusal of an entity that the database would not store. */
export function violationRefusal(
  kind: Violation,
  metadata: EntityMetadata,
  entity: ObjectLiteral,
  cause: unknown,
): RowRefusal {
  const error = driverErrorOf(cause);
  const { message = '' } = error;
  const constraint = error.constraint ?? CONSTRAINT_NAME.exec(message)?.[1].replace(/.*\./, '');
  const named = namedColumns(metadata, error, constraint);
  const columns = named.length > 0 ? named : suspectedColumns(metadata, entity, kind, error);
  const params = constraint === undefined ? {} : { constraint };

  if (kind === 'unique') {
    const properties = named.length > 1 ? named.map((column) => column.propertyPath) : undefined;
    const isDuplicate = isAboutOwnTable(metadata, cause);
    return { fault: { kind, params: { ...params, properties } }, columns, cause, isDuplicate };
  }
  if (kind === 'check') {
    const isDeclared = metadata.checks.some(({ givenName }) => givenName && givenName === constraint);
    return { fault: { kind, params: { ...params, isDeclared } }, columns, cause };
  }
  if (kind === 'too-long' && columns.length === 1 && Number(columns[0].length) > 0)
    return { fault: { kind, params: { ...params, maxLength: Number(columns[0].length) } }, columns, cause };
  if (kind === 'trigger') {
    const text = printable(message, 200);
    const fault = mayBePrivate(text)
      ? { kind, params, privateText: text }
      : { kind, params: { ...params, text } };
    return { fault, columns, cause };
  }
  const withNul = NUL_CODES.includes(error.code)
    ? metadata.columns.filter((each) => holdsNul(each, entity))
    : [];
  if (withNul.length > 0) return { fault: { kind: 'unstorable-nul', params: {} }, columns: withNul, cause };
  return { fault: { kind, params }, columns, cause };
}

/** Whether a conflict is in the entity's own table, and not in one that a cascade, subscriber or trigger writes to. */
function isAboutOwnTable({ tableName, connection }: EntityMetadata, cause: unknown): boolean {
  const { message = '', where = '' } = driverErrorOf(cause);
  const { query = '' } = cause as { query?: string };
  const [written = ''] = /^\s*UPDATE \(.*?\) AS given \S+ \S+|^[^(]*/s.exec(query) ?? [];
  const [, named = tableName] = /UNIQUE constraint failed: (.+?)\./.exec(message) ?? [];
  const isInTrigger = /^(?!COPY ).*function/m.test(where);
  return written.includes(connection.driver.escape(tableName)) && named === tableName && !isInTrigger;
}

function namedColumns(metadata: EntityMetadata, error: DriverError, constraint?: string): TableColumn[] {
  const text = error.detail ?? error.message ?? '';
  const list = error.column ?? COLUMN_LISTS.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
  const names = list?.split(', ').map((name) => name.replace(/["'`]/g, '').replace(/.*\./, ''));
  if (names) return names.flatMap((name) => metadata.findColumnWithDatabaseName(name) ?? []);
  if (constraint === 'PRIMARY') return metadata.primaryColumns;
  return [...metadata.indices, ...metadata.uniques].find(({ name }) => name === constraint)?.columns ?? [];
}

/** The one column that can have caused an error that names none. */
function suspectedColumns(
  metadata: EntityMetadata,
  entity: ObjectLiteral,
  kind: Violation,
  { message = '' }: DriverError,
): TableColumn[] {
  const found = metadata.columns.filter((column) => {
    const value = columnValueOf(column, entity);
    if (value === null || value === undefined) return false;
    if (kind === 'foreign-key') return column.referencedColumn !== undefined;
    if (typeof value === 'object') return false;
    const text = `${value as string}`;
    if (kind === 'too-long') return column.length !== '' && [...text].length > Number(column.length);
    if (kind === 'out-of-range' && overflows(column, Number(text))) return true;
    return (kind === 'type-refused' || kind === 'out-of-range') && message.includes(`"${text}"`);
  });
  return found.length === 1 ? found : [];
}

/** Whether a number, once rounded, has more digits before the point than a decimal column. */
function overflows(column: TableColumn, number: number): boolean {
  const { precision, scale = 0 } = column;
  if (!precision || !isDecimalColumn(column)) return false;
  return Math.round(Math.abs(number) * 10 ** scale) >= 10 ** precision;
}

function holdsNul(column: TableColumn, entity: ObjectLiteral): boolean {
  const holds = (value: unknown): boolean =>
    typeof value === 'string'
      ? value.includes('\0')
      : (Array.isArray(value) || isPlainObject(value)) && Object.entries(value).flat().some(holds);
  return holds(columnValueOf(column, entity));
}
