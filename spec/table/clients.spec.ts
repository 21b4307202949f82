import fc from 'fast-check';
import { column, conform, defineSchema, inspectFile, readRows } from '../../src';
import { workbook } from '../cli/support/run';

const stock = defineSchema({ sku: column('SKU'), qty: column('Qty') });
const HEADER = ['SKU', 'Qty'];

describe('the clients of the table reader', () => {
  it('show in inspectFile the rows that conform reads', async () => {
    const title = fc.constantFrom(['Stock'], [], ['n/a'], ['Depot:', 'North']);
    const row = fc.constantFrom(
      ['A1', '1'],
      ['B2', '22'],
      ['C3', '3'],
      [],
      ['n/a', ''],
      ['sku', 'QTY'],
      ['sep=', ''],
    );
    const options = fc.record(
      {
        skipLast: fc.nat(2),
        nullValues: fc.constant(['n/a']),
        skipIf: fc.constant(([first]: string[]) => first === 'B2'),
        mapping: fc.constant({ sku: 0, qty: 1 }),
      },
      { requiredKeys: [] },
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(title, { maxLength: 2 }),
        fc.array(row, { maxLength: 8 }),
        options,
        async (titles, rows, given) => {
          const file = Buffer.from([...titles, HEADER, ['A0', '5'], ...rows].join('\n'));
          const shown = await inspectFile(file, { ...given, schema: stock });
          const read = await conform(stock, readRows(file), { ...given, onWarning() {} }).toArray();
          expect(shown.rows.map(([first]) => first)).toEqual(read.map(({ sku }) => sku));
        },
      ),
      { seed: 20_240_315, numRuns: 200 },
    );
  });

  it('end the rows of inspectFile at a header with other columns', async () => {
    const { rows } = await inspectFile(Buffer.from('SKU,Qty\nA1,1\nQty,SKU\n2,B2'), { schema: stock });
    expect(rows).toEqual([['A1', '1']]);
  });

  it('choose no sheet for a cell that conform would not take for the header', async () => {
    const file = workbook({ Notes: [['Read me'], ['SKU']], Stock: [HEADER, ['A1', '1']] });
    const records = await conform(stock, readRows(file), { allowMissing: true }).toArray();
    expect(records).toEqual([{ sku: 'A1', qty: '1' }]);
  });

  it('choose a sheet whose header rows have a row of nullValues between them', async () => {
    const file = workbook({ Notes: [['Read me']], Stock: [['Part'], ['-', '-'], HEADER, ['A1', '1']] });
    const parts = defineSchema({ sku: column('Part SKU') });
    const records = await conform(parts, readRows(file), { headerRows: 2, nullValues: ['-'] }).toArray();
    expect(records).toEqual([{ sku: 'A1' }]);
  });

  it('look for the header among fifty rows that are not blank', () => {
    const rows = [['Stock'], ...Array(60).fill([]), HEADER, ['A1', '1']];
    expect(conform(stock, rows, { allowMissing: true }).toArray()).toEqual([{ sku: 'A1', qty: '1' }]);
  });
});
