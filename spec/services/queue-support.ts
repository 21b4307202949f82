import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, Worker } from 'bullmq';
import { importStatus } from 'conformist-ts/bullmq';
import { uniqueName } from '../typeorm/support/database';

const { hostname, port, username, password, pathname } = new URL(
  process.env.REDIS_URL ?? 'redis://127.0.0.1:6379',
);
export const connection = {
  host: hostname,
  port: Number(port || 6379),
  username,
  password,
  db: Number(pathname.slice(1)),
};

/** A new queue for each spec, which is removed with its workers afterwards. */
export function useQueue({ source }) {
  const bull = {
    options: { connection, prefix: uniqueName() },
    queue: undefined as unknown as Queue,
    workers: [] as Worker[],
    start: (processor, concurrency = 1) =>
      void bull.workers.push(new Worker(bull.queue.name, processor, { ...bull.options, concurrency })),
    status: (id) => importStatus(bull.queue, source, id),
    /** The status of an import, once no job is left to run. */
    async ended(id) {
      for (;;) {
        const status = await bull.status(id);
        const left = await bull.queue.getJobCountByTypes('waiting', 'active', 'delayed');
        if (status.state !== 'running' && left === 0) return bull.status(id);
        await sleep(50);
      }
    },
  };
  beforeEach(async () => {
    bull.workers = [];
    const own = { ...bull.options, connection: { ...connection, retryStrategy: () => null } };
    bull.queue = new Queue(uniqueName(), own);
    await bull.queue.waitUntilReady();
  });
  afterEach(async () => {
    await Promise.all(bull.workers.map((worker) => worker.close()));
    await bull.queue.obliterate({ force: true }).finally(() => bull.queue.close());
  });
  return bull;
}
