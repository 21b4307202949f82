import { attributes, Column, column, conform, defineSchema, nested, virtual } from 'conformist-ts';
import { recordsOf } from '../support/rows';

describe('defineSchema', () => {
  const site = defineSchema({
    day: virtual(() => 1),
    name: column(0, 1, { preprocess: (parts) => parts.join(' ').toUpperCase() }),
    height: column(2, { type: 'integer', required: true }),
  });
  const row = ['Mount', 'Lofty', '710'];

  it('gives plain objects with keys in declared order', () => {
    const record = site.conform([row]).first()!;
    expect(JSON.stringify(record)).toBe('{"day":1,"name":"MOUNT LOFTY","height":710}');
    expect(attributes(record)).toStrictEqual(record);
  });

  it('inherits, and leaves the parent as it was', () => {
    const child = defineSchema(site, {
      name: column(1),
      kind: virtual((context: string, { line }) => context + line),
    });
    expect(recordsOf(child, [row], { context: 'row ' })).toEqual([
      { day: 1, name: 'Lofty', height: 710, kind: 'row 1' },
    ]);
    expect(recordsOf(site, [row])).toEqual([{ day: 1, name: 'MOUNT LOFTY', height: 710 }]);
  });

  it('nests a schema', () => {
    const mast = defineSchema({ id: column(0), site: nested(site, { offset: 1 }) });
    expect(recordsOf(mast, [['7', ...row]])).toEqual([
      { id: '7', site: { day: 1, name: 'MOUNT LOFTY', height: 710 } },
    ]);
  });

  it('does not see later changes to its options', () => {
    const options = { required: false };
    const schema = defineSchema({ name: column(1, options) });
    options.required = true;
    expect(recordsOf(schema, [['a']])).toEqual([{ name: null }]);
  });

  it('lays out a class with no decorators, whose other properties are no attributes', () => {
    class Mast {
      id = 0;
      name = 'unnamed';
    }
    const record = conform(defineSchema(Mast, { name: column(1) }), [['x']]).first()!;
    expect(record).toStrictEqual(new Mast());
    expect(attributes(record)).toStrictEqual({ name: 'unnamed' });
  });

  it('lays out a decorated class over its own columns, which stay as they were', () => {
    class Mast {
      @Column(0) name!: string;
      @Column(1) height!: number;
      agency?: string;
    }
    const layout = defineSchema(Mast, { name: column(2), agency: virtual(() => 'FCC') });
    const cells = ['a', '5', 'b'];
    expect(attributes(layout.conform([cells]).first()!)).toStrictEqual({
      name: 'b',
      height: 5,
      agency: 'FCC',
    });
    expect(attributes(conform(Mast, [cells]).first()!)).toStrictEqual({ name: 'a', height: 5 });
  });
});
