/** The ways in which a row, and not the database, can be at fault. */
export type Breach =
  | 'unique'
  | 'reference'
  | 'null'
  | 'check'
  | 'length'
  | 'range'
  | 'value'
  | 'generated'
  | 'policy'
  | 'trigger';

/** What drivers put on their errors. */
export interface DriverError {
  message?: string;
  code?: string;
  errno?: number;
  sqlState?: string;
  /** SQL Server's. */
  number?: number;
  /** These are PostgreSQL's. */
  severity?: string;
  column?: string;
  detail?: string;
  routine?: string;
  where?: string;
}

/** By SQLSTATE or its class. 54000 is a value too long to index. */
const POSTGRES: Record<string, Breach | undefined> = {
  '22': 'value',
  '22001': 'length',
  '22003': 'range',
  '23': 'check',
  '23502': 'null',
  '23503': 'reference',
  '23505': 'unique',
  '428C9': 'generated',
  '44000': 'check',
  '54000': 'length',
  P0: 'trigger',
};

/** A trigger may raise any SQLSTATE, but with these it speaks of the connection, the transaction or the server. */
const NEVER_A_ROW = /^(?:08|40|53|57|58)/;

/** 1267 to 1271 are about text that the column's character set cannot hold. */
const MYSQL: Partial<Record<Breach, number[]>> = {
  unique: [1062, 1586],
  reference: [1216, 1217, 1451, 1452],
  null: [1048, 1263, 1364],
  check: [1369, 1526, 3819, 4025],
  length: [1406],
  range: [1264, 1690],
  value: [1265, 1267, 1270, 1271, 1292, 1365, 1366, 1367, 1416, 3140],
  trigger: [1643, 1644],
};

const SQL_SERVER: Partial<Record<Breach, number[]>> = {
  unique: [2601, 2627],
  null: [515],
  check: [547],
  length: [2628, 8152],
  range: [220, 8115],
};

/** SQLite's drivers agree only on the message, and Oracle's starts with the code. */
const MESSAGES: [Breach, RegExp][] = [
  ['unique', /UNIQUE constraint failed|^ORA-00001/],
  ['reference', /FOREIGN KEY constraint failed|^ORA-02291/],
  ['null', /NOT NULL constraint failed|^ORA-01400/],
  ['check', /CHECK constraint failed|^ORA-02290/],
  ['length', /string or blob too big|^ORA-12899/],
  ['value', /datatype mismatch|cannot store \w+ value in|^ORA-01438/],
];

/** The driver's own error inside one of TypeORM's. */
export function driverErrorOf(thrown: unknown): DriverError | undefined {
  return (thrown as { driverError?: DriverError } | null | undefined)?.driverError;
}

/** What a row broke, or `undefined` for any other error: a lost connection, a deadlock, a missing table. */
export function breachOf(thrown: unknown): Breach | undefined {
  const { message = '', code = '', errno, sqlState, number, severity, routine } = driverErrorOf(thrown) ?? {};
  if (severity !== undefined) {
    // A missing privilege has the same code as a policy, and is no row's fault.
    if (code === '42501' && routine === 'ExecWithCheckOptions') return 'policy';
    const isRaised = routine === 'exec_stmt_raise' && !NEVER_A_ROW.test(code);
    return POSTGRES[code] ?? POSTGRES[code.slice(0, 2)] ?? (isRaised ? 'trigger' : undefined);
  }
  if (sqlState !== undefined)
    return findIn(MYSQL, errno) ?? (sqlState.startsWith('45') ? 'trigger' : undefined);
  if (number !== undefined) return findIn(SQL_SERVER, number);
  if (code === 'SQLITE_CONSTRAINT_TRIGGER') return 'trigger';
  return MESSAGES.find(([, pattern]) => pattern.test(message))?.[0];
}

function findIn(table: Partial<Record<Breach, number[]>>, number = 0): Breach | undefined {
  return (Object.keys(table) as Breach[]).find((breach) => table[breach]!.includes(number));
}
