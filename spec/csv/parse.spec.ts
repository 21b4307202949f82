import { SchemaError, SourceError } from 'conformist-ts';
import { CSV, type CsvOptions, MalformedCsvError, Table } from 'conformist-ts/csv';
import { pathToFileURL } from 'node:url';
import { scratchFolder } from './scratch-folder';

const file = scratchFolder();

describe('CSV.parse', () => {
  // prettier-ignore
  it.each<[string, string, CsvOptions, unknown]>([
    ['no text as no rows', '', {}, []],
    ['an empty field as null and a quoted one as text', 'a,,""\n,', {}, [['a', null, ''], [null, null]]],
    ['an empty line as an empty row', 'a\n\n""\n', {}, [['a'], [], ['']]],
    ['quotes', '"a,b","c""d","e\r\nf"', {}, [['a,b', 'c"d', 'e\r\nf']]],
    ['mixed line ends', 'a\nb\r\nc\rd', {}, [['a'], ['b'], ['c'], ['d']]],
    ['past a BOM', '\ufeff"a",\ufeffb', {}, [['a', '\ufeffb']]],
    ['without sniffing or unguarding', "sep=;\n'=1;2", {}, [['sep=;'], ["'=1;2"]]],
    ['short fields with the same hash apart', 'Aa,BB,Aa,BB', {}, [['Aa', 'BB', 'Aa', 'BB']]],
    ['a long colSep', 'a:b::"c::d"::', { colSep: '::' }, [['a:b', 'c::d', null]]],
    ['another rowSep', 'a,b|"c|d"||', { rowSep: '|' }, [['a', 'b'], ['c|d'], []]],
    ['another quoteChar', `'a,''b',"`, { quoteChar: "'" }, [["a,'b", '"']]],
    ['with no quoteChar', '"a,b"', { quoteChar: null }, [['"a', 'b"']]],
    ['past empty lines only, under skipBlanks', '\n,\n\n""', { skipBlanks: true }, [[null, null], ['']]],
    ['past lines that hold the skipLines text', '(.)\na(.)\n(a)', { skipLines: '(.)' }, [['(a)']]],
    ['past lines that match skipLines', '#a\n#b\nc#\n"\n#"', { skipLines: /^#/g }, [['c#'], ['\n#']]],
    ['stripped fields', ' a b\t, " c " , \n  \n ', { strip: true }, [['a b', ' c ', null], []]],
    ['fields stripped of one character', '--a-,-"b"-, ', { strip: '-' }, [['a', 'b', ' ']]],
    ['tabs as separators under strip', 'a \t\t b', { strip: true, colSep: '\t' }, [['a', null, 'b']]],
    ['stray quotes under liberalParsing', '5" x,"a""b" c,""d', { liberalParsing: true }, [['5" x', '"a"b" c', '""d']]],
    ['stray quotes under strip', ' "a" b ', { liberalParsing: true, strip: true }, [['"a"b']]],
    ['nilValue and emptyValue', ',""', { nilValue: 0, emptyValue: null }, [[0, null]]],
    ['a field of exactly fieldSizeLimit', 'abc,"a""b"', { fieldSizeLimit: 3 }, [['abc', 'a"b']]],
    ['under options meant for writing', 'a', { forceQuotes: true }, [['a']]],
  ])('reads %s', (_, text, options, rows) => {
    expect(CSV.parse(text, options)).toStrictEqual(rows);
  });

  // prettier-ignore
  it.each<[string, string, CsvOptions, unknown]>([
    ['the first row', 'a,b\n1\n\n1,2,3', { headers: true }, [['a', 'b'], ['1', null], [null, null], ['1', '2', '3']]],
    ['a file with no other row', 'a,b', { headers: true }, [['a', 'b']]],
    ['an empty text', '', { headers: true }, [[]]],
    ['a list', '1,2', { headers: ['A', 'B'], headerConverters: 'downcase' }, [['a', 'b'], ['1', '2']]],
    ['a line of CSV', '1;2', { headers: 'a;"b;c"', colSep: ';' }, [['a', 'b;c'], ['1', '2']]],
    ['a row that field converters leave alone', '1\n2', { headers: true, converters: 'integer' }, [['1'], [2]]],
    ['a row with blanks, which only text stands in for', ',""', { headers: true, nilValue: 0, emptyValue: 'x' }, [[null, 'x']]],
  ])('takes headers from %s', (_, text, options, rows) => {
    const table = CSV.parse(text, options);
    expect(table).toBeInstanceOf(Table);
    expect((table as Table).toArray()).toEqual(rows);
  });

  it.each([
    ['A\n1', true],
    ['1', ['A']],
  ])('returns the header row as written under returnHeaders: %j', (text, headers) => {
    const table = CSV.parse(text, { headers, returnHeaders: true, headerConverters: 'downcase' }) as Table;
    expect([...table].map((row) => [row.isHeaderRow, row.get('a')])).toEqual([
      [true, 'A'],
      [false, '1'],
    ]);
  });

  it('keeps unconverted fields beside the converted ones', () => {
    const options = { converters: 'integer', unconvertedFields: true } as const;
    const [array] = CSV.parse('1,', options);
    expect([array, array.unconvertedFields]).toEqual([
      [1, null],
      ['1', null],
    ]);
    const row = CSV.parseLine('a,b\n1', { ...options, headers: true });
    expect([row?.fields(), row?.unconvertedFields]).toEqual([[1, null], ['1']]);
  });

  it('decodes bytes, by their BOM before the encoding option', () => {
    expect(CSV.parse(Buffer.of(0x80), { encoding: 'windows-1252' })).toEqual([['€']]);
    expect(CSV.parse(Buffer.from('\ufeffé', 'utf16le'), { encoding: 'windows-1252' })).toEqual([['é']]);
  });

  it.each<[string, string | Buffer, CsvOptions, string, number]>([
    ['a quote in an unquoted field', '"a\nb"\n5" pipe', {}, 'quote', 3],
    ['text after a closing quote', 'a\n"b" c', {}, 'quote', 2],
    ['a space before a quote', ' "a"', {}, 'quote', 1],
    ['an unclosed quote', 'a\n"b\nc\n', { liberalParsing: true }, 'quote', 2],
    ['a field past fieldSizeLimit', 'abc\nabcd', { fieldSizeLimit: 3 }, 'limit', 2],
    ['a row past maxRecordSize', 'a\nab,cd', { maxRecordSize: 4 }, 'limit', 2],
    ['a row past the default maxColumns', ','.repeat(16_384), {}, 'limit', 1],
    ['bytes that are not UTF-8', Buffer.from('a\nb\xe9,c', 'latin1'), {}, 'encoding', 2],
  ])('refuses %s with its line', (_, content, options, code, line) => {
    const parse = () => CSV.parse(content, options);
    expect(parse).toThrow(MalformedCsvError);
    expect(parse).toThrow(SourceError);
    const message = expect.stringMatching(`^line ${line}: (?!line)`);
    expect(parse).toThrow(expect.objectContaining({ name: 'MalformedCsvError', code, line, message }));
  });

  it('reads more columns when maxColumns is raised', () => {
    expect(CSV.parse(','.repeat(20_000), { maxColumns: Infinity })[0]).toHaveLength(20_001);
  });

  it.each<[unknown, unknown, RegExp]>([
    [null, {}, /expected text or bytes, got null/],
    ['', null, /options must be an object/],
    ['', { col_sep: ';' }, /unknown option "col_sep"; did you mean "colSep"/],
    ['', { colSep: '' }, /"colSep" must be/],
    ['', { colSep: '"' }, /must not hold the quoteChar/],
    ['', { rowSep: ',' }, /may start with the other/],
    ['', { strip: '"' }, /strip must not be the quoteChar/],
    ['', { headers: [1] }, /"headers" must be/],
    ['', { encoding: 'klingon' }, /"encoding" must be/],
  ])('refuses the call (%j, %j) at once', (content, options, message) => {
    const parse = () => CSV.parse(content as string, options as CsvOptions);
    expect(parse).toThrow(SchemaError);
    expect(parse).toThrow(message);
  });
});

describe('CSV.parseLine', () => {
  it('gives the first row, whatever follows it', () => {
    expect(CSV.parseLine('a,b\n"')).toEqual(['a', 'b']);
    expect(CSV.parseLine('a\n1', { headers: true })?.toObject()).toEqual({ a: '1' });
    expect(CSV.parseLine('')).toBeUndefined();
  });
});

describe('CSV.read and CSV.table', () => {
  it('read a path or a file URL, across chunks', () => {
    const path = file('"é\n山",1\n'.repeat(20_000));
    expect(CSV.read(path)).toEqual(Array(20_000).fill(['é\n山', '1']));
    expect(CSV.read(pathToFileURL(path), { headers: true })).toHaveLength(19_999);
  });

  it("apply table's defaults unless an option replaces them", () => {
    const path = file('Unit Price\n2.5');
    expect(CSV.table(path).toArray()).toEqual([['unit_price'], [2.5]]);
    expect(CSV.table(path, { converters: [] }).toArray()).toEqual([['unit_price'], ['2.5']]);
  });

  it('say why a file cannot be read', () => {
    expect(() => CSV.read(file())).toThrow(/there is no such file/);
    expect(() => CSV.read(Buffer.from('a') as never)).toThrow(/CSV.parse takes bytes/);
  });
});
