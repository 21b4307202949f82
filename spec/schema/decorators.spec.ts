import { anyOf, attributes, Column, conform, Nested, nth, Preprocess, Virtual } from 'conformist-ts';
import { issuesOf, recordsOf } from '../support/rows';

describe('a decorated class', () => {
  class Transmitter {
    @Virtual() @Preprocess((_, __, { record }) => `${record.name}/${record.callsign}`) key!: string;
    @Column(1) callsign!: string;
    @Column(2, 3, 4) latitude!: string;
    @Preprocess((name) => name.toUpperCase()) @Column(0) name!: string;
    @Column(5) powerKw!: number;
    @Virtual() signalType = 'digital';
    @Virtual() get watts() {
      return this.powerKw * 1000;
    }
    note = 'no column';
  }
  const row = [' Coot-tha ', 'ABQ2', '27', '27', '53S', '12.5'];

  it('gives instances whose attributes are its columns in declared order', () => {
    const record = conform(Transmitter, [row]).first()!;
    expect(record).toBeInstanceOf(Transmitter);
    expect(Object.entries(attributes(record))).toEqual([
      ['key', 'COOT-THA/ABQ2'],
      ['callsign', 'ABQ2'],
      ['latitude', '27 27 53S'],
      ['name', 'COOT-THA'],
      ['powerKw', 12.5],
      ['signalType', 'digital'],
      ['watts', 12500],
    ]);
  });

  it('runs several preprocessors from top to bottom, after that of the options', () => {
    class Chain {
      @Preprocess((text) => `${text}b`)
      @Column(0, { preprocess: (text) => `${text}a` })
      @Preprocess((text) => `${text}c`)
      text!: string;
    }
    expect(recordsOf(Chain, [['>']])).toEqual([{ text: '>abc' }]);
  });

  it('counts implicit positions past virtuals', () => {
    class Entry {
      @Column() account!: string;
      @Virtual() currency = 'AUD';
      @Column({ type: 'integer' }) cents!: number;
    }
    expect(recordsOf(Entry, [['007', '250']])).toEqual([{ account: '007', currency: 'AUD', cents: 250 }]);
  });

  it('takes each type from the property, or else from its initialiser', () => {
    class Typed {
      @Column(0) count!: number;
      @Column(0) big!: bigint;
      @Column(0) flag!: boolean;
      @Column(1) day!: Date;
      @Column(0, 2, 1) cells!: string[];
      @Column(0) one!: string[];
      @Column(3, { type: 'json' }) list!: number[];
      @Column(0) inferred = 5;
      @Column(2) kept = 7;
    }
    expect(recordsOf(Typed, [['1', '2024-03-15', '', '[1,2]']])).toEqual([
      {
        count: 1,
        big: 1n,
        flag: true,
        day: new Date('2024-03-15T00:00:00Z'),
        cells: ['1', null, '2024-03-15'],
        one: ['1'],
        list: [1, 2],
        inferred: 1,
        kept: 7,
      },
    ]);
  });

  it('converts the text that a preprocessor gives for a typed property, and refuses NaN', () => {
    class Power {
      @Column(0) @Preprocess((text) => text.replace(' kW', '')) kilowatts!: number;
      @Virtual() @Preprocess(() => '3') phases!: number;
      @Column(1) @Preprocess(Number) height!: number;
    }
    expect(recordsOf(Power, [['12 kW', '4']])).toEqual([{ kilowatts: 12, phases: 3, height: 4 }]);
    expect(issuesOf(Power, [['12 kW', 'tall']])).toMatchObject([{ code: 'invalid', property: 'height' }]);
  });

  it('warns once, naming every property whose type cannot be read, and leaves those cells text', () => {
    class Vague {
      @Column(0) power!: number | null;
      @Column(1) since!: Date | null;
      @Column(0, { type: 'number' }) told!: number | null;
      @Column(0) @Preprocess(Number) reshaped!: number | null;
    }
    const onWarning = jest.fn();
    const sequence = conform(Vague, [['1', 'x']], { onWarning });
    expect([...sequence, ...sequence][0]).toEqual({ power: '1', since: 'x', told: 1, reshaped: 1 });
    expect(onWarning).toHaveBeenCalledTimes(1);
    expect(onWarning.mock.calls[0][0]).toMatchObject({
      code: 'unknown-type',
      message: expect.stringMatching(/^Vague: the type of power, since cannot be read.*type: 'number'/),
    });
  });

  it('makes records with `create`, for a constructor that takes arguments', () => {
    class Owned {
      @Column(0) count = 0;
      readonly owner: string;
      constructor(owner: string) {
        this.owner = owner.toUpperCase();
      }
    }
    expect(recordsOf(Owned, [['2']], { create: () => new Owned('acma') })).toEqual([
      { count: 2, owner: 'ACMA' },
    ]);
  });
});

