import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { buffer, text as textOf } from 'node:stream/consumers';
import { read as readWorkbook, utils, write } from '@e965/xlsx';
import { column, defineSchema, parseRows, readRows, rest } from 'conformist-ts';
import { CSV } from 'conformist-ts/csv';
import { de } from 'conformist-ts/messages';
import { importRows } from 'conformist-ts/typeorm';
import { failureOf, useDatabase } from './support/database';
import { Part, Sample } from './support/entities';
import { useFolder } from './support/folder';

const db = useDatabase('SQLite');
const file = useFolder();
const read = (path) => readFileSync(path, 'utf8').replace(/^\ufeff/, '');
const layout = (code, name, stock) =>
  defineSchema(Part, { code: column(code), name: column(name), stock: column(stock, { type: 'integer' }) });
const positional = (...places: [number, number, number]) =>
  defineSchema({
    code: column(places[0]),
    name: column(places[1]),
    stock: column(places[2], { type: 'integer' }),
  });

describe('the rejects file', () => {
  it('has each bad row as it was, with its line and reasons', async () => {
    const rejects = file();
    await importRows(db.of(Part), parseRows('Code,Name,Stock\nA,nut,1\nA," two\nlines",2\nB,=1+1,x'), {
      rejects,
    });
    expect(read(rejects)).toContain("\nB,'=1+1,x,5,");
    expect([...parseRows(read(rejects))]).toEqual([
      ['Code', 'Name', 'Stock', 'rejected_line', 'rejected_reasons'],
      ['A', ' two\nlines', '2', '3', expect.stringMatching(/^line 3, column "Code" .* must be unique/)],
      ['B', '=1+1', 'x', '5', expect.stringMatching(/^line 5, column "Stock" .* got "x"/)],
    ]);
  });

  it.each([
    ['named columns under titles', 'Stock list\n\nCode,Name,Stock\nB,nut,oops', {}, {}],
    ['positions', 'B,nut,oops', { schema: positional(0, 1, 2) }, {}],
    ['positions under a header', 'a,b,c\nB,nut,oops', { schema: positional(0, 1, 2), skipFirst: true }, {}],
    ['positions from the end', 'B,x,y,nut,oops', { schema: positional(0, -2, -1) }, {}],
    [
      'names and a position from the end',
      'Code,Name,Z\nB,nut,oops',
      { schema: layout('Code', 'Name', -1) },
      {},
    ],
    ['given headers', 'B,nut,oops', { headers: ['Code', 'Name', 'Stock'] }, {}],
    ['replaced headers', 'a,b,c\nB,nut,oops', { headers: ['Code', 'Name', 'Stock'], skipFirst: true }, {}],
    ['skipped rows', 'x\ny\nB,nut,oops', { schema: positional(0, 1, 2), skipRows: 2 }, {}],
    ['a short row', 'Code,Stock,Name,Serial\nB,oops,nut', {}, {}],
    ['allowed extra cells', 'Code,Name,Stock\nB,nut,oops,1,2', { allowExtraCells: true }, {}],
    ['a given separator', 'Code::Name::Stock\nB::nut::oops', {}, { colSep: '::' }],
    ['a given encoding', Buffer.from('Code,Name,Stock\nB,nut,oops', 'utf16le'), {}, { encoding: 'utf-16le' }],
    ['no quoting', 'Code|Name|Stock\nB|nut|oops', {}, { quoteChar: null }],
    [
      'other quotes and escapes',
      "Code,Name,Stock,X\nB,'nut',oops,'a\\\\'",
      {},
      { quoteChar: "'", escapeChar: '\\' },
    ],
    ['comments', '# note\nX,Code,Name,Stock\n"#1",B,nut,oops', {}, { skipLines: '#' }],
  ])(
    'is rejected again without growing, and imports once mended: %s',
    async (_, content, options, readOptions) => {
      const rejects = file();
      const run = (path) =>
        importRows<Part, object>(db.of(Part), readRows(path, readOptions), { ...options, rejects });
      const withoutLines = () => read(rejects).replace(/\d+(\W+)line \d+/, '$1');
      await run(file(content));
      const first = withoutLines();

      expect(await run(rejects)).toMatchObject({ read: 1, rejected: 1 });
      expect(withoutLines()).toBe(first);

      writeFileSync(rejects, readFileSync(rejects, 'utf8').replace('oops', '12'));
      expect(await run(rejects)).toMatchObject({ read: 1, written: 1 });
      expect(await db.list(Part, 'code', 'name', 'stock', 'serial')).toEqual(['B nut 12 null']);
    },
  );

  it.each([
    ['a path', (path) => readRows(path)],
    ['a stream', (path) => readRows(createReadStream(path))],
    ['a reader', (path) => CSV.open(path)],
  ])('does not replace an input that is %s, unless its rows are stored', async (_, open) => {
    const text = 'Code,Name,Stock\nA,nut,1\nB,bolt,oops\n';
    const rejects = file(text);
    expect(await importRows(db.of(Part), open(rejects), { rejects, dryRun: true })).toMatchObject({
      inserted: 1,
    });
    await failureOf(importRows(db.of(Part), open(rejects), { rejects, maxErrors: 0 }));
    expect(read(rejects)).toBe(text);
    await importRows(db.of(Part), open(rejects), { rejects });
    expect([...parseRows(read(rejects))].map(([code]) => code)).toEqual(['Code', 'B']);
  });

  it('keeps a shifted row bad until its cell is quoted', async () => {
    const rejects = file();
    await importRows(db.of(Part), parseRows('Code,Stock,Name\nB,1,nut, brass'), { rejects });
    expect((await importRows(db.of(Part), readRows(rejects), { dryRun: true })).rejected).toBe(1);
    await importRows(db.of(Part), parseRows(read(rejects).replace('nut, brass', '"nut, brass"')));
    expect(await db.list(Part, 'name')).toEqual(['nut, brass']);
  });

  it("writes a workbook's numbers and dates as the schema reads text", async () => {
    const sheet = utils.aoa_to_sheet([
      ['Ratio', 'Day', 'Amount'],
      [1.234, { t: 'n', v: 45_356, z: 'yyyy-mm-dd' }, 'oops'],
    ]);
    const bytes = write(utils.book_new(sheet), { type: 'buffer' });
    const schema = defineSchema({
      ratio: column('Ratio', { type: 'number' }),
      day: column('Day', { type: 'isoDate', format: 'dd.MM.yy' }),
      amount: column('Amount', { type: 'integer' }),
    });
    const rejects = file();
    await importRows(db.of(Sample), readRows(bytes), { schema, locale: 'de', rejects });
    await importRows(db.of(Sample), parseRows(read(rejects).replace('oops', '1')), { schema, locale: 'de' });
    expect(await db.list(Sample, 'ratio', 'day')).toEqual(['1.234 2024-03-05']);
  });

  it('gives rows that were objects a header, and goes to a stream', async () => {
    const rejects = new PassThrough();
    const written = textOf(rejects);
    await importRows(db.of(Part), [{ Code: 'A', Name: null, Stock: 1 }], { rejects });
    expect(await written).toMatch(/^Code,Name,Stock,rejected_line,rejected_reasons\nA,,1,1,/);
  });

  it('survives an import that rolls back', async () => {
    const rejects = file();
    await failureOf(
      importRows(db.of(Part), parseRows('Code,Name,Stock\nA,a,x\nB,b,y\nC,c,z'), { rejects, maxErrors: 1 }),
    );
    expect([...parseRows(read(rejects))].map(([code]) => code)).toEqual(['Code', 'A', 'B']);
  });

  it('does not replace its own input when the import fails', async () => {
    const content = 'Code,Name,Stock\nA,a,1\nB,b,y';
    const rejects = file(content);
    await failureOf(importRows(db.of(Part), readRows(rejects), { rejects, maxErrors: 0 }));
    expect(read(rejects)).toBe(content);
  });

  it('holds only the header when no row is bad', async () => {
    const rejects = file('stale');
    await importRows(db.of(Part), parseRows('Code,Name,Stock\nA,a,1'), { rejects });
    expect(read(rejects)).toBe('Code,Name,Stock,rejected_line,rejected_reasons\n');
  });

  it('rolls the import back if it cannot be written', async () => {
    const rejects = `${file()}/missing/rejects.csv`;
    const error = await failureOf(
      importRows(db.of(Part), parseRows('Code,Name,Stock\nA,a,1\nB,b,y'), { rejects }),
    );
    expect([error.code, await db.of(Part).count()]).toEqual(['io', 0]);
  });
});

