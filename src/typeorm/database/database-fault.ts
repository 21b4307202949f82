import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import { mayBePrivate, printable } from '../../printable';
import type { TableColumn } from '../entity/table-column';
import type { Fault } from '../pending-row';
import { type Breach, breachOf, type DriverError, driverErrorOf } from './breach';
import type { Session } from './session';

const REFUSAL = 'the database refused the row';

/** Words of our own, since those of the databases quote SQL, and issues reach HTTP responses. */
const COMPLAINTS: Record<Exclude<Breach, 'trigger'>, string> = {
  unique: 'another row has the same value, which must be unique',
  reference: 'it refers to a row that does not exist',
  null: 'a value is required',
  check: 'it breaks a check constraint',
  length: 'a value is too long for its column',
  range: 'a number is out of range for its column',
  value: 'a value does not fit the type of its column',
  generated: 'it gives a value that only the database may generate',
  policy: 'a security policy does not allow it',
};

/** Where the messages of SQLite, MySQL and PostgreSQL name columns. */
const COLUMN_LISTS = [
  /(?:UNIQUE|NOT NULL) constraint failed: (.*)/,
  /FOREIGN KEY \((.*?)\) REFERENCES/,
  /(?:for column|^Column|^Field) (\S+)/,
  /^Key \((.*?)\)=/,
];
const CONSTRAINT_NAME =
  /(?:for key '|CONSTRAINT `|check constraint ["']|CHECK constraint failed: )([\w.-]+)(?:["'`]|$)/i;

/** The fault of a row that the database refused, or `undefined` if the error is not a row's fault. */
export async function databaseFault(
  session: Session,
  metadata: EntityMetadata,
  record: ObjectLiteral,
  cause: unknown,
): Promise<Fault | undefined> {
  const error = driverErrorOf(cause);
  const breach = error && (breachOf(cause) ?? (await triggerBreach(session, error)));
  if (!breach) return undefined;
  const columns = namedColumns(metadata, error);
  const [column] = columns.length > 0 ? columns : suspects(metadata, record, breach, error);
  const reason = breach === 'trigger' ? printable(error.message ?? '', 200) : COMPLAINTS[breach];
  let complaint = reason;
  if (breach === 'unique' && columns.length > 1) {
    complaint = `another row has the same ${columns.map((each) => each.propertyPath).join(' and ')}`;
  }
  const check = breach === 'check' && metadata.checks.find((each) => each.givenName === constraintOf(error));
  if (check && check.givenName) complaint += `, "${check.givenName}"`;
  return {
    code: 'database',
    complaint: `${REFUSAL}: ${complaint}`,
    reason: mayBePrivate(reason) ? REFUSAL : `${REFUSAL}: ${reason}`,
    column,
    cause,
    isDuplicate: breach === 'unique' && isAbout(metadata, cause, error),
  };
}

/** Whether a clash is in the entity's own table, and not in one that a cascade, subscriber or trigger writes to. */
function isAbout(
  metadata: EntityMetadata,
  cause: unknown,
  { message = '', where = '' }: DriverError,
): boolean {
  const { tableName, connection } = metadata;
  const { query = '' } = cause as { query?: string };
  const [written = ''] = /^\s*UPDATE \(.*?\) AS given \S+ \S+|^[^(]*/s.exec(query) ?? [];
  const [, named = tableName] = /UNIQUE constraint failed: (.+?)\./.exec(message) ?? [];
  return (
    written.includes(connection.driver.escape(tableName)) && named === tableName && !/function/.test(where)
  );
}

/** sql.js gives nothing but the text that a trigger raised. */
async function triggerBreach(session: Session, { message }: DriverError): Promise<Breach | undefined> {
  if (session.family !== 'sqlite' || !message) return undefined;
  const sql = "SELECT 1 FROM sqlite_master WHERE type = 'trigger' AND instr(sql, quote(?))";
  return (await session.query(sql, [message.replace(/^SQLITE_CONSTRAINT: /, '')])).length > 0
    ? 'trigger'
    : undefined;
}

function constraintOf({ message = '' }: DriverError): string | undefined {
  return CONSTRAINT_NAME.exec(message)?.[1].replace(/.*\./, '');
}

function namedColumns(metadata: EntityMetadata, error: DriverError): TableColumn[] {
  const text = error.detail ?? error.message ?? '';
  const list = error.column ?? COLUMN_LISTS.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
  const names = list?.split(', ').map((name) => name.replace(/["'`]/g, '').replace(/.*\./, ''));
  if (names) return names.flatMap((name) => metadata.findColumnWithDatabaseName(name) ?? []);
  const constraint = constraintOf(error);
  if (constraint === 'PRIMARY') return metadata.primaryColumns;
  return [...metadata.indices, ...metadata.uniques].find(({ name }) => name === constraint)?.columns ?? [];
}

/** The one column that can have caused an error that names none. */
function suspects(
  metadata: EntityMetadata,
  record: ObjectLiteral,
  breach: Breach,
  error: DriverError,
): TableColumn[] {
  const found = metadata.columns.filter((column) => {
    const value: unknown = column.getEntityValue(record);
    if (value === null || value === undefined) return false;
    if (breach === 'reference') return column.referencedColumn !== undefined;
    if (typeof value === 'object') return false;
    const text = `${value as string}`;
    if (breach === 'length') return column.length !== '' && [...text].length > Number(column.length);
    return (breach === 'value' || breach === 'range') && error.message?.includes(`"${text}"`);
  });
  return found.length === 1 ? found : [];
}
