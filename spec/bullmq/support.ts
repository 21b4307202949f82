import { createHash } from 'node:crypto';
import { enqueueImport, importStatus } from 'conformist-ts/bullmq';

/** The jobs that a queue gets, after their way through JSON. The service specs use a real queue. */
export async function cutIntoJobs(path, options) {
  const jobs: { data }[] = [];
  const queue = { getJob() {}, addBulk: (added) => jobs.push(...JSON.parse(JSON.stringify(added))) };
  await enqueueImport(queue as never, path, options);
  return jobs;
}

/** The status of an import whose jobs are gone. */
export const ledgerStatus = (source, id) => importStatus({ getJob() {} } as never, source, id);

/** A storage of one object, which notes each read and gives it in chunks of `chunkSize` from one buffer. */
export function storageOf(content: string | Buffer, chunkSize = 4096) {
  const storage = {
    bytes: Buffer.from(content),
    reads: [] as { start: number; end: number }[],
    stat: async () => ({
      size: storage.bytes.length,
      version: createHash('md5').update(storage.bytes).digest('hex'),
    }),
    async read(_path: string, range: { start: number; end: number }) {
      storage.reads.push(range);
      return chunksOf(storage.bytes.subarray(range.start, range.end), chunkSize);
    },
  };
  return storage;
}

async function* chunksOf(bytes: Buffer, size: number) {
  const buffer = new Uint8Array(size);
  for (let at = 0; at < bytes.length; at += size)
    yield buffer.subarray(0, bytes.copy(buffer, 0, at, at + size));
}
