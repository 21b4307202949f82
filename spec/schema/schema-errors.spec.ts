import {
  anyOf,
  Column,
  column,
  conform,
  defineSchema,
  Nested,
  nested,
  nth,
  Preprocess,
  SchemaError,
  Virtual,
  virtual,
} from 'conformist-ts';
import { Readable } from 'node:stream';
import { thrownBy } from '../support/rows';

/** A class `Model` whose property `power` has these decorators. */
function modelWith(...decorators) {
  class Model {}
  for (const decorate of decorators) decorate(Model.prototype, 'power');
  return Model;
}
const wrong = (value: unknown) => value as never;
const one = defineSchema({ name: column(0) });

function expectSchemaError(action: () => unknown, message: string | RegExp) {
  expect(thrownBy(action)).toBeInstanceOf(SchemaError);
  expect(thrownBy(action)).toHaveProperty('code', 'schema');
  expect(action).toThrow(message);
}

describe('a SchemaError names the class and the property', () => {
  it.each([
    ['a negative nth', [Column(nth('Phone', -1))], 'nth counts from 1, got -1'],
    ['nth from 0', [Column(nth('Phone', 0))], 'nth counts from 1'],
    ['nth of a position', [Column(nth(wrong(1), 1))], 'nth takes a header'],
    ['an empty anyOf', [Column(Reflect.apply(anyOf, undefined, []))], 'anyOf takes one or more'],
    ['a fraction as a position', [Column(1.5)], 'a source is a whole number'],
    ['an array as a source', [Column(wrong([0, 1]))], 'a source is a whole number'],
    ['an undefined source', [Column(wrong(undefined))], 'a source is a whole number'],
    [
      'an unknown option',
      [Column(0, wrong({ requried: true }))],
      'unknown option "requried"; did you mean "required"?',
    ],
    ['an unknown type', [Column(0, { type: wrong('float') })], 'option "type" must be one of'],
    ['a format for text', [Column(0, { type: 'string', format: 'dd/MM/yyyy' })], '"format" is for dates'],
    [
      'a default of another type',
      [Column(0, { type: 'number', default: 'none' })],
      'option "default" must be a number',
    ],
    ['an empty enum', [Column(0, { enum: [] })], 'option "enum" must be'],
    ['an unknown zone', [Column(0, { timeZone: 'Mars/Olympus' })], 'option "timeZone" must be'],
    ['a validator that is none', [Column(0, { validate: wrong({}) })], 'option "validate" must be'],
    ['array with join', [Column(0, 1, { array: true, join: '-' })], '"array" keeps the cells apart'],
    ['array with split', [Column(0, 1, { array: true, split: ';' })], '"array" keeps several cells'],
    ['@Preprocess alone', [Preprocess(String)], '@Preprocess needs a @Column or a @Virtual'],
    ['@Preprocess without a function', [Column(0), Preprocess(wrong('x'))], '@Preprocess takes a function'],
    ['@Column with @Virtual', [Virtual(), Column(0)], '@Column and @Virtual cannot stand on one property'],
    ['@Column twice', [Column(1), Column(0)], '@Column and @Column cannot stand on one property'],
    [
      '@Preprocess with @Nested',
      [Nested(() => one), Preprocess(String)],
      '@Preprocess does not go with @Nested',
    ],
    ['@Nested of a class itself', [Nested(wrong(class {}))], '@Nested takes a function'],
    [
      '@Nested of nothing',
      [Nested(() => wrong(undefined))],
      'expected a class or the result of defineSchema()',
    ],
    ['@Nested without columns', [Nested(() => class Empty {})], 'Empty has no columns'],
    ['a negative offset', [Nested(() => one, { offset: -1 })], 'option "offset" must be'],
  ])('for %s', (_, decorators, message) => {
    expectSchemaError(() => conform(modelWith(...decorators), []), `Model.power: ${message}`);
  });

  it('for a class with no columns', () => {
    expectSchemaError(() => conform(modelWith(), []), 'Model has no columns');
    expectSchemaError(() => defineSchema({}), 'has no columns');
  });

  it('for implicit positions mixed with explicit ones, inherited too', () => {
    class Child extends modelWith(Column(3)) {
      @Column() name!: string;
    }
    expectSchemaError(() => conform(Child, []), /Child\.name .* Child\.power .* all or nothing/);
    expectSchemaError(() => defineSchema({ a: column(), b: column('B') }), 'all or nothing');
  });

  it('for a nested model on the cells of implicit columns', () => {
    expectSchemaError(() => conform(defineSchema({ id: column(), site: nested(one) }), []), /site: .*offset/);
  });

  it('for a cycle of @Nested', () => {
    class Egg {
      @Nested(() => Hen) hen!: object;
    }
    class Hen {
      @Nested(() => Egg) egg!: object;
    }
    expectSchemaError(() => conform(Egg, []), 'Egg.hen → Hen.egg: these nested models form a cycle');
  });

  it('for members that cannot be assigned', () => {
    class Shared {
      @Column(0) static count: number;
    }
    class Derived {
      @Column(0) get area() {
        return 1;
      }
    }
    expectSchemaError(() => conform(Shared, []), 'Shared.count: only a public instance property');
    expectSchemaError(() => conform(Derived, []), 'Derived.area: a getter without a setter');
    expectSchemaError(() => defineSchema({ ['__proto__']: column(0) }), '__proto__: a property cannot');
  });

  it('for definitions that are none', () => {
    expectSchemaError(
      () => defineSchema({ name: wrong(0) }),
      'name: expected column(), virtual() or nested()',
    );
    expectSchemaError(() => defineSchema({ day: virtual(wrong(1)) }), 'day: virtual() takes a function');
    expectSchemaError(() => defineSchema(wrong(null)), 'expected an object of columns');
    expectSchemaError(() => defineSchema(wrong({}), {}), 'expected a class');
  });
});

describe('conform refuses at once', () => {
  it.each([
    ['a string', 'a,b', /a string: use readRows\(\).*parseRows\(\)/],
    ['bytes', Buffer.from('a,b'), /bytes: use readRows\(\).*parseRows\(\)/],
    ['a Blob', new Blob(['a,b']), /bytes: use readRows/],
    ['a stream of bytes', Readable.from(['a'], { objectMode: false }), /bytes: use readRows/],
    ['a promise', Promise.resolve([]), /await it first/],
    ['nothing', undefined, /takes an iterable/],
  ])('%s as rows', (_, rows, message) => expectSchemaError(() => conform(one, wrong(rows)), message));

  it('a wrong option, schema or count', () => {
    expectSchemaError(() => conform(one, [], wrong({ skip_first: true })), 'did you mean "skipFirst"?');
    expectSchemaError(() => conform(one, [], { skipRows: -1 }), 'option "skipRows" must be');
    expectSchemaError(
      () =>
        conform(
          wrong(() => 1),
          [],
        ),
      'expected a class',
    );
    expectSchemaError(() => conform(one, []).batch(0), 'batch() takes');
    expectSchemaError(
      () => Reflect.apply(conform(one, []).reduce, conform(one, []), [String]),
      'an initial value',
    );
    expectSchemaError(
      () => conform(one, ['a'], { create: async () => ({}) }).first(),
      '"create" must give a record',
    );
    expectSchemaError(() => conform(one, []).take(NaN), 'take() takes');
  });
});

it('refuses chunks of bytes when the first one comes', async () => {
  const chunks = new Blob(['a,b']).stream();
  await expect(conform(one, chunks).toArray()).rejects.toThrow(/readRows\(\) or parseRows\(\)/);
});
