import {
  type AsyncSequence,
  attributes,
  Children,
  children,
  Column,
  column,
  type ColumnOptions,
  conform,
  type ConformOptions,
  defineSchema,
  Nested,
  nested,
  parseRows,
  Preprocess,
  readRows,
  type RecordOf,
  type RowInfo,
  type Sequence,
  toRows,
  Virtual,
  virtual,
} from 'conformist-ts';
import { validate, validateSync } from 'class-validator';
import { z } from 'zod';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => void;

enum Band {
  Am = 'AM',
  Fm = 'FM',
}

class Address {
  @Column('City') city!: string;
}

class Transmitter {
  @Column(0) @Preprocess((name) => name.toUpperCase()) name!: string;
  @Column(1) @Preprocess((text) => text.replace(' kW', '')) powerKw!: number;
  @Column(2) @Preprocess(Number) height?: number;
  @Column(3) @Preprocess((text) => (text ? Number(text) : null)) gain!: number | null;
  @Column(4) @Preprocess(() => Band.Am) band!: Band;
  @Column(5, 6) @Preprocess((parts: string[]) => parts.map(Number)) place!: number[];
  @Column(7, { validate: (value: number, most: number) => (value > most ? 'too high' : undefined) })
  azimuth!: number;
  @Column(8, { preprocess: (text) => text.trimEnd(), validate: z.string() }) note!: string;
  @Column(9, 10, { preprocess: (parts) => parts.join(), write: (text: string) => text.split(',') })
  pair!: string;
  @Column(11) @Preprocess(() => 1) private secret!: number;
  @Virtual() @Preprocess(() => 'digital') signal!: 'digital' | 'analogue';
  @Virtual() @Preprocess((_, __, { record }: RowInfo<Transmitter>) => record.powerKw * 1000) watts!: number;
  @Nested(() => Address) address!: Address | null;
  @Virtual() get label() {
    return `${this.name} ${this.secret}`;
  }
  describe() {
    return this.label;
  }
}

export class Checked {
  @Column(0, { type: 'number', validate: (v) => (v > 0 ? undefined : 'bad') }) power!: number;
  @Column({ type: 'date', validate: (v) => exactly<Date>()(v), write: (v) => v.toISOString() }) since!: Date;
  @Column(1, { type: 'integer', split: '|', validate: (v) => exactly<number[]>()(v) }) sizes!: number[];
  @Column(2, { type: 'string', enum: Band, validate: (v) => exactly<Band>()(v) }) band!: Band;
  @Column(3, 4, { type: 'date', validate: (v) => (v.getTime() > 0 ? undefined : 'bad') }) at!: Date;
  @Column(3, 4, { type: 'number', validate: (v) => void (v as number[]).length }) place!: number[];
  @Column(3, 4, { type: 'number', array: true, validate: (v) => exactly<(number | null)[]>()(v) }) cells!: [];
  @Column(3, 4, { type: 'number', preprocess: (parts) => exactly<string[]>()(parts) }) sum!: number;
  @Column(5, { type: 'json', validate: (v: { a: number }) => void v.a, preprocess: (t) => t.trim() })
  json!: object;
  @Column(6, { type: 'integer', validate: (v: 1 | 2) => void v }) phases!: 1 | 2;
  @Column<number>(7, { type: 'decimal', validate: (v) => void v.toFixed(), preprocess: (t) => t.trim() })
  old!: number;
  @Column(...([0, 1] as number[]), { type: 'string' }) spread!: string;
  @Column(0, { type: 'number' } as ColumnOptions) shared!: number;
}

exactly<AsyncSequence<Checked>>()(conform(Checked, readRows('a.csv'), { validate }));
conform(Checked, readRows('a.csv'), { validate, context: { tenant: 1 } });
conform(Checked, readRows('a.csv'), { validate: async ({ power }) => (power > 1 ? 'high' : undefined) });
conform(Checked, [], { validate: validateSync });

export class Misfits {
  // @ts-expect-error a boolean is no number
  @Preprocess(() => true) power!: number;
  // @ts-expect-error a number is no string
  @Preprocess((text) => text.length) name!: string;
  // @ts-expect-error a promise is no value
  @Preprocess(async () => 1) height!: number;
  // @ts-expect-error 3 is not among them
  @Preprocess(() => 3) phases!: 1 | 2;
  // @ts-expect-error no such type
  @Column(0, { type: 'float' }) gain!: number;
  // @ts-expect-error no such option
  @Column(0, { requried: true }) site!: string;
}

exactly<Sequence<Transmitter>>()(conform(Transmitter, [['a']]));
exactly<Sequence<Transmitter>>()(
  conform(Transmitter, parseRows('a'), { validate: (each) => validateSync(each) }),
);
exactly<AsyncSequence<Transmitter>>()(conform(Transmitter, readRows('a.csv')));
exactly<Transmitter[]>()(conform(Transmitter, []).toArray());
exactly<Promise<Transmitter[][]>>()(conform(Transmitter, readRows('a.csv')).batch(2).toArray());
exactly<AsyncSequence<string>>()(conform(Transmitter, readRows('a.csv')).map(async ({ name }) => name));
exactly<number | undefined>()(conform(Transmitter, []).withLines().first()?.line);
conform(Transmitter, [], {
  context: { most: 1 },
  validate: (each, context: { most: number }) => String(context.most),
});
// @ts-expect-error methods are no attributes
attributes(new Transmitter()).describe();
// @ts-expect-error a sync sequence has no promise
conform(Transmitter, []).toArray().then();

