import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { JobsOptions, Queue } from 'bullmq';
import { checkOptions } from '../check-options';
import { SchemaError } from '../errors';
import { readSettings, type ReadSettings } from '../files/read-options';
import { StreamedRows } from '../files/read-rows';
import { checkMappingShape } from '../plan/mapping';
import { childrenOf } from '../plan/plan';
import { planOf } from '../plan/plan-of';
import { shown } from '../printable';
import { openCursors, plainRequest } from '../rows/source';
import { resolveSchema } from '../schema/resolve-schema';
import { cutFile } from './cut-file';
import {
  checkPartable,
  ENQUEUE_RULES,
  type EnqueueOptions,
  finite,
  readOptionsOf,
  storeOptions,
  versionFor,
} from './enqueue-options';
import { cutOf, findImport, isSameImport, noteImport, takenId } from './import-note';
import { jobIdOf, type PartJob } from './part-job';
import { StoredFile } from './stored-file';

const DEFAULT_PART_SIZE = 8 * 1024 * 1024;
const DEFAULT_RETRIES = { attempts: 5, backoff: { type: 'exponential', delay: 1000 } };

/** An import whose jobs are in the queue. */
export interface EnqueuedImport {
  /** What `importStatus` takes. */
  id: string;
  /** How many jobs it has. */
  parts: number;
}

/**
 * Cuts a file into byte ranges between records, and adds a job for each. A file that cannot be read to its end
 * adds none. Workers must find the file at the same path, or in the same `storage`.
 *
 * @example
 * const { id } = await enqueueImport(queue, '/shared/fcc.txt', { import: 'fcc' });
 */
export async function enqueueImport(
  queue: Queue,
  path: string | URL,
  options: EnqueueOptions,
): Promise<EnqueuedImport> {
  checkPartable('enqueueImport', options ?? {});
  checkOptions('enqueueImport', options, ENQUEUE_RULES);
  const {
    import: name,
    id = randomUUID(),
    partSize: wantedSize = DEFAULT_PART_SIZE,
    schema,
    storage,
    jobOptions,
    ...rest
  } = options;
  if (name === undefined)
    throw new SchemaError('enqueueImport: option "import" must name an import of the workers');
  const stored = storeOptions(rest);
  const settings = readSettings('enqueueImport', readOptionsOf(stored));
  // What `strict` asks of a schema depends on the table, so only a worker can check it.
  const plan =
    schema === undefined
      ? undefined
      : planOf(resolveSchema('enqueueImport', schema), { ...rest, strict: false });
  if (!plan) checkMappingShape(rest.mapping);
  const source = new StoredFile(storage ? keyOf(path) : absolutePathOf(path), storage);

  // A cut could lie inside a record of several rows.
  const partSize =
    (await findImport(queue, id))?.partSize ?? finite(plan && childrenOf(plan) ? Infinity : wantedSize);
  const { file, text, locales, ranges, margins } = await cutFile(source, settings, partSize, {
    plan,
    rows: stored.rows,
  });
  const ownCut = cutOf(name, file.sha256, ranges, stored);
  const earlier = await findImport(queue, id);
  if (earlier && !isSameImport(earlier, ownCut, stored)) throw takenId(id);
  const cut = earlier?.cut ?? ownCut;

  const parts = ranges.length;
  const needsSecond = storage || locales || (!text && (await isWrapped(source.path, settings)));
  // Under `strict`, older workers make an error of a warning that they do not know.
  const needsThird = rest.strict && text?.doubts?.some(({ code }) => code === 'joined-rows');
  const version = Math.max(versionFor(rest), needsSecond ? 2 : 1, needsThird ? 3 : 1) as 1 | 2 | 3;
  const shared = {
    version,
    importId: id,
    import: name,
    parts,
    partSize,
    cut,
    file,
    text,
    locales,
    options: stored,
  } as const;
  const jobs = ranges.map((range, part): PartJob => ({ ...shared, part, range, margins: margins?.[part] }));
  if (options.id !== undefined) await Promise.all(jobs.map((job) => makeRoomFor(queue, job)));
  const opts: JobsOptions = { ...DEFAULT_RETRIES, ...queue.defaultJobOptions, ...jobOptions };
  await queue.addBulk(jobs.map((data) => ({ name, data, opts: { ...opts, jobId: jobIdOf(id, data.part) } })));
  await noteImport(queue, jobs[0]);
  return { id, parts };
}

/** Whether the table is zipped or in markup, which a worker of the first release cannot read. */
async function isWrapped(path: string, settings: ReadSettings): Promise<boolean> {
  const request = { ...plainRequest(), previewRows: 1 };
  const cursors = new StreamedRows(path, settings)[openCursors](request);
  // A worker meets the same error, and reports it in the import's status.
  await cursors.next().catch(() => {});
  await cursors.return(undefined);
  return request.found.wrapper !== undefined;
}

/** BullMQ adds no job whose id it has. So a failed one is removed, and one that is still to run gets the new options. */
async function makeRoomFor(queue: Queue, data: PartJob): Promise<void> {
  const jobId = jobIdOf(data.importId, data.part);
  const job = await queue.getJob(jobId);
  if (!job || (job.data as PartJob).cut !== data.cut) return;
  if (job.finishedOn) {
    if (await job.isFailed()) await queue.remove(jobId);
  } else if (JSON.stringify(job.data) !== JSON.stringify(data)) {
    await job.updateData(data).catch(async (error: unknown) => {
      // It may have ended, and been removed, meanwhile.
      if (await queue.getJob(jobId)) throw error;
    });
  }
}

function keyOf(path: string | URL): string {
  const key = Object.prototype.toString.call(path) === '[object URL]' ? String(path) : path;
  if (typeof key === 'string' && key !== '') return key;
  throw new SchemaError(`enqueueImport: expected the path of a file in the storage, got ${shown(path)}`);
}

function absolutePathOf(path: string | URL): string {
  if (typeof path === 'string') return resolve(path);
  if ((path as Partial<URL> | null)?.protocol === 'file:') return fileURLToPath(path);
  throw new SchemaError(
    `enqueueImport: expected a path or a file URL that workers can read too, got ${shown(path)}`,
  );
}
