import { importRows } from 'conformist-ts/typeorm';
import type { Database } from '../support/database';
import { Aisle, Product } from '../support/shop';
import { statementsOf } from '../support/ways';

const COUNT = 100;
const HEADERS = ['SKU', 'Name', 'Barcode', 'Aisle'];
const rowsOf = (cells: (n: number) => string[]) => Array.from({ length: COUNT }, (_, n) => cells(n));

/** How `onDuplicate` skips many rows at once on the fast path. */
export function duplicateCases(db: Database) {
  const creating = { lookup: { aisle: { by: 'name', create: true } } };
  const upserting = { ...creating, upsertBy: ['sku'] };
  const run = (rows, options = {}) =>
    importRows(db.of(Product), rows, {
      headers: HEADERS,
      lookup: { aisle: 'name' },
      onDuplicate: 'skip',
      maxErrors: 9,
      ...options,
    });
  beforeEach(() =>
    run(
      rowsOf((n) => [`P${n}`, 'old', `B${n}`, 'Kept']),
      creating,
    ),
  );

  it.each([
    ['the whole file again', {}, (n) => [`P${n}`, 'new', `B${n}`, 'Kept'], 0, 0],
    ['every other row', { onChange() {} }, (n) => [`P${n}${n % 2 ? '' : 'x'}`, 'new', '', 'Kept'], 50, 0],
    ['rows that repeat earlier ones', {}, (n) => [`N${n >> 1}`, n % 2 ? 'late' : 'new', '', 'Kept'], 50, 0],
    ['rows that would create related ones', creating, (n) => [`P${n}`, 'new', '', `Lost${n % 2}`], 0, 0],
    ['new keys of an upsert', upserting, (n) => [`N${n}`, 'new', n % 2 ? `B${n}` : `C${n}`, 'Kept'], 50, 0],
    [
      'repeats in an upsert',
      upserting,
      (n) => [`N${n}`, n % 2 ? 'late' : 'new', `C${n >> 1}`, 'Kept'],
      50,
      0,
    ],
    ['updates', upserting, (n) => [`P${n}`, 'new', `B${n - (n % 2)}`, 'Kept'], 0, 50],
  ])('takes a few statements to skip %s', async (_, options, cells, inserted, updated) => {
    let summary;
    const statements = await statementsOf(db, async () => (summary = await run(rowsOf(cells), options)));
    expect(summary).toMatchObject({ inserted, updated, skipped: COUNT - inserted - updated, rejected: 0 });
    expect(await db.of(Product).countBy({ name: 'new' })).toBe(inserted + updated);
    expect([await db.of(Product).count(), await db.list(Aisle, 'name')]).toEqual([
      COUNT + inserted,
      ['Kept'],
    ]);
    expect(statements.length).toBeLessThan(40);
  });

  it.each([
    ['an insert', creating, (n) => [`P${n}`, '']],
    ['a new key', upserting, (n) => [`N${n}`, `B${n}`]],
    ['an update', upserting, (n) => [`P${n}`, 'B0']],
  ])('finds another fault in %s among many duplicates', async (_, options, keys) => {
    const rows = rowsOf((n) => [keys(n)[0], n === 80 ? '' : 'old', keys(n)[1], 'Kept']);
    const { errors, skipped } = await run(rows.slice(1), { ...options, onWarning() {} });
    expect([errors.map(({ line }) => line), skipped]).toEqual([[80], COUNT - 2]);
  });

  it('gives a value to the row after the one that frees it, and not to the one before', async () => {
    const rows = [
      ['N1', 'B1'],
      ['P1', 'C1'],
      ['P2', 'C2'],
      ['N2', 'B2'],
      ['P3', 'B1'],
      ['N3', 'B9'],
    ];
    const summary = await run(
      rows.map(([sku, barcode]) => [sku, 'new', barcode, 'Kept']),
      upserting,
    );
    const changed = await db.of(Product).find({ where: { name: 'new' }, order: { sku: 'ASC' } });
    expect([changed.map(({ sku, barcode }) => `${sku} ${barcode}`), summary.skipped]).toEqual([
      ['N2 B2', 'P1 C1', 'P2 C2', 'P3 B1'],
      2,
    ]);
  });

  it.each([
    ['inserts', creating, 'N', 'inserted'],
    ['updates', upserting, 'P', 'updated'],
  ])('skips no %s for a key that only the entity declares', async (_, options, prefix, outcome) => {
    await run([['Z', 'taken', '', 'Kept']]);
    const metadata = db.source.getMetadata(Product);
    metadata.uniques.push({ columns: [metadata.findColumnWithPropertyName('name')] } as never);
    try {
      const rows = [['N0', 'x', 'B0', 'Kept'], ...[1, 2, 3].map((n) => [prefix + n, 'taken', '', 'Kept'])];
      expect(await run(rows, options)).toMatchObject({ [outcome]: 3, skipped: 1 });
    } finally {
      metadata.uniques.pop();
    }
  });
}
