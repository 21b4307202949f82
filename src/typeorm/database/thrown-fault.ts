import { ConformistError } from '../../errors';
import { sentencesOf } from '../../messages/english';
import { messageOf, publicTextOf } from '../../printable';
import { recordFaults } from '../../record/callbacks';
import type { TableColumn } from '../entity/table-column';
import type { Fault } from '../pending-row';

/** The fault of a row on which the entity's own code threw. `what` names that code. */
export function thrownFault(what: string, cause: unknown, column?: TableColumn): Fault {
  // `validateOrReject` of class-validator throws an array.
  const text = Array.isArray(cause)
    ? recordFaults(cause)
        .map(({ params }) => sentencesOf({ kind: 'invalid-record', params }).message)
        .join('; ')
    : messageOf(cause);
  const told = Array.isArray(cause) ? text : publicTextOf(cause);
  const reason = `the row could not be ${told ? `accepted: ${told}` : 'processed'}`;
  return { code: 'validation', complaint: `${what} failed: ${text}`, reason, column, cause };
}

/** Whether an error comes from TypeORM, this package or the system, and so says nothing about a row. */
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
