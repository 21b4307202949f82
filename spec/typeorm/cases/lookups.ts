import { Column, column, defineSchema, parseRows } from 'conformist-ts';
import { type ImportChange, importRows } from 'conformist-ts/typeorm';
import { IsNull } from 'typeorm';
import { type Database, failureOf } from '../support/database';
import { Aisle, Employee, Product, Tag } from '../support/shop';
import { statementsOf } from '../support/ways';

export function lookupCases(db: Database, way: { save: boolean }) {
  const run = (text, options = {}) =>
    importRows(db.of(Product), parseRows(text), {
      ...way,
      lookup: { aisle: 'name' },
      maxErrors: 9,
      ...options,
    });
  const aisles = async () =>
    (await db.of(Product).find({ relations: { aisle: true }, order: { id: 'ASC' } })).map(
      ({ aisle }) => aisle?.name,
    );
  const managers = async () => db.list(Employee, 'id', 'managerId');

  it('finds related rows by name, and names the cell of one that is missing, closed or not alone', async () => {
    await db
      .of(Aisle)
      .save([{ name: 'Tools' }, { name: 'Twin' }, { name: 'Twin' }, { name: 'Old', closedAt: new Date() }]);
    const { errors } = await run('SKU,Name,Aisle\nA,x,Tools\nB,x,Toys\nC,x,\nD,x,Twin\nE,x,Old');
    expect(await aisles()).toEqual(['Tools', undefined]);
    expect(errors.map(({ message }) => message)).toEqual([
      'line 3, column "Aisle" (Product.aisle): no Aisle has this name (got "Toys")',
      'line 5, column "Aisle" (Product.aisle): more than one Aisle has this name (got "Twin")',
      'line 6, column "Aisle" (Product.aisle): no Aisle has this name (got "Old")',
    ]);
    expect(errors[0].issues).toMatchObject([{ code: 'database', line: 3, column: 2, value: 'Toys' }]);
  });

  it('converts the cell to the type of the property, and takes no text for a number', async () => {
    await db.of(Aisle).save([
      { name: 'Top', floor: 1200 },
      { name: 'Ground', floor: 0 },
    ]);
    const options = { lookup: { aisle: 'floor' }, locale: 'de-DE' };
    const { errors } = await run('SKU;Name;Aisle\nA;x;1.200\nB;x;high\nC;x;99999999999\nD;x;0', options);
    expect(await aisles()).toEqual(['Top', 'Ground']);
    expect(errors.map(({ line, issues }) => `${line} ${issues[0].code}`)).toEqual([
      '3 invalid',
      '4 database',
    ]);
  });

  it('blames only the row whose name the column could never hold', async () => {
    const token = '0b0e7a52-6a0e-4f6e-9d55-0c6f0c9f3c11';
    await db.of(Aisle).save({ name: 'Tools', token });
    const { errors } = await run(`SKU,Name,Aisle\nA,x,${token}\nB,x,');--`, { lookup: { aisle: 'token' } });
    expect([await aisles(), errors.map(({ line }) => line)]).toEqual([['Tools'], [3]]);
  });

  it('searches and creates only within where', async () => {
    await db.of(Aisle).save([
      { name: 'Tools', tenant: 1 },
      { name: 'Toys', tenant: 1 },
      { name: 'Tools', tenant: 2 },
    ]);
    const lookup = { aisle: { by: 'name', where: { tenant: 2, floor: IsNull() }, create: true } };
    await run('SKU,Name,Aisle\nA,x,Tools\nB,x,Toys\nC,x,Toys', { lookup });
    expect(await db.list(Aisle, 'name', 'tenant')).toEqual(['Tools 1', 'Toys 1', 'Tools 2', 'Toys 2']);
    expect(await db.of(Product).countBy({ aisle: { tenant: 2 } })).toBe(3);
  });

  it('creates nothing for a row that is rejected or skipped, nor in a dry run', async () => {
    const options = { lookup: { aisle: { by: 'name', create: true } }, onDuplicate: 'skip' };
    const text = 'SKU,Name,Aisle\nA,x,Kept\nB,,Lost\nA,x,Twin\nC,,Later\nD,x,Later';
    await run(text, { ...options, dryRun: true });
    expect(await db.of(Aisle).count()).toBe(0);
    await run(text, options);
    expect([await db.list(Aisle, 'name'), await aisles()]).toEqual([
      ['Kept', 'Later'],
      ['Kept', 'Later'],
    ]);
  });

  it("leaves it to the database's collation which names are the same", async () => {
    await run('SKU,Name,Aisle\nA,x,Café\nB,x,CAFE\nC,x,café', {
      lookup: { aisle: { by: 'name', create: true } },
    });
    await run('SKU,Name,Aisle\nD,x,CAFE\nE,x,café');
    const apart = ['Café', 'CAFE', 'café', 'CAFE', 'café'];
    expect(await aisles()).toEqual(db.name === 'MariaDB' ? apart.map(() => 'Café') : apart);
  });

  it('names the element of a list that is missing', async () => {
    await db.of(Tag).save({ label: 'red' });
    const error = await failureOf(
      run('SKU,Name,Tags\nA,x,red|pink|teal', { lookup: { tags: 'label' }, maxErrors: 0 }),
    );
    expect(error.issues).toMatchObject([
      { header: 'Tags', value: 'pink' },
      { header: 'Tags', value: 'teal' },
    ]);
  });

  it('links from the side without the join table', async () => {
    await run('SKU,Name\nA,x\nB,x');
    const schema = defineSchema({ label: column(0), products: column(1, { split: ' ' }) });
    const options = { ...way, schema, upsertBy: ['label'], lookup: { products: 'sku' } };
    await importRows(
      db.of(Tag),
      [
        ['red', 'A'],
        ['red', 'B'],
      ],
      options,
    );
    const [tag] = await db.of(Tag).find({ relations: { products: true } });
    expect(tag.products.map(({ sku }) => sku)).toEqual(['B']);
  });

  it('finds a row of the same file, before or after the one that names it', async () => {
    const schema = defineSchema({ id: column(0, { type: 'integer' }), email: column(1), manager: column(2) });
    const rows = parseRows('1,a,c\n2,b,a\n3,c,\n4,d,nobody\n5,e,d');
    const { errors } = await importRows(db.of(Employee), rows, {
      ...way,
      schema,
      lookup: { manager: 'email' },
      maxErrors: 2,
    });
    expect([await managers(), errors.map(({ line }) => line)]).toEqual([
      ['1 3', '2 1', '3 null'],
      [4, 5],
    ]);
  });

  it('refuses a name without a lookup, which TypeORM would drop', async () => {
    const schema = defineSchema({ id: column(0, { type: 'integer' }), email: column(1), manager: column(2) });
    const error = await failureOf(importRows(db.of(Employee), parseRows('1,a,\n2,b,a'), { ...way, schema }));
    expect(error.message).toMatch(/^Employee.manager holds a value that would not be stored.*managerId$/);
  });

  it('replaces the rows of a one-to-many', async () => {
    const schema = defineSchema({
      id: column(0, { type: 'integer' }),
      email: column(1),
      staff: column(2, { split: ' ' }),
    });
    const options = { ...way, schema, upsertBy: ['id'], lookup: { staff: 'email' } };
    await importRows(db.of(Employee), parseRows('1,a,\n2,b,\n3,c,\n4,d,a b'), options);
    const summary = await importRows(db.of(Employee), parseRows('4,d,b c\n1,a,'), options);
    expect([await managers(), summary.updated, summary.unchanged]).toEqual([
      ['1 null', '2 4', '3 4', '4 null'],
      1,
      1,
    ]);
  });

  it('previews the import of a DTO in the words of its file', async () => {
    class ProductRow {
      @Column('SKU') sku!: string;
      @Column('Name') name!: string;
      @Column('Aisle') aisle!: string;
      @Column('Tags', { split: '|', type: 'string' }) tags!: string[];
    }
    const lookup = { aisle: { by: 'name', create: true }, tags: { by: 'label', create: true } };
    const options = { schema: ProductRow, lookup, upsertBy: ['sku'] };
    await run('SKU,Name,Aisle,Tags\nA,nut,Tools,red\nB,pin,Tools,red', options);
    const changes: ImportChange[] = [];
    const onChange = (change) => changes.push(change);
    await run('SKU,Name,Aisle,Tags\nA,bolt,Toys,blue\nB,pin,Tools,red\nC,cog,Toys,red', {
      ...options,
      onChange,
      dryRun: true,
    });
    expect(changes.map(({ line, kind, changes }) => [line, kind, changes])).toEqual([
      [
        2,
        'update',
        {
          name: { from: 'nut', to: 'bolt' },
          aisle: { from: 'Tools', to: 'Toys' },
          tags: { from: ['red'], to: ['blue'] },
        },
      ],
      [4, 'insert', { sku: { to: 'C' }, name: { to: 'cog' }, aisle: { to: 'Toys' }, tags: { to: ['red'] } }],
    ]);
    expect(changes[0].record).toMatchObject({ sku: 'A', aisle: 'Toys', tags: ['blue'] });
    expect(await aisles()).toEqual(['Tools', 'Tools']);
  });
}

/** What holds only on the fast path. */
export function lookupCostCases(db: Database) {
  it('takes a few queries for a batch, and none for names that it has seen', async () => {
    await db.of(Aisle).insert(Array.from({ length: 300 }, (_, n) => ({ name: `N${n}` })));
    await db.of(Tag).save({ label: 'red' });
    const rows = Array.from({ length: 900 }, (_, n) => [`P${n}`, 'x', `N${n % 300}`, 'red']);
    const options = {
      headers: ['SKU', 'Name', 'Aisle', 'Tags'],
      lookup: { aisle: 'name', tags: 'label' },
      batchSize: 300,
    };
    const statements = await statementsOf(db, () => importRows(db.of(Product), rows, options));
    expect(statements.filter((sql) => /^SELECT CASE/.test(sql))).toHaveLength(2);
    expect(statements.length).toBeLessThan(50);
    expect(await db.of(Product).countBy({ aisle: { name: 'N299' }, tags: { label: 'red' } })).toBe(3);
  });
}
