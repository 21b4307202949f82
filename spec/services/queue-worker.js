// A worker in a process of its own. It gets the folder of the built package and its settings as arguments.
const { Worker } = require('bullmq');
const { DataSource, EntitySchema } = require('typeorm');

const [build, json] = process.argv.slice(2);
const { column, defineSchema } = require(build);
const { ImportPart, importProcessor } = require(`${build}/bullmq`);
const { database, entity, queue, options, stallsInPart } = JSON.parse(json);

async function main() {
  const Note = new EntitySchema(entity);
  const source = await new DataSource({ ...database, entities: [Note, ImportPart] }).initialize();
  const schema = defineSchema({ number: column('Number', { type: 'integer' }), text: column('Text') });
  let [parts, batches] = [0, 0];
  const beforeBatch = () =>
    ++batches === 3 && parts === stallsInPart && new Promise(() => process.send('stalled with rows written'));
  const processPart = importProcessor({
    notes: { repository: source.getRepository(Note), schema, beforeBatch },
  });
  const processor = (job) => {
    [parts, batches] = [parts + 1, 0];
    return processPart(job);
  };
  await new Worker(queue, processor, {
    ...options,
    lockDuration: 4000,
    stalledInterval: 1000,
  }).waitUntilReady();
  process.send('ready');
}

process.on('disconnect', () => process.exit());
main();
