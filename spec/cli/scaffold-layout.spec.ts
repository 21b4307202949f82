import { gzipSync } from 'node:zlib';
import { temporaryFolder } from '../support/folder';
import { run, workbook } from './support/run';
import { scaffolded } from './support/scaffolded';

const BOLT = [{ item: 'bolt', count: 3 }];

describe('the header that scaffold finds', () => {
  // prettier-ignore
  it.each<[string, string, object[]]>([
    ['on the first line', 'item,count\nbolt,3\n', BOLT],
    ['below blank lines', '\n,\nitem,count\nbolt,3\n', BOLT],
    ['below titles', 'Stock\nMarch 2024\n\nitem,count\nbolt,3\n', BOLT],
    ['below padded titles', 'Stock,\n,\nitem,count\nbolt,3\n', BOLT],
    ['below a title, over text', 'Stock\nitem,unit\nbolt,box\n', [{ item: 'bolt', unit: 'box' }]],
    ['below pairs as wide as the table', 'Account,4711\nDay,2024-03-15\n\nitem,count\nbolt,3\n', BOLT],
    ['below narrower pairs', 'Store,North\nitem,count,unit\nbolt,3,box\n', [{ ...BOLT[0], unit: 'box' }]],
    ['of one column', 'item\nbolt\nnut\n', [{ item: 'bolt' }, { item: 'nut' }]],
    ['of years', 'item,2023,2024\nbolt,3,4\n', [{ item: 'bolt', _2023: 3, _2024: 4 }]],
    ['of days', 'item,2024-03-15\nbolt,3\n', [{ item: 'bolt', _2024_03_15: 3 }]],
    ['of numbers that count up', '1,2,3\n7,5,9\n', [{ _1: 7, _2: 5, _3: 9 }]],
    ['with a blank first name', ',item\n1,bolt\n', [{ column0: 1, item: 'bolt' }]],
    ['with mostly blank names', 'count,,,\n1,2,4,8\n3,3,3,3\n', [{ count: 1, column1: 2, column2: 4, column3: 8 }, { count: 3, column1: 3, column2: 3, column3: 3 }]],
    ['with a separator at its end', 'item,count,\nbolt,3,\n', BOLT],
    ['with one name and a tab', 'item\t\nbolt\t3\nnut\t4\n', [{ item: 'bolt', column1: 3 }, { item: 'nut', column1: 4 }]],
    ['without rows', 'item,count\n', []],
  ])('may be %s', async (_, input, records) => {
    expect((await scaffolded(input)).records).toEqual(records);
  });

  it('is none if the first row is like the others', async () => {
    const { records, comments } = await scaffolded('bolt,3,2024-03-15\nnut,4,2024-03-16\n');
    expect(records[0]).toEqual({ column0: 'bolt', column1: 3, column2: '2024-03-15' });
    expect(comments).toContain('--skip-first');
  });

  it.each([
    '20121115,Rent,T1,"136,13"\n20121112,Shop,21817,"375,00"\n',
    'Pending,15.11.2012,Rent,-5.00\n4711,12.11.2012,Shop,7.25\n',
    '20240315;Miete;DAUERAUFTRAG;KREF;-750\n20240316;Laden;4711;88;-23\n',
    'CHK,15MAR2024,Rent,T1,136.13 DR\nCHK,16MAR2024,Shop,21817,375.00 CR\n',
    'Rent,REF,12.50 EUR\nShop,17,3.00 EUR\n',
  ])('is none if only a reference stands over numbers, as in %j', async (input) => {
    expect((await scaffolded(input)).records).toHaveLength(2);
  });

  it('may be the numbers and the corner of a matrix', async () => {
    expect((await scaffolded('depth,0.25,0.50\n1,3.25,4.75\n')).records).toHaveLength(1);
  });

  it('is said to be a choice where only text stands below it', async () => {
    expect((await scaffolded('bolt,box\nnut,bag\n')).comments).toContain('--no-header');
  });

  it.each<[string[], string, object[]]>([
    [['--no-header'], 'bolt,box\n', [{ column0: 'bolt', column1: 'box' }]],
    [['--skip-first'], 'bolt,7\nnut,4\n', [{ bolt: 'nut', _7: 4 }]],
    [['--headers', 'item,count'], 'bolt,3\n', BOLT],
    [['--headers', 'item,count', '--skip-first'], 'a,b\nbolt,3\n', BOLT],
    [['--skip-rows', '2'], 'a,b\n\nitem,count\nbolt,3\n', BOLT],
    [['--skip-last', '1'], 'item,count\nbolt,3\nnut,many\n', BOLT],
    [['--widths', '5,5'], 'item count\nbolt     3\n', BOLT],
    [
      ['--header-rows', '2'],
      'Stock\n\n,Plan,\nitem,count,cost\nbolt,3,4\n',
      [{ item: 'bolt', planCount: 3, planCost: 4 }],
    ],
    [['--locale', 'auto'], 'a;b\n1.000;3,5\n', [{ a: 1000, b: 3.5 }]],
    [['--skip-lines', '#'], '#a,b\nitem,count\nbolt,3\n', BOLT],
    [['--skip-if', '^Sum'], 'item,count\nbolt,3\nSum of all,many\n', BOLT],
    [['--col-sep', ':', '--quote-char', "'"], "item:count\n'bolt':3\n", BOLT],
    [['--col-sep', 'tab', '--quote-char', 'none'], 'item\tcount\n"bolt\t3\n', [{ item: '"bolt', count: 3 }]],
  ])('follows %j, and so does the call in the comment', async (flags, input, records) => {
    expect((await scaffolded(input, flags)).records).toEqual(records);
  });
});

