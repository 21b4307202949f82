import type { Doubt } from '../doubts';
import { ConformistError } from '../errors';
import { DOUBT_MESSAGES, type DoubtKinds } from '../messages/doubts';
import { findingOf, wordingOf } from '../messages/english';
import type { DoubtCode, FaultOf } from '../messages/wording';
import type { SettledLocales } from '../plan/plan';
import { shown } from '../printable';
import type { StoredOptions } from './enqueue-options';
import type { ByteRange, FileStamp } from './stored-file';

/**
 * Add a version with any change that an older worker would misread, and keep reading the older ones. A job gets the lowest
 * that fits it, so that old workers go on with what they can do. 2 has a storage, `locales`, a newer option, or
 * a file that is zipped or markup. 3 has an option or a warning that came after those.
 */
const JOB_VERSIONS = [1, 2, 3] as const;

/** A row of the file. */
export interface JobRow {
  line: number;
  cells: string[];
}

/** A doubt about the whole file. Workers of earlier releases read its words, and their jobs have no `fault`. */
export interface StoredDoubt {
  code: DoubtCode;
  finding: string;
  remedy: string;
  line?: number;
  fault?: FaultOf<DoubtKinds>;
  /** It is about widths, and a schema with named headers would not have raised it. */
  unlessNamed?: true;
}

/** The first bytes of the file and those after a range, in Base64. With them, a worker seldom reads another range. */
export interface Margins {
  start: string;
  after: string;
}

/** What was settled about a text file when it was cut. */
export interface TextLayout {
  encoding: string;
  colSep: string;
  /** The schema's header or, without one, the first row that is not blank. The first release's workers read it. */
  header: JobRow | null;
  doubts?: StoredDoubt[];
  /** The rows that may be a header with other columns. */
  otherHeaders?: JobRow[];
}

/** The data of a job. It is a stored format: jobs outlive the version of the package that added them. */
export interface PartJob {
  version: (typeof JOB_VERSIONS)[number];
  importId: string;
  /** The name of the import among those of `importProcessor`. */
  import: string;
  /** Counted from 0. */
  part: number;
  parts: number;
  partSize: number;
  /** What `cutOf` gives. Parts of different imports must never mix under one id. */
  cut: string;
  file: FileStamp & { path: string; sha256: string };
  range: ByteRange;
  /** `null` for a workbook or gzip, whose one part is the whole file. */
  text: TextLayout | null;
  options: StoredOptions;
  /** Of text in a storage. */
  margins?: Margins;
  /** What `locale: 'auto'` came to, if the schema was given. */
  locales?: SettledLocales;
}

/** Throws unless this version of the package can read the job's data. */
export function partJobOf(data: unknown): PartJob {
  const { version, importId } = (data ?? {}) as { version?: unknown; importId?: unknown };
  const isKnown = JOB_VERSIONS.includes(version as never);
  if (isKnown && typeof importId === 'string') return data as PartJob;
  const message =
    version === undefined || isKnown
      ? 'the job was not added by enqueueImport'
      : `the job's data has version ${shown(version)}, and this conformist-ts reads versions ${JOB_VERSIONS.join(', ')}; upgrade it`;
  throw new ConformistError('job-version', message);
}

/** The id under which BullMQ holds a part. It takes no colon and no bare number. */
export function jobIdOf(importId: string, part: number): string {
  return `import-${encodeURIComponent(importId)}-${part}`;
}

/** A doubt as a job holds it. */
export function storeDoubt(doubt: Doubt): StoredDoubt {
  const { code, line, ...fault } = doubt;
  const { remedy } = wordingOf(doubt);
  return { code, finding: findingOf(doubt), remedy: remedy?.(fault.params) ?? '', line, fault };
}

/** The doubt that a job holds. */
export function loadDoubt({ code, finding, remedy, line, fault }: StoredDoubt): Doubt {
  // A later release may know kinds that this one does not.
  const isKnown = fault !== undefined && Object.hasOwn(DOUBT_MESSAGES, fault.kind);
  return { code, line, ...(isKnown ? fault : { kind: 'stored-doubt', params: { finding, remedy } }) };
}
