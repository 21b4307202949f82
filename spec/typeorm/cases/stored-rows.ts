import { column, defineSchema, parseRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import type { Database } from '../support/database';
import { Admin, Aisle, Customer, Employee, Gauge, Person, Product } from '../support/shop';
import { statementsOf } from '../support/ways';

/** How the rows of a file meet stored rows, and each other. */
export function storedRowCases(db: Database, way: { save: boolean }, name: string) {
  const upsert = (text, options = {}) =>
    importRows(db.of(Product), parseRows(text), {
      ...way,
      upsertBy: ['sku'],
      lookup: { aisle: 'name', tags: 'label' },
      maxErrors: 9,
      ...options,
    });
  const isTested = name !== 'an untested driver';

  it('sends no write for unchanged rows, and uses up no id for them or for an update', async () => {
    await upsert('SKU,Name,Price,Stock\nA,nut,9.50,7\nB,pin,,');
    const statements = await statementsOf(db, () => upsert('SKU,Name,Price,Stock\nA,nut,9.5,\nB,pin,,7'));
    expect(statements.filter((sql) => !sql.startsWith('SELECT'))).toEqual([]);
    await upsert('SKU,Name\nA,bolt\nB,pin\nC,cog');
    const [first] = (await db.list(Product, 'id')).map(Number);
    expect(await db.list(Product, 'id', 'version')).toEqual([
      `${first} 2`,
      `${first + 1} 1`,
      `${first + 2} 1`,
    ]);
  });

  it.each([
    ['word', 'é ', 'e'],
    ['word', '1.0', '1'],
    ['word', 'a', 'A'],
    ['rough', 0.1, 0.2],
    ['ratio', 0.1 + 0.2, 0.3],
    ['big', '9007199254740993', '9007199254740992'],
    ['flag', true, false],
    ['day', '2024-03-15', '2024-03-16'],
    ['seen', new Date('2024-03-15T10:20:30Z'), new Date('2024-03-15T10:20:31Z')],
    ['extra', { a: [1, 'x'] }, { a: [1, 'X'] }],
  ])('tells in %s %p from %p, and from a blank', async (property, one, other) => {
    // SQLite's drivers round long integers, unless they are known to be SQLite's.
    if (property === 'big' && db.name === 'SQLite' && !isTested) [one, other] = ['12', '13'];
    const schema = defineSchema({ id: column(0), [property]: column(1, { type: 'raw', trim: false }) });
    const outcomes: string[] = [];
    for (const value of [one, one, other, other, null, null]) {
      const summary = await importRows(db.of(Gauge), [['1', value]], { ...way, schema, upsertBy: ['id'] });
      outcomes.push(['inserted', 'updated', 'unchanged'].find((kind) => summary[kind])!);
    }
    expect(outcomes.join(' ')).toBe('inserted unchanged updated unchanged updated unchanged');
  });

  it('keeps text that looks like SQL or a parameter as text, beside numbers and booleans', async () => {
    const words = [
      '?',
      '??',
      "?'), (?",
      '$1',
      '$$',
      ':name',
      ':...key_0',
      `'"\``,
      '\\',
      "\\' OR 1 -- ",
      '/*',
    ];
    const schema = defineSchema({
      id: column(0),
      word: column(1, { trim: false }),
      ratio: column(2, { type: 'number' }),
      flag: column(3, { type: 'boolean' }),
    });
    const run = (texts: string[]) =>
      importRows(
        db.of(Gauge),
        texts.map((word, n) => [`${n + 1}`, word, `${n}.5`, 'yes']),
        { ...way, schema, upsertBy: ['id'] },
      );
    const moved = [...words.slice(1), words[0]];
    await run(words);
    expect(await run(moved)).toMatchObject({ updated: words.length });
    expect(await run(moved)).toMatchObject({ unchanged: words.length });
    expect(await db.list(Gauge, 'word')).toEqual(moved);
  });

  it('refuses a value that does not fit, where a cast would make it the stored one', async () => {
    const schema = defineSchema({ id: column(0), ratio: column(1) });
    const options = { ...way, schema, upsertBy: ['id'], maxErrors: 1 };
    const summary = await importRows(
      db.of(Gauge),
      [
        ['1', '0'],
        ['1', 'none'],
      ],
      options,
    );
    expect(summary).toMatchObject(db.name === 'SQLite' ? { updated: 1 } : { rejected: 1 });
  });

  const overflow = ['Price', '1000000', 'out of range'];
  const nul = ['Name', 'a\0b', 'NUL character'];
  const refused = {
    PostgreSQL: [overflow, nul],
    MariaDB: [overflow],
    SQLite: name === 'statements' ? [nul] : [],
  };
  for (const [header, cell, cause] of refused[db.name])
    it(`blames the cell, and says "${cause}"`, async () => {
      const cells = { SKU: 'A', Name: 'nut', Price: '1', [header]: cell };
      const options = { ...way, upsertBy: ['sku'], maxErrors: 1, onWarning() {} };
      const { errors } = await importRows(db.of(Product), [cells], options);
      expect(errors[0].issues).toMatchObject([{ header, message: expect.stringContaining(cause) }]);
    });

  it('keeps a computed default under a blank', async () => {
    const schema = defineSchema({ id: column(0), since: column(1, { type: 'date' }) });
    const rows = [
      ['1', '2001-02-03'],
      ['1', ''],
    ];
    const summary = await importRows(db.of(Gauge), rows, { ...way, schema, upsertBy: ['id'] });
    expect([summary.unchanged, (await db.of(Gauge).find())[0].since]).toEqual([1, new Date('2001-02-03')]);
  });

  it('finds keys that have more digits than a double', async () => {
    const options = { ...way, schema: defineSchema({ id: column(0), word: column(1) }), upsertBy: ['id'] };
    await importRows(db.of(Gauge), parseRows('1234567890123456789,a\n1234567890123456788,b'), options);
    await importRows(db.of(Gauge), parseRows('1234567890123456789,c\n1234567890123456788,d'), options);
    const found = await db.source.query(
      `SELECT CAST(id AS CHAR(19)) AS digits, word FROM ${db.table(Gauge)} ORDER BY id`,
    );
    expect(found.map(({ digits, word }) => digits + word)).toEqual([
      '1234567890123456788d',
      '1234567890123456789c',
    ]);
  });

  it('refuses the key of a row of another child entity', async () => {
    await importRows(db.of(Admin), [['a@x', 'Ann']]);
    const options = { ...way, upsertBy: ['email'], maxErrors: 1 };
    const { errors } = await importRows(db.of(Customer), parseRows('c@x,Cy\na@x,Al\nc@x,Cyd'), options);
    expect([errors.map(({ line }) => line), await db.list(Person, 'name')]).toEqual([[2], ['Ann', 'Cyd']]);
    await importRows(db.of(Person), [['a@x', 'Anna']], options);
    expect(await db.list(Admin, 'name')).toEqual(['Anna']);
  });

  it.each([
    [true, 1, []],
    [false, 0, []],
    [undefined, 0, ['soft-deleted 2']],
  ])('with restore: %p leaves %d rows visible', async (restore, visible, warnings) => {
    await upsert('SKU,Name\nA,nut');
    await db.of(Product).softDelete({ sku: 'A' });
    const onWarning = jest.fn();
    const summary = await upsert('SKU,Name\nA,bolt\nA,bolt', { restore, onWarning, repeatedKeys: 'last' });
    expect([summary.updated, summary.unchanged, await db.of(Product).count()]).toEqual([1, 1, visible]);
    expect(summary.warnings.map(({ code, line }) => `${code} ${line}`)).toEqual(warnings);
    expect(onWarning.mock.calls.flat()).toEqual(summary.warnings);
  });

  it('under strict, refuses to meet a soft-deleted row, and takes a blank only where the table does', async () => {
    await upsert('SKU,Name\nA,nut');
    await db.of(Product).softDelete({ sku: 'A' });
    const text = 'SKU,Name,Barcode,Aisle,Tags\nB,pin,,,\nA,bolt,,,\nC,,,,';
    const { errors, written } = await upsert(text, { strict: true });
    expect([written, ...errors.map(({ issues }) => issues[0])]).toMatchObject([
      1,
      { line: 3, code: 'ambiguous', doubt: 'soft-deleted', header: 'SKU' },
      { line: 4, code: 'required' },
    ]);
  });

  it('lets a unique value pass from one row to another only in the order of the file', async () => {
    await upsert('SKU,Name,Barcode\nA,x,1\nB,x,2\nC,x,3\nD,x,4');
    const { errors } = await upsert('SKU,Name,Barcode\nB,x,1\nA,x,5\nD,x,6\nC,x,4');
    expect([errors.map(({ line }) => line), await db.list(Product, 'barcode')]).toEqual([
      [2],
      ['5', '2', '4', '6'],
    ]);
  });

  it('skips duplicates, and hides no other fault', async () => {
    await upsert('SKU,Name,Barcode\nA,nut,1');
    const options = { upsertBy: undefined, onDuplicate: 'skip' };
    const summary = await upsert('SKU,Name,Barcode\nA,x,\nB,x,1\nC,x,\nC,y,\nD,,', options);
    expect(summary).toMatchObject({ inserted: 1, skipped: 3, errors: [{ line: 6 }] });
    expect(await db.list(Product, 'sku', 'name')).toEqual(['A nut', 'C x']);
  });

  if (!isTested) return;

  it('hands a blank id none that a later row gives, also where rows are written apart', async () => {
    const { id } = await db.of(Aisle).save({ name: 'first' });
    const schema = defineSchema({ id: column(0, { type: 'integer' }), name: column(1) });
    const rows = parseRows(`,blank\n${id + 50},\n${id + 1},a\n${id + 2},b\n${id + 3},c`);
    const { errors } = await importRows(db.of(Aisle), rows, {
      ...way,
      schema,
      upsertBy: ['id'],
      maxErrors: 9,
    });
    expect(errors.map(({ line }) => line)).toEqual([2]);
    expect(await db.list(Aisle, 'name')).toEqual(['first', 'a', 'b', 'c', 'blank']);
  });

  it.each([
    ['of its manager', '3,boss,\n4,boss,'],
    ['of an employee', '3,boss,\n4,a,'],
    ['that is also a manager', '4,a,\n3,boss,'],
  ])('blames only the duplicate %s where employees stand first', async (_, rest) => {
    const rows = parseRows(`Id,Email,Manager\n1,a,3\n2,b,3\n${rest}`);
    const { errors } = await importRows(db.of(Employee), rows, { ...way, maxErrors: 9 });
    expect([errors.map(({ cells }) => cells[0]), await db.list(Employee, 'id')]).toEqual([
      ['4'],
      ['1', '2', '3'],
    ]);
  });

  // With `save`, PostgreSQL keeps no id that a file gives.
  if (way.save) return;

  describe('with a blank id', () => {
    const schema = defineSchema({ id: column(0, { type: 'integer' }), name: column(1) });
    const start = async () => (await db.of(Aisle).save({ name: 'Ann' })).id;

    it.each([[['id']], [undefined]])(
      'gives its row a new one, wherever it stands (upsertBy: %p)',
      async (upsertBy) => {
        const id = await start();
        await importRows(db.of(Aisle), parseRows(`,Bo\n${id + 1},Cy\n${id + 2},Ed\n,Di`), {
          schema,
          upsertBy,
        });
        expect(await db.list(Aisle, 'name')).toEqual(['Ann', 'Cy', 'Ed', 'Bo', 'Di']);
      },
    );

    it('does not let a later batch overwrite the row', async () => {
      const id = await start();
      const options = { schema, upsertBy: ['id'], batchSize: 1, maxErrors: 1 };
      const { errors } = await importRows(db.of(Aisle), parseRows(`,Bo\n${id + 1},Cy\n${id},Al`), options);
      expect([errors[0].line, await db.list(Aisle, 'name')]).toEqual([2, ['Al', 'Bo']]);
    });
  });
}
