import { column, conform, ConformistError, defineSchema, parseRows, readRows } from 'conformist-ts';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { gzipSync } from 'node:zlib';
import { inChunks } from '../support/rows';

const seeded = { seed: 20_240_315, numRuns: 600 };
const textOf = (...units: string[]) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength: 60, size: 'max' });
const messy = textOf(
  'a',
  'b',
  '1',
  ',',
  ',',
  ';',
  '\t',
  '"',
  '\n',
  '\n',
  '\r',
  ' ',
  '\\',
  '#',
  "'",
  '=',
  '="',
  'é',
  '😀',
  'sep=',
  '::',
);
const delimited = fc.record(
  {
    colSep: fc.constantFrom(',', '::', '\t'),
    escapeChar: fc.constant('\\'),
    skipLines: fc.constantFrom('#', /b$/),
    fallbackEncoding: fc.constant('cp1252'),
    encoding: fc.constant('auto'),
    maxRecordSize: fc.integer({ min: 5, max: 40 }),
    maxColumns: fc.integer({ min: 1, max: 9 }),
  },
  { requiredKeys: [] },
);
const fixedWidth = fc.record(
  {
    widths: fc.array(fc.integer({ min: 1, max: 2 }), { minLength: 1, maxLength: 2 }),
    encoding: fc.constant('auto'),
    skipLines: fc.constant('#'),
    maxRecordSize: fc.integer({ min: 5, max: 40 }),
    maxColumns: fc.integer({ min: 2, max: 9 }),
  },
  { requiredKeys: ['widths'] },
);
const options = fc.oneof(delimited, delimited, fixedWidth);
const anyBytes = fc.oneof(
  fc
    .tuple(messy, fc.constantFrom('utf-8', 'utf-8', 'cp1252', 'utf-16', 'utf-16be', 'utf-32'))
    .map(([text, name]) => encode(text, name)),
  messy.map((text) => gzipSync(text)),
  fc.uint8Array({ maxLength: 80 }).map((bytes) => Buffer.from(bytes)),
);
const schemas = fc.constantFrom(
  defineSchema({ all: column(0, 1, 2, -1, { array: true, trim: false }), first: column(0) }),
  defineSchema({ a: column('a'), b: column('b', { type: 'integer', allowMissing: true }) }),
  defineSchema({ a: column('é') }),
);

/** Everything that a run gives, up to the error that ends it. */
async function outcome(schema, rows) {
  const events: unknown[] = [];
  try {
    const sequence = conform(schema, rows, {
      skipBlanks: false,
      onError: (error) => events.push(error.message),
      onWarning: (warning) => events.push(warning.message),
    });
    await sequence.withLines().forEach((lined) => events.push(lined));
  } catch (error) {
    if (!(error instanceof ConformistError)) throw error;
    events.push(error.message);
  }
  return events;
}

it('any split into chunks gives the same rows, lines, warnings and errors', async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  const property = fc.asyncProperty(schemas, anyBytes, options, sizes, async (schema, bytes, read, split) => {
    expect(await outcome(schema, readRows(inChunks(bytes, split), read))).toEqual(
      await outcome(schema, parseRows(bytes, read)),
    );
  });
  await fc.assert(property, { ...seeded, numRuns: 1500 });
});

it('any bytes at all end in rows or a ConformistError', async () => {
  const starts = fc.constantFrom(
    '',
    '1f8b08',
    'fffe',
    'feff',
    'fffe0000',
    'efbbbf',
    '504b0304',
    'd0cf11e0a1b11ae1',
  );
  const property = fc.asyncProperty(
    schemas,
    starts,
    fc.uint8Array({ maxLength: 2000, size: 'max' }),
    async (schema, start, rest) => {
      const bytes = Buffer.concat([Buffer.from(start, 'hex'), rest]);
      await expect(
        Promise.all([outcome(schema, readRows(bytes)), outcome(schema, parseRows(bytes))]),
      ).resolves.toHaveLength(2);
    },
  );
  await fc.assert(property, seeded);
});

it('well-formed text gives the rows of csv-parse', () => {
  const field = fc.oneof(
    textOf('a', '1', ' ', ';', 'é', '😀'),
    textOf('a', ',', '"', '\n', '\r', ' ').map((text) => `"${text.replaceAll('"', '""')}"`),
  );
  const line = fc.tuple(fc.array(field, { minLength: 2, maxLength: 7 }), fc.constantFrom('\n', '\r\n', '\r'));
  const property = fc.property(fc.array(line), (lines) => {
    const text = lines.map(([fields, end]) => fields.join(',') + end).join('');
    const expected = parse(text, { relax_column_count: true, record_delimiter: ['\r\n', '\n', '\r'] });
    expect([...parseRows(text, { colSep: ',' })]).toEqual(expected);
  });
  fc.assert(property, seeded);
});

it('records + errors + skips = rows, each on its own line', () => {
  const schema = defineSchema({
    n: column('n', { type: 'integer', required: true }),
    day: column('day', { type: 'isoDate' }),
  });
  const cell = fc.constantFrom('', ' ', '1', '-2', 'x', '1,5', '2024-02-29', '2023-02-29', 'skip');
  const property = fc.property(
    fc.array(fc.array(cell, { maxLength: 3 }), { maxLength: 80, size: 'max' }),
    (rows) => {
      const text = [['n', 'day'], ...rows].map((cells) => `${cells.join(';')}\n`).join('');
      const { records, errors } = conform(schema, parseRows(text), {
        skipIf: ([first]) => first === 'skip',
        onWarning() {},
      })
        .withLines()
        .collect();
      const skipped = rows.flatMap((cells, at) =>
        cells[0] === 'skip' || cells.join('').trim() === '' ? [at + 2] : [],
      );
      const lines = [...skipped, ...[...records, ...errors].map(({ line }) => line)];
      expect(lines.sort((a, b) => a - b)).toEqual(rows.map((_, at) => at + 2));
    },
  );
  fc.assert(property, seeded);
});
