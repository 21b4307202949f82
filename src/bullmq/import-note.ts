import type { Queue } from 'bullmq';
import { jobIdOf, type PartJob, partJobOf } from './part-job';

const PREFIX = 'conformist-import:';
const MAX_NOTES = 1000;

/** What a queue knows of an import. */
export type ImportNote = Pick<PartJob, 'cut' | 'parts' | 'partSize'> & { sheet?: string | number };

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
  return { cut, parts, partSize, sheet: options.read.sheet };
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
