import { IsEmail, Min, ValidateNested, validateSync } from 'class-validator';
import { Column, column, conform, defineSchema, Nested, parseRows, RowError, virtual } from 'conformist-ts';
import { z } from 'zod';
import { issuesOf, recordsOf, thrownBy } from '../support/rows';

const of = (...definition) => defineSchema({ v: Reflect.apply(column, undefined, definition) });
const fail = () => {
  throw new RangeError('no such site');
};

describe.each(['generated', 'a loop'])('the life of a value, when the builder is %s', (builder) => {
  beforeEach(() => {
    if (builder === 'generated') return;
    jest.spyOn(globalThis, 'Function').mockImplementation(() => {
      throw new EvalError('Code generation from strings disallowed for this context');
    });
  });
  afterEach(() => jest.restoreAllMocks());

  it.each<[string, unknown[], unknown[], unknown, object?]>([
    ['text is trimmed', [0], ['\u00a0 a\t\u3000'], 'a'],
    ['trim: false keeps it', [0, { trim: false }], [' a '], ' a '],
    ['a blank is null', [1], ['x', ' '], null],
    ['a missing cell is null', [5, { type: 'number' }], ['x'], null],
    ['a negative position counts from the end', [-1], ['a', 'b'], 'b'],
    ['a position before the start is null', [-3], ['a', 'b'], null],
    ['cells are joined without the blanks', [0, 1, 2], ['a', '', 'c'], 'a c'],
    [
      'joined text is converted',
      [0, 1, 2, { join: '-', type: 'isoDate' }],
      ['2024', '03', '15'],
      '2024-03-15',
    ],
    ['joined blanks are null', [1, 2], ['x'], null],
    ['an array has null for a blank', [0, 1, { array: true, type: 'integer' }], ['1', ''], [1, null]],
    ['an array of blanks stays one', [1, 2, { array: true }], ['x'], [null, null]],
    ['an array of blanks takes the default', [1, 2, { array: true, default: [] }], ['x'], []],
    ['split converts each part', [0, { split: ';', type: 'integer' }], ['1; 2;;3;'], [1, 2, 3]],
    ['split matches each part to the enum', [0, { split: '/', enum: ['AM', 'FM'] }], ['am/FM'], ['AM', 'FM']],
    [
      'split follows the preprocessor',
      [0, { split: ' ', preprocess: (text) => `${text} z` }],
      ['a'],
      ['a', 'z'],
    ],
    ['a default fills a blank', [1, { type: 'integer', default: 0, required: true }], ['x'], 0],
    ['a default in text is converted', [1, { type: 'number', default: '1.250', locale: 'de' }], ['x'], 1.25],
    ['only separators are a blank', [0, { split: ';', default: ['d'] }], ['; ;'], ['d']],
    ['a default may be a function', [1, { default: () => 'd' }], ['x'], 'd'],
    ['a preprocessor gets a blank as text', [1, 2, { preprocess: JSON.stringify }], ['x', null], '["",""]'],
    ['a preprocessor may give a blank', [0, { preprocess: () => '', default: 'd' }], ['x'], 'd'],
    ['nullValues are blank', [1], ['x', ' n/a '], null, { nullValues: ['n/a'] }],
    ['nullValues may be numbers', [1, { type: 'number' }], ['x', '-999'], null, { nullValues: ['-999'] }],
    [
      'nullValues may be days',
      [1, { type: 'date' }],
      ['x', '1900-01-01'],
      null,
      { nullValues: ['1900-01-01'] },
    ],
    ['the locale is a default', [0, { type: 'number' }], ['1.250'], 1250, { locale: 'de-DE' }],
    [
      "a column's locale wins",
      [0, { type: 'number', locale: 'en-US' }],
      ['1.250'],
      1.25,
      { locale: 'de-DE' },
    ],
    [
      'the time zone is a default',
      [0, { type: 'date' }],
      ['2024-01-15'],
      new Date('2024-01-14T15:00:00Z'),
      { timeZone: 'Asia/Tokyo' },
    ],
    ['validate is not asked about a blank', [1, { validate: () => 'never' }], ['x'], null],
  ])('%s', (_, definition, cells, value, options = {}) => {
    expect(recordsOf(of(...definition), [cells], options)).toEqual([{ v: value }]);
    const line = cells.map((cell) => `"${cell ?? ''}"`).join(',');
    expect(recordsOf(of(...definition), parseRows(line), options)).toEqual([{ v: value }]);
  });

  it("hands the caller's own cells to a preprocessor as they are", () => {
    const day = new Date(0);
    expect(recordsOf(of(0, 1, { preprocess: (cells) => cells }), [[4, day]])).toEqual([{ v: [4, day] }]);
    expect(recordsOf(of(0, { type: 'number', locale: 'de-DE' }), [[1.25]])).toEqual([{ v: 1.25 }]);
  });

  it('keeps an initialiser for a blank, and leaves a missing column unassigned', () => {
    class Stock {
      @Column('sku') sku!: string;
      @Column('count') count: number = 1;
      @Column('bin', { allowMissing: true }) bin?: string;
    }
    expect(recordsOf(Stock, [['sku', 'count'], ['A1']])).toEqual([{ sku: 'A1', count: 1, bin: undefined }]);
    const schema = defineSchema({ a: column('a'), b: column('b'), c: column('c', { default: 'd' }) });
    expect(recordsOf(schema, [['a'], ['1']], { allowMissing: true })).toStrictEqual([{ a: '1', c: 'd' }]);
  });

  it('makes an issue of what a setter throws, and goes on to the next cell', () => {
    class Mast {
      @Column(0) set site(_: string) {
        fail();
      }
      @Column(0) height!: number;
    }
    expect(issuesOf(Mast, [['x']])).toMatchObject([
      { code: 'validation', line: 1, property: 'site', cause: expect.any(RangeError) },
      { code: 'invalid', property: 'height' },
    ]);
  });

  it('gives each record its own copy of a default', () => {
    const records = conform(of(1, { split: ';', default: [] }), [['x'], ['y']]).toArray();
    expect(records[0].v).not.toBe(records[1].v);
  });

  it('takes any text as a property name', () => {
    const names = ['"]; throw 1; //', '\u2028', 'constructor', '${x}\\'];
    const schema = defineSchema(Object.fromEntries(names.map((name) => [name, column(0)])));
    expect(Object.entries(recordsOf(schema, [['a']])[0])).toEqual(names.map((name) => [name, 'a']));
  });

  it('reports every bad cell of a row', () => {
    class Transmitter {
      @Column('Call', { required: true }) callsign!: string;
      @Column('Power') powerKw!: number;
      @Column('Band', { enum: ['AM', 'FM'] }) band!: string;
      @Column('Height') height!: number;
    }
    const text = 'Call,Power,Band,Height\n\n,12 kW,TV,"1,234",x';
    const error = thrownBy(() => recordsOf(Transmitter, parseRows(text)));
    expect(error).toBeInstanceOf(RowError);
    expect(error).toMatchObject({
      line: 3,
      cells: ['', '12 kW', 'TV', '1,234', 'x'],
      issues: [
        { code: 'required', column: 0 },
        {
          code: 'invalid',
          line: 3,
          column: 1,
          header: 'Power',
          property: 'powerKw',
          value: '12 kW',
          message: 'line 3, column "Power" (Transmitter.powerKw): expected a number, got "12 kW"',
        },
        { code: 'enum', column: 2 },
        { code: 'ambiguous', message: expect.stringContaining('locale') },
        { code: 'extra-cells', column: 4 },
      ],
    });
  });
});

