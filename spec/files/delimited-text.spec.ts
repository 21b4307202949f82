import { column, conform, defineSchema, parseRows, readRows, type ReadOptions } from 'conformist-ts';
import { encode } from 'iconv-lite';
import { gzipSync } from 'node:zlib';
import { all, inChunks, recordsOf } from '../support/rows';

type Content = string | Buffer;
const bytes = (...parts: (string | number[] | Buffer)[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part)));
const table = (text: string) => text.split(' / ').map((row) => row.split(' '));

/** Every way to read the same content. */
function readers(content: Content, options?: ReadOptions) {
  const whole = Buffer.from(content);
  return [parseRows(content, options), readRows(whole, options), readRows(inChunks(whole, [1]), options)];
}

const WORDS = 'name,größe\n山😀,€1\n';
const WORD_ROWS = table('name größe / 山😀 €1');

describe('a text file is read alike whole, as bytes and a byte at a time', () => {
  it.each<[string, Content, string[][], ReadOptions?]>([
    ['no content', '', []],
    [
      'no final line end',
      'a,b\n1,',
      [
        ['a', 'b'],
        ['1', ''],
      ],
    ],
    ['mixed line ends', 'a,b\r1,2\r\n3,4\n5,6\r', table('a b / 1 2 / 3 4 / 5 6')],
    ['quoted separators, quotes and line ends', '"a,""b""","c\r\nd"', [['a,"b"', 'c\r\nd']]],
    [
      'spaces around quotes',
      ' "a,b" ,\t"c"\t\n x , y',
      [
        ['a,b', 'c'],
        [' x ', ' y'],
      ],
    ],
    ['an empty cell between tabs before a quote', 'a\t\t"b"', [['a', '', 'b']]],
    [
      'quotes inside unquoted text',
      '3" pipe,5"\n"6" nail,x',
      [
        ['3" pipe', '5"'],
        ['"6" nail', 'x'],
      ],
    ],
    [
      'a NUL in text',
      'a,b\n1,\0x\n',
      [
        ['a', 'b'],
        ['1', '\0x'],
      ],
    ],
    ['the end mark of DOS', 'a\x1a,b\r\n\x1a', table('a\x1a b')],
    ['guarded formulas', "'=1,''@a,'-5,'tis", [['=1', "'@a", "'-5", "'tis"]]],
    [
      'text wrapped as a formula',
      '="00731", ="Bolt, long" ,="",="3"" pipe"',
      [['00731', 'Bolt, long', '', '3" pipe']],
    ],
    ['the same in quotes', '"=""00731""","=""a,""""b"""', [['00731', 'a,"b']]],
    [
      'the same between tabs',
      '="a"\t\t="b"\n="c"\t\t',
      [
        ['a', '', 'b'],
        ['c', '', ''],
      ],
    ],
    ['the same, unwrapped only once', '="=""a""",x', [['="a"', 'x']]],
    ['other formulas', '="a"&B1,"=""a""&""b""",="a"&"b"', [['="a"&B1', '="a"&"b"', '="a"&"b"']]],
    ['a formula that is not closed on its line', '="abc,1\n"d",2', table('="abc 1 / d 2')],
    ['a guarded formula that holds text', `"'=""a""",'="b"`, table('="a" ="b"')],
    ['a formula where nothing quotes', '="a",b', table('="a" b'), { quoteChar: null }],
    ['semicolons with decimal commas', 'a;b\n1,5;2\n3;4,5', table('a b / 1,5 2 / 3 4,5')],
    [
      'pipes',
      '|a|b\n|1|2',
      [
        ['', 'a', 'b'],
        ['', '1', '2'],
      ],
    ],
    ['a tie, which goes to the comma', 'a,b;c\n1,2;3', table('a b;c / 1 2;3')],
    ['a comma that only quoted cells hold', '1;"a,b"\n2;"c,d"', table('1 a,b / 2 c,d')],
    [
      'a quoted cell that holds a table of its own',
      'a,"|x|y|\n|1|2|\n|3|4|\n|"',
      [['a', '|x|y|\n|1|2|\n|3|4|\n|']],
    ],
    ['one column with a rare semicolon', 'a\nb;c\nd', table('a / b;c / d')],
    ['a sep= line', '\ufeffsep=:\r\na:b,c', table('a b,c')],
    ['a sep= line that colSep outranks', 'sep=;\na;b,c', table('a;b c'), { colSep: ',' }],
    ['a separator of several characters', 'a::b:c::"d::"', table('a b:c d::'), { colSep: '::' }],
    ['a control code as the separator', 'a\x01b\x01c', table('a b c'), { colSep: '\x01' }],
    ['another quote', `'a,b',"c`, table('a,b "c'), { quoteChar: "'" }],
    ['no quote', '"a,b', table('"a b'), { quoteChar: null }],
    ['an escape', '"a\\"b\\\\","c\\d"', table('a"b\\ c\\d'), { escapeChar: '\\' }],
    ['comments', '# "a\na,b\n"c\n#",d\n#', table('a b / c\n# d'), { skipLines: '#' }],
    ['comments by pattern', '-- a\n-- b\na,b', table('a b'), { skipLines: /^--/g }],
    ['gzip', gzipSync(WORDS), WORD_ROWS],
    ['gzip in two members', bytes(gzipSync('a,b\n'), gzipSync('1,2')), table('a b / 1 2')],
    ...['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'].map(
      (name): [string, Content, string[][]] => [
        `${name} with its mark`,
        encode(`\ufeff${WORDS}`, name),
        WORD_ROWS,
      ],
    ),
    ['UTF-16LE without a mark', encode(WORDS, 'utf-16le'), WORD_ROWS],
    ['UTF-16BE without a mark', encode(WORDS, 'utf-16be'), WORD_ROWS],
    [
      'Chinese UTF-16 without a mark',
      encode('上海市名称,数量单位\n北京市,一二三', 'utf-16le'),
      table('上海市名称 数量单位 / 北京市 一二三'),
    ],
    [
      'Russian UTF-16 without a mark',
      encode('город;число\nМосква;один', 'utf-16be'),
      table('город число / Москва один'),
    ],
    ['a mark that outranks the option', `\ufeff${WORDS}`, WORD_ROWS, { encoding: 'windows-1252' }],
    [
      'Shift JIS, whose second bytes look like pipes',
      encode('ポ|表\nポ|ソ', 'shift_jis'),
      table('ポ 表 / ポ ソ'),
      { encoding: 'shift_jis' },
    ],
    ['a fallback that is not needed', WORDS, WORD_ROWS, { fallbackEncoding: 'windows-1252' }],
    [
      'a fallback for a file that starts as UTF-8 could',
      encode('Ã©\n€é', 'cp1252'),
      table('Ã© / €é'),
      { fallbackEncoding: 'cp1252' },
    ],
    ['a replacement character that the file really has', 'a,\ufffd', table('a \ufffd')],
  ])('%s', async (_, content, rows, options = undefined) => {
    for (const reader of readers(content, options)) expect(await all(reader)).toEqual(rows);
  });
});

