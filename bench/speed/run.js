// Compares speeds: node run.js [--quick] [--cpu] [--beside FOLDER] [part of a comparison's title] [part of a data set's name]
// --quick runs the main comparisons, in one process each. --cpu counts processor time, for a busy machine.
// --beside compares each of our entrants with itself in another build of the package, in place of its peer.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { statSync } = require('node:fs');
const { cpus } = require('node:os');
const { join } = require('node:path');
const { parseArgs } = require('node:util');
const { COMPARED_MEGABYTES, dataSet, MADE_UP_NAMES, PLAIN_NAMES } = require('./data-sets');

const { values: flags, positionals } = parseArgs({
  options: { quick: { type: 'boolean' }, cpu: { type: 'boolean' }, beside: { type: 'string' } },
  allowPositionals: true,
});
const [titlePart = '', namePart = ''] = positionals;
const PROCESSES = Number(process.env.PROCESSES ?? (flags.quick ? 1 : 3));
const TURNS = Number(process.env.TURNS ?? (flags.quick ? 3 : 8));
/** An entrant whose round takes longer gets one turn. */
const SLOW_MILLISECONDS = 2000;
const PAPA = 'Papa Parse chunks + mapper';
const AFTER_OTHERS = ' after ten other models';
const IN_OTHER_BUILD = ' in the other build';
const WITHOUT_GENERATION = ' without code generation';

// A main comparison is in the quick form. The others get one process even in the full form.
const main = (ours, peer, more) => ({
  title: `${ours} : ${peer}`,
  ours,
  peers: [peer],
  isMain: true,
  ...more,
});
const other = (ours, peer, more) => main(ours, peer, { isMain: false, ...more });

const PLAIN_COMPARISONS = [
  main('forEach', 'uDSV'),
  main('strict', 'uDSV'),
  main('auto', 'forEach', { suits: ({ name }) => name === 'zipcodes' || name === 'birdstrikes' }),
  other(`forEach${AFTER_OTHERS}`, 'uDSV'),
  other(`forEach${WITHOUT_GENERATION}`, 'uDSV'),
  other('forEach', 'csv-parse + class-transformer'),
  other('for await', PAPA),
  other(`for await${AFTER_OTHERS}`, PAPA),
  other('for await', 'Papa Parse stream + mapper'),
  main('arrays', 'hand-written loop'),
  main(`arrays${AFTER_OTHERS}`, 'hand-written loop'),
  other('CSV.parse', 'Papa.parse'),
  other('CSV.generate', 'the faster of csv-stringify and Papa Parse', {
    peers: ['csv-stringify', 'Papa.unparse'],
  }),
];
const MADE_UP_COMPARISONS = [
  main('forEach', PAPA),
  main('strict', PAPA),
  main('auto', 'forEach', { suits: ({ name }) => /-locale|euros|timestamps/.test(name) }),
];

/** One comparison for each of our entrants, with the same entrant in the other build. */
function besideOtherBuild(comparisons) {
  const firsts = comparisons.filter(
    ({ ours }, at) => comparisons.findIndex((each) => each.ours === ours) === at,
  );
  return firsts.map((each) => ({
    ...each,
    title: `${each.ours} : the other build`,
    peers: [each.ours + IN_OTHER_BUILD],
  }));
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** Starts an entrant's process. `ask` gives it a task of measure.js, and waits for the answer. */
async function start(name, set) {
  const entrant = name.replace(IN_OTHER_BUILD, '');
  const env = { ...process.env, ...(name !== entrant && { BUILD: flags.beside }) };
  const contender = entrant.replace(AFTER_OTHERS, '').replace(WITHOUT_GENERATION, '');
  const words = [contender, set.name, entrant.endsWith(AFTER_OTHERS) && '--busy', flags.cpu && '--cpu'];
  const execArgv = entrant.endsWith(WITHOUT_GENERATION) ? ['--disallow-code-generation-from-strings'] : [];
  const child = fork(join(__dirname, 'measure.js'), words.filter(Boolean), { execArgv, env });
  child.on('exit', (code) => {
    if (code !== null) throw new Error(`${entrant} failed on ${set.name}`);
  });
  const answer = async () => (await once(child, 'message'))[0];
  await answer();
  return { ask: (task) => (child.send(task), answer()), stop: () => child.kill() };
}

/**
 * Adds each entrant's times and digest to `results`. A shared machine has slow spells, so the processes take short
 * turns, and each gets its share of them.
 */
async function race(entrants, set, results) {
  const runners = new Map();
  for (const entrant of entrants) {
    runners.set(entrant, await start(entrant, set));
    await runners.get(entrant).ask('warmUp');
    results[entrant] ??= { times: [] };
  }
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [entrant, { ask }] of runners) {
      const { times } = results[entrant];
      if (turn === 0 || times.at(-1) < SLOW_MILLISECONDS) times.push(await ask('turn'));
    }
  }
  await Promise.all(
    [...runners].map(async ([entrant, { ask, stop }]) => {
      results[entrant].digest ??= await ask('digest');
      stop();
    }),
  );
}

