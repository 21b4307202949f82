import { ConformistError } from '../errors';
import { shown } from '../printable';
import type { StoredOptions } from './stored-options';

/** Raise it with any change that an older worker would misread, and keep reading the older ones. */
export const JOB_VERSION = 1;

/** A stretch of a file that starts and ends between records. */
export interface ByteRange {
  start: number;
  /** The first byte after it. */
  end: number;
  /** The line of the whole file that it starts on. */
  firstLine: number;
  sha256: string;
}

/** What was settled about a text file when it was cut. */
export interface TextLayout {
  encoding: string;
  colSep: string;
  /** The schema's header row or, if no schema was given, the first row that is not blank. */
  header: { line: number; cells: string[] } | null;
}

/** The data of a job. It is a stored format: jobs outlive the version of the package that added them. */
export interface PartJob {
  version: typeof JOB_VERSION;
  importId: string;
  /** The name of the import among those of `importProcessor`. */
  import: string;
  /** Counted from 0. */
  part: number;
  parts: number;
  partSize: number;
  /** A digest of the file and its ranges. Parts of different cuts must never mix under one id. */
  cut: string;
  file: { path: string; size: number; modifiedAt: number; sha256: string };
  range: ByteRange;
  /** `null` for a workbook or gzip, whose one part is the whole file. */
  text: TextLayout | null;
  options: StoredOptions;
}

/** Throws unless this version of the package can read the job's data. */
export function partJobOf(data: unknown): PartJob {
  const { version, importId } = (data ?? {}) as { version?: unknown; importId?: unknown };
  if (version === JOB_VERSION && typeof importId === 'string') return data as PartJob;
  const message =
    version === undefined || version === JOB_VERSION
      ? 'the job was not added by enqueueImport'
      : `the job's data has version ${shown(version)}, and this conformist-ts reads version ${JOB_VERSION}; upgrade it`;
  throw new ConformistError('job-version', message);
}

/** The id under which BullMQ holds a part. It takes no colon and no bare number. */
export function jobIdOf(importId: string, part: number): string {
  return `import-${encodeURIComponent(importId)}-${part}`;
}

/** The error for an id that is already that of another import. */
export function takenId(importId: string): ConformistError {
  const message = `the id ${shown(importId)} belongs to an import of another file, or one cut otherwise; take a new id`;
  return new ConformistError('id-taken', message);
}