describe('an issue', () => {
  it('cuts a long value short and escapes what a terminal would obey', () => {
    const value = `\x1b[2J\u202e\n${'x'.repeat(5000)}`;
    const [issue] = issuesOf(of(0, { type: 'number' }), [[value]]);
    expect(issue.message).toMatch(/got "\\u001b\[2J\\u202e\\nx{54}…"$/);
    expect(issue.value).toBe(value);
  });

  it('points to the bad cell of an array', () => {
    expect(issuesOf(of(0, 2, { array: true, type: 'integer' }), [['1', '', 'x']])).toMatchObject([
      { column: 2 },
    ]);
  });

  it.each([
    ['a preprocessor', of(0, { preprocess: fail }), 'preprocess'],
    ['a default', of(1, { default: fail }), 'preprocess'],
    ['a virtual', defineSchema({ a: column(0), v: virtual(fail) }), 'preprocess'],
    ['a validator', of(0, { validate: fail }), 'validation'],
  ])('keeps the cause when %s throws', (_, schema, code) => {
    expect(thrownBy(() => recordsOf(schema, [['x']]))).toMatchObject({
      cause: expect.any(RangeError),
      issues: [
        {
          code,
          property: 'v',
          cause: expect.any(RangeError),
          message: expect.stringContaining('no such site'),
        },
      ],
    });
  });

  it.each([
    ['a preprocessor', of(0, { preprocess: async () => fail() }), {}],
    ['a validator', of(0, { validate: async () => undefined }), {}],
    ['an async Zod schema', of(0, { validate: z.string().refine(async () => true) }), {}],
    ['the validate option', of(0), { validate: async () => [] }],
  ])('comes of a promise from %s', (_, schema, options) => {
    expect(issuesOf(schema, [['x']], options)).toMatchObject([
      { message: expect.stringContaining('promise') },
    ]);
  });

  it('is not followed by those of virtuals and of validate, which would see a hole', () => {
    const schema = defineSchema({ a: column(0, { type: 'number' }), v: virtual(fail) });
    expect(issuesOf(schema, [['x']], { validate: fail })).toMatchObject([{ code: 'invalid' }]);
  });
});

describe('validation', () => {
  it('asks a function, with the context', () => {
    const schema = of(0, {
      type: 'integer',
      validate: (value, most) => (value > most ? 'too high' : undefined),
    });
    expect(issuesOf(schema, [['5'], ['11']], { context: 10 })).toMatchObject([
      { code: 'validation', line: 2, value: 11, message: 'line 2, column 0 (v): too high (got 11)' },
    ]);
  });

  it('asks Zod about the converted value', () => {
    const schema = of(0, { type: 'number', validate: z.number().min(1, 'at least 1') });
    expect(issuesOf(schema, [['1'], ['0']])).toMatchObject([
      { line: 2, message: expect.stringContaining('at least 1') },
    ]);
  });

  it("traces class-validator's errors to their cells, nested ones too", () => {
    class Contact {
      @Column('Mail') @IsEmail() email!: string;
    }
    class Order {
      @Column('Count') @Min(1) count!: number;
      @Nested(() => Contact) @ValidateNested() contact!: Contact;
    }
    const rows = parseRows('Mail,Count\nsales@example.com,1\nsales,0');
    const { records, errors } = conform(Order, rows, { validate: (order) => validateSync(order) }).collect();
    expect(records).toHaveLength(1);
    expect(errors[0].issues).toMatchObject([
      { code: 'validation', line: 3, header: 'Count', property: 'count', value: 0 },
      { column: 0, property: 'contact.email', message: expect.stringContaining('must be an email') },
    ]);
  });

  it('takes sentences about the whole record', () => {
    expect(
      issuesOf(of(0), [['x']], { validate: () => ['one', 'two'] }).map(({ message }) => message),
    ).toEqual(['line 1: one', 'line 1: two']);
  });
});