describe('a rejects file that has been fixed imports again', () => {
  const withRest = defineSchema({ amount: column('Amount', { type: 'integer' }), others: rest() });
  const amounts = (header) => defineSchema({ amount: column(header, { type: 'integer' }) });

  it.each([
    [
      'skipLast',
      'Amount,Note\n1,a\noops,b\nTotal,\nPrinted,today',
      { schema: amounts('Amount'), skipLast: 2 },
    ],
    ['headerRows', 'Stock,\nAmount,Note\n1,a\noops,b', { schema: amounts('Stock Amount'), headerRows: 2 }],
    ['@Rest()', 'Amount,Note\n1,a\noops,b', { schema: withRest }],
    [
      'formatIssue',
      'Amount;Note\n1;a\noops;b',
      { schema: amounts('Amount'), formatIssue: () => 'falsch; "sehr"' },
    ],
  ])('under %s', async (_, text, options: object) => {
    const rejects = file();
    const { errors } = await importRows(db.of(Sample), parseRows(text), { ...options, rejects });
    expect(errors).toHaveLength(1);
    expect([...parseRows(read(rejects))].flat()).toContain(errors[0].issues[0].message);
    writeFileSync(rejects, read(rejects).replace(/^oops/m, '2'));
    const records: object[] = [];
    const onChange = ({ record }) => records.push(record);
    const summary = await importRows(db.of(Sample), readRows(rejects), { ...options, onChange });
    expect([summary.read, summary.warnings, await db.list(Sample, 'amount')]).toEqual([1, [], ['1', '2']]);
    expect(JSON.stringify(records)).not.toContain('rejected_');
  });
});