describe('a SourceError tells the line and the cause', () => {
  it.each<[string, Content, string, number | undefined, RegExp, ReadOptions?]>([
    ['an unclosed quote', 'a,b\n"x\ny",2,"z\n3,4', 'quote', 3, /never closed/],
    ['an unclosed quote on the first line', 'a;"b\nc;d', 'quote', 1, /never closed/],
    ['a quote that a backslash leaves open', 'a,b\n"3\\"",x\n', 'quote', 2, /never closed.*escapeChar/],
    ['a stray quote that swallows rows', 'a,b\n"1,2\n3,"4"\n', 'quote', 2, /closes it on line 3/],
    [
      'Windows-1252',
      bytes('a,b\r\n"x\ny",caf', [0xe9], '\n'),
      'encoding',
      3,
      /caf\\xE9.*encoding: 'windows-1252'/,
    ],
    ['UTF-8 cut short', bytes('a\n', [0xe5, 0xb1]), 'encoding', 2, /not UTF-8/],
    [
      'damaged UTF-8, despite a fallback',
      bytes('äöü\n', [0xff]),
      'encoding',
      2,
      /not UTF-8/,
      { fallbackEncoding: 'cp1252' },
    ],
    ['half a surrogate pair', Buffer.from('\ufeffa\n\ud83dx', 'utf16le'), 'encoding', 2, /UTF-16LE/],
    ['UTF-16 cut short', bytes(encode('\ufeffa\n', 'utf-16le'), [0x61]), 'encoding', 2, /UTF-16LE/],
    ['UTF-32 out of range', bytes(encode('\ufeffa\n', 'utf-32le'), [0, 0, 17, 0]), 'encoding', 2, /UTF-32LE/],
    [
      'a byte that the code page lacks',
      bytes('a\n', [0x81]),
      'encoding',
      2,
      /CP1252/,
      { encoding: 'cp1252' },
    ],
    ['HTML', '\n<!DOCTYPE html>\n<table>', 'format', 2, /looks like HTML/],
    ['an error page', '<br />\n<b>Warning</b>', 'format', 1, /HTML/],
    ['a Markdown fence', 'The table:\n```csv\na,b\n```', 'format', 2, /Markdown/],
    ['a PDF', bytes('%PDF-1.7\n1 0 obj'), 'format', undefined, /PDF/],
    ['an image', bytes([0x89], 'PNG\r\n\x1a\n\0\0'), 'format', undefined, /image/],
    ['other binary data', Buffer.from([1, 2, 3, 0, 0, 0, 200, 7]), 'format', undefined, /binary/],
    ['gzip cut short', gzipSync('a,b\n1,2').subarray(0, 15), 'format', undefined, /gzip/],
    ['a long record', `a\n${'x'.repeat(11)}\n`, 'limit', 2, /maxRecordSize/, { maxRecordSize: 10 }],
    [
      'a long comment',
      `a\n#${'x'.repeat(10)}`,
      'limit',
      2,
      /maxRecordSize/,
      { maxRecordSize: 10, skipLines: '#' },
    ],
    ['too many cells', 'a,b\na,b,c', 'limit', 2, /maxColumns/, { maxColumns: 2 }],
    ['too many cells by default', ','.repeat(16_384), 'limit', 1, /maxColumns/],
    ['too many bytes', 'a,é', 'limit', undefined, /maxBytes/, { maxBytes: 3 }],
    [
      'too many bytes once unpacked',
      gzipSync('a\n'.repeat(999)),
      'limit',
      undefined,
      /maxBytes/,
      { maxBytes: 99 },
    ],
  ])('for %s', async (_, content, code, line, message, options = undefined) => {
    for (const reader of readers(content, options)) {
      const expected = { name: 'SourceError', code, line, message: expect.stringMatching(message) };
      await expect(all(reader)).rejects.toMatchObject(expected);
    }
  });
});

