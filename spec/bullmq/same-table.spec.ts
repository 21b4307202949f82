import { column, defineSchema, readRows } from 'conformist-ts';
import { ImportPart, importProcessor } from 'conformist-ts/bullmq';
import { importRows } from 'conformist-ts/typeorm';
import * as fc from 'fast-check';
import { encode } from 'iconv-lite';
import { EntitySchema } from 'typeorm';
import { failureOf, useDatabase } from '../typeorm/support/database';
import { useFolder } from '../typeorm/support/folder';
import { cutIntoJobs, ledgerStatus, storageOf } from './support';

const Sale = new EntitySchema<Record<string, unknown>>({
  name: 'sale',
  columns: {
    id: { type: 'int', primary: true, generated: true },
    shop: { type: 'text', nullable: true },
    price: { type: 'real', nullable: true },
    note: { type: 'text', nullable: true },
  },
});
const db = useDatabase('SQLite', [Sale, ImportPart]);
const repository = db.source.getRepository(Sale);
const file = useFolder();
const sales = defineSchema({
  shop: column('Shop'),
  price: column('Price', { type: 'number' }),
  note: column('Note', { allowMissing: true }),
});
const SHOP_PRICE_NOTE = 'Shop;Price;Note\n';

async function outcomeOf(run) {
  await repository.clear();
  const { read, written, skipped, rejected, errors, warnings } = await run();
  return {
    table: (await repository.find({ order: { id: 'ASC' } })).map(({ shop, price, note }) => [
      shop,
      price,
      note,
    ]),
    counts: { read, written, skipped, rejected },
    errors: errors.flatMap(({ issues }) => issues.map(({ message }) => message)),
    warnings: warnings.map(({ message }) => message).sort(),
  };
}

/** Options that are data go in the jobs or to the worker, and the file is on disk or in a storage. */
async function inParts(content, { schema = sales, skipIf = undefined, read = {}, ...data }, way) {
  const { partSize = 1, travels = false, withSchema = false, inStorage = false } = way;
  const storage = inStorage ? storageOf(content) : undefined;
  const jobs = await cutIntoJobs(inStorage ? 'sales.csv' : file(content), {
    ...{ import: 'sales', partSize, storage, ...read },
    ...(travels && { ...data, schema: withSchema ? schema : undefined }),
  });
  const own = { repository, schema, storage, skipIf, maxErrors: Infinity, onWarning() {} };
  const process = importProcessor({ sales: { ...own, ...(!travels && data) } });
  for (const job of jobs) await process(job);
  return ledgerStatus(db.source, jobs[0].data.importId);
}

async function expectSame(content, options, way) {
  const { read, ...rest } = options;
  const all = { schema: sales, maxErrors: Infinity, onWarning() {}, ...rest };
  const whole = await outcomeOf(() => importRows(repository, readRows(file(content), read), all));
  expect(await outcomeOf(() => inParts(content, options, way))).toEqual(whole);
  return whole;
}

const WAYS = [{}, { travels: true, inStorage: true }, { travels: true, withSchema: true }];

