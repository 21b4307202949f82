import { column, defineSchema, parseRows, readRows, virtual } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import fc from 'fast-check';
import { written } from '../../workbook/build-workbook';
import { type Database, failureOf } from '../support/database';
import { useFolder } from '../support/folder';
import { Article, Brand, PurchaseLine } from '../support/tenants';

const OPTIONS = {
  upsertBy: ['tenant', 'sku'],
  scope: { tenant: 1 },
  lookup: { brand: 'name', also: 'name' },
  allowMissing: true,
  onWarning() {},
};
const kindsOf = ({ errors }) =>
  errors.flatMap(({ issues }) => issues.map(({ line, kind }) => `${line} ${kind}`));

/** Keeping the rows of one tenant in step with a file. */
export function syncCases(db: Database, way: { save: boolean }) {
  const file = useFolder();
  const sync = (text: string, options = {}) =>
    importRows(db.of(Article), parseRows(text), { ...way, ...OPTIONS, maxErrors: Infinity, ...options });
  const stored = () => db.list(Article, 'tenant', 'sku', 'name');
  const FOUR = 'SKU,Name\nA,a\nB,b\nC,c\nD,d\n';

  it('refuses a cell or a key of another tenant, and tells nothing of its row', async () => {
    const other = await db.of(Article).save({ tenant: 2, sku: 'X', name: 'secret' });
    const schema = defineSchema({
      id: column(0, { type: 'integer' }),
      tenant: column(1, { type: 'integer' }),
      sku: column(2),
      name: column(3),
    });
    const onChange = jest.fn();
    const text = `${other.id},,A,a\n${other.id + 1},2,B,b\n${other.id + 2},,C,c`;
    const summary = await sync(text, { schema, lookup: {}, upsertBy: ['id'], onChange });
    expect(kindsOf(summary)).toEqual(['1 key-outside-scope', '2 outside-scope']);
    expect(JSON.stringify([summary.errors.map(({ issues }) => issues), onChange.mock.calls])).not.toMatch(
      /secret|"X"/,
    );
    expect(await stored()).toEqual(['2 X secret', '1 C c']);
  });

  it('keeps values and links where a cell is blank or its column is missing', async () => {
    await db.of(Brand).insert([{ name: 'Acme' }, { name: 'Zenith' }]);
    await sync('SKU,Name,Price,Brand,Also\nA,nut,1,Acme,Zenith');
    const options = { blanks: 'keep', strict: true };
    expect(await sync('SKU,Name,Price,Brand,Also\nA,,,,', options)).toMatchObject({ unchanged: 1 });
    const summary = await sync('SKU,Price\nA,2\nB,3\n,4', options);
    expect([summary.updated, kindsOf(summary)]).toEqual([1, ['3 required', '4 required']]);
    const [article] = await db.of(Article).find({ relations: { brand: true, also: true } });
    expect([article.name, Number(article.price), article.brand.name, article.also.length]).toEqual([
      'nut',
      2,
      'Acme',
      1,
    ]);
  });

  it('names both lines of a repeated key', async () => {
    const text = 'SKU,Name\nA,a\nB,b\nA,again';
    expect((await sync(text)).warnings).toMatchObject([
      { code: 'repeated-key', line: 4, params: { firstLine: 2 } },
    ]);
    expect(kindsOf(await sync(text, { repeatedKeys: 'reject', batchSize: 1 }))).toEqual(['4 key-repeated']);
    expect(await stored()).toEqual(['1 A a', '1 B b']);
  });

  it('gives onChange the ids, and each missing row, in a dry run too', async () => {
    await sync(FOUR);
    const ids = Object.fromEntries((await db.of(Article).find()).map(({ sku, id }) => [sku, id]));
    const changes: unknown[] = [];
    const onChange = ({ kind, line, record }) => changes.push([kind, line, record.id]);
    const summary = await sync('SKU,Name\nA,a\nB,new\nC,c\nE,e', {
      onMissing: 'delete',
      dryRun: true,
      onChange,
    });
    expect(changes).toEqual([
      ['update', 3, ids.B],
      ['insert', 5, expect.any(Number)],
      ['missing', undefined, ids.D],
    ]);
    expect([summary.missing, await db.of(Article).count()]).toEqual([1, 4]);
  });

  it.each([
    ['a bad cell', 'SKU,Name,Price\nA,a,\nB,b,\nC,c,\nD,d,dear', {}, []],
    ['an unknown name', 'SKU,Name,Brand\nA,a,\nB,b,\nC,c,\nD,d,Nobody', {}, []],
    ['filter', FOUR, { filter: ({ sku }) => sku !== 'D' }, []],
    ['beforeBatch', FOUR, { beforeBatch: (records) => records.pop() }, []],
    ['skipIf', FOUR, { skipIf: ([sku]) => sku === 'D' }, []],
    ['a blank key', 'SKU,Name\nA,a\nB,b\nC,c\n,d', {}, ['missing-kept 5']],
    ['shifted cells', 'SKU,Name\nA,a\nB,b\nC,c\nx,D,d', {}, ['missing-kept 5']],
    [
      'cells that have slid left',
      'SKU,Name,Price,Brand\nA,a,,\nB,b,,\nC,c,,\ndisc,1.50,Acme,',
      {},
      ['missing-kept 5'],
    ],
    [
      'ditto marks',
      'SKU,Name,Price\nA,a,1\nB,b,1\nC,",1\nD,",2',
      {},
      ['joined-rows 4', 'missing-kept undefined'],
    ],
    ['a line in one cell', 'SKU,Name\nA,a\nB,b\nC,c\n"D,d",', {}, ['missing-kept 5']],
    [
      'the same where blanks are kept',
      'SKU,Name\nA,a\nB,b\nC,c\n"D,d",',
      { blanks: 'keep' },
      ['missing-kept 5'],
    ],
    ['a rounded key', 'SKU,Name\nA,a\nB,b\nC,c\n4.00638E+12,d', { strict: true }, ['missing-kept 5']],
  ])('removes nothing because of %s', async (_, text, options, warnings) => {
    await sync(FOUR);
    const summary = await sync(text, { onMissing: 'delete', ...options });
    expect([summary.missing, await db.of(Article).count()]).toEqual([0, 4]);
    expect(summary.warnings.map(({ code, line }) => `${code} ${line}`)).toEqual(warnings);
  });

  it.each([
    ['beforeBatch', { beforeBatch: (records) => records.forEach((each) => (each.sku = `x:${each.sku}`)) }],
    ['a virtual', { schema: defineSchema(Article, { sku: virtual((_, { record }) => `x:${record.name}`) }) }],
  ])('removes nothing for a bad row whose key %s would make', async (_, options) => {
    await sync(FOUR, options);
    const summary = await sync('SKU,Name,Price\nA,a,\nB,b,\nC,c,\nD,d,dear', {
      onMissing: 'delete',
      ...options,
    });
    expect(summary).toMatchObject({ missing: 0, warnings: [{ code: 'missing-kept', line: 5 }] });
  });

  it('removes rows although a new one is bad', async () => {
    await sync(FOUR);
    const text = 'SKU,Name,Price,Brand\nA,a,,\nB,b,,\nC,c,,\nE,e,dear,';
    expect(await sync(text, { onMissing: 'delete' })).toMatchObject({
      rejected: 1,
      missing: 1,
      warnings: [],
    });
  });

  it.each([{ onNew: 'skip' }, { onNew: 'reject' }, { filter: ({ sku }) => sku !== '9' }])(
    'does not take a sound row that %p leaves out for a shifted one',
    async (options) => {
      await sync(FOUR);
      const text = 'SKU,Price,Name,Brand\nA,,a,\nB,,b,\nC,,c,\n9,5,new,';
      expect(await sync(text, { onMissing: 'delete', ...options })).toMatchObject({
        missing: 1,
        warnings: [],
      });
    },
  );

  it('removes nothing while the list may go on in another sheet', async () => {
    await sync(FOUR);
    const [header, ...rows] = parseRows(FOUR);
    const book = written('xlsx', { One: [header, ...rows.slice(0, 3)], Two: [header, rows[3]] });
    const run = (sheet?: string) =>
      importRows(db.of(Article), readRows(book, { sheet }), { ...way, ...OPTIONS, onMissing: 'delete' });
    expect(await run()).toMatchObject({
      missing: 0,
      warnings: [{ code: 'several-sheets' }, { code: 'missing-kept' }],
    });
    expect(await run('One')).toMatchObject({ missing: 1, warnings: [] });
  });

  it('does not count rows that are switched off for the default maxMissing', async () => {
    const onMissing = { set: { active: false } };
    await sync(FOUR);
    await sync('SKU,Name\nE,e\nF,f\nG,g\nH,h', { onMissing, maxMissing: 4 });
    expect(await failureOf(sync('SKU,Name\nE,e', { onMissing }))).toMatchObject({
      code: 'too-many-missing',
      count: 3,
      limit: 2,
    });
  });

  it('removes nothing for a skipped row whose key beforeBatch would make', async () => {
    const beforeBatch = (records) => records.forEach((each) => (each.sku = `x:${each.sku}`));
    await sync(FOUR, { beforeBatch });
    expect(
      await sync(FOUR, { beforeBatch, onMissing: 'delete', skipIf: ([sku]) => sku === 'D' }),
    ).toMatchObject({ missing: 0 });
  });

  it.each([
    ['a column after the notes', parseRows('SKU,Name,rejected_line,rejected_reasons,Done\nA,a,2,,yes')],
    ['rows that are objects', [{ SKU: 'A', Name: 'a', rejected_line: '2', rejected_reasons: '' }]],
  ])('removes nothing for a rejects file with %s', async (_, rows) => {
    await sync(FOUR);
    const summary = await importRows(db.of(Article), rows, {
      ...way,
      ...OPTIONS,
      onMissing: 'delete',
      maxMissing: Infinity,
    });
    expect(summary).toMatchObject({ missing: 0, warnings: [{ code: 'missing-kept' }] });
  });

  it.each(['.csv', '.xlsx'])('removes nothing for a rejects file in %s', async (extension) => {
    await sync(FOUR);
    const rejects = file(undefined, extension);
    await sync('SKU,Name,Brand\nA,a,Acme', { rejects });
    await db.of(Brand).insert({ name: 'Acme' });
    const summary = await importRows(db.of(Article), readRows(rejects), {
      ...way,
      ...OPTIONS,
      onMissing: 'delete',
      maxMissing: Infinity,
    });
    expect(summary).toMatchObject({ updated: 1, missing: 0, warnings: [{ code: 'missing-kept' }] });
  });

  it.each([
    ['SKU,Name\n', {}, 4],
    ['SKU,Name\nA,new\nE,e\nF,f\nG,g', {}, 3],
    ['SKU,Name\nA,new\nB,b\nC,c', { maxMissing: 0 }, 1],
  ])('fails for %j and %j, and changes nothing', async (text, options, count) => {
    await sync(FOUR);
    expect(await failureOf(sync(text, { onMissing: 'delete', ...options }))).toMatchObject({
      code: 'too-many-missing',
      count,
    });
    expect(await stored()).toEqual(['1 A a', '1 B b', '1 C c', '1 D d']);
  });

  it('finds a name in any case, prefers the exact one, and creates one row for two spellings', async () => {
    await db.of(Brand).insert([{ name: 'Ärmel' }, { name: 'ACME' }, { name: 'acme' }]);
    const lookup = { brand: { by: 'name', ignoreCase: true, create: true }, also: 'name' };
    await sync('SKU,Name,Brand\nA,a,ärmel\nB,b,acme\nC,c,Tools\nD,d,tools', { lookup });
    const articles = await db.of(Article).find({ relations: { brand: true }, order: { sku: 'ASC' } });
    expect(articles.map(({ brand }) => brand.name)).toEqual(['Ärmel', 'acme', 'Tools', 'Tools']);
  });

  it('changes, removes and shows no row of the other tenant, whatever the file and the options', async () => {
    const row = fc.record({
      sku: fc.constantFrom(...'ABCDE'),
      name: fc.constantFrom('x', 'y', 'x', ''),
      price: fc.constantFrom('1', '2', '', 'dear'),
    });
    const step = fc.record({
      tenant: fc.constantFrom(1, 2),
      rows: fc.array(row, { minLength: 2, maxLength: 7, size: 'max' }),
      blanks: fc.constantFrom(undefined, 'keep'),
      onNew: fc.constantFrom(undefined, undefined, undefined, 'reject', 'skip'),
      repeatedKeys: fc.constantFrom('last', 'reject'),
      onMissing: fc.constantFrom(undefined, 'delete', 'softDelete', { set: { active: false } }),
      batchSize: fc.constantFrom(1, 3, 1000),
    });
    const property = fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 5 }), async (steps) => {
      await db.empty();
      const model = new Map<
        string,
        { name: string; price: number | null; active: boolean; isDeleted: boolean }
      >();
      for (const { tenant, rows, ...options } of steps) {
        const counts = {
          inserted: 0,
          updated: 0,
          unchanged: 0,
          skipped: 0,
          rejected: 0,
          ...(options.onMissing && { missing: 0 }),
        };
        const seen = new Set<string>();
        for (const { sku, name, price } of rows) {
          const old = model.get(`${tenant} ${sku}`);
          const kept = options.blanks ? old : undefined;
          const next = {
            name: name || kept?.name || '',
            price: price ? Number(price) : (kept?.price ?? null),
            active: old?.active ?? true,
            isDeleted: false,
          };
          const isRead = price !== 'dear' && (name !== '' || options.blanks);
          const isRepeat = seen.has(sku) && options.repeatedKeys === 'reject';
          if (isRead) seen.add(sku);
          if (!isRead || isRepeat) counts.rejected++;
          else if (!old && options.onNew) counts[options.onNew === 'skip' ? 'skipped' : 'rejected']++;
          else if (next.name === '') counts.rejected++;
          else {
            counts[
              !old ? 'inserted' : JSON.stringify(old) === JSON.stringify(next) ? 'unchanged' : 'updated'
            ]++;
            model.set(`${tenant} ${sku}`, next);
          }
        }
        for (const [key, old] of options.onMissing ? [...model] : []) {
          const isDone = old.isDeleted || (typeof options.onMissing === 'object' && !old.active);
          if (!key.startsWith(`${tenant}`) || rows.some(({ sku }) => key.endsWith(sku)) || isDone) continue;
          counts.missing!++;
          if (options.onMissing === 'delete') model.delete(key);
          else
            model.set(
              key,
              options.onMissing === 'softDelete' ? { ...old, isDeleted: true } : { ...old, active: false },
            );
        }

        const shown = new Set([tenant]);
        const text = [
          'SKU,Name,Price',
          ...rows.map(({ sku, name, price }) => `${sku},${name},${price}`),
        ].join('\n');
        const limit = options.onMissing && { maxMissing: Infinity };
        const onChange = ({ record }) => shown.add(record.tenant);
        expect(
          await sync(text, { ...options, ...limit, scope: { tenant }, restore: true, onChange }),
        ).toMatchObject(counts);
        const table = (await db.of(Article).find({ withDeleted: true })).map(
          ({ tenant, sku, name, price, active, deletedAt }) => [
            `${tenant} ${sku}`,
            { name, price: price === null ? null : Number(price), active, isDeleted: deletedAt !== null },
          ],
        );
        expect([Object.fromEntries(table), [...shown]]).toEqual([Object.fromEntries(model), [tenant]]);
      }
    });
    await fc.assert(property, { seed: 25, numRuns: 8, endOnFailure: true });
  });
}