describe('scaffold, on an untidy file,', () => {
  it('keeps the cells of a row that is wider than the header, and names its line', async () => {
    const { records, comments } = await scaffolded('item,count\nbolt,3\nnut,4\npin,5,spare\n');
    expect(records[2]).toEqual({ item: 'pin', count: 5, column2: 'spare' });
    expect(comments).toContain('Line 4 has more cells than the header');
  });

  // prettier-ignore
  it.each([
    ['a total and notes', 'Total,3\n\nPrinted by the shop\n'],
    ['a total in another language', 'Summe,3\n'],
    ['a total with a gap', 'Total for March,\n'],
    ['an end mark', '*** END ***\n'],
    ['the header again', 'item,count\n'],
    ['a wider table', 'item,count,price\nnut,4,2.50\n'],
    ['a long, wide table', `\nOrders\nitem,day,who,where,price\n${'nut,2024-03-15,a,b,2.50\n'.repeat(70)}`],
    ['a table in another order', 'count,item\n4,nut\n'],
  ])('reads only the first table, of any length, above %s', async (_, rest) => {
    for (const count of [1, 60]) {
      const { records, comments } = await scaffolded(`item,count\n${'bolt,3\n'.repeat(count)}${rest}`);
      expect(records).toEqual(Array(count).fill(BOLT[0]));
      expect(/skipLast/.test(comments)).toBe(rest !== 'item,count\n');
    }
  });

  it('does not split two tables at their decimal commas', async () => {
    const input = `Konto;Saldo\nGiro;1.200,50\nSpar;300,00\n\nDatum;Text;Betrag\n${'15.03.2024;Miete;-750,00\n'.repeat(3)}`;
    expect((await scaffolded(input)).records).toEqual([
      { konto: 'Giro', saldo: 1200.5 },
      { konto: 'Spar', saldo: 300 },
    ]);
  });

  it.each(['A9,,,', 'A9,tbd,,', 'Spare part,,,', '\nA9,tbd,,', 'A8,,,\nA9,,,'])(
    'keeps the last rows %j, which have a key',
    async (last) => {
      const { records } = await scaffolded(`sku,qty,price,bin\nA1,2,1.5,x\nA2,3,2.5,y\n${last}\n`);
      expect(records).toHaveLength(2 + last.trim().split('\n').length);
    },
  );

  it.each([
    'account,total\n4711,9.50\n\n',
    'account,period,total\n4711,March,9.50\n\n',
    'shop,rows,sum,avg\nAcme,3,9.5,3\n\n',
    'account,total\n4711,9.50\n',
  ])('takes the table below the summary %j', async (summary) => {
    const { records } = await scaffolded(`${summary}sku,qty,price\n${'A1,2,1.5\n'.repeat(3)}`);
    expect(records).toEqual(Array(3).fill({ sku: 'A1', qty: 2, price: 1.5 }));
  });

  it.each([
    ['region,0-17,18-64,65+\nNorth,5,20,7\nSouth,6,21,8\n', 2],
    ['2024-03-15 10:30:00,T1,12.50\n2024-03-15 10:31:00,2,13.50\n', 2],
    ['2024-03-15T10:30:00Z,open,12.50\n2024-03-15T10:31:00Z,7,13\n', 2],
    ['Mar 15 10:30:00,pending,12.50\n16.03.2024,7,13\n', 2],
  ])('tells whether %j starts with a header', async (input, count) => {
    expect((await scaffolded(input)).records).toHaveLength(count);
  });

  it('gives a call that runs for a line beyond --widths', async () => {
    const { records } = await scaffolded('A1   2\nB2   3 spare\n', ['--widths', '3,3']);
    expect(records.map(Object.values)).toEqual([
      ['A1', 2, null],
      ['B2', 3, 'spare'],
    ]);
  });

  it('says how to scaffold a later table', async () => {
    const input = 'sku,name\nA1,bolt\nA2,pin\nsku,name,price\nB2,nut,3.5\n';
    const { records, comments } = await scaffolded(input);
    expect(records).toHaveLength(2);
    expect(comments).toMatch(/Another table starts on line 4.* --skip-rows 3\./);
    expect((await scaffolded(input, ['--skip-rows', '3'])).records).toEqual([
      { sku: 'B2', name: 'nut', price: 3.5 },
    ]);
  });

  it.each(['nut,\n', '\nhex nut,n/a\npin,4\n', 'hex nut,many\n'])(
    'takes %j at the end for data',
    async (rest) => {
      expect((await scaffolded(`item,count\nbolt,3\n${rest}`)).records[1].item).toMatch(/nut/);
    },
  );

  it('finds a code page, and writes it into the call', async () => {
    const { source, records } = await scaffolded(Buffer.from('Größe;Stück\nTür für Söhne;3\n', 'latin1'));
    expect(source).toContain("readRows(path, { encoding: 'windows-1252' }), { strict: true })");
    expect(records).toEqual([{ größe: 'Tür für Söhne', stück: 3 }]);
  });

  it.each([
    ['blank cells beyond the header', 'item,count\nbolt,3\nnut,4,,\n'],
    ['cells in single quotes', "'item','count'\n'bolt','3'\n'nut','4'\n"],
    ['a point before three digits', 'item;weight\nbolt;1.250\nnut;2.5\n'],
    ['an exponent', 'item,count\nbolt,1e8\nnut,4\n'],
  ])('gives a strict call that passes with %s', async (_, input) => {
    const { source, records } = await scaffolded(input);
    expect([records.length, source]).toEqual([2, expect.stringContaining('strict: true')]);
  });

  it('leaves strict out, and says why, if a row is cut short', async () => {
    const { stdout } = await run(['scaffold', '-'], 'item,count\nbolt,3\nnut\n');
    expect(stdout).toContain('Line 3 ends after 1 of 2 cells');
    expect(stdout).toContain('// conform(Row, readRows(path))\n');
  });

  it('leaves a total out of its call and of its types', async () => {
    const { source, records } = await scaffolded('item,unit,count\nbolt,box,3\nTotal,,3\n');
    expect(records).toEqual([{ ...BOLT[0], unit: 'box' }]);
    expect(source).toContain('unit!: string;');
  });

  it("leaves out a sheet's total that starts in a later column", async () => {
    const input = workbook({
      Stock: [
        ['bin', 'item', 'count'],
        [7, 'bolt', 3],
        [null, 'Total:', 3],
      ],
    });
    expect((await scaffolded(input)).records).toEqual([{ bin: 7, ...BOLT[0] }]);
  });

  it('does not leave out a last row that only starts like a total', async () => {
    const { records, comments } = await scaffolded('item,count\nbolt,3\nTotal Fasteners,4\n');
    expect(comments).toContain('Line 3 starts with "Total Fasteners"');
    expect(records).toHaveLength(2);
  });

  it("makes a sheet's error cells blank in its call, and names them", async () => {
    const input = workbook({
      Stock: [
        ['item', 'count'],
        ['#N/A', 3],
        ['nut', { t: 'e', v: 0x2a }],
      ],
    });
    const { source, records, comments } = await scaffolded(input);
    expect(records).toEqual([
      { item: null, count: 3 },
      { item: 'nut', count: null },
    ]);
    expect(source).toContain('item!: string | null;');
    expect(comments).toContain('"#N/A" on line 3');
  });

  it.each<[string, Buffer, string[]]>([
    ['gzip', gzipSync('item;count\nbolt;3\n'), []],
    ['UTF-16', Buffer.from('\ufeffitem\tcount\r\nbolt\t3\r\n', 'utf16le'), []],
    ['a code page', Buffer.from('item,count\xa0\nbolt,3\n', 'latin1'), ['--encoding', 'windows-1252']],
    [
      'a sheet by name',
      workbook({
        A: [['x']],
        2024: [
          ['item', 'count'],
          ['bolt', 3],
        ],
      }),
      ['--sheet', '2024'],
    ],
    [
      'a sheet by position',
      workbook({
        A: [['x']],
        B: [
          ['item', 'count'],
          ['bolt', 3],
        ],
      }),
      ['--sheet-position', '1'],
    ],
  ])('reads %s', async (_, input, flags) => {
    expect((await scaffolded(input, flags)).records).toEqual(BOLT);
  });

  it.each(['', '\n\n', ',,\n'])('refuses %j, which has no rows', async (input) => {
    const stderr = 'conformist: the input has no rows to make a model from\n';
    expect(await run(['scaffold', '-'], input)).toEqual({ code: 1, stdout: '', stderr });
  });
});

describe('the name of the class', () => {
  const folder = temporaryFolder();

  it.each([
    ['bird-strikes.csv.gz', 'BirdStrikes'],
    ['2024 stock.csv', 'Row2024Stock'],
    ['date.csv', 'DateRow'],
    ['在庫.csv', '在庫'],
    ['---.csv', 'Row'],
  ])('for %s is %s', async (file, name) => {
    expect((await run(['scaffold', folder.write(file, 'a\n1\n')])).stdout).toContain(
      `export class ${name} {`,
    );
  });
});