export const site = defineSchema({
  text: column(0),
  name: column(0, 1, { preprocess: (parts) => parts.join(' ').toUpperCase() }),
  age: column(2, { type: 'integer', required: true, validate: (age) => (age < 0 ? 'negative' : undefined) }),
  price: column('Price', { type: 'decimal', default: '0' }),
  since: column('Since', { type: 'date', default: () => new Date() }),
  nothing: column('Nothing', { type: 'boolean', default: null }),
  size: column(3, { preprocess: (text) => text.length, required: true }),
  parsed: column(3, { preprocess: (text) => text.slice(1), type: 'bigint' }),
  band: column(4, { enum: Band }),
  kind: column(5, { enum: ['mast', 'roof'], default: 'mast' }),
  cells: column(6, 7, { array: true, type: 'number', required: true }),
  tags: column(8, { split: ';', default: [] }),
  json: column(9, { type: 'json' }),
  maybe: column('Maybe', { allowMissing: true }),
  day: virtual(() => 1),
  address: nested(Address, { prefix: 'Site ' }),
});
declare const record: RecordOf<typeof site>;
exactly<{
  text: string | null;
  name: string | null;
  age: number;
  price: string;
  since: Date;
  nothing: boolean | null;
  size: number;
  parsed: bigint | null;
  band: Band | null;
  kind: 'mast' | 'roof';
  cells: (number | null)[];
  tags: string[];
  json: unknown;
  maybe: string | null | undefined;
  day: number;
  address: Address | null;
}>()(record);

const parent = defineSchema({ id: column({ type: 'integer' }), name: column() });
const child = defineSchema(parent, { id: column({ required: true }), kind: virtual(() => true) });
exactly<{ name: string | null; id: string; kind: boolean }[]>()(child.conform([]).toArray());
exactly<AsyncSequence<RecordOf<typeof child>>>()(child.conform(readRows('a.csv')));
toRows(child, child.conform([])).toArray();
// @ts-expect-error a default of another type
column(0, { type: 'integer', default: 'none' });
// @ts-expect-error one cell is no array
column(0, { preprocess: (text) => text.join() });

const layout = defineSchema(Transmitter, {
  name: column(1),
  powerKw: column(2, { type: 'number' }),
  signal: virtual(() => 'digital'),
});
exactly<Sequence<Transmitter>>()(layout.conform([]));
exactly<Sequence<Transmitter>>()(conform(defineSchema(layout, { name: column(2) }), []));
// @ts-expect-error the class has no such key
defineSchema(Transmitter, { colour: column(1) });
// @ts-expect-error nor has it for a layout's child
defineSchema(layout, { colour: column(1) });
// @ts-expect-error text does not fit a number
defineSchema(Transmitter, { powerKw: column(1) });
// @ts-expect-error no such signal
defineSchema(Transmitter, { signal: virtual(() => 'smoke') });
// @ts-expect-error any text does not fit an enum
defineSchema(Transmitter, { band: column(1) });
defineSchema(Transmitter, {
  band: column(1, { enum: Band }),
  place: column(2, { type: 'json' }),
  address: nested(Address),
});

const shared: ConformOptions = { locale: 'de-DE' };
exactly<Sequence<Transmitter>>()(conform(Transmitter, JSON.parse('[]'), shared));
exactly<Sequence<Transmitter>>()(layout.conform([], shared));
conform(Transmitter, [], {
  context: { most: 1 },
  validate: ({ powerKw }, { most }) => (powerKw > most ? 'high' : []),
});
Column(0, { preprocess: (text, _, { record }: RowInfo<Transmitter>) => record.name + text });
exactly<{ size: number; parts: string[]; odd: string | number }[]>()(
  defineSchema({
    size: column(0, { preprocess: (text) => text.length, default: 0 }),
    parts: column(0, { preprocess: (text) => text.split(';'), default: [] }),
    odd: column(0, { default: 5 }),
  })
    .conform([])
    .toArray(),
);

class ChildLine {
  @Column('SKU') sku!: string;
}
export class WithChildren {
  @Column('Order') number!: string;
  @Children(() => ChildLine, { by: 'number' }) lines!: ChildLine[];
  // @ts-expect-error the property must be a list
  @Children(() => ChildLine, { by: 'number' }) one!: ChildLine;
  // @ts-expect-error its elements must be of the child's class
  @Children(() => ChildLine, { by: 'number' }) texts!: string[];
}
const withChildren = defineSchema({ number: column(0), lines: children(ChildLine, { by: 'number' }) });
exactly<ChildLine[]>()(conform(withChildren, []).toArray()[0].lines);

export class WithContext {
  @Virtual() @Preprocess((_, { tenantId }) => tenantId) tenantId!: number;
  @Column(0, { preprocess: (text, { prefix }) => prefix + text }) code!: string;
  @Column(1, { type: 'integer', validate: (count, { most }) => (count > most ? 'too many' : undefined) })
  count!: number;
  // @ts-expect-error an annotation is still checked
  @Virtual() @Preprocess((_, { on }: { on: boolean }) => on) other!: number;
}
defineSchema({
  tenantId: virtual(({ tenantId }) => tenantId),
  code: column(0, { preprocess: (text, { prefix }) => `${prefix}${text}` }),
});