describe('with a schema', () => {
  const stock = defineSchema({ sku: column('sku'), qty: column('qty', { type: 'integer' }) });

  it('the separator is the one under which its headers are found', () => {
    expect(recordsOf(stock, parseRows('a, b, c;sku;qty\n1,2,3;A1;2'))).toEqual([{ sku: 'A1', qty: 2 }]);
    expect(recordsOf(defineSchema({ v: column('a;b') }), parseRows('a;b\n1;2'))).toEqual([{ v: '1;2' }]);
  });

  it('without headers, the separator is one that gives enough cells', () => {
    const third = defineSchema({ v: column(2) });
    expect(recordsOf(third, parseRows('A;1,5;x\nB;2,5;y'))).toEqual([{ v: 'x' }, { v: 'y' }]);
    expect(recordsOf(stock, parseRows('1,5;A1;2'), { headers: ['size', 'sku', 'qty'] })).toEqual([
      { sku: 'A1', qty: 2 },
    ]);
  });

  it('one column under one header is not split at its decimal commas', () => {
    const amount = defineSchema({ v: column(0, { type: 'number', locale: 'de-DE' }) });
    expect(recordsOf(amount, parseRows('Betrag\n7,25\n8,50'), { skipFirst: true })).toEqual([
      { v: 7.25 },
      { v: 8.5 },
    ]);
  });

  it('lines count a sep= line, comments, blank lines and line ends inside cells', async () => {
    const text = 'sep=;\n#\nsku;qty\r\n"a\r\nb\rc";1\r\n\r\nB;2';
    for (const reader of readers(text, { skipLines: '#' })) {
      expect((await all(conform(stock, reader).withLines())).map(({ line }) => line)).toEqual([4, 8]);
    }
  });

  it('the fallback encoding applies however late the first such byte comes', () => {
    const content = bytes(`sku,qty\n${'A1,2\n'.repeat(300_000)}`, [0x80], ',3');
    expect(recordsOf(stock, parseRows(content, { fallbackEncoding: 'cp1252' })).at(-1)).toEqual({
      sku: '€',
      qty: 3,
    });
  });
});
