// Writes xlsx beside ExcelJS's streaming writer, each run in a process of its own: node write.js [part of a title]
const { execFileSync } = require('node:child_process');
const { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { library } = require('../library');
const { peakMemory } = require('../peak-memory');

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const BIRDSTRIKES_SOURCE_ROWS = 10_000;
const DAY = 86_400_000;

/** Each gives its columns, and a function that makes the record at an index. Records are made as they are written. */
const SETS = {
  birdstrikes(folder) {
    const { columns, records } = JSON.parse(readFileSync(join(folder, 'birdstrikes.json'), 'utf8'));
    for (const record of records) record.flight_date = new Date(record.flight_date);
    return { columns, recordAt: (index) => records[index % records.length] };
  },
  distinct() {
    const types = [...Array(7).fill('string'), ...Array(6).fill('number'), 'date'];
    const columns = types.map((type, at) => ({ type, header: `Column ${at}`, property: `c${at}` }));
    let seed = 1;
    const random = () => (seed = (seed * 48_271) % 0x7fffffff) / 0x7fffffff;
    const text = (word) => `${word} ${Math.floor(random() * 2 ** 30).toString(36)}`;
    const amount = () => Math.round(random() * 1e7) / 100;
    // prettier-ignore
    const recordAt = (index) => ({
      c0: `INV-${index}`, c1: text('Customer'), c2: text('Street'), c3: text('Köln'), c4: text('Item'),
      c5: text('Bolts & nuts'), c6: text('Note'), c7: amount(), c8: amount(), c9: amount(), c10: random(),
      c11: random() * 180, c12: random() * -90, c13: new Date(Math.round(19_000 * DAY + random() * 999 * DAY)),
    });
    return { columns, recordAt };
  },
};

const CASES = [
  { title: 'birdstrikes, 100,000 rows', set: 'birdstrikes', count: 100_000, hasPeers: true },
  { title: 'distinct strings and fractions, 100,000 rows', set: 'distinct', count: 100_000, hasPeers: true },
  { title: 'birdstrikes, 1,000,000 rows', set: 'birdstrikes', count: 1_000_000 },
  { title: 'distinct strings and fractions, 1,000,000 rows', set: 'distinct', count: 1_000_000 },
];

function excelJs(useStyles) {
  const { WorkbookWriter } = require('exceljs').stream.xlsx;
  return async (path, columns, records) => {
    const workbook = new WorkbookWriter({ filename: path, useStyles });
    const sheet = workbook.addWorksheet('Sheet1');
    sheet.columns = columns.map(({ header, property }) => ({ header, key: property }));
    for (const record of records) sheet.addRow(record).commit();
    await workbook.commit();
  };
}

/** Each loads its library, and gives the function that is timed. */
const CONTENDERS = {
  'conformist-ts'() {
    const { toRows, writeRows } = library();
    const { decoratedClass } = require('../speed/models');
    return (path, columns, records) => writeRows(path, toRows(decoratedClass(columns), records));
  },
  ExcelJS: () => excelJs(true),
  // Its default, and its fastest way. Dates then show as bare numbers.
  'ExcelJS without styles': () => excelJs(false),
};

async function measure(contender, setName, count, folder) {
  const { columns, recordAt } = SETS[setName](folder);
  const write = CONTENDERS[contender]();
  const path = join(folder, 'out.xlsx');
  function* records() {
    for (let index = 0; index < count; index++) yield recordAt(index);
  }
  const [start, startUsage] = [performance.now(), process.cpuUsage()];
  let [lastTick, pause] = [start, 0];
  const tick = () => {
    const now = performance.now();
    [lastTick, pause] = [now, Math.max(pause, now - lastTick)];
  };
  const timer = setInterval(tick, 1);
  await write(path, columns, records());
  tick();
  clearInterval(timer);
  const { user, system } = process.cpuUsage(startUsage);
  const [memory, size] = [peakMemory() / 1000, statSync(path).size / 1e6];
  console.log(JSON.stringify({ time: lastTick - start, cpu: (user + system) / 1000, memory, pause, size }));
}

/** In a process of its own, since a child's peak memory starts from its parent's. */
async function prepare(folder) {
  const { conform, readRows } = library();
  const { path, columns } = require('../speed/data-sets').dataSet('birdstrikes');
  const Strike = require('../speed/models').decoratedClass(columns);
  const records = await conform(Strike, readRows(path)).take(BIRDSTRIKES_SOURCE_ROWS).toArray();
  writeFileSync(join(folder, 'birdstrikes.json'), JSON.stringify({ columns, records }));
}

function main(titlePart = '') {
  const folder = mkdtempSync(join(tmpdir(), 'conformist-bench-'));
  const child = (...args) => execFileSync(process.execPath, [__filename, ...args, folder]);
  console.log(
    '| 14 columns | Writer | Time | Against ours | CPU time | Peak memory | Longest pause | File |',
  );
  console.log(`${'| --- '.repeat(8)}|`);
  try {
    child('--prepare');
    for (const { title, set, count, hasPeers } of CASES.filter((each) => each.title.includes(titlePart))) {
      const names = Object.keys(CONTENDERS).slice(0, hasPeers ? undefined : 1);
      const rounds = Array.from({ length: hasPeers ? ROUNDS : 1 }, () =>
        names.map((name) => JSON.parse(child('--measure', name, set, count))),
      );
      const median = (at, key) =>
        rounds.map((round) => round[at][key]).sort((a, b) => a - b)[rounds.length >> 1];
      names.forEach((name, at) => {
        const figure = (key, unit, places = 0) => `${median(at, key).toFixed(places)} ${unit}`;
        const ratio = `${(median(at, 'time') / median(0, 'time')).toFixed(1)}×`;
        const cells = [title, name, figure('time', 'ms'), ratio, figure('cpu', 'ms'), figure('memory', 'MB')];
        console.log(`| ${[...cells, figure('pause', 'ms'), figure('size', 'MB', 1)].join(' | ')} |`);
      });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [first, ...rest] = process.argv.slice(2);
if (first === '--measure') measure(rest[0], rest[1], Number(rest[2]), rest[3]);
else if (first === '--prepare') prepare(rest[0]);
else main(first);
