import {
  Children,
  children,
  Column,
  column,
  conform,
  defineSchema,
  inspectFile,
  parseRows,
  readRows,
  toRows,
} from 'conformist-ts';
import { ConformPipe } from 'conformist-ts/nestjs';
import { thrownBy } from '../support/rows';

class Line {
  @Column('SKU') sku!: string;
  @Column('Qty', { type: 'integer' }) quantity!: number;
}

class Order {
  @Column('Order', { type: 'integer' }) number!: number;
  @Column('Customer') customer!: string;
  @Children(() => Line, { by: 'number' }) lines!: Line[];
}

const HEADER = 'Order,Customer,SKU,Qty\n';
const described = ({ number, customer, lines }: Order) =>
  `${number} ${customer}: ${lines.map(({ sku, quantity }) => sku + quantity)}`;

function read(text: string, options = {}) {
  const { records, errors } = conform(Order, parseRows(HEADER + text), {
    strict: true,
    ...options,
  }).collect();
  const bad = errors.map(
    ({ rows, issues }) =>
      `${rows!.map(({ line }) => line)}: ${issues.map(({ line, code }) => `${code}@${line}`)}`,
  );
  return [...records.map(described), ...bad];
}

describe('a model with children', () => {
  it.each([
    [
      'repeated and blank keys',
      '7,Acme,A,1\n7,Acme,B,2\n8,Zenith,A,5\n,,C,1',
      ['7 Acme: A1,B2', '8 Zenith: A5,C1'],
    ],
    ['a key in two spellings', '7,Acme,A,1\n07,,B,2', ['7 Acme: A1,B2']],
    ['a row without a child', '7,Acme,,\n8,Zenith,,\n,,C,1', ['7 Acme: ', '8 Zenith: C1']],
    ['a bad child', '7,Acme,A,1\n,,B,x\n8,Zenith,A,5', ['8 Zenith: A5', '2,3: invalid@3']],
    ['a bad first row', '7,Acme,A,1\n8,,B,1\n,,C,1', ['7 Acme: A1', '3,4: required@3']],
    ['a key that cannot be read', '7,Acme,A,1\nx,Zenith,B,1\n,,C,1', ['7 Acme: A1', '3,4: invalid@3']],
    [
      'a bad key that may be of the order above',
      '7,Acme,A,1\n7x,Acme,B,1\n8,Zenith,A,5',
      ['8 Zenith: A5', '2: ambiguous@2', '3: invalid@3'],
    ],
    [
      'a bad key that may be of the order below',
      '6,Zenith,A,5\n7x,Acme,A,1\n7,Acme,B,1',
      ['6 Zenith: A5', '3: invalid@3', '4: ambiguous@4'],
    ],
    ['a parent that differs', '7,Acme,A,1\n,Zenith,B,1', ['2,3: invalid@3']],
    ['no key in the first row', ',Acme,A,1\n7,Acme,B,1', ['7 Acme: B1', '2: required@2']],
  ])('reads %s', (_, text, expected) => {
    expect(read(text)).toEqual(expected);
  });

  it("warns without strict of an order beside a spreadsheet's error in a text key", () => {
    const schema = defineSchema(Order, { number: column('Order', { type: 'string' }) });
    const rows = parseRows(`${HEADER}7,Acme,A,1\n#N/A,,B,1`);
    expect(conform(schema, rows, { onWarning() {} }).collect().warnings[0]).toMatchObject({
      code: 'split-record',
      line: 2,
      params: { otherLine: 3 },
    });
  });

  it('does not give the lines of a skipped order to the one above', () => {
    expect(read('7,Acme,A,1\n8,Test,B,1\n,,C,1', { skipIf: (cells) => cells[1] === 'Test' })[0]).toBe(
      '7 Acme: A1',
    );
  });

  it('ends the run at a key that comes back, and names both lines', () => {
    const error = thrownBy(() => read('7,Acme,A,1\n8,Zenith,A,1\n7,Acme,B,1'));
    expect(error).toMatchObject({
      name: 'SourceError',
      code: 'scattered',
      line: 4,
      message: expect.stringMatching(/line 2.*sort/),
    });
  });

  it('compares keys as their preprocessor makes them of the whole row', () => {
    const id = column('Id', {
      preprocess: (text, _, { record }) => (record.firm ? `${record.firm}${text}` : 'none'),
    });
    const schema = defineSchema({ firm: column('Firm'), id, lines: children(Line, { by: 'id' }) });
    expect(
      conform(schema, parseRows('Firm,Id,SKU,Qty\nx,1,a,1\nx,2,b,1'))
        .map((each) => each.id)
        .toArray(),
    ).toEqual(['x1', 'x2']);
  });

  it('is not written without its key', () => {
    expect(thrownBy(() => [...toRows(Order, [{ customer: 'Acme', lines: [] }])])).toMatchObject({
      issues: [{ code: 'required' }],
    });
  });

  it('is lazy, and refuses a record without end', () => {
    function* rows(keyOf: (index: number) => string) {
      yield HEADER.trim().split(',');
      for (let index = 0; ; index++) yield [keyOf(index), 'Acme', 'A', '1'];
    }
    expect(
      described(
        conform(
          Order,
          rows((index) => String(index >> 1)),
        ).first()!,
      ),
    ).toBe('0 Acme: A1,A1');
    expect(
      thrownBy(() =>
        conform(
          Order,
          rows(() => '1'),
        ).first(),
      ),
    ).toMatchObject({ code: 'limit' });
  });

  it('takes several keys, a prefix and a mapping in a defined schema', async () => {
    const line = defineSchema({ sku: column('SKU') });
    const schema = defineSchema({
      shop: column('Shop'),
      number: column('No'),
      lines: children(line, { by: ['shop', 'number'], prefix: 'Line ' }),
    });
    const file = Buffer.from('Shop,No,Artikel\na,1,x\na,1,y\nb,1,z');
    expect((await inspectFile(file, { schema })).columns[2]).toMatchObject({
      property: 'lines.sku',
      header: undefined,
    });
    const records = await conform(schema, readRows(file), { mapping: { 'lines.sku': 'Artikel' } }).toArray();
    expect(records.map(({ lines }) => lines.map(({ sku }) => sku).join())).toEqual(['x,y', 'z']);
  });

  it('is written as a row for each child, which reads back', () => {
    const orders = conform(Order, parseRows(`${HEADER}7,Acme,A,1\n,,B,2\n8,Zenith,,`)).toArray();
    const rows = [...toRows(Order, orders)];
    expect(rows.map((row) => row.join())).toEqual([HEADER.trim(), '7,Acme,A,1', '7,Acme,B,2', '8,Zenith,,']);
    expect(conform(Order, rows).toArray()).toEqual(orders);
  });

  it('goes through the pipe', async () => {
    const orders = await new ConformPipe(Order).transform({
      buffer: Buffer.from(`${HEADER}7,Acme,A,1\n,,B,2`),
    });
    expect(orders.map(described)).toEqual(['7 Acme: A1,B2']);
  });

  it.each([
    ['two lists', { id: column(0), a: children(Line, { by: 'id' }), b: children(Line, { by: 'id' }) }],
    ['children with children', { id: column(0), a: children(Order, { by: 'id' }) }],
    ['a key that is no column', { id: column(0), a: children(Line, { by: 'nothing' }) }],
  ])('refuses %s', (_, definition) => {
    expect(thrownBy(() => conform(defineSchema(definition as never), []))).toMatchObject({
      name: 'SchemaError',
    });
  });
});
