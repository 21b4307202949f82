import { parseRows, SchemaError } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import { type Database, failureOf } from '../support/database';
import { Product } from '../support/shop';

const SILENT = {
  SQLite: (table) => [
    `CREATE TRIGGER drop_rivets BEFORE INSERT ON ${table} WHEN NEW.name = 'rivet' BEGIN SELECT RAISE(IGNORE); END`,
    'DROP TRIGGER drop_rivets',
  ],
  PostgreSQL: (table, space) => [
    `CREATE FUNCTION ${space}.ignore() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;
      CREATE TRIGGER drop_rivets BEFORE INSERT OR UPDATE ON ${table} FOR EACH ROW WHEN (NEW.name = 'rivet')
      EXECUTE FUNCTION ${space}.ignore()`,
    `DROP FUNCTION ${space}.ignore CASCADE`,
  ],
};

export function callbackCases(db: Database) {
  const rows = parseRows('SKU,Name\nA,nut\n\nB,pin\nC,cog');

  it('lets beforeBatch reject records, with their line and column', async () => {
    const lines: number[] = [];
    const summary = await importRows(db.of(Product), rows, {
      maxErrors: 1,
      beforeBatch(products, _, { reject, lineOf }) {
        lines.push(...products.map(lineOf));
        reject(products[1], 'is discontinued', 'sku');
        reject(products[1], 'needs a review');
      },
    });
    expect([lines, summary.skipped, await db.list(Product, 'sku')]).toEqual([[2, 4, 5], 0, ['A', 'C']]);
    expect(summary.errors[0].issues).toMatchObject([
      { code: 'validation', message: 'line 4, column "SKU" (Product.sku): is discontinued (got "B")' },
      { code: 'validation', message: 'line 4: needs a review' },
    ]);
  });

  it('refuses to reject a record of no batch', async () => {
    const beforeBatch = (_, __, { reject }) => reject({}, 'no');
    expect(await failureOf(importRows(db.of(Product), rows, { beforeBatch }))).toBeInstanceOf(SchemaError);
  });

  it("gives filter the import's own manager, which sees the batches before", async () => {
    const filter = async (_, manager) => (await manager.count(Product)) < 2;
    expect(await importRows(db.of(Product), rows, { filter, batchSize: 1 })).toMatchObject({
      written: 2,
      skipped: 1,
    });
  });

  it('rolls back when onChange fails', async () => {
    const onChange = ({ line }) => line > 2 && Promise.reject(new Error('the audit log is full'));
    await expect(importRows(db.of(Product), rows, { onChange, batchSize: 1 })).rejects.toThrow('audit log');
    expect(await db.of(Product).count()).toBe(0);
  });
}

/** MariaDB's triggers cannot drop a row. */
export function silentTriggerCases(db: Database, way: { save: boolean }) {
  it('counts a row that a trigger drops as skipped', async () => {
    const [create, drop] = SILENT[db.name](db.table(Product), db.space);
    await db.source.query(create);
    try {
      const lines: number[] = [];
      const onChange = ({ line }) => lines.push(line);
      const many = Array.from({ length: 120 }, (_, n) => [`P${n}`, n % 40 ? 'nut' : 'rivet']);
      const few = [
        ['A', 'nut'],
        ['B', 'rivet'],
        ['C', 'cog'],
      ];
      const headers = ['SKU', 'Name'];
      expect(await importRows(db.of(Product), many, { ...way, headers })).toMatchObject({
        inserted: 117,
        skipped: 3,
      });
      await importRows(db.of(Product), few, { ...way, headers, onChange });
      expect(lines).toEqual([1, 3]);
      if (db.name !== 'PostgreSQL') return;
      const summary = await importRows(
        db.of(Product),
        [
          ['A', 'rivet'],
          ['C', 'pin'],
        ],
        { ...way, headers, upsertBy: ['sku'] },
      );
      expect(summary).toMatchObject({ updated: 1, skipped: 1 });
    } finally {
      await db.source.query(drop);
    }
  });
}
