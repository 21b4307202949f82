import { type AsyncSequence, column, conform, defineSchema, type Sequence } from 'conformist-ts';
import { CSV, type CsvOptions, type CsvReader, Row, type Table } from 'conformist-ts/csv';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** Compiles only if the value has exactly the expected type. */
declare function typeIs<Expected>(): <Actual>(
  value: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => void;
declare const flag: boolean;
declare const anyOptions: CsvOptions;
type Text = string | null;

// @ts-expect-error: the assertion itself can fail
typeIs<string[][]>()(CSV.parse(''));

// Results follow the options.
typeIs<Text[][]>()(CSV.parse(''));
typeIs<Text[][]>()(CSV.read('', { colSep: ';', headers: false }));
typeIs<Table>()(CSV.parse('', { headers: true }));
typeIs<Table>()(CSV.parse('', { headers: ['a'], headerConverters: (header) => header.trim() }));
typeIs<Table | Text[][]>()(CSV.parse('', { headers: flag }));
typeIs<Table<unknown> | unknown[][]>()(CSV.parse('', anyOptions));
typeIs<Row | undefined>()(CSV.parseLine('', { headers: 'a,b' }));
typeIs<Table<string | number | bigint>>()(CSV.table(''));
typeIs<Table>()(CSV.table('', { converters: [] }));
typeIs<(Text | number | Date)[][]>()(CSV.parse('', { converters: ['float', ['date']] }));
typeIs<(Text | number)[][]>()(CSV.parse('', { converters: (field, { index }) => field.length + index }));
typeIs<(Text | number | Date)[][]>()(CSV.parse('', { converters: ['date', (field) => field.length] }));
typeIs<unknown[][]>()(CSV.parse('', { converters: 'registered' }));
typeIs<string[][]>()(CSV.parse('', { nilValue: '' }));
typeIs<Text[]>()(CSV.parse('', { unconvertedFields: true })[0].unconvertedFields);

// So do readers.
typeIs<CsvReader<Row>>()(CSV.open('', { headers: true }));
typeIs<Text[] | undefined>()(new CSV('').shift());
typeIs<Table>()(new CSV('', { headers: true }).read());
typeIs<(Text | number)[][]>()(new CSV('').convert('float').read());
typeIs<Promise<Table<string | Date>>>()(CSV.stream('', { headers: true, converters: 'date' }).read());
CSV.foreach('', { headers: true }, (row) => typeIs<Row>()(row));
void CSV.filter('', '', (row) => typeIs<Text[]>()(row));
void CSV.filter('', '', (row) => typeIs<Row>()(row), { headers: true, outColSep: ';' });
void CSV.filter('', '', (row) => typeIs<Row<string | number>>()(row), {
  inHeaders: true,
  inputConverters: 'float',
});

// A table's mode decides what its keys mean.
const table = CSV.parse('', { headers: true });
typeIs<Row | undefined>()(table.get(0));
typeIs<Text[]>()(table.get('a'));
typeIs<Text[]>()(table.byCol().get(0));
typeIs<(Row | undefined)[]>()(table.valuesAt(0, { from: 2 }));
typeIs<Text[][]>()(table.valuesAt('a', 1));
typeIs<Row[]>()([...table]);
typeIs<Text[]>()([...table.byCol()][0][1]);
typeIs<Text | undefined>()(new Row(['a'], ['b']).get('a'));
const widened: Table<string | number> = table;
widened.set('total', 7);
new Row(['a'], ['b']).set('a', 'c');

// conform is sync or async as its source is.
const schema = defineSchema({ name: column(0, { required: true }) });
typeIs<number>()(conform(schema, CSV.open('')).count());
typeIs<number>()(conform(schema, table.byCol()).count());
typeIs<Promise<number>>()(conform(schema, CSV.stream('')).count());

// @ts-expect-error: an unknown option beside a known one
CSV.parse('', { headers: true, col_sep: ';' });
// @ts-expect-error: an unknown option with a known prefix
void CSV.filter('', '', () => {}, { headers: true, outSeparator: ';' });
// @ts-expect-error: an option of the wrong type
CSV.generate([], { forceQuotes: 'yes' });
// @ts-expect-error: row mode takes no header
table.byRow().get('a');
// @ts-expect-error: a table of text takes no number
table.set('a', 7);
// @ts-expect-error: a row is not a string
CSV.generateLine('a');

// A converter's parameters need no annotation.
CSV.parse('', { converters: (field) => typeIs<string>()(field) });
void CSV.filter('', '', () => {}, { outWriteConverters: (value) => typeIs<unknown>()(value) });

// Enumerable gives arrays on a row or a table, and sequences on a reader.
{
  const table = CSV.parse('', { headers: true });
  typeIs<Row | undefined>()(table.first());
  typeIs<Row[]>()(table.first(2));
  typeIs<number[]>()(table.map((row) => row.length));
  typeIs<Text[]>()(table.byCol().flatMap(([, fields]) => fields));
  typeIs<Text[]>()(new Row(['a'], ['1']).map(([, field]) => field as Text));
  typeIs<Row[] | undefined>()(table.get({ from: 1 }));
  typeIs<Sequence<number>>()(CSV.open('').map((row) => row.length));
  typeIs<Sequence<string>>()(new CSV('').flatMap((row) => row).filter((field) => field !== null));
  typeIs<AsyncSequence<Text>>()(CSV.stream('').flatMap(async (row) => row));
  typeIs<AsyncSequence<number>>()(CSV.stream('').map(async (row) => row.length));
  typeIs<Promise<boolean>>()(CSV.stream('').some((row) => row.length));
  typeIs<Promise<number>>()(CSV.stream('').reduce(async (sum, row) => sum + row.length, 0));
  typeIs<number>()(CSV.open('').reduce((sum, row) => sum + row.length, 0));
  void (CSV.open('').take(1) satisfies Sequence<unknown>);
  // @ts-expect-error: a sequence of rows is none of numbers
  void (CSV.open('').take(1) satisfies Sequence<number>);
}

// Streams give promises, functions get typed rows, and null turns an option off.
typeIs<Promise<Text[][]>>()(CSV.read(new Blob([])));
typeIs<Promise<Table>>()(CSV.table(process.stdin, { converters: null }));
typeIs<Text[][]>()(CSV.parse('', { headers: null, converters: null }));
CSV.parse('', { headers: true }, (row) => typeIs<Row>()(row));
CSV.parse('', (row) => typeIs<Text[]>()(row));
typeIs<Table>()(CSV.open('', { headers: true }, (csv) => csv.read()));
typeIs<Promise<number>>()(CSV.writer('', async (csv) => csv.lineno));
void CSV.filter((row) => typeIs<Row>()(row), { headers: true });
typeIs<Text[][]>()(CSV.read(JSON.parse('')));
typeIs<Promise<number>>()(
  Promise.resolve('')
    .then(CSV.parse)
    .then((rows) => rows.length),
);
