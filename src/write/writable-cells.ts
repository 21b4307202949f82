import type { Refusal } from '../convert/refusal';
import { type Issue, RowError, SchemaError, withFault } from '../errors';
import { type Fault, sentencesOf } from '../messages/english';
import { shown } from '../printable';
import { isDate } from '../type-guards';

/** A cell as `toRows` gives it. */
export type WrittenCell = string | number | boolean | null;

/** Gives the cell that a codec turns back into `value`. It never gets `null` or `undefined`. */
export type Writer = (value: unknown) => WrittenCell | Refusal;

/** What `writeRows` takes as a cell. `null` and `undefined` are empty. */
export type WritableCell = string | number | bigint | boolean | Date | null | undefined;

/** A number that its format makes a date, a time, or an amount with so many places. */
export class FormattedNumber {
  constructor(
    readonly value: number,
    /** An Excel format code. */
    readonly format: string,
    /** The value that it was made of, which is what an error shows. */
    readonly original: unknown,
  ) {}
}

/** A cell that has passed `checkCells`. Only the sheet rows of `toRows` have formatted numbers. */
export type CheckedCell = WritableCell | FormattedNumber;

/** Writes rows to a sink in one format. */
export interface RowEncoder {
  /** Gives a promise when the caller must wait before the next row. */
  add(cells: readonly CheckedCell[], line: number): Promise<void> | undefined;
  /** In a workbook, makes the rows that follow go to the next sheet. */
  nextSheet?(): Promise<void>;
  /** Writes what is left when no more rows come. */
  end(): Promise<void> | undefined;
  /** Frees what it holds after a failure. */
  destroy?(): void;
}

/** Throws unless this is an array of cells that can be written and read again. */
export function checkCells(row: unknown, line: number): asserts row is CheckedCell[] {
  if (!Array.isArray(row)) {
    const advice = 'toRows() makes rows of records';
    throw new SchemaError(`writeRows: row ${line} must be an array of cells, got ${shown(row)}; ${advice}`);
  }
  if (row.every(isWritable)) return;
  throw unwritableRow(row, line, (value) => {
    if (isWritable(value)) return undefined;
    return typeof value === 'string'
      ? { kind: 'lone-surrogate', params: { value } }
      : { kind: 'unwritable-cell', params: { value } };
  });
}

/** The error for a row of which some cells cannot be written. */
export function unwritableRow(
  row: readonly unknown[],
  line: number,
  faultIn: (cell: unknown) => Fault | undefined,
): RowError {
  const issues = row.flatMap((value, column): Issue[] => {
    const fault = faultIn(value);
    if (!fault) return [];
    const { message, reason } = sentencesOf(fault);
    return [
      withFault(
        {
          code: 'invalid' as const,
          line,
          column,
          value,
          message: `line ${line}, column ${column}: ${message}`,
          reason,
        },
        fault,
      ),
    ];
  });
  return new RowError(line, row.map(originalOf), issues);
}

function isWritable(cell: unknown): boolean {
  // UTF-8 has no bytes for half a pair, which would silently turn into U+FFFD.
  if (typeof cell === 'string') return (cell as string & { isWellFormed(): boolean }).isWellFormed();
  if (typeof cell === 'number') return Number.isFinite(cell);
  if (cell === null || cell === undefined || typeof cell === 'boolean' || typeof cell === 'bigint')
    return true;
  return cell instanceof FormattedNumber || (isDate(cell) && !Number.isNaN(cell.getTime()));
}

/** A cell as an error shows it. */
export function originalOf(cell: unknown): unknown {
  return cell instanceof FormattedNumber ? cell.original : cell;
}
