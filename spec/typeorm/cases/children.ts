import { parseRows, readRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import fc from 'fast-check';
import type { Database } from '../support/database';
import { useFolder } from '../support/folder';
import { Brand, Purchase, PurchaseLine } from '../support/tenants';
import { statementsOf } from '../support/ways';

const HEADER = 'Order,Customer,Item,Qty,Brand\n';
const OPTIONS = { lookup: { 'lines.brand': 'name' }, maxErrors: Infinity, onWarning() {} };

/** Records of several rows, which are stored whole or not at all. */
export function childCases(db: Database, way: { save: boolean }) {
  const file = useFolder();
  const load = (text: string, options = {}) =>
    importRows(db.of(Purchase), parseRows(HEADER + text), { ...way, ...OPTIONS, ...options });
  async function stored() {
    const purchases = await db.of(Purchase).find({ relations: { lines: true }, order: { number: 'ASC' } });
    expect(await db.of(PurchaseLine).count()).toBe(purchases.flatMap(({ lines }) => lines).length);
    return purchases.map(
      ({ number, customer, lines }) =>
        `${number} ${customer}: ${lines.map(({ item, quantity }) => item + quantity).sort()}`,
    );
  }
  const idsByItem = async () =>
    Object.fromEntries((await db.of(PurchaseLine).find()).map(({ item, id }) => [item, id]));

  it.each(['.csv', '.xlsx'])(
    'rejects a whole record at the line of its child, and imports it from %s',
    async (extension) => {
      const rejects = file(undefined, extension);
      const summary = await load('7,Acme,a,1,\n,,b,2,Zenith\n8,Bolt,c,3,\n9,Core,d,4,\n,,,5,', { rejects });
      expect(summary).toMatchObject({ read: 3, inserted: 1, rejected: 2 });
      expect(summary.errors).toMatchObject([
        {
          line: 2,
          rows: [{ line: 2 }, { line: 3 }],
          issues: [{ line: 3, property: 'lines.brand', kind: 'not-found' }],
        },
        { line: 5, issues: [{ line: 6 }] },
      ]);
      await db.of(Brand).insert({ name: 'Zenith' });
      await importRows(db.of(Purchase), readRows(rejects), { ...way, ...OPTIONS });
      expect(await stored()).toEqual(['7 Acme: a1,b2', '8 Bolt: c3']);
    },
  );

  it.each([
    [
      ['number', 'lines.item'],
      ['a', 'b'],
    ],
    [['number'], ['a']],
  ])('by %j keeps the ids of the children %j', async (upsertBy, kept) => {
    await load('7,Acme,a,1,\n,,b,2,\n,,c,3,\n8,Bolt,e,1,');
    const before = await idsByItem();
    expect(await load('7,Acme,b,9,\n,,a,1,\n,,d,4,\n8,Bolt,e,1,', { upsertBy })).toMatchObject({
      updated: 1,
      unchanged: 1,
    });
    const after = await idsByItem();
    expect(['a', 'b', 'c', 'd'].filter((item) => before[item] === after[item])).toEqual(kept);
    expect(await stored()).toEqual(['7 Acme: a1,b9,d4', '8 Bolt: e1']);
  });

  it('deletes a missing record with its children', async () => {
    await load('7,Acme,a,1,\n8,Bolt,b,1,\n9,Core,c,1,');
    expect(
      await load('7,Acme,a,1,\n9,Core,c,x,', { upsertBy: ['number'], onMissing: 'delete' }),
    ).toMatchObject({ missing: 1 });
    expect(await stored()).toEqual(['7 Acme: a1', '9 Core: c1']);
  });

  it('removes nothing where a record may have lost its key', async () => {
    await load('7,Acme,a,1,\n8,Bolt,b,1,');
    const summary = await load('7,Acme,a,1,\n,Bolt,b,1,', { upsertBy: ['number'], onMissing: 'delete' });
    expect(summary).toMatchObject({ missing: 0, warnings: [{ code: 'missing-kept' }] });
  });

  it('leaves the table that save leaves for the good records, at any batch size', async () => {
    // A blank item is refused by the table, and x when it is read.
    const line = fc.record({
      item: fc.constantFrom(...'abcabcabc', ''),
      quantity: fc.constantFrom(...'12121212x'),
    });
    const purchase = fc.record({
      number: fc.constantFrom(...'1234'),
      customer: fc.constantFrom('Acme', 'Bolt'),
      lines: fc.array(line, { maxLength: 3 }),
      repeats: fc.boolean(),
    });
    const files = fc.array(fc.uniqueArray(purchase, { selector: ({ number }) => number, minLength: 2 }), {
      minLength: 3,
      maxLength: 3,
    });
    const property = fc.asyncProperty(
      files,
      fc.constantFrom(1, 2, 1000),
      fc.boolean(),
      async (files, batchSize, isKeyed) => {
        const isGood = ({ lines }) =>
          lines.every(({ item, quantity }) => item && quantity !== 'x') &&
          (!isKeyed || new Set(lines.map(({ item }) => item)).size === lines.length);
        await db.empty();
        for (const { number, customer, lines } of files.flat().filter(isGood)) {
          const old = await db.of(Purchase).findOneBy({ number });
          await db.of(Purchase).save({
            ...old,
            number,
            customer,
            lines: lines.map(({ item, quantity }) => ({ item, quantity: Number(quantity) })),
          });
        }
        const expected = await stored();

        await db.empty();
        for (const purchases of files) {
          const rows = purchases.flatMap(({ number, customer, lines, repeats }) =>
            (lines.length > 0 ? lines : [{ item: '', quantity: '' }]).map(
              ({ item, quantity }, at) =>
                `${at === 0 || repeats ? `${number},${customer}` : ','},${item},${quantity},`,
            ),
          );
          const summary = await load(rows.join('\n'), {
            batchSize,
            upsertBy: isKeyed ? ['number', 'lines.item'] : ['number'],
          });
          expect([summary.read, summary.written]).toEqual([
            purchases.length,
            purchases.filter(isGood).length,
          ]);
        }
        expect(await stored()).toEqual(expected);
      },
    );
    await fc.assert(property, { seed: 26, numRuns: 8, endOnFailure: true });
  });
}

export function childCostCases(db: Database) {
  it('writes a batch of records in a few statements', async () => {
    const text = (quantity: number) =>
      HEADER +
      Array.from({ length: 100 }, (_, n) => `${n},Acme,a,${quantity},\n,,b${quantity},1,\n`).join('');
    for (const quantity of [1, 2]) {
      const statements = await statementsOf(db, () =>
        importRows(db.of(Purchase), parseRows(text(quantity)), {
          ...OPTIONS,
          upsertBy: ['number', 'lines.item'],
        }),
      );
      expect(statements.length).toBeLessThan(30);
    }
    expect(await db.of(PurchaseLine).countBy({ quantity: 2 })).toBe(100);
  });
}
