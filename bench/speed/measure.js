// Times one contender on one data set, in a process of its own: node measure.js CONTENDER SET [busy]
const { createHash } = require('node:crypto');
const contenders = require('./contenders');
const { dataSet } = require('./data-sets');
const { runOtherModels } = require('./models');

const MOST_ROUNDS = 7;
const LEAST_ROUNDS = 2;
const BUDGET_MILLISECONDS = 1000;

/** A digest of every value, its type included. In an array of strings, `null` counts as `''`. */
async function digestOf(run, { columns }) {
  const hash = createHash('sha1');
  await run((result) => {
    if (Buffer.isBuffer(result)) return void hash.update(result);
    const values = Array.isArray(result)
      ? result.map((cell) => cell ?? '')
      : columns.map(({ property }) =>
          result[property] instanceof Date ? [+result[property]] : result[property],
        );
    hash.update(JSON.stringify(values));
  });
  return hash.digest('hex');
}

async function main([name, setName, mode]) {
  const set = dataSet(setName);
  if (mode === 'busy') await runOtherModels(dataSet('birdstrikes').path);
  const run = contenders[name](set);
  // Keeping the latest result stops the compiler from leaving it unbuilt.
  const kept = { latest: undefined };
  const visit = (result) => void (kept.latest = result);
  await run(visit);
  const times = [];
  const isBudgetLeft = () => times.reduce((sum, time) => sum + time, 0) < BUDGET_MILLISECONDS;
  while (times.length < LEAST_ROUNDS || (times.length < MOST_ROUNDS && isBudgetLeft())) {
    const start = performance.now();
    await run(visit);
    times.push(performance.now() - start);
  }
  console.log(JSON.stringify({ times, digest: await digestOf(run, set) }));
}

main(process.argv.slice(2));
