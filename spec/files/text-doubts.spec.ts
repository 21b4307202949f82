import { column, conform, defineSchema, parseRows, readRows, type ReadOptions } from 'conformist-ts';
import { inChunks, thrownBy } from '../support/rows';

const first = defineSchema({ v: column(0) });
const second = defineSchema({ v: column(1) });
const named = defineSchema({ v: column('name') });
const plainRows = (count: number) => '1,bolt\n'.repeat(count);

/** The values and the dialect warnings, which must be the same whole and a byte at a time. */
async function read(schema, text: string, options?: ReadOptions, conformOptions = {}) {
  const outcomes = [];
  for (const rows of [parseRows(text, options), readRows(inChunks(Buffer.from(text), [1]), options)]) {
    const { records, warnings } = await conform(schema, rows, {
      onWarning() {},
      ...conformOptions,
    }).collect();
    const doubts = warnings
      .filter(({ code }) => code === 'dialect')
      .map(({ line, message }) => ({ line, message }));
    outcomes.push({ values: records.map(({ v }) => v), doubts });
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  return outcomes[0];
}

describe('a comma that could be the mark of a number loses a tie, with no doubt', () => {
  it.each([
    ['A;1,5\nB;2,25', ['1,5', '2,25']],
    ['A\t1.204,50\nB\t-3,1 €', ['1.204,50', '-3,1 €']],
    ['A|1,204,500.25\nB|12,04,500', ['1,204,500.25', '12,04,500']],
    ['7;1,5', ['1,5']],
  ])('%j', async (text, values) => {
    expect(await read(second, text)).toEqual({ values, doubts: [] });
  });

  it.each([
    ['1,2,3|4\n5,6,7|8', ['2', '6']],
    ['1.5,2.5;x\n3.5,4.5;y', ['2.5;x', '4.5;y']],
    ['2024-01-05,3|4\n2024-01-06,5|6', ['3|4', '5|6']],
  ])('but wins that of %j, with a doubt', async (text, values) => {
    expect(await read(second, text)).toMatchObject({ values, doubts: [{ line: 1 }] });
  });
});

describe('the dialect is in doubt', () => {
  it.each<[string, object, string, number, RegExp, ReadOptions, ReadOptions?]>([
    ['when two separators tie', second, '\na,b;c\nd,e;f', 2, /";"/, { colSep: ',' }],
    ['when two others than the comma tie', second, 'a;1,5|c\nd;2,5|f', 1, /"\|"/, { colSep: ';' }],
    ['for single quotes', second, "1,'a.wav'\n2,'b.wav'", 1, /single quotes/, { quoteChar: "'" }],
    [
      'for single quotes under a header',
      named,
      "Title\nid,name\n1,'a'\n2,'b'",
      3,
      /single/,
      { quoteChar: '"' },
    ],
    ['for single quotes with colSep', second, "'a';'b'", 1, /single/, { quoteChar: null }, { colSep: ';' }],
    ['for a separator in single quotes', second, "1,a\n2,b\n3,'c, d'", 3, /single/, { quoteChar: "'" }],
    ['for an escaped quote', second, '1,"3\\" pipe"', 1, /backslash/, { escapeChar: '\\' }],
    ['for one before a separator', second, '1,a,b\n2,"a\\",b",c', 2, /backslash/, { escapeChar: '"' }],
    ['for one at the end of its cell', second, '1,a,b\n2,"3\\"","x"', 2, /backslash/, { escapeChar: '\\' }],
    ['for a late one', second, `${plainRows(500)}2,"a \\"b\\""\n`, 501, /backslash/, { escapeChar: '\\' }],

    ...[' ', '#', ':', '^', '~'].flatMap((mark): [string, object, string, number, RegExp, ReadOptions][] =>
      [first, second].map((schema) => [
        `for cells between ${JSON.stringify(mark)}`,
        schema,
        'A1,bolt,2.5\nB2,nut,3'.replaceAll(',', mark),
        1,
        new RegExp(`by "[${mark === '^' ? '\\^' : mark}]"`),
        { colSep: mark },
      ]),
    ),
    ['for decimal commas between #', second, 'A1#2,5\nB2#3,5', 1, /"#"/, { colSep: '#' }],
  ])('%s', async (_, schema, text, line, message, remedy, options = undefined) => {
    expect((await read(schema, text, options)).doubts).toEqual([
      { line, message: expect.stringMatching(message) },
    ]);
    expect((await read(schema, text, { ...options, ...remedy })).doubts).toEqual([]);
    const strictly = () => conform(schema, parseRows(text, options), { strict: true }).toArray();
    expect(thrownBy(strictly)).toMatchObject({ name: 'SourceError', code: 'dialect', line });
  });

  it('when only another separator gives the header', () => {
    const strictly = () => conform(named, parseRows('id~name\n1~bolt'), { strict: true }).toArray();
    expect(thrownBy(strictly).message).toMatch(/separated by "~"/);
  });
});

describe('two quotes that join rows', () => {
  const warningsOf = (text: string, options?: ReadOptions) =>
    conform(second, parseRows(text, options), { strict: true, onWarning() {} })
      .collect()
      .warnings.map(({ code, line, params }) => `${code} ${line}-${params.lastLine}`);

  it.each([
    ['ditto marks', 'Al,Leeds,x\nBo,",x\nCy,",y', '2-3'],
    ['a blank price', 'D,nut,1\nE,"Big pipe,\nF,pipe 3",4\n', '2-3'],
    ['a comma in the text', '1,a,2\n2,"Cafe Roma, Leeds,-5.00\n3,b,1\n4,Monitor 27",-200.00\n', '2-4'],
    ['late rows', `${'A,nut,2\r\n'.repeat(500)}B,"pipe,1.5\r\nD,pipe 2",4\r\n`, '501-502'],
  ])('give a warning, under strict too: %s', (_, text, lines) => {
    expect(warningsOf(text)).toEqual([`joined-rows ${lines}`]);
    expect(warningsOf(text, { quoteChar: '"' })).toEqual([]);
  });

  it.each([
    '1,a,"Acme Ltd\n12, High Street, Leeds"\n',
    '1,"Via Roma, 12\nMilano, MI",5\n',
    '1,"Paid 1,200\nrest due, see mail",5\n',
    '1,"Sizes 8,10\n12,14",5\r\n',
  ])('are not suspected in %j', (text) => expect(warningsOf(`0,a,b\n${text}`)).toEqual([]));
});

describe('there is no doubt', () => {
  it.each<[string, object, string, object?]>([
    ['where a header settles a tie', named, 'name,b;c\nd,e;f'],
    ['where the cells that are needed settle it', defineSchema({ v: column(2) }), 'a,b,c;d\ne,f,g;h'],
    ['after a sep= line', second, 'sep=,\na,b;c\nd,e;f'],

    ['for one nickname', named, "id,name\n1,'Bud'\n2,Al"],
    ['for a few nicknames', second, `${plainRows(9)}2,'Bud'\n3,'Lou'`],
    ['for apostrophes', second, "'tis,O'Brien\n'0071,the boys'\n'0072,x"],
    ['for single quotes inside double ones', second, `1,"'a'"\n2,"'b'"`],
    ['for a path that ends in a backslash', second, '1,"C:\\dir\\",x\n2,"D:\\","a ""b"""'],
    ['for a path beside inches', second, '1,"C:\\dir\\",3" pipe'],
    ['for escapes inside well quoted text', second, '1,"{""a"":""x\\""y""}"'],
    ['in rows that skipRows ignores', second, `'a','b \\" c'\n${plainRows(2)}`, { skipRows: 1 }],
    ...[
      'John Smith\nMary Jones',
      'Anna van Dam\nJan de Wit',
      '08:30\n09:15',
      '2024-01-05 08:30:00\n2024-01-06 09:15:00',
      '12 Main St\n14 High St',
      '15 mars 2024\n16 avril 2024',
      '+49 30 123456\n+49 40 654321',
      '5 kg\n7 kg',
      '#ff0000\n#00ff00',
      'Order #12\nOrder #13',
      'https://example.com:8080/a\nhttps://example.com:8081/b',
      '00:1a:2b:3c:4d:5e\n00:1a:2b:3c:4d:5f',
      '16:9\n4:3',
    ].map((text): [string, object, string] => [`for the list ${JSON.stringify(text)}`, first, text]),
  ])('%s', async (_, schema, text, options = undefined) => {
    expect((await read(schema, text, undefined, options)).doubts).toEqual([]);
  });
});
