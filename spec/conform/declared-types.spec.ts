import { Column, column, conform, defineSchema, Nested, parseRows, Preprocess, Virtual } from 'conformist-ts';
import { thrownBy } from '../support/rows';

const collect = (schema, text: string, options = {}) =>
  conform(schema, parseRows(text), { onWarning() {}, ...options }).collect();

/** A model of one property `v`, as a compiler that recorded `declared` would leave it. */
function modelOf(declared: unknown, ...decorators) {
  class Model {}
  if (declared) Reflect.defineMetadata('design:type', declared, Model.prototype, 'v');
  for (const decorate of decorators) decorate(Model.prototype, 'v');
  return Model;
}

describe('a blank', () => {
  class Place {
    @Column('city') city!: string;
  }
  class Item {
    @Column('sku') sku!: string;
    @Column('price') price!: number;
    @Column('gain', { type: 'number' }) gain!: number | null;
    @Column('note', { required: false }) note?: string;
    @Column('size', { default: 1 }) size!: number;
    @Column('stock') stock: number = 0;
    @Nested(() => Place) place!: Place;
    @Nested(() => Place, { prefix: 'other ' }) other!: Place | null;
  }
  const header = 'sku,price,gain,note,size,stock,city,other city\n';

  it('warns where it puts null into a type that has none', () => {
    const { records, warnings } = collect(Item, `${header}A,,,,,,,\nB,,,,,,,`);
    expect(records[0]).toMatchObject({ price: null, gain: null, note: null, size: 1, stock: 0, place: null });
    expect(warnings).toMatchObject([
      { code: 'null-value', property: 'price', line: 2 },
      { code: 'null-value', property: 'place', line: 2 },
    ]);
  });

  it('is refused under strict, unless the property says what it means', () => {
    const { records, errors } = collect(Item, `${header}A,,,,,,,\nB,1,2,,,,Perth,`, { strict: true });
    expect(errors[0].issues).toMatchObject(
      ['price', 'gain', 'place'].map((property) => ({ code: 'required', property })),
    );
    expect(records).toMatchObject([{ note: null, size: 1, stock: 0, other: null }]);
  });

  it('keeps under strict the initial value that create gives', () => {
    const Model = modelOf(Number, Column(1));
    const create = () => Object.assign(new Model(), { v: 5 });
    expect(collect(Model, 'a,', { strict: true, create }).records).toEqual([{ v: 5 }]);
  });

  it('stays null in defineSchema, whose types allow it', () => {
    const { records, warnings } = collect(defineSchema({ v: column(1) }), 'a,', { strict: true });
    expect([records, warnings]).toEqual([[{ v: null }], []]);
  });

  it("is no missing column under strict: the call's allowMissing spares only optional ones", () => {
    const options = { strict: true, allowMissing: true };
    expect(thrownBy(() => collect(Item, 'sku,city,other city\nA,b,c', options))).toMatchObject({
      missing: ['price', 'gain'],
    });
    expect(collect(Item, 'sku,price,gain,city,other city\nA,1,2,b,c', options).records).toHaveLength(1);
  });
});

describe('a declaration that contradicts the property', () => {
  it.each<[string, unknown, object]>([
    ['a decimal in a number', Number, { type: 'decimal' }],
    ['a day in a Date', Date, { type: 'isoDate' }],
    ['a number in a string', String, { type: 'integer' }],
    ['an array in a string', String, { split: '|' }],
    ['a numeric enum in a string', String, { enum: [1, 2] }],
    ['a default of another type', String, { default: 0 }],
    ['a default of null', Number, { default: null }],
    ['a computed default of another type', Number, { default: () => 'none' }],
  ])('warns, and under strict is a SchemaError: %s', (_, declared, options) => {
    const Model = modelOf(declared, Column(1, { required: undefined, ...options }));
    expect(collect(Model, 'a,').warnings.map(({ code }) => code)).toContain('type-mismatch');
    expect(thrownBy(() => collect(Model, 'a,', { strict: true }))).toMatchObject({
      name: 'SchemaError',
      message: expect.stringContaining('Model.v'),
    });
  });

  it.each<[unknown, object]>([
    [Number, { type: 'integer', default: '3' }],
    [String, { type: 'decimal' }],
    [String, { type: 'time' }],
    [Array, { type: 'number', split: '|', default: [] }],
    [Array, { type: 'json' }],
    [Object, { type: 'decimal', default: null }],
    [Number, { default: null, required: false }],
  ])('is not seen in %p with %j', (declared, options) => {
    const Model = modelOf(declared, Column(1, { required: false, ...options }));
    expect(collect(Model, 'a,', { strict: true })).toMatchObject({ errors: [], warnings: [] });
  });
});

describe('under strict, what depends on the compiler is a SchemaError', () => {
  const same = Preprocess((text) => text);
  it.each<[string, unknown, ...unknown[]]>([
    ['a union', Object, Column(0)],
    ['no metadata', undefined, Column(0)],
    ['an array with no type', Array, Column(0, { split: '|' })],
    ['an array from one cell', Array, Column(0, { type: 'string' })],
    ['several cells, which may be an array', undefined, Column(0, 1, { type: 'string' })],
    ['a preprocessor with no metadata', undefined, Column(0), same],
    ['text from a preprocessor in a union', Object, Column(0), same],
    ['an array from a preprocessor', undefined, Column(0, { type: 'string' }), Preprocess((t) => [t])],
    ['text from a virtual with no metadata', undefined, Virtual(), Preprocess(() => '1')],
    ['a nested model with no metadata', undefined, Nested(() => modelOf(String, Column(0)))],
  ])('%s', (_, declared, ...decorators) => {
    const Model = modelOf(declared, ...decorators);
    expect(thrownBy(() => collect(Model, '1,2', { strict: true }))).toMatchObject({ name: 'SchemaError' });
  });

  it('but not an object that a preprocessor makes', () => {
    const Model = modelOf(
      Object,
      Column(0),
      Preprocess((text) => ({ text })),
    );
    expect(collect(Model, '1,2', { strict: true }).records).toEqual([{ v: { text: '1' } }]);
  });
});

it('collect() has the unknown types every time, though a listener hears of them once', () => {
  const Model = modelOf(Object, Column(0));
  const onWarning = jest.fn();
  const counts = [1, 2].map(() => collect(Model, '1', { onWarning }).warnings.length);
  expect([counts, onWarning.mock.calls.length]).toEqual([[1, 1], 1]);
});