describe('a rejects workbook', () => {
  const cellsOf = (path) =>
    readWorkbook(readFileSync(path), { dense: true, cellStyles: true, cellFormula: true }).Sheets.Sheet1[
      '!data'
    ]!;

  it('keeps text as text, fills the bad cell, and has the reasons', async () => {
    const rejects = file(undefined, '.xlsx');
    await importRows(db.of(Part), parseRows('Code,Name,Stock\n00731,=1+1,viele'), { rejects, messages: de });
    const row = cellsOf(rejects)[1];
    expect(row.map(({ t, v, f }) => [t, v, f])).toEqual([
      ['s', '00731', undefined],
      ['s', '=1+1', undefined],
      ['s', 'viele', undefined],
      ['n', 2, undefined],
      ['s', expect.stringMatching(/^Stock: „viele“ ist keine/), undefined],
    ]);
    expect(row.map(({ s }) => s?.patternType === 'solid')).toEqual([false, false, true, false, false]);
  });

  it('keeps the types of a workbook, and goes to a stream', async () => {
    const sheet = utils.aoa_to_sheet([
      ['Code', 'Name', 'Stock'],
      [{ t: 'n', v: 731, z: '00000' }, { t: 'n', v: 45366, z: 'yyyy-mm-dd' }, 1.5],
    ]);
    const to = new PassThrough();
    const input = write(utils.book_new(sheet), { type: 'buffer', bookType: 'xlsx' });
    const schema = layout('Code', 'Name', 'Stock');
    const [bytes] = await Promise.all([
      buffer(to),
      importRows(db.of(Part), readRows(input), { schema, rejects: { to, format: 'xlsx' }, onWarning() {} }),
    ]);
    expect(
      cellsOf(file(bytes))[1]
        .slice(0, 3)
        .map(({ t, w }) => `${t} ${w}`),
    ).toEqual(['n 00731', 'n 2024-03-15', 'n 1.5']);
  });

  it.each([
    ['a title', 'List\n\nCode,Name,Stock\nB,nut,oops', {}],
    ['positions', 'B,nut,oops', { schema: positional(0, 1, 2) }],
    ['positions from the end', 'B,x,nut,oops', { schema: positional(0, -2, -1) }],
    ['skipRows and skipLast', 'x\nCode,Name,Stock\nB,nut,oops\nend', { skipRows: 1, skipLast: 1 }],
    ['an extra cell', 'Code,Name,Stock\nB,nut,1,2', {}],
  ])('reads again with the same options, for %s', async (_, text, options) => {
    const rejects = file(undefined, '.xlsx');
    const issuesOf = ({ errors }) =>
      errors.map(({ issues }) => issues.map(({ code, value }) => [code, value]));
    const first = await importRows(db.of(Part), parseRows(text), { ...options, rejects });
    const again = await importRows(db.of(Part), readRows(rejects), { ...options, rejects });
    expect([again.read, again.rejected, issuesOf(again)[0][0][0]]).toEqual([1, 1, issuesOf(first)[0][0][0]]);
  });

  it('stops the import when a sheet has no row left', async () => {
    const skipRows = 1_048_574;
    const rows = parseRows(`${'\n'.repeat(skipRows)}Code,Name,Stock\nA,nut,1\nB,nut,x\nC,nut,y`);
    const error = await failureOf(
      importRows(db.of(Part), rows, { skipRows, rejects: file(undefined, '.xlsx') }),
    );
    expect([error.code, error.kind, await db.of(Part).count()]).toEqual(['limit', 'too-many-sheet-rows', 0]);
  });
});
