import { SchemaError } from 'conformist-ts';
import { CSV, type CsvOptions, Row } from 'conformist-ts/csv';
import fc from 'fast-check';

class Part {
  get name() {
    return 'nut';
  }
  toString() {
    return 'a part';
  }
}
const circular: unknown[] = [];
circular.push(circular);

describe('CSV.generate', () => {
  // prettier-ignore
  it.each<[string, object[], CsvOptions, string]>([
    ['no rows', [], {}, ''],
    ['null apart from empty text', [[null, '', undefined], []], {}, ',"",\n\n'],
    ['quotes only where needed', [[' a ', 'b,', '"', '\r', '=1']], {}, ' a ,"b,","""","\r",=1\n'],
    ['values of other types', [[-2.5, true, 7n, new Date(0), [1], { a: 1 }, new Part()]], {}, '-2.5,true,7,1970-01-01T00:00:00.000Z,[1],"{""a"":1}",a part\n'],
    ['another dialect', [['a;', "'", '|']], { colSep: ';', quoteChar: "'", rowSep: '|' }, "'a;';'''';'|'|"],
    ['forced quotes', [[1, null]], { forceQuotes: true }, '"1",""\n'],
    ['quotes forced by position and header', [[1, 2, 3]], { headers: 'a,b,c', forceQuotes: [0, 'c'] }, '"1",2,"3"\n'],
    ['bare empty text', [['', '']], { quoteEmpty: false }, ',\n'],
    ['stand-ins', [[null, undefined, '']], { writeNilValue: 'NULL', writeEmptyValue: 0 }, 'NULL,NULL,0\n'],
    ['guarded formulas', [['=1', -2, '-2']], { escapeFormulas: true }, "'=1,-2,-2\n"],
    ['headers with no rows', [], { headers: ['A'], writeHeaders: true, headerConverters: 'downcase' }, 'a\n'],
    ['objects and maps by header', [{ b: 2, name: 1, c: 3 }, new Map([['b', 4]]), new Part()], { headers: ['name', 'b', 'constructor'] }, '1,2,\n,4,\nnut,,\n'],
    ['the keys of the first object as headers', [{ a: 1, b: 2 }, { b: 3 }], { writeHeaders: true }, 'a,b\n1,2\n,3\n'],
    ['a first array as the headers', [['a', 'b'], { b: 1 }], { headers: true, writeHeaders: true }, 'a,b\n,1\n'],
    ['a Row without its headers', [new Row(['a'], [1])], {}, '1\n'],
    ['a Row with its headers', [new Row(['a'], [1])], { writeHeaders: true, forceQuotes: ['a'] }, '"a"\n"1"\n'],
    ['a header Row once', [new Row(['a'], ['a'], true), [1]], { writeHeaders: true }, 'a\n1\n'],
    ['converted values', [['x', null]], { headers: ['a', 'b'], writeHeaders: true, writeConverters: [(value) => value ?? 0, [(value, info) => `${value}${info.header}${info.index}${info.line}`]] }, 'a,b\nxa02,0\n'],
  ])('writes %s', (_, rows, options, text) => {
    expect(CSV.generate(rows, options)).toBe(text);
  });

  it('writes any iterable, and a Table by row in any mode', () => {
    const rows = Array.from({ length: 1000 }, (_, index) => [index]);
    expect(CSV.generate(rows.values())).toBe(`${rows.join('\n')}\n`);
    expect(CSV.generate(CSV.parse('a,b\n1,2', { headers: true }).byCol())).toBe('1,2\n');
    expect(CSV.generateLine(['a', 1], { rowSep: '\r\n' })).toBe('a,1\r\n');
  });

  it.each<[unknown, CsvOptions, RegExp]>([
    ['ab', {}, /expected rows/],
    [['ab'], {}, /a row must be an array/],
    [[{ a: 1 }], {}, /needs the headers option/],
    [[{ a: 1 }, { b: 1 }], { headers: true }, /the key "b" is not in the first row/],
    [[[new Date(NaN)]], {}, /cannot write Invalid Date/],
    [[[new Set()]], {}, /cannot write Set/],
    [[[Symbol('a')]], {}, /cannot write Symbol/],
    [[[circular]], {}, /cannot write/],
    [[], { quoteChar: null }, /writing needs a quoteChar/],
    [[], { forceQuotes: ['a'] }, /needs the headers option/],
    [[], { writeConverters: ['integer' as never] }, /unknown write converter/],
  ])('refuses %p with %j', (rows, options, message) => {
    const generate = () => CSV.generate(rows as [], options);
    expect(generate).toThrow(SchemaError);
    expect(generate).toThrow(message);
  });

  it('writes what CSV.parse reads back, null and empty text apart', () => {
    const unit = fc.constantFrom('a', ' ', ',', ':', '|', '\t', '"', "'", '\n', '\r', '\ufeff', '=', '😀');
    const row = fc
      .array(fc.option(fc.string({ unit, maxLength: 4 })))
      .filter((row) => row.length !== 1 || row[0] !== null);
    const options = fc.record({
      colSep: fc.constantFrom(',', '\t', '::'),
      rowSep: fc.constantFrom('auto', '\r\n', '\r', '||'),
      quoteChar: fc.constantFrom('"', "'"),
    });
    const property = fc.property(fc.array(row), options, (rows, options) => {
      expect(CSV.parse(CSV.generate(rows, options), options)).toEqual(rows);
    });
    fc.assert(property, { seed: 7, numRuns: 1000 });
  });
});
