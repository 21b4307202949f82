import { attributes, conform, ConformistError, readRows } from 'conformist-ts';
import { DataSource } from 'typeorm';
import { acma, fcc } from './layouts';
import { Transmitter } from './transmitter';

const SAMPLES = ['examples/transmitters/acma-sample.csv', 'examples/transmitters/fcc-sample.txt'];

async function main([acmaPath, fccPath]: string[]): Promise<void> {
  const database = await new DataSource({
    type: 'sqljs',
    entities: [Transmitter],
    synchronize: true,
  }).initialize();
  try {
    const repository = database.getRepository(Transmitter);
    const options = { strict: true };
    const lists = [conform(acma, readRows(acmaPath), options), conform(fcc, readRows(fccPath), options)];
    for (const transmitters of lists) {
      for await (const batch of transmitters.batch(500)) await repository.save(batch);
    }
    const saved = await repository.find({ order: { id: 'ASC' } });
    console.table(saved.map(attributes));
    console.log(`Saved ${saved.length} transmitters.`);
  } finally {
    await database.destroy();
  }
}

const paths = process.argv.slice(2);
if (paths.length === 0 || paths.length === 2) {
  main(paths.length === 0 ? SAMPLES : paths).catch((error: unknown) => {
    console.error(error instanceof ConformistError ? error.message : error);
    process.exitCode = 1;
  });
} else {
  console.error('Usage: npm start [-- ACMA_FILE FCC_FILE]');
  process.exitCode = 2;
}
