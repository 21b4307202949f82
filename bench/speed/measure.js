// One contender on one data set, in a process that run.js starts: node measure.js CONTENDER SET [--busy] [--cpu]
// It answers each message with what that asks for.
const { createHash } = require('node:crypto');
const contenders = require('./contenders');
const { COMPARED_MEGABYTES, dataSet } = require('./data-sets');
const { runOtherModels } = require('./models');

const WARM_UP = { rounds: 3, milliseconds: 400 };
const TURN = { rounds: 1, milliseconds: 80 };
/** In a round this long, warming up is lost in the noise. */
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
  /** The mean time of a round. */
  async function timed(least) {
    const start = now();
    for (let rounds = 1; ; rounds++) {
      await run(visit);
      const spent = now() - start;
      const isEnough = rounds >= least.rounds && spent >= least.milliseconds;
      if (isEnough || spent / rounds > LONG_ROUND_MILLISECONDS) return spent / rounds;
    }
  }
  const tasks = { warmUp: () => timed(WARM_UP), turn: () => timed(TURN), digest: () => digestOf(run, set) };
  process.on('message', async (task) => process.send(await tasks[task]()));
  process.send('ready');
}

main(process.argv.slice(2));
