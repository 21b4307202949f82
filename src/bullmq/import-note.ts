import { createHash } from 'node:crypto';
import type { Queue } from 'bullmq';
import { ConformistError } from '../errors';
import { shown } from '../printable';
import { isRecord } from '../type-guards';
import type { StoredOptions } from './enqueue-options';
import { jobIdOf, type PartJob, partJobOf } from './part-job';
import type { ByteRange } from './stored-file';

const PREFIX = 'conformist-import:';
const MAX_NOTES = 1000;
/** How much of a cut is about the file, where the rest is about the sheet and the context. The ledger holds 64 characters. */
const FILE_DIGEST_LENGTH = 47;

/** What a queue knows of an import. */
type ImportNote = Pick<PartJob, 'cut' | 'parts' | 'partSize'> & {
  sheet?: string | number;
  /** A digest of the `context` and the `scope`. The notes of earlier releases have none. */
  context?: string;
};

/** The queue's metadata, which outlasts its jobs and goes with `obliterate`. */
interface QueueMeta {
  getQueueMetaField(field: string): Promise<string | null>;
  getQueueMeta(): Promise<Record<string, string>>;
  setQueueMeta(values: Record<string, string>): Promise<unknown>;
  removeQueueMetaFields(fields: string[]): Promise<unknown>;
}

/** BullMQ 5 has only Redis, and gives its client. */
interface RedisQueue {
  keys: { meta: string };
  client?: Promise<{
    hget(key: string, field: string): Promise<string | null>;
    hgetall(key: string): Promise<Record<string, string>>;
    hset(key: string, values: Record<string, string>): Promise<unknown>;
    hdel(key: string, ...fields: string[]): Promise<unknown>;
  }>;
}

/**
 * What identifies an import: its name, its file and where that is cut, and any sheet and context. A context often names
 * the tenant, for whom the same file is another import.
 */
export function cutOf(
  name: string,
  sha256: string,
  ranges: readonly ByteRange[],
  { read, rows }: StoredOptions,
): string {
  const ofFile = digestOf([name, sha256, ranges.map(({ start }) => start)]);
  if (read.sheet === undefined && ownerOf(rows) === undefined) return ofFile;
  return `${ofFile.slice(0, FILE_DIGEST_LENGTH)}-${digestOf([read.sheet, ownerOf(rows)])}`.slice(
    0,
    ofFile.length,
  );
}

/** Whom an import is for. Without a scope it is the context alone, as in the cuts and notes of earlier releases. */
function ownerOf({ context, scope }: StoredOptions['rows']): unknown {
  return scope === undefined ? context : { context, scope };
}

/** Whether two cuts may be of one import. Earlier releases left the sheet and the context out of a cut. */
export function isSameCut(cut: string, other: string): boolean {
  if (cut.includes('-') === other.includes('-')) return cut === other;
  return cut.slice(0, FILE_DIGEST_LENGTH) === other.slice(0, FILE_DIGEST_LENGTH);
}

/** Whether an import that the queue knows is the one with this cut and these options. */
export function isSameImport(note: ImportNote, cut: string, { read, rows }: StoredOptions): boolean {
  const isSameContext = note.context === undefined || note.context === digestOf(ownerOf(rows));
  return isSameCut(note.cut, cut) && note.sheet === read.sheet && isSameContext;
}

/** The error for an id that is already that of another import. */
export function takenId(importId: string): ConformistError {
  const message = `the id ${shown(importId)} belongs to an import of another file, sheet, scope or context, or one cut otherwise; take a new id`;
  return new ConformistError('id-taken', message);
}

/** The import that has this id in the queue, from its first job or else its note. */
export async function findImport(queue: Queue, id: string): Promise<ImportNote | undefined> {
  const firstJob = await queue.getJob(jobIdOf(id, 0));
  if (firstJob) return noteOf(partJobOf(firstJob.data));
  const note = await (await metaOf(queue))?.getQueueMetaField(PREFIX + id);
  return note ? (JSON.parse(note) as ImportNote) : undefined;
}

/** Notes an import in the queue, so that its id stays taken when its jobs are removed. The oldest notes go. */
export async function noteImport(queue: Queue, job: PartJob): Promise<void> {
  const meta = await metaOf(queue);
  if (!meta) return;
  await meta.setQueueMeta({ [PREFIX + job.importId]: JSON.stringify({ ...noteOf(job), at: Date.now() }) });
  const outdated = Object.entries(await meta.getQueueMeta())
    .filter(([field]) => field.startsWith(PREFIX))
    .map(([field, note]) => ({ field, at: (JSON.parse(note) as { at: number }).at }))
    .sort((a, b) => b.at - a.at)
    .slice(MAX_NOTES);
  if (outdated.length > 0) await meta.removeQueueMetaFields(outdated.map(({ field }) => field));
}

function noteOf({ cut, parts, partSize, options }: PartJob): ImportNote {
  return { cut, parts, partSize, sheet: options.read.sheet, context: digestOf(ownerOf(options.rows)) };
}

/** The order of an object's keys does not count. */
function digestOf(value: unknown): string {
  const sorted = (_: string, each: unknown): unknown =>
    isRecord(each) ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1))) : each;
  return createHash('sha256')
    .update(JSON.stringify(value ?? null, sorted))
    .digest('hex');
}

async function metaOf(queue: Queue): Promise<QueueMeta | undefined> {
  if (typeof queue.getBackend === 'function') return queue.getBackend();
  const { keys, client } = queue as unknown as RedisQueue;
  const redis = await client;
  return (
    redis && {
      getQueueMetaField: (field) => redis.hget(keys.meta, field),
      getQueueMeta: () => redis.hgetall(keys.meta),
      setQueueMeta: (values) => redis.hset(keys.meta, values),
      removeQueueMetaFields: (fields) => redis.hdel(keys.meta, ...fields),
    }
  );
}