describe('inheritance', () => {
  class Site {
    @Column() @Preprocess((name) => name.toUpperCase()) name!: string;
    @Column() height!: string;
  }
  class Mast extends Site {
    @Column() owner!: string;
    @Virtual() kind = 'mast';
  }
  class RadioMast extends Mast {
    @Preprocess((name) => name.toLowerCase()) override name = '';
    @Column({ type: 'decimal' }) override height = '';
    @Column() band!: string;
  }
  class Roof extends Site {
    @Column() floors!: number;
  }
  const entriesOf = (model) =>
    Object.entries(attributes(recordsOf(model, [['Hill', '1 200', '7', 'FM']])[0]));

  it('puts ancestors first, replaces in place, and continues implicit positions', () => {
    expect(entriesOf(RadioMast)).toEqual([
      ['name', 'hill'],
      ['height', '1200'],
      ['owner', '7'],
      ['kind', 'mast'],
      ['band', 'FM'],
    ]);
  });

  it('leaves the parents and a sibling untouched', () => {
    entriesOf(RadioMast);
    const inherited = [
      ['name', 'HILL'],
      ['height', '1 200'],
    ];
    expect(entriesOf(Site)).toEqual(inherited);
    expect(entriesOf(Mast)).toEqual([...inherited, ['owner', '7'], ['kind', 'mast']]);
    expect(entriesOf(Roof)).toEqual([...inherited, ['floors', 7]]);
  });

  it('keeps later positions when a virtual replaces a column, and drops the old preprocessor on a new @Column', () => {
    class Nameless extends Site {
      @Virtual() override name = 'none';
    }
    class Plain extends Site {
      @Column() override name = '';
    }
    expect(recordsOf(Nameless, [['Hill', '9']])).toEqual([{ name: 'none', height: '9' }]);
    expect(recordsOf(Plain, [['Hill', '9']])).toEqual([{ name: 'Hill', height: '9' }]);
  });

  it('serves a subclass that declares nothing', () => {
    class Bare extends Site {}
    expect(recordsOf(Bare, [['Hill', '9']])[0]).toBeInstanceOf(Bare);
  });
});

describe('@Nested', () => {
  class Address {
    @Column(/^(city|town)$/i, { required: true }) city!: string;
    @Column(anyOf('Zip', 'Postcode')) zip!: number;
  }
  class Order {
    @Column(nth('Id', 1)) id!: number;
    @Nested(() => Address, { prefix: 'Bill' }) billing!: Address | null;
    @Nested(() => Address, { prefix: 'Ship ' }) shipping!: Address | null;
  }
  const header = ['Id', 'bill_town', 'Bill Zip', 'Ship City', 'ship-postcode'];

  it('reads prefixed headers, and is null when all its cells are blank', () => {
    const order = conform(Order, [header, ['1', 'Perth', '6000', ' ', '']]).first()!;
    expect(order.billing).toBeInstanceOf(Address);
    expect(attributes(order)).toStrictEqual({ id: 1, billing: { city: 'Perth', zip: 6000 }, shipping: null });
  });

  it('names the whole path in an issue', () => {
    expect(issuesOf(Order, [header, ['1', '', 'x']])).toMatchObject([
      { code: 'required', property: 'billing.city', header: 'bill_town' },
      { message: 'line 2, column "Bill Zip" (Order.billing.zip): expected a number, got "x"' },
    ]);
  });

  it('adds up offsets through several levels', () => {
    class Point {
      @Column() x!: number;
      @Column() y!: number;
    }
    class Line {
      @Nested(() => Point) from!: Point;
      @Nested(() => Point, { offset: 2 }) to!: Point;
    }
    class Shape {
      @Column() name!: string;
      @Nested(() => Line, { offset: 1 }) line!: Line;
    }
    expect(recordsOf(Shape, [['a', '1', '2', '3', '4']])).toEqual([
      { name: 'a', line: { from: { x: 1, y: 2 }, to: { x: 3, y: 4 } } },
    ]);
  });
});
