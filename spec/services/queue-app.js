// Runs the manual's NestJS module and S3 adapter, which are compiled beside it, and prints what became of each import.
const { setTimeout: sleep } = require('node:timers/promises');
const { DeleteObjectCommand, PutObjectCommand, S3Client } = require('@aws-sdk/client-s3');
const { BullModule, getQueueToken } = require('@nestjs/bullmq');
const { NestFactory } = require('@nestjs/core');
const { TypeOrmModule } = require('@nestjs/typeorm');
const { enqueueImport, importStatus } = require('conformist-ts/bullmq');
const S3rver = require('s3rver');
const { DataSource } = require('typeorm');
const { Imports, ImportsModule } = require('./imports.module');
const { Reading } = require('./reading');
const { s3Storage } = require('./s3-storage');

const readings = (count) =>
  `Meter,Litres\n${Array.from({ length: count }, (_, n) => `M-${n},${n === 700 ? 'unread' : n}\n`).join('')}`;

async function main(bullOptions) {
  const server = new S3rver({
    address: '127.0.0.1',
    port: 0,
    silent: true,
    directory: `${__dirname}/objects`,
    configureBuckets: [{ name: 'uploads' }],
  });
  const { port } = await server.run();
  const s3 = new S3Client({
    endpoint: `http://127.0.0.1:${port}`,
    region: 'us-east-1',
    credentials: { accessKeyId: 'S3RVER', secretAccessKey: 'S3RVER' },
    forcePathStyle: true,
    defaultsMode: 'standard',
    maxAttempts: 1,
  });
  const ranges = [];
  let cutsNextResponse = false;
  server.httpServer.prependListener('request', (request, response) => {
    if (request.method !== 'GET') return;
    ranges.push(request.headers.range);
    if (!cutsNextResponse) return;
    cutsNextResponse = false;
    const write = response.write.bind(response);
    response.write = (chunk) => (write(chunk.subarray(0, 100), () => response.destroy()), false);
    response.end = () => response;
  });

  const app = await NestFactory.createApplicationContext(
    {
      module: class App {},
      global: true,
      imports: [
        BullModule.forRoot({ ...bullOptions, defaultJobOptions: { backoff: 10 } }),
        TypeOrmModule.forRoot({ type: 'sqljs', autoLoadEntities: true, synchronize: true }),
        ImportsModule,
      ],
      providers: [{ provide: S3Client, useValue: s3 }],
      exports: [S3Client],
    },
    { logger: ['error'] },
  );
  const [queue, source] = [app.get(getQueueToken('imports')), app.get(DataSource)];
  const object = { Bucket: 'uploads', Key: 'in/März 2024.csv' };
  const upload = (Body) => s3.send(new PutObjectCommand({ ...object, Body }));
  const inParts = () =>
    enqueueImport(queue, object.Key, {
      import: 'readings',
      storage: s3Storage(s3, 'uploads'),
      partSize: 4000,
    });

  async function outcomeOf(enqueue, meanwhile = () => {}) {
    await source.getRepository(Reading).clear();
    await upload(readings(1000));
    await queue.pause();
    const { id } = await enqueue();
    const jobs = await queue.getWaiting();
    await meanwhile();
    ranges.length = 0;
    await queue.resume();
    while ((await importStatus(queue, source, id)).state === 'running') await sleep(50);
    return {
      ...(await importStatus(queue, source, id)),
      stored: await source.getRepository(Reading).count(),
      readRanges: ranges.toSorted(),
      ownRanges: jobs.map(({ data: { range } }) => `bytes=${range.start}-${range.end - 1}`).sort(),
    };
  }

  try {
    return {
      asShown: await outcomeOf(() => app.get(Imports).start(object.Key)),
      inParts: await outcomeOf(inParts),
      cutOff: await outcomeOf(inParts, () => (cutsNextResponse = true)),
      replaced: await outcomeOf(inParts, () => upload(readings(1000).replace('M-999', 'X-999'))),
      deleted: await outcomeOf(inParts, () => s3.send(new DeleteObjectCommand(object))),
    };
  } finally {
    await queue.obliterate({ force: true });
    await app.close();
    s3.destroy();
    await server.close();
  }
}

main(JSON.parse(process.argv[2])).then((outcomes) => console.log(JSON.stringify(outcomes)));
