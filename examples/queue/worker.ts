import { Worker } from 'bullmq';
import { importProcessor } from 'conformist-ts/bullmq';
import { connection, dataSourceOf, Reading } from './setup';

async function main(queueName: string, label: string): Promise<void> {
  const dataSource = await dataSourceOf(queueName).initialize();
  const processor = importProcessor({
    readings: { repository: dataSource.getRepository(Reading), strict: true, maxErrors: 10 },
  });
  const worker = new Worker(queueName, processor, { connection });
  worker.on('completed', (_, { written }) => console.log(`${label} wrote ${written} rows`));
  process.once('disconnect', () => void worker.close().then(() => dataSource.destroy()));
}

void main(process.argv[2], process.argv[3]);
