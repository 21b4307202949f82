import { importRows } from 'conformist-ts/typeorm';
import fc from 'fast-check';
import type { Database } from '../support/database';
import { Aisle, Product, Tag } from '../support/shop';

const OPTIONAL = ['Name', 'Price', 'Stock', 'Barcode', 'Aisle', 'Tags'];
const row = fc.record({
  SKU: fc.constantFrom('A', 'B', 'C', 'D', 'E'),
  Name: fc.constantFrom('nut', 'nut', 'nut', 'NUT', 'bolt', ''),
  Price: fc.constantFrom('9.5', '9.50', '10', ''),
  Stock: fc.constantFrom('7', '', '1', '7', '', 'many'),
  Barcode: fc.constantFrom('', '', 'x', 'y', 'z'),
  Aisle: fc.constantFrom('', 'north', 'north', 'south', 'north', 'nowhere'),
  Tags: fc.constantFrom('', 'red', 'red|blue', 'blue|red|red', 'green'),
});
const file = fc.record({
  headers: fc.subarray(OPTIONAL, { minLength: 1 }).map((headers) => ['SKU', ...headers]),
  rows: fc.array(row, { minLength: 3, maxLength: 14, size: 'max' }),
  isUpsert: fc.constantFrom(true, true, true, false),
  restore: fc.boolean(),
  onDuplicate: fc.constantFrom(undefined, 'skip' as const),
  isPreviewed: fc.boolean(),
  deletes: fc.constantFrom('A', 'Z'),
});
const first = file.map((each) => ({ ...each, headers: ['SKU', ...OPTIONAL] }));

const EMPTY = { name: null, price: null, stock: 7, barcode: null, aisle: null, tags: '', isDeleted: false };
const VALUES = {
  Name: (text) => ({ name: text || null }),
  Price: (text) => ({ price: text ? Number(text) : null }),
  Stock: (text) => ({ stock: Number(text || 7) }),
  Barcode: (text) => ({ barcode: text || null }),
  Aisle: (text) => ({ aisle: text || null }),
  Tags: (text) => ({ tags: [...new Set(text.split('|'))].sort().join('|') }),
};

/** Writes one row to a table in memory, and says what became of it. */
function writeOne(table: Map<string, typeof EMPTY & { version: number }>, cells, options) {
  const given = Object.assign({}, ...options.headers.map((header) => VALUES[header]?.(cells[header])));
  const stored = options.isUpsert ? table.get(cells.SKU) : undefined;
  const next = { ...EMPTY, version: 0, ...stored, ...given };
  if (options.isUpsert && options.restore) next.isDeleted = false;
  if (Number.isNaN(next.stock) || next.aisle === 'nowhere' || next.name === null) return 'rejected';
  const clashes = [...table].some(
    ([sku, other]) =>
      other !== stored && (sku === cells.SKU || (next.barcode && other.barcode === next.barcode)),
  );
  if (clashes) return options.onDuplicate ? 'skipped' : 'rejected';
  if (stored && JSON.stringify(next) === JSON.stringify(stored)) return 'unchanged';
  table.set(cells.SKU, { ...next, version: next.version + 1 });
  return stored ? 'updated' : 'inserted';
}

/** Random files against a model that writes one row after the other. */
export function modelCases(db: Database, way: { save: boolean }) {
  async function stored() {
    const products = await db.of(Product).find({
      withDeleted: true,
      relations: { aisle: true, tags: true },
      order: { id: 'ASC' },
    });
    return products.map(({ sku, name, price, stock, barcode, aisle, tags, deletedAt, version }) => [
      sku,
      {
        ...{ name, stock, barcode, version, isDeleted: deletedAt !== null },
        price: price === null ? null : Number(price),
        aisle: aisle?.name ?? null,
        ...VALUES.Tags(tags.map(({ label }) => label).join('|')),
      },
    ]);
  }

  it.each([1, 3, 1000])(
    'gives the table and the counts of the model, in batches of %d',
    async (batchSize) => {
      const property = fc.asyncProperty(fc.tuple(first, file, file), async (files) => {
        await db.empty();
        await db.of(Aisle).insert([{ name: 'north' }, { name: 'south' }]);
        const table = new Map();
        const labels = new Set<string>();
        for (const options of files) {
          const { headers, rows, isUpsert, restore, onDuplicate, isPreviewed, deletes } = options;
          const outcomes = rows.map((cells) => writeOne(table, cells, options));
          const linesOf = (...kinds) =>
            outcomes.flatMap((kind, index) => (kinds.includes(kind) ? [index + 2] : []));
          for (const line of headers.includes('Tags') ? linesOf('inserted', 'updated') : [])
            for (const label of rows[line - 2].Tags.split('|').filter(Boolean)) labels.add(label);
          const changed: number[] = [];

          const summary = await importRows(
            db.of(Product),
            [headers, ...rows.map((cells) => headers.map((header) => cells[header]))],
            {
              ...way,
              ...(isUpsert && { upsertBy: ['sku'], restore }),
              ...(isPreviewed && { onChange: ({ line }) => changed.push(line) }),
              lookup: { aisle: 'name', tags: { by: 'label', create: true } },
              onDuplicate,
              batchSize,
              allowMissing: true,
              maxErrors: Infinity,
              onWarning() {},
            },
          );

          expect(summary.errors.map(({ line }) => line)).toEqual(linesOf('rejected'));
          for (const kind of ['inserted', 'updated', 'unchanged', 'skipped'])
            expect([kind, summary[kind]]).toEqual([kind, linesOf(kind).length]);
          expect(changed).toEqual(isPreviewed ? linesOf('inserted', 'updated') : []);
          expect(await stored()).toEqual([...table]);
          expect((await db.list(Tag, 'label')).sort()).toEqual([...labels].sort());
          if (table.get(deletes)?.isDeleted !== false) continue;
          await db.of(Product).softDelete({ sku: deletes });
          Object.assign(table.get(deletes), { isDeleted: true, version: table.get(deletes).version + 1 });
        }
      });
      await fc.assert(property, {
        seed: 12 + batchSize,
        numRuns: 6,
        endOnFailure: true,
      });
    },
  );
}
