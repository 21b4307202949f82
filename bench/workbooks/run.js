// Reads xlsx beside ExcelJS's streams and read-excel-file: node run.js [part of a title] [part of a reader's name]
// Each run is a process of its own, with no warm-up. The figures are the medians of its runs.
const { execFileSync } = require('node:child_process');
const { statSync } = require('node:fs');
const { library } = require('../library');
const { peakMemory } = require('../peak-memory');
const { sampleWorkbook } = require('./sample-workbooks');

const RUNS = Number(process.env.RUNS ?? 3);
const OURS = 'conformist-ts, typed records';
const PEERS = ['ExcelJS, streaming', 'read-excel-file'];

const CASES = {
  '100,000 rows, texts that repeat': { table: 'strikes', rows: 100_000 },
  '100,000 rows, distinct texts and fractions': { table: 'distinct', rows: 100_000 },
  '1,000,000 rows, texts that repeat': { table: 'strikes', rows: 1_000_000, isOursOnly: true },
};

/** Each loads its library, and gives a function that hands the last column's value of each data row to `take`. */
const READERS = {
  [OURS]({ headers, types }) {
    const { column, conform, defineSchema, readRows } = library();
    const columns = headers.map((header, at) => [`c${at}`, column(header, { type: types[at] })]);
    const schema = defineSchema(Object.fromEntries(columns));
    return (path, take) => conform(schema, readRows(path)).forEach((record) => take(record.c13));
  },
  'conformist-ts, rows of text'() {
    const { readRows } = library();
    return async (path, take) => {
      let line = 0;
      for await (const row of readRows(path)) if (line++ > 0) take(Number(row[13]));
    };
  },
  'ExcelJS, streaming'() {
    const { WorkbookReader } = require('exceljs').stream.xlsx;
    return async (path, take) => {
      for await (const sheet of new WorkbookReader(path, { sharedStrings: 'cache', styles: 'cache' })) {
        for await (const row of sheet) if (row.number > 1) take(row.values[14]);
      }
    };
  },
  'read-excel-file'() {
    const { readSheet } = require('read-excel-file/node');
    return async (path, take) => (await readSheet(path)).slice(1).forEach((row) => take(row[13]));
  },
};

async function measure(reader, sample) {
  const read = READERS[reader](sample);
  const start = performance.now();
  let [lastTick, pause, rows, sum] = [start, 0, 0, 0];
  const tick = () => {
    const now = performance.now();
    [lastTick, pause] = [now, Math.max(pause, now - lastTick)];
  };
  const timer = setInterval(tick, 1);
  const before = process.cpuUsage();
  await read(sample.path, (value) => {
    rows++;
    sum += value ?? 0;
  });
  tick();
  clearInterval(timer);
  const { user, system } = process.cpuUsage(before);
  const memory = peakMemory() / 1000;
  console.log(
    JSON.stringify({ time: lastTick - start, cpu: (user + system) / 1000, memory, pause, rows, sum }),
  );
}

/** A child's peak memory starts at its parent's, so even the samples are made in a child. */
function inChild(...given) {
  return JSON.parse(execFileSync(process.execPath, [__filename, ...given]));
}

function medians(reader, sample) {
  const runs = Array.from({ length: RUNS }, () => inChild('--measure', reader, JSON.stringify(sample)));
  const median = (key) => runs.map((run) => run[key]).sort((a, b) => a - b)[RUNS >> 1];
  return { reader, ...Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(key)])) };
}

function main(titlePart = '', readerPart = '') {
  for (const [title, { table, rows, isOursOnly }] of Object.entries(CASES)) {
    if (!title.includes(titlePart)) continue;
    const sample = inChild('--prepare', table, rows);
    const readers = (isOursOnly ? [OURS] : Object.keys(READERS)).filter((name) => name.includes(readerPart));
    const results = readers.map((reader) => medians(reader, sample));
    const fastestPeer = Math.min(
      ...results.filter(({ reader }) => PEERS.includes(reader)).map(({ time }) => time),
    );
    console.log(`\nReading ${title} (14 columns, ${(statSync(sample.path).size / 1e6).toFixed(1)} MB)\n`);
    console.log('| Reader | Time | Against the faster peer | CPU time | Peak memory | Longest pause |');
    console.log('| --- | --- | --- | --- | --- | --- |');
    for (const result of results) {
      if (result.rows !== rows || Math.abs(result.sum / results[0].sum - 1) > 1e-9) {
        throw new Error(`${result.reader} read ${result.rows} rows with the sum ${result.sum}`);
      }
      const ratio = fastestPeer < Infinity ? `${(fastestPeer / result.time).toFixed(1)}×` : '';
      const [time, cpu, memory, pause] = [result.time, result.cpu, result.memory, result.pause].map(
        Math.round,
      );
      console.log(`| ${result.reader} | ${time} ms | ${ratio} | ${cpu} ms | ${memory} MB | ${pause} ms |`);
    }
  }
}

const [mode, first, second] = process.argv.slice(2);
if (mode === '--measure') void measure(first, JSON.parse(second));
else if (mode === '--prepare')
  void sampleWorkbook(first, Number(second)).then((sample) => console.log(JSON.stringify(sample)));
else main(mode, first);
