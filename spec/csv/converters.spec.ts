import { SchemaError } from 'conformist-ts';
import { CSV, type CsvOptions, type FieldInfo } from 'conformist-ts/csv';

const converted = (field: string, converters: CsvOptions['converters']) =>
  CSV.parse(`"${field}"`, { converters })[0][0];

describe('the built-in converters', () => {
  it.each([
    ['integer', ' +12 ', 12],
    ['integer', '010', 10],
    ['integer', '-0', 0],
    ['integer', '1_000', 1000],
    ['integer', '9007199254740991', 9007199254740991],
    ['integer', '-9007199254740993', -9007199254740993n],
    ['float', '.5', 0.5],
    ['float', '-1.5e3', -1500],
    ['numeric', '9007199254740993', 9007199254740993n],
    ['numeric', '2.5', 2.5],
    ['all', '7', 7],
  ])('%s reads %j', (name, field, value) => {
    expect(converted(field, name)).toBe(value);
  });

  it.each([
    ['date', '2024-02-29', '2024-02-29T00:00:00.000Z'],
    ['date', 'Tuesday, March 5, 2024', '2024-03-05T00:00:00.000Z'],
    ['dateTime', '2024-03-10 02:30:00', '2024-03-10T02:30:00.000Z'],
    ['dateTime', '2024-03-10T02:30', '2024-03-10T02:30:00.000Z'],
    ['dateTime', '2024-03-10T02:30:00.12345-05:30', '2024-03-10T08:00:00.123Z'],
    ['dateTime', 'Tue Mar 5 9:30:00 2024', '2024-03-05T09:30:00.000Z'],
    ['all', '2024-03-05', '2024-03-05T00:00:00.000Z'],
  ])('%s reads %j whatever the zone', (name, field, time) => {
    expect((converted(field, name) as Date).toISOString()).toBe(time);
  });

  it.each([
    ['integer', ['', ' ', '1.0', '1e3', '0x1F', '1__0', '1_', '1,000', '9'.repeat(10_001)]],
    ['float', ['', '5.', '1e', '1_.5', '0x1F', 'NaN', 'Infinity', '1e999']],
    ['date', ['2023-02-29', '2024-03-05T10:00', '02/05/2024', 'Mar 5 24', 'Marker 5 2024', 'Lot Mar 5 2024']],
    ['dateTime', ['2024-03-05 25:00:00', '2024-03-05T10:60', '2024-03-05T10:00:00+25:00', '2024']],
  ])('%s leaves other text as it is', (name, fields) => {
    expect(fields.map((field) => converted(field, name))).toEqual(fields);
  });

  it.each([
    ['downcase', [' qty (kg) ', 'größe', null]],
    ['symbol', ['qty_kg', 'gre', null]],
  ])('%s renames headers', (headerConverters, headers) => {
    expect(CSV.parse(' Qty (kg) ,Größe,', { headers: true, headerConverters }).headers).toEqual(headers);
  });
});

describe('custom converters', () => {
  afterEach(() => {
    delete CSV.converters.mine;
    delete CSV.headerConverters.mine;
  });

  it('run in order through nested lists, until a field is no longer a string', () => {
    const converters = [[(field) => field.replace('$', ''), ['integer']], (field) => `${field}!`];
    expect(CSV.parse('$5,$x,', { converters })).toEqual([[5, 'x!', null]]);
  });

  it('learn the position, the line and the header', () => {
    const table = CSV.parse('"a\nb"\n1,2', { headers: true, converters: (_, info): FieldInfo => info });
    expect(table.get(0)?.fields()).toEqual([
      { index: 0, line: 3, header: 'a\nb' },
      { index: 1, line: 3, header: null },
    ]);
  });

  it('see a nilValue that is text', () => {
    expect(CSV.parse(',', { nilValue: '0', converters: 'integer' })).toEqual([[0, 0]]);
  });

  it('can be registered, alone or as a list', () => {
    CSV.converters.mine = [(field) => field.slice(1), 'float'];
    CSV.headerConverters.mine = (header, { index }) => header + index;
    const table = CSV.parse('a\n€2.5', { headers: true, converters: 'mine', headerConverters: 'mine' });
    expect(table.toArray()).toEqual([['a0'], [2.5]]);
  });

  it.each<[unknown, RegExp]>([
    [{ converters: 'date_time' }, /unknown converter "date_time"; did you mean "dateTime"/],
    [{ converters: ['toString'] }, /unknown converter "toString"/],
    [{ converters: [[7]] }, /unknown converter 7/],
    [{ headerConverters: 'integer' }, /unknown header converter "integer"/],
    [{ converters: 'mine' }, /"mine" includes itself/],
  ])('fail before anything is read: %j', (options, message) => {
    CSV.converters.mine = ['integer', 'mine'];
    const open = () => CSV.open('absent.csv', options as CsvOptions);
    expect(open).toThrow(SchemaError);
    expect(open).toThrow(message);
  });

  it('must leave a header a string', () => {
    const options = { headers: true, headerConverters: Number as never };
    expect(() => CSV.parse('1', options)).toThrow(/must return a string/);
  });
});