describe('a queued import gives the table, the errors and the warnings of one process', () => {
  it('for any file, options and part size', async () => {
    const price = fc.constantFrom('1', '2,50', '1.000', '3 €', '4 $', '5 EUR', 'x €', '', 'n/a');
    const sale = fc
      .tuple(
        fc.constantFrom('a', 'b', '"c\nd"', 'skip', 'Total Fitness'),
        price,
        fc.constantFrom(';n', ';n', ';n;', ';n;;', ';n;x', ''),
      )
      .map(([shop, amount, rest]) => `${shop};${amount}${rest}`);
    const odd = fc.constantFrom('', ';;', 'n/a', 'Total;9;', 'Printed today', 'Shop;Price;Note');
    const maybe = <Value>(...values: Value[]) => fc.constantFrom(undefined, ...values);
    const options = fc.record({
      strict: maybe(true),
      skipLast: maybe(0, 1, 3),
      skipBlanks: maybe(undefined, false),
      locale: maybe('de-DE', 'auto'),
      nullValues: maybe(['n/a']),
      allowExtraCells: maybe(undefined, true),
      skipIf: maybe(([shop]) => shop === 'skip'),
    });
    const way = fc.record({
      partSize: fc.integer({ min: 1, max: 50 }),
      travels: fc.boolean(),
      withSchema: fc.boolean(),
      inStorage: fc.boolean(),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom('', 'Sales\n\n', 'sep=;\n'),
        fc.array(fc.oneof(sale, sale, odd), { maxLength: 12, size: 'max' }),
        options,
        way,
        async (titles, rows, given, how) => {
          // So few rows may not show their separator to a cut without the schema.
          const read = how.travels && how.withSchema ? {} : { colSep: ';' };
          await expectSame(titles + SHOP_PRICE_NOTE + rows.join('\n'), { ...given, read }, how);
        },
      ),
      { seed: 16, numRuns: 150 },
    );
  }, 180_000);

  const strict = true;
  const footer = (count) => `${SHOP_PRICE_NOTE}a;1;n\nTotal;1;\n${'page;;\n'.repeat(count)}`;
  const byPosition = defineSchema({ shop: column(0), price: column(1, { type: 'number' }) });
  const sized = defineSchema({ shop: column('Shop'), price: column('Größe', { type: 'number' }) });
  it.each<[string, string | Buffer, object, number, RegExp?]>([
    [
      'skipLast',
      `${SHOP_PRICE_NOTE}a;1;n\nb;2;n\n\nc;3;n\nend\n\n`,
      { skipLast: 2 },
      2,
      /^line 5: .*looks like data/,
    ],
    ['a longer label that repeats', `${SHOP_PRICE_NOTE}Total work;1;n\nb;2;n\nTotal work;3;n`, { strict }, 3],
    ['a subtotal', `${SHOP_PRICE_NOTE}a;1;n\nFruit Total;1;n\nb;3;n`, { strict }, 3, /line 3.*a subtotal/],
    ['a shop called Total', `${SHOP_PRICE_NOTE}a;1;n\nTotal;2;n\nb;3;n`, { strict }, 3],
    ['a total above its footer', footer(20), {}, 22, /line 3.*looks like a total/],
    ['a total above too long a footer', footer(21), { strict }, 23],
    ['a row wider than the first', `${SHOP_PRICE_NOTE}a;1;n\nb;2;n;`, { strict }, 1, /4 cells and not 3/],
    ['rows as wide as the first', `${SHOP_PRICE_NOTE}a;1;n;\nb;2;n\nc;3;n;`, { strict }, 3],
    [
      'a second currency',
      `${SHOP_PRICE_NOTE}a;1;n\nb;2 €;n\nc;3 $;n`,
      { strict, locale: 'de' },
      2,
      /began in "€"/,
    ],
    [
      '1.000 between semicolons',
      `${SHOP_PRICE_NOTE}a;1;n\nb;1.000;n`,
      { strict },
      1,
      /decimals or thousands/,
    ],
    [
      'a notation that only the last row proves',
      `${SHOP_PRICE_NOTE}a;1.000;n\nb;2,5;n`,
      { strict, locale: 'auto' },
      2,
    ],
    ['mapping', 'List\nLaden;Preis\na;1\nb;2', { mapping: { shop: 'Laden', price: 'Preis' } }, 2],
    ['a mapping of positions', 'List\n\nLaden;Preis\na;1\nb;2\nc;3', { mapping: { shop: 0, price: 1 } }, 3],
    [
      'headerRows, and both rows again',
      'Our;Net\nShop;Price\na;1\nOur;Net\nShop;Price\nb;2',
      { headerRows: 2, mapping: { shop: 'Our Shop', price: 'Net Price' } },
      2,
    ],
    ['widths', 'Shop Price\na b      1\nc        2\n', { read: { widths: [5, 5] }, strict }, 2],
    [
      'widths that end early',
      'a    1\nb    2 x\n',
      { read: { widths: [5, 1] }, schema: byPosition },
      2,
      /goes on with/,
    ],
    [
      'a guessed encoding',
      encode('Shop;Größe\na;1\nBäckerei Müller;2\nGemüse Köhler;3', 'cp1252'),
      { read: { encoding: 'auto' }, mapping: { price: 1 }, schema: sized, strict },
      3,
      /which is a guess/,
    ],
    ['Ctrl-Z at its end', `${SHOP_PRICE_NOTE}a;1;n\nb;2;n\n\x1a`, { strict }, 2],
    [
      'data above the header',
      `a;1;n\nb;2;n\n${SHOP_PRICE_NOTE}c;3;n\nd;4;n`,
      {},
      2,
      /line 1: this row looks like data/,
    ],
    ['a near header', 'Shop;Price;Notes\na;1;n\nb;2;n', {}, 2, /"Notes", which is not read/],
    ['a backslash far down', `${SHOP_PRICE_NOTE}${'a;1;n\n'.repeat(3)}b\\"c;2;n`, {}, 4, /backslash/],
  ])('with %s', async (_, content, options, written, told = /^$/) => {
    for (const way of WAYS) {
      const { counts, errors, warnings } = await expectSame(content, options, way);
      expect([counts.written, [...errors, ...warnings].join('\n')]).toEqual([
        written,
        expect.stringMatching(told),
      ]);
    }
  });
});

