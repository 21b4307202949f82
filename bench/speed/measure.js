// Times one contender on one data set, in a process of its own: node measure.js CONTENDER SET [--busy] [--cpu] [--digest]
const { createHash } = require('node:crypto');
const contenders = require('./contenders');
const { COMPARED_MEGABYTES, dataSet } = require('./data-sets');
const { runOtherModels } = require('./models');

const LEAST_ROUNDS = 2;
const WARM_UP_MILLISECONDS = 300;
const BUDGET_MILLISECONDS = 300;
const LONG_ROUND_MILLISECONDS = 1000;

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

const cpuTime = () => Object.values(process.cpuUsage()).reduce((user, system) => user + system) / 1000;

async function main([name, setName, ...flags]) {
  const set = dataSet(setName, COMPARED_MEGABYTES);
  const now = flags.includes('--cpu') ? cpuTime : () => performance.now();
  if (flags.includes('--busy')) await runOtherModels(dataSet('birdstrikes', COMPARED_MEGABYTES).path);
  const run = contenders[name](set);
  // Keeping the latest result stops the compiler from leaving it unbuilt.
  const kept = { latest: undefined };
  const visit = (result) => void (kept.latest = result);
  async function timed() {
    const start = now();
    await run(visit);
    return now() - start;
  }
  // The first rounds warm up. In a round of a second or more, warming up is lost in the noise.
  const times = [await timed()];
  if (times[0] < LONG_ROUND_MILLISECONDS) {
    for (let spent = times.pop() + (await timed()); spent < WARM_UP_MILLISECONDS;) spent += await timed();
    for (let spent = 0; times.length < LEAST_ROUNDS || spent < BUDGET_MILLISECONDS; spent += times.at(-1))
      times.push(await timed());
  }
  const digest = flags.includes('--digest') ? await digestOf(run, set) : undefined;
  console.log(JSON.stringify({ times, digest }));
}

main(process.argv.slice(2));
