// Measures memory, growth and pauses, each in a process of its own: node resources.js [part of a title]
const { execFileSync } = require('node:child_process');
const { appendFileSync, readFileSync, rmSync, statSync, writeFileSync } = require('node:fs');
const { library } = require('../library');
const { peakMemory } = require('../peak-memory');
const { dataSet } = require('./data-sets');
const { decoratedClass } = require('./models');

const { column, conform, defineSchema, readRows, toRows, writeRows } = library();
const set = dataSet('birdstrikes');
const Strike = decoratedClass(set.columns);
const scratch = (extension) => `${set.path}.scratch.${extension}`;
const count = (input, schema = Strike, options = {}) => conform(schema, readRows(input), options).count();

function writeRepeated(times) {
  const bytes = readFileSync(set.path);
  writeFileSync(scratch('csv'), bytes);
  for (let turn = 1; turn < times; turn++)
    appendFileSync(scratch('csv'), bytes.subarray(bytes.indexOf('\n') + 1));
  return scratch('csv');
}

function* longField(megabytes) {
  yield Buffer.from('"');
  const chunk = Buffer.from(`${'x'.repeat(99)}\n`);
  for (let turn = 0; turn < megabytes * 10_000; turn++) yield chunk;
  yield Buffer.from('"');
}

/** The file and the schema are made outside the clock. */
function wide(width) {
  const names = Array.from({ length: width }, (_, index) => `c${index}`);
  return {
    load: () => ({
      schema: defineSchema(Object.fromEntries(names.map((name) => [name, column(name)]))),
      bytes: Buffer.from(
        `${names.join()}\n${`${names.map((_, index) => `v${index}`).join()}\n`.repeat(200)}`,
      ),
    }),
    run: ({ bytes, schema }) => count(bytes, schema),
  };
}

const oneNumber = defineSchema({ n: column(0, { type: 'number' }) });
const badRows = (rows) => count(Buffer.from('x\n'.repeat(rows)), oneNumber, { onError() {} });
const oneField = (megabytes) =>
  count(require('node:stream').Readable.from(longField(megabytes)), defineSchema({ text: column(0) }));

/** `prepare` runs in the parent, and gives the path of a file that `run` gets in the child. */
const CASES = {
  'a file of 100 MB': { prepare: () => writeRepeated(5), run: count },
  'a file of 1 GB': { prepare: () => writeRepeated(52), run: count },
  'an upload of 100 MB in memory': { prepare: () => writeRepeated(5), load: readFileSync, run: count },
  'a quoted field of 1 MB in 100-byte chunks': { run: () => oneField(1) },
  'a quoted field of 10 MB in 100-byte chunks': { run: () => oneField(10) },
  '200 rows of 1,000 columns': wide(1000),
  '200 rows of 10,000 columns': wide(10_000),
  '100,000 rows, all bad': { run: () => badRows(100_000) },
  '1,000,000 rows, all bad': { run: () => badRows(1_000_000) },
  'a workbook of 100,000 rows and 14 columns': {
    async prepare() {
      await writeRows(scratch('xlsx'), toRows(Strike, conform(Strike, readRows(set.path)).take(100_000)));
      return scratch('xlsx');
    },
    run: count,
  },
};

async function measure(title, path) {
  const { load = (given) => given, run } = CASES[title];
  const input = load(path);
  const start = performance.now();
  let [lastTick, longestPause] = [start, 0];
  const tick = () => {
    const now = performance.now();
    [lastTick, longestPause] = [now, Math.max(longestPause, now - lastTick)];
  };
  const timer = setInterval(tick, 1);
  await run(input);
  tick();
  clearInterval(timer);
  const figures = [lastTick - start, peakMemory() / 1000, longestPause].map(Math.round);
  console.log(`${figures[0]} ms | ${figures[1]} MB | ${figures[2]} ms`);
}

async function main(titlePart = '') {
  console.log(
    '| Input | Time | Peak resident memory | Longest pause of the event loop |\n| --- | --- | --- | --- |',
  );
  for (const [title, { prepare }] of Object.entries(CASES).filter(([each]) => each.includes(titlePart))) {
    const path = await prepare?.();
    try {
      const figures = execFileSync(process.execPath, [__filename, '--measure', title, path ?? '']);
      const size = path ? ` (${Math.round(statSync(path).size / 1e6)} MB)` : '';
      console.log(`| ${title}${size} | ${String(figures).trim()} |`);
    } finally {
      if (path) rmSync(path);
    }
  }
}

const [first, ...rest] = process.argv.slice(2);
if (first === '--measure') measure(...rest);
else main(first);
