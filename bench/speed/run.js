// Compares speeds: node run.js [part of a comparison's title] [data set]
const { execFileSync } = require('node:child_process');
const { statSync } = require('node:fs');
const { cpus } = require('node:os');
const { join } = require('node:path');
const { DATA_SET_NAMES, dataSet } = require('./data-sets');

const PROCESSES = Number(process.env.PROCESSES ?? 3);
const NO_CODE_GENERATION = ['--disallow-code-generation-from-strings'];

const COMPARISONS = [
  { title: 'forEach : uDSV', ours: 'forEach', peers: ['uDSV'] },
  { title: 'forEach after ten other models : uDSV', ours: 'forEach', peers: ['uDSV'], mode: 'busy' },
  {
    title: 'forEach without code generation : uDSV',
    ours: 'forEach',
    peers: ['uDSV'],
    flags: NO_CODE_GENERATION,
  },
  {
    title: 'forEach : csv-parse + class-transformer',
    ours: 'forEach',
    peers: ['csv-parse + class-transformer'],
  },
  {
    title: 'for await : Papa Parse chunks + mapper',
    ours: 'for await',
    peers: ['Papa Parse chunks + mapper'],
  },
  {
    title: 'for await after ten other models : Papa Parse chunks + mapper',
    ours: 'for await',
    peers: ['Papa Parse chunks + mapper'],
    mode: 'busy',
  },
  {
    title: 'for await : Papa Parse stream + mapper',
    ours: 'for await',
    peers: ['Papa Parse stream + mapper'],
  },
  { title: 'arrays : hand-written loop', ours: 'arrays', peers: ['hand-written loop'] },
  {
    title: 'arrays after ten other models : hand-written loop',
    ours: 'arrays',
    peers: ['hand-written loop'],
    mode: 'busy',
  },
  { title: 'CSV.parse : Papa Parse', ours: 'CSV.parse', peers: ['Papa.parse'] },
  {
    title: 'CSV.generate : the faster of csv-stringify and Papa Parse',
    ours: 'CSV.generate',
    peers: ['csv-stringify', 'Papa.unparse'],
  },
];

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function measure(name, set, { mode = 'fresh', flags = [] } = {}) {
  return JSON.parse(
    execFileSync(process.execPath, [...flags, join(__dirname, 'measure.js'), name, set.name, mode]),
  );
}

/** The MB/s of ours and of the fastest peer. Their processes take turns, and each one's best median counts, since a shared machine has slow spells. */
function compare(comparison, set) {
  const names = [comparison.ours, ...comparison.peers];
  const turns = Array.from({ length: PROCESSES }, () =>
    names.map((name, index) => measure(name, set, index === 0 ? comparison : {})),
  );
  if (new Set(turns.flat().map(({ digest }) => digest)).size !== 1) {
    throw new Error(`${names.join(' and ')} give different values for ${set.name}`);
  }
  const [ours, ...peers] = names.map(
    (_, index) =>
      statSync(set.path).size / 1000 / Math.min(...turns.map((turn) => median(turn[index].times))),
  );
  return { ours, peer: Math.max(...peers) };
}

const [titlePart = '', setName] = process.argv.slice(2);
const sets = (setName ? [setName] : DATA_SET_NAMES).map(dataSet);
console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}. Each cell: ratio (our MB/s : theirs).\n`,
);
console.log(
  `| | ${sets.map(({ name }) => name).join(' | ')} | geometric mean |\n|${' --- |'.repeat(sets.length + 2)}`,
);
for (const comparison of COMPARISONS.filter(({ title }) => title.includes(titlePart))) {
  const speeds = sets.map((set) => compare(comparison, set));
  const mean = speeds.reduce((product, { ours, peer }) => product * (ours / peer), 1) ** (1 / sets.length);
  const cells = speeds.map(
    ({ ours, peer }) => `${(ours / peer).toFixed(2)} (${Math.round(ours)} : ${Math.round(peer)})`,
  );
  console.log(`| ${comparison.title} | ${cells.join(' | ')} | ${mean.toFixed(2)} |`);
}
