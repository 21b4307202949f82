// Compares speeds: node run.js [--quick] [--cpu] [part of a comparison's title] [part of a data set's name]
// --quick runs the main comparisons, in one process each. --cpu counts processor time, for a busy machine.
const { execFileSync } = require('node:child_process');
const { statSync } = require('node:fs');
const { cpus } = require('node:os');
const { join } = require('node:path');
const { parseArgs } = require('node:util');
const { COMPARED_MEGABYTES, dataSet, MADE_UP_NAMES, PLAIN_NAMES } = require('./data-sets');

const { values: flags, positionals } = parseArgs({
  options: { quick: { type: 'boolean' }, cpu: { type: 'boolean' } },
  allowPositionals: true,
});
const [titlePart = '', namePart = ''] = positionals;
const PROCESSES = Number(process.env.PROCESSES ?? (flags.quick ? 1 : 3));
const PAPA = 'Papa Parse chunks + mapper';
const AFTER_OTHERS = ' after ten other models';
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

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function measure(entrant, set, wantsDigest) {
  const contender = entrant.replace(AFTER_OTHERS, '').replace(WITHOUT_GENERATION, '');
  const words = [
    entrant.endsWith(WITHOUT_GENERATION) && '--disallow-code-generation-from-strings',
    join(__dirname, 'measure.js'),
    contender,
    set.name,
    entrant.endsWith(AFTER_OTHERS) && '--busy',
    flags.cpu && '--cpu',
    wantsDigest && '--digest',
  ];
  return JSON.parse(execFileSync(process.execPath, words.filter(Boolean)));
}

/**
 * For each comparison, the MB/s of ours and of the fastest peer. The processes take turns, and the best median of each
 * entrant counts, since a shared machine has slow spells. Both sides of a comparison get as many turns.
 */
function compare(comparisons, set) {
  const turns = Array.from({ length: PROCESSES }, (_, turn) => {
    const due = comparisons.filter(({ isMain }) => isMain || turn === 0);
    const entrants = new Set(due.flatMap(({ ours, peers }) => [ours, ...peers]));
    return new Map([...entrants].map((entrant) => [entrant, measure(entrant, set, turn === 0)]));
  });
  const kilobytes = statSync(set.path).size / 1000;
  return new Map(
    comparisons.map((comparison) => {
      const entrants = [comparison.ours, ...comparison.peers];
      if (new Set(entrants.map((entrant) => turns[0].get(entrant).digest)).size !== 1) {
        throw new Error(`${entrants.join(' and ')} give different values for ${set.name}`);
      }
      const counted = comparison.isMain ? turns : turns.slice(0, 1);
      const [ours, ...peers] = entrants.map(
        (entrant) => kilobytes / Math.min(...counted.map((turn) => median(turn.get(entrant).times))),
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
function tableOf(allComparisons, names) {
  const comparisons = allComparisons.filter(
    ({ title, isMain }) => title.includes(titlePart) && (isMain || !flags.quick),
  );
  const sets =
    comparisons.length === 0
      ? []
      : names.filter((name) => name.includes(namePart)).map((name) => dataSet(name, COMPARED_MEGABYTES));
  if (sets.length === 0) return [];
  const results = sets.map((set) =>
    compare(
      comparisons.filter(({ suits }) => suits?.(set) ?? true),
      set,
    ),
  );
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

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}. Each cell: ratio (our MB/s : theirs).\n`,
);
print(tableOf(PLAIN_COMPARISONS, PLAIN_NAMES));
print(transposed(tableOf(MADE_UP_COMPARISONS, MADE_UP_NAMES)));
