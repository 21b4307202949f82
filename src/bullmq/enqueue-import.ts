import { createHash, randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Queue } from 'bullmq';
import { checkOptions } from '../check-options';
import { planOf } from '../conform/plan';
import { SchemaError } from '../errors';
import { readSettings } from '../files/read-options';
import { shown } from '../printable';
import { resolveSchema } from '../schema/resolve-schema';
import { cutFile } from './cut/cut-file';
import { ENQUEUE_RULES, type EnqueueOptions } from './enqueue-options';
import { JOB_VERSION, jobIdOf, type PartJob, partJobOf, takenId } from './part-job';
import { finite, readOptionsOf, storeOptions } from './stored-options';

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
 * adds none. Workers must find the file at the same path.
 *
 * @example
 * const { id } = await enqueueImport(queue, '/shared/fcc.txt', { import: 'fcc' });
 */
export async function enqueueImport(
  queue: Queue,
  path: string | URL,
  options: EnqueueOptions,
): Promise<EnqueuedImport> {
  checkOptions('enqueueImport', options, ENQUEUE_RULES);
  const {
    import: name,
    id = randomUUID(),
    partSize: wantedSize = DEFAULT_PART_SIZE,
    schema,
    jobOptions,
    ...rest
  } = options;
  if (name === undefined)
    throw new SchemaError('enqueueImport: option "import" must name an import of the workers');
  const stored = storeOptions(rest);
  const settings = readSettings('enqueueImport', readOptionsOf(stored));
  const plan = schema === undefined ? undefined : planOf(resolveSchema('enqueueImport', schema), rest);
  const absolutePath = absolutePathOf(path);

  const firstJob = await queue.getJob(jobIdOf(id, 0));
  const earlier = firstJob && partJobOf(firstJob.data);
  const partSize = earlier?.partSize ?? finite(wantedSize);
  const { file, text, ranges } = await cutFile(absolutePath, settings, partSize, plan, stored.rows);
  const cut = createHash('sha256')
    .update(JSON.stringify([name, file.sha256, ranges.map(({ start }) => start)]))
    .digest('hex');
  if (earlier && earlier.cut !== cut) throw takenId(id);

  const parts = ranges.length;
  const shared = {
    version: JOB_VERSION,
    importId: id,
    import: name,
    parts,
    partSize,
    cut,
    file,
    text,
    options: stored,
  } as const;
  await queue.addBulk(
    ranges.map((range, part) => ({
      name,
      data: { ...shared, part, range } satisfies PartJob,
      opts: { ...DEFAULT_RETRIES, ...queue.defaultJobOptions, ...jobOptions, jobId: jobIdOf(id, part) },
    })),
  );
  return { id, parts };
}

function absolutePathOf(path: string | URL): string {
  if (typeof path === 'string') return resolve(path);
  if ((path as Partial<URL> | null)?.protocol === 'file:') return fileURLToPath(path);
  throw new SchemaError(
    `enqueueImport: expected a path or a file URL that workers can read too, got ${shown(path)}`,
  );
}
