const { closeSync, openSync, writeSync } = require('node:fs');
const { EntitySchema } = require('typeorm');
const { children, column, defineSchema } = require('../../dist');

const siteName = (n) => `Pumping station ${n}`;

const COLUMNS = {
  serial: ['varchar', 'string', (n) => `M-${n}`],
  site: ['varchar', 'string', (n) => siteName(n % 1000)],
  region: ['varchar', 'string', (n) => ['north', 'south', 'east', 'west'][n % 4]],
  remark: ['text', 'string', (n) => (n % 5 === 0 ? '"checked, then\nreset"' : 'within limits')],
  latitude: ['double precision', 'number', (n) => (47 + (n % 9973) / 10_000).toFixed(4)],
  longitude: ['double precision', 'number', (n) => (8 + (n % 7919) / 10_000).toFixed(4)],
  litres: ['int', 'integer', (n) => (n * 37) % 100_000],
  pressure: ['int', 'integer', (n) => n % 400],
  active: [Boolean, 'boolean', (n) => n % 3 > 0],
  day: ['date', 'isoDate', (n) => `2024-0${1 + (n % 9)}-1${n % 10}`],
};
const mapColumns = (make) =>
  Object.fromEntries(Object.entries(COLUMNS).map(([name, parts]) => [name, make(name, ...parts)]));

const id = { type: Number, primary: true, generated: true };
const columns = { id, ...mapColumns((_, type) => ({ type })) };

/** Ten columns and a generated id. */
const Reading = new EntitySchema({ name: 'reading', columns });
/** The same, for upserts. */
const KeyedReading = new EntitySchema({ name: 'keyed_reading', columns, uniques: [{ columns: ['serial'] }] });
/** The same, with a key and a check that rows can break. */
const CheckedReading = new EntitySchema({
  name: 'checked_reading',
  columns,
  uniques: [{ columns: ['serial'] }],
  checks: [{ expression: 'pressure >= 0' }],
});
const Site = new EntitySchema({ name: 'site', columns: { id, name: { type: 'varchar', unique: true } } });
/** The same, with the site as a relation. A file gives either its name, for a lookup, or its id. */
const SitedReading = new EntitySchema({
  name: 'sited_reading',
  columns: Object.fromEntries(Object.entries(columns).filter(([name]) => name !== 'site')),
  relations: { site: { type: 'many-to-one', target: 'site' } },
});

const Order = new EntitySchema({
  name: 'purchase',
  columns: { id, number: { type: 'varchar', unique: true }, customer: { type: 'varchar' } },
  relations: { lines: { type: 'one-to-many', target: 'line', inverseSide: 'order', cascade: true } },
});
const Line = new EntitySchema({
  name: 'line',
  columns: { id, sku: { type: 'varchar' }, quantity: { type: 'int' } },
  relations: { order: { type: 'many-to-one', target: 'purchase' } },
});
const line = defineSchema({ sku: column('sku'), quantity: column('quantity', { type: 'integer' }) });
const orderSchema = defineSchema({
  number: column('number'),
  customer: column('customer'),
  lines: children(line, { by: 'number' }),
});

const schema = defineSchema(mapColumns((name, _, type) => column(name, { type })));

/** Writes a file of `count` readings. One in five has a quoted line break. `changes` replaces the makers of some cells. */
function writeReadings(path, count, changes = {}) {
  const file = openSync(path, 'w');
  const makers = Object.entries(COLUMNS).map(([name, [, , make]]) => changes[name] ?? make);
  let text = `${Object.keys(COLUMNS)}\n`;
  for (let n = 0; n < count; n++) {
    text += `${makers.map((make) => make(n))}\n`;
    if (text.length < 1 << 16 && n < count - 1) continue;
    writeSync(file, text);
    text = '';
  }
  closeSync(file);
}

/** The options of a data source whose tables are in a PostgreSQL schema of their own. */
function postgres(space) {
  const { DATABASE_URL = 'postgres://postgres@127.0.0.1:5432/test' } = process.env;
  return { type: 'postgres', url: DATABASE_URL, schema: space };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

module.exports = {
  CheckedReading,
  COLUMNS,
  KeyedReading,
  Line,
  median,
  Order,
  orderSchema,
  postgres,
  Reading,
  schema,
  Site,
  SitedReading,
  siteName,
  writeReadings,
};
