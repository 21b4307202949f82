import { Column, parseRows, readRows, writeRows } from 'conformist-ts';
import { exportRows, importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { type DatabaseName, useDatabase } from '../support/database';
import { useFolder } from '../support/folder';
import { Article, Brand, Purchase, TENANT_ENTITIES } from '../support/tenants';

export function exportCases(name: DatabaseName) {
  @orm.Entity()
  class Reading {
    @Column('Id', { type: 'bigint' }) @orm.PrimaryColumn('bigint') id!: bigint;
    @Column('Word', { required: false }) @orm.Column({ nullable: true }) word!: string;
    @Column('Ratio', { required: false }) @orm.Column('double precision', { nullable: true }) ratio!: number;
    @Column('Flag', { required: false }) @orm.Column({ nullable: true }) flag!: boolean;
    @Column('Day', { type: 'isoDate', required: false }) @orm.Column('date', { nullable: true }) day!: string;
    @Column('Seen', { required: false }) @orm.Column({ nullable: true, precision: 6 }) seen!: Date;
    @Column('Extra', { type: 'json', required: false })
    @orm.Column('simple-json', { nullable: true })
    extra!: unknown;
  }

  const db = useDatabase(name, [...TENANT_ENTITIES, Reading]);
  const file = useFolder();
  const options = {
    upsertBy: ['tenant', 'sku'],
    scope: { tenant: 1 },
    lookup: { brand: 'name', also: 'name' },
  };
  const texts = async (rows) => (await rows.toArray()).map((row) => row.join());

  async function expectUnchanged(entity, own: object, extension: string, count: number) {
    const path = file(undefined, extension);
    await writeRows(path, exportRows(db.of(entity), own));
    expect(await importRows(db.of(entity), readRows(path), { ...own, strict: true })).toMatchObject({
      read: count,
      unchanged: count,
    });
  }

  async function addArticles() {
    await db.of(Brand).insert([{ name: 'Acme' }, { name: 'Zenith' }]);
    const rows = parseRows('SKU,Name,Price,Brand,Also\n007,=nut,1.25,Acme,Acme|Zenith\nB,bolt,,,\nC,gone,,,');
    for (const tenant of [2, 1]) await importRows(db.of(Article), rows, { ...options, scope: { tenant } });
    await db.of(Article).softDelete({ sku: 'C' });
  }

  it('gives the rows of the scope that where chooses, with relations by name', async () => {
    await addArticles();
    expect(await texts(exportRows(db.of(Article), options))).toEqual([
      'SKU,Name,Price,Brand,Also',
      '007,=nut,1.25,Acme,Acme|Zenith',
      'B,bolt,,,',
    ]);
    const chosen = {
      where: [{ sku: 'none' }, { name: 'bolt' }],
      columns: { name: 'Bezeichnung', sku: 'Nr' },
    };
    expect(await texts(exportRows(db.of(Article), { ...options, ...chosen }))).toEqual([
      'Bezeichnung,Nr',
      'bolt,B',
    ]);
    expect(await texts(exportRows(db.of(Article), { ...options, where: { tenant: 2 } }))).toHaveLength(1);
  });

  it('goes through several pages in the order of the primary key', async () => {
    const ids = Array.from({ length: 4100 }, (_, n) => String(n));
    await importRows(db.of(Reading), [['Id'], ...ids.toReversed().map((id) => [id])], { allowMissing: true });
    expect(await texts(exportRows(db.of(Reading), { columns: ['id'] }))).toEqual(['Id', ...ids]);
  });

  describe.each(['.csv', '.xlsx'])('as %s, imports again unchanged', (extension) => {
    it.each([{}, { locale: 'de-DE' }, { locale: 'auto' }])('with relations, under %j', async (notation) => {
      await addArticles();
      await expectUnchanged(Article, { ...options, ...notation }, extension, 2);
    });

    it.each([{}, { timeZone: 'Europe/Berlin' }])(
      'with values of each type and microseconds, under %j',
      async (zone) => {
        const text = `Id,Word,Ratio,Flag,Day,Seen,Extra\n1,"a\n""b",0.30000000000000004,yes,1899-12-31,2024-10-27T00:30:00.123Z,"{""a"":[1]}"\n2,,,,,,\n3,-1,1e-7,no,2024-03-15,,`;
        await importRows(db.of(Reading), parseRows(text));
        await db.source.query(
          `UPDATE ${db.table(Reading)} SET seen = '2024-03-15 10:00:00.999999' WHERE id = 3`,
        );
        await expectUnchanged(Reading, { upsertBy: ['id'], ...zone }, extension, 3);
      },
    );

    it('with children', async () => {
      await db.of(Brand).insert({ name: 'Acme' });
      const own = { upsertBy: ['number'], lookup: { 'lines.brand': 'name' } };
      await importRows(
        db.of(Purchase),
        parseRows('Order,Customer,Item,Qty,Brand\n7,A,a,1,Acme\n,,b,2,\n8,B,,,'),
        own,
      );
      expect(await texts(exportRows(db.of(Purchase), own))).toEqual([
        'Order,Customer,Item,Qty,Brand',
        '7,A,a,1,Acme',
        '7,A,b,2,',
        '8,B,,,',
      ]);
      await expectUnchanged(Purchase, own, extension, 2);
    });
  });
}
