import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { column, conform, defineSchema, readRows, toRows, writeRows, type WriteOptions } from 'conformist-ts';
import fc from 'fast-check';

const AWKWARD = [...',;\t|"\'\r\n =+-@<&_0\0\x01\ufeff', '_x000D_', 'sep=', '```', '<html>', 'é', '😀'];
const anyText = fc.oneof(fc.string({ unit: fc.constantFrom(...AWKWARD) }), fc.string({ unit: 'binary' }));
const text = anyText.filter((value) => value.trim() !== '');
const trimmed = text.map((value) => value.trim());
// A file has no way to tell the two zeros apart.
const double = fc
  .oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.maxSafeInteger(),
    fc.tuple(fc.integer(), fc.nat(6)).map(([digits, places]) => digits / 10 ** places),
  )
  .map((value) => value + 0);
const decimal = fc.oneof(
  fc.stringMatching(/^-?[1-9]\d{0,24}(\.\d{1,20})?$/),
  fc.stringMatching(/^-?[1-9]\d{0,14}(\.\d{1,4}0{0,28})?$/),
  fc.stringMatching(/^(0(\.0{1,9})?|-?0\.0{0,20}[1-9]\d{0,15})$/),
);
const date = (min: string, max: string) =>
  fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true });
const anyDate = date('0001-01-01T00:00Z', '9999-12-31T00:00Z');
const day = anyDate.map((value) => value.toISOString().slice(0, 10));

const time = fc.oneof(
  anyDate.map((value) => value.toISOString().slice(11, 23).replace('.000', '')),
  fc.constantFrom('00:00:00', '08:30:00', '24:00:00'),
);
// The night on which the clocks of Europe go back.
const modernDate = fc.oneof(
  date('1899-01-01T00:00Z', '2050-01-01T00:00Z'),
  date('2024-10-26T23:00Z', '2024-10-27T03:00Z'),
);
const summerMinute = date('2024-05-01T00:00Z', '2024-08-01T00:00Z').map(
  (value) => new Date(value.setUTCSeconds(0, 0)),
);
const defaults = fc.record({
  locale: fc.constantFrom(undefined, 'en-US', 'de-DE', 'fr-CH', 'ar-EG', 'hi-IN', 'ja-JP'),
  timeZone: fc.constantFrom(undefined, 'Europe/Berlin', 'Australia/Lord_Howe', 'America/Sao_Paulo', '-09:30'),
});

const COLUMNS: Record<string, [options: object, values: fc.Arbitrary<unknown>]> = {
  string: [{ type: 'string' }, trimmed],
  untrimmed: [{ type: 'string', trim: false }, text],
  raw: [{ type: 'raw' }, trimmed],
  number: [{ type: 'number' }, double],
  germanNumber: [{ type: 'number', locale: 'de' }, double],
  integer: [{ type: 'integer' }, fc.maxSafeInteger()],
  decimal: [{ type: 'decimal' }, decimal],
  frenchDecimal: [{ type: 'decimal', locale: 'fr' }, decimal],
  bigint: [
    { type: 'bigint' },
    fc.oneof(fc.bigInt(), fc.maxSafeInteger().map(BigInt), fc.integer().map(BigInt)),
  ],
  boolean: [{ type: 'boolean' }, fc.boolean()],
  date: [{ type: 'date' }, anyDate],
  zonedDate: [{ type: 'date', timeZone: 'America/New_York' }, date('1950-01-01T00:00Z', '2050-01-01T00:00Z')],
  modernDate: [{ type: 'date' }, modernDate],
  formattedDate: [{ type: 'date', format: 'd MMM yyyy h:mm a' }, summerMinute],
  offsetDate: [{ type: 'date', format: "yyyy-MM-dd'T'HH:mm:ss.SSSZZ" }, modernDate],
  serialDate: [{ type: 'date', format: 'excel' }, summerMinute],
  isoDate: [{ type: 'isoDate' }, day],
  formattedDay: [{ type: 'isoDate', format: 'dd/MM/yyyy' }, day],
  compactDay: [{ type: 'isoDate', format: 'yyyyMMdd' }, day],
  unix: [{ type: 'date', format: 'unix' }, summerMinute],
  unixMillis: [{ type: 'date', format: 'unixMillis' }, date('2001-01-01T00:00Z', '2050-01-01T00:00Z')],
  time: [{ type: 'time' }, time],
  serialTime: [{ type: 'time', format: 'excel' }, time],
  percent: [{ type: 'number', format: 'percent' }, double],
  decimalPercent: [{ type: 'decimal', format: 'percent' }, fc.stringMatching(/^-?[1-9]\.\d{2,17}$/)],
  json: [{ type: 'json' }, fc.json({ maxDepth: 2 }).map((json) => JSON.parse(json))],
  enum: [{ enum: ['=on', 'off'] }, fc.constantFrom('=on', 'off')],
  numberEnum: [{ type: 'number', enum: [1.5, 1000] }, fc.constantFrom(1.5, 1000)],
  mixedEnum: [{ enum: [7, '007', true] }, fc.constantFrom(7, '007', true)],
  preprocessed: [{ type: 'number', locale: 'de', preprocess: (cell) => cell.replaceAll('.', '') }, double],
  split: [{ type: 'integer', split: '|' }, fc.array(fc.integer(), { minLength: 1 })],
};
const NAMES = Object.keys(COLUMNS);

async function bytesOf(rows, options: WriteOptions) {
  const stream = new PassThrough();
  return (await Promise.all([buffer(stream), writeRows(stream, rows, options)]))[0];
}

describe.each<WriteOptions>([
  {},
  { colSep: ';', rowSep: '\r\n', bom: true },
  { colSep: '\t' },
  { format: 'xlsx' },
])('written with %j and read again', (options) => {
  const settings = { seed: 4180, numRuns: options.format ? 30 : 60 };

  it.each<[string, (name: string, at: number) => string | number]>([
    ['name', (name) => name],
    ['position', (_, at) => at],
    ['position from the end', (_, at) => at - NAMES.length],
  ])('records of every column type are equal, by %s', async (_, source) => {
    const schema = defineSchema(
      Object.fromEntries(NAMES.map((name, at) => [name, column(source(name, at), COLUMNS[name][0])])),
    );
    const record = fc.record(Object.fromEntries(NAMES.map((name) => [name, fc.option(COLUMNS[name][1])])));
    const property = fc.asyncProperty(
      fc.array(record, { maxLength: 5 }),
      defaults,
      async (records, notation) => {
        const bytes = await bytesOf(toRows(schema, records as never[], notation), options);
        expect(await conform(schema, readRows(bytes), notation).toArray()).toEqual(records);
      },
    );
    await fc.assert(property, settings);
  });

  it('rows of any text are equal', async () => {
    const table = fc
      .integer({ min: 1, max: 3 })
      .chain((width) =>
        fc.array(fc.array(anyText, { minLength: width, maxLength: width }), { maxLength: 4 }),
      );
    const property = fc.asyncProperty(table, async (rows) => {
      // A sheet ends at its last value.
      fc.pre(!options.format || rows.at(-1)?.some(Boolean) !== false);
      const read: string[][] = [];
      for await (const row of readRows(await bytesOf(rows, options))) read.push(row);
      expect(read).toEqual(rows);
    });
    await fc.assert(property, { ...settings, numRuns: settings.numRuns * 3 });
  });
});