/** For each comparison, the MB/s of ours and of the fastest peer. */
async function compare(comparisons, set) {
  const results = {};
  for (let heat = 0; heat < PROCESSES; heat++) {
    const due = comparisons.filter(({ isMain }) => isMain || heat === 0);
    await race(new Set(due.flatMap(({ ours, peers }) => [ours, ...peers])), set, results);
  }
  const kilobytes = statSync(set.path).size / 1000;
  return new Map(
    comparisons.map((comparison) => {
      const entrants = [comparison.ours, ...comparison.peers];
      if (new Set(entrants.map((entrant) => results[entrant].digest)).size !== 1) {
        throw new Error(`${entrants.join(' and ')} give different values for ${set.name}`);
      }
      const counted = comparison.isMain ? Infinity : TURNS;
      const [ours, ...peers] = entrants.map(
        (entrant) => kilobytes / mean(results[entrant].times.slice(0, counted)),
      );
      return [comparison, { ours, peer: Math.max(...peers) }];
    }),
  );
}

const cellOf = (speeds) =>
  speeds
    ? `${(speeds.ours / speeds.peer).toFixed(2)} (${Math.round(speeds.ours)} : ${Math.round(speeds.peer)})`
    : '';

function meanOf(speeds) {
  const ratios = speeds.filter(Boolean).map(({ ours, peer }) => ours / peer);
  return ratios.length === 0
    ? ''
    : (ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length)).toFixed(2);
}

/** The rows of a table, with one for each comparison. */
async function tableOf(allComparisons, names) {
  const comparisons = (flags.beside ? besideOtherBuild(allComparisons) : allComparisons).filter(
    ({ title, isMain }) => title.includes(titlePart) && (isMain || !flags.quick),
  );
  const sets =
    comparisons.length === 0
      ? []
      : names.filter((name) => name.includes(namePart)).map((name) => dataSet(name, COMPARED_MEGABYTES));
  if (sets.length === 0) return [];
  const results = [];
  for (const set of sets) {
    const suited = comparisons.filter(({ suits }) => suits?.(set) ?? true);
    results.push(await compare(suited, set));
  }
  const rows = comparisons.map((comparison) => {
    const speeds = results.map((result) => result.get(comparison));
    return [comparison.title, ...speeds.map(cellOf), meanOf(speeds)];
  });
  return [['', ...sets.map(({ name }) => name), 'geometric mean'], ...rows];
}

function print([head, ...rows]) {
  if (!head) return;
  for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
  console.log();
}

const transposed = (rows) => rows[0]?.map((_, column) => rows.map((row) => row[column])) ?? [];

async function report() {
  const machine = `${cpus().length} × ${cpus()[0].model}`;
  console.log(`Node ${process.version}, ${machine}. Each cell: ratio (our MB/s : theirs).\n`);
  print(await tableOf(PLAIN_COMPARISONS, PLAIN_NAMES));
  print(transposed(await tableOf(MADE_UP_COMPARISONS, MADE_UP_NAMES)));
}

report();