describe('a doubt about the whole file', () => {
  const doubted = [
    ['skipped-rows', `a;1;n\nb;2;n\n${SHOP_PRICE_NOTE}c;3;n\nd;4;n`],
    ['near-header', 'Shop;Price;Notes\na;1;n\nb;2;n'],
    ['dialect', `${SHOP_PRICE_NOTE}a;1;n\nb\\"c;2;n`],
  ];

  it.each(doubted)('reaches onWarning once: %s', async (code, content) => {
    const onWarning = jest.fn();
    const process = importProcessor({ sales: { repository, schema: sales, onWarning } });
    for (const job of await cutIntoJobs(file(content), { import: 'sales', partSize: 1 })) await process(job);
    expect(onWarning.mock.calls.map(([warning]) => warning.code)).toEqual([code]);
  });

  it.each(doubted)('adds no job under strict: %s', (code, content) =>
    expect(
      cutIntoJobs(file(content), { import: 'sales', schema: sales, strict: true }),
    ).rejects.toMatchObject({ code }),
  );

  it.each(doubted)('fails every part under the strict of a worker: %s', async (code, content) => {
    const process = importProcessor({ sales: { repository, schema: sales, strict: true } });
    for (const job of await cutIntoJobs(file(content), { import: 'sales', partSize: 1 }))
      expect((await failureOf(process(job))).cause.code).toBe(code);
  });

  it('is none if the header, which enqueueImport cannot know, settles the separator', async () => {
    const { counts } = await expectSame('Shop,Price,x;y;z\na,1,x;y;z', { strict: true }, { travels: true });
    expect(counts.written).toBe(1);
  });
});

it.each([
  ['in another order', 'Note;Price;Shop'],
  ['with another column', 'Shop;Till;Price;Note'],
])('no part is written below a header %s', async (_, header) => {
  const content = `Sales;2024\n\n${SHOP_PRICE_NOTE}${'a;1;n\n'.repeat(60)}${header}\n${'n;2;b\n'.repeat(60)}`;
  const process = importProcessor({ sales: { repository, schema: sales } });
  const codes: string[] = [];
  for (const job of await cutIntoJobs(file(content), { import: 'sales', partSize: 200 }))
    codes.push(
      await process(job).then(
        () => 'written',
        ({ cause }) => cause.code,
      ),
    );
  expect(codes).toEqual(['written', ...Array(3).fill('repeated-header')]);
});

it('a file that was cut under another separator than its schema settles is refused', async () => {
  const content = `${'a,b\n'.repeat(5)}${SHOP_PRICE_NOTE}a;1;n`;
  await expect(inParts(content, {}, {})).rejects.toThrow('give enqueueImport the schema, or colSep');
});

it("runs the schema's own code once for each row", async () => {
  const [seen, validate] = [[] as unknown[], jest.fn(() => true)];
  const schema = defineSchema({
    shop: column('Shop', { preprocess: (shop) => (seen.push(shop), shop) }),
    price: column('Price', { type: 'number', locale: 'de', validate }),
  });
  await inParts(`${SHOP_PRICE_NOTE}a;1 €;n;\nTotal;2 €;n;\nb;3 €;n;`, { schema: schema as never }, {});
  expect([seen, validate.mock.calls.length]).toEqual([['a', 'Total', 'b'], 3]);
});