/** What does not depend on the way of writing. */
export function syncLimitCases(db: Database) {
  const sync = (text: string, options = {}) =>
    importRows(db.of(Article), parseRows(text), { ...OPTIONS, ...options });

  it.each([
    [{ scope: { tenant: undefined } }, /tenant/],
    [{ scope: { tenantId: 1 } }, /tenantId/],
    [{ upsertBy: undefined, onMissing: 'delete' }, /upsertBy/],
    [{ upsertBy: undefined, blanks: 'keep' }, /upsertBy/],
    [{ onMissing: { set: { tenant: 2 } } }, /scope/],
  ])('refuses the options %j', async (options, message) => {
    expect(await failureOf(sync('SKU,Name\nA,a', options))).toMatchObject({
      name: 'SchemaError',
      message: expect.stringMatching(message),
    });
  });

  it('removes nothing for a row whose key a listener rewrites', async () => {
    const subscriber = { beforeInsert: ({ entity }) => void (entity.sku = entity.sku.replace('-', '')) };
    db.source.subscribers.push(subscriber);
    try {
      for (const run of [1, 2]) {
        const { missing } = await sync('SKU,Name\nA-1,a\nB,b\nC,c', { onMissing: 'delete', maxErrors: 1 });
        expect([run, missing, await db.list(Article, 'sku')]).toEqual([run, 0, ['A1', 'B', 'C']]);
      }
    } finally {
      db.source.subscribers.pop();
    }
  });

  it('removes more rows than one statement could name', async () => {
    const rows = (count: number) =>
      `SKU,Name\n${Array.from({ length: count }, (_, n) => `P${n},a\n`).join('')}`;
    await sync(rows(11_000));
    expect(await sync(rows(10), { onMissing: 'delete', maxMissing: Infinity })).toMatchObject({
      missing: 10_990,
    });
    expect(await db.of(Article).count()).toBe(10);
  });

  it('warns of a key with a blank, which adds a row on every run', async () => {
    const schema = defineSchema({
      code: column(0),
      item: column(1),
      quantity: column(2, { type: 'integer' }),
    });
    const { warnings } = await importRows(db.of(PurchaseLine), [['', 'a', '1']], {
      schema,
      upsertBy: ['code'],
      onWarning() {},
    });
    expect(warnings).toMatchObject([{ code: 'blank-key', line: 1 }]);
  });

  if (db.name !== 'SQLite')
    it('warns of a number that its column rounds', async () => {
      const { warnings } = await sync('SKU,Name,Price\nA,a,1.500\nB,b,0.004', { locale: 'en-US' });
      expect(warnings).toMatchObject([{ code: 'rounded-value', line: 3 }]);
    });
}
