import type { Queue } from 'bullmq';
import type { DataSource, EntityManager } from 'typeorm';
import { SchemaError } from '../errors';
import { shown } from '../printable';
import { KEPT_ERRORS } from '../typeorm/bad-rows';
import { withSession } from '../typeorm/database/session';
import { findImport, isSameCut, takenId } from './import-note';
import type { PartCounts } from './import-processor';
import { ImportPart, type ImportWarning, ledgerRows, type RejectedRow, warningsOf } from './ledger-table';
import { jobIdOf, partJobOf } from './part-job';

/** A part that will not be tried again by itself. None of its rows is in the table. */
export interface PartFailure {
  /** Counted from 0. */
  part: number;
  /** The line of the file that it starts on, unless its job is gone. */
  firstLine: number | undefined;
  message: string;
}

/** How far an import has come. Of a failed part, only the bad rows are counted. */
export interface ImportStatus extends PartCounts {
  /** `'failed'` once every part has ended and one has failed; `'unknown'` if nothing has this id. */
  state: 'unknown' | 'running' | 'completed' | 'failed';
  parts: number;
  completedParts: number;
  /** The share of the parts that are committed, from 0 to 1. */
  progress: number;
  failures: PartFailure[];
  /** The first 100 bad rows, in the order of their lines. */
  errors: RejectedRow[];
  /** The doubts of the committed parts: the file's first for each code and column. */
  warnings: ImportWarning[];
}

/**
 * Sums the parts of an import, from the ledger in the database and the jobs in the queue.
 *
 * @example
 * const { state, progress, written, errors } = await importStatus(queue, dataSource, id);
 */
export async function importStatus(
  queue: Queue,
  database: DataSource | EntityManager,
  id: string,
): Promise<ImportStatus> {
  if (
    typeof id !== 'string' ||
    typeof (database as Partial<DataSource> | undefined)?.getRepository !== 'function'
  ) {
    throw new SchemaError(`importStatus takes a queue, a data source and an id, and got the id ${shown(id)}`);
  }
  const enqueued = await findImport(queue, id);
  const earlier = await readLedger(database, id);
  const parts = enqueued?.parts ?? earlier[0]?.parts ?? 0;
  if (enqueued && earlier.some(({ cut }) => !isSameCut(cut, enqueued.cut))) {
    const { message } = takenId(id);
    return statusOf(
      parts,
      [],
      openParts(parts, []).map((part) => ({ part, firstLine: undefined, message })),
    );
  }
  const jobFailures = await Promise.all(
    openParts(parts, earlier).map((part) => failureOfJob(queue, id, part)),
  );
  // A job commits before it ends, so the ledger as it is now knows of every job that was found to have ended.
  const ledger = jobFailures.length === 0 ? earlier : await readLedger(database, id);

  const open = new Set(openParts(parts, ledger));
  const failures = jobFailures.flatMap((failure) => {
    if (!failure || !open.has(failure.part)) return [];
    // The ledger may have noted an earlier attempt, so it speaks only for a job that is gone.
    const noted = failure.firstLine === undefined && ledger.find(({ part }) => part === failure.part);
    if (!noted || noted.failure === null) return failure;
    return { part: noted.part, firstLine: noted.firstLine, message: noted.failure };
  });
  return statusOf(parts, ledger, failures);
}

function statusOf(parts: number, ledger: ImportPart[], failures: PartFailure[]): ImportStatus {
  const open = new Set(openParts(parts, ledger));
  const sum = (count: keyof PartCounts): number => ledger.reduce((total, row) => total + row[count], 0);
  const hasEnded = failures.length === open.size;
  return {
    state: parts === 0 ? 'unknown' : !hasEnded ? 'running' : failures.length > 0 ? 'failed' : 'completed',
    parts,
    completedParts: parts - open.size,
    progress: parts === 0 ? 0 : (parts - open.size) / parts,
    read: sum('read'),
    written: sum('written'),
    skipped: sum('skipped'),
    rejected: sum('rejected'),
    failures,
    errors: ledger.flatMap(({ errors }) => errors).slice(0, KEPT_ERRORS),
    warnings: warningsOf(ledger),
  };
}

function readLedger(database: DataSource | EntityManager, importId: string): Promise<ImportPart[]> {
  return withSession(database.getRepository(ImportPart).manager, ({ manager }) =>
    ledgerRows(manager, { importId }),
  );
}

/** The parts that are not committed. */
function openParts(parts: number, ledger: ImportPart[]): number[] {
  const committed = new Set(ledger.filter(({ failure }) => failure === null).map(({ part }) => part));
  return Array.from({ length: parts }, (_, part) => part).filter((part) => !committed.has(part));
}

/** How a job has ended, supposing that its part is not committed; `undefined` while it may still run. */
async function failureOfJob(queue: Queue, id: string, part: number): Promise<PartFailure | undefined> {
  const job = await queue.getJob(jobIdOf(id, part));
  if (!job)
    return {
      part,
      firstLine: undefined,
      message: 'the job is gone; enqueue the import again under the same id',
    };
  if (!job.finishedOn) return undefined;
  const message =
    job.failedReason || 'the job has ended, and the ledger of this database does not have its part';
  return { part, firstLine: partJobOf(job.data).range.firstLine, message };
}
