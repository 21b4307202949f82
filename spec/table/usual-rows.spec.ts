import fc from 'fast-check';
import { column, conform, defineSchema, parseRows } from '../../src';
import { withoutFastPaths } from '../support/fast-paths';

const HEADER = ['Site name', 'Größe', 'Kind'];
const schema = defineSchema({
  site: column('Site name'),
  size: column('Größe', { type: 'number' }),
  kind: column('Kind', { enum: ['Region 017 North', 'Region 018 North', 'mast'] }),
});

const FIRST_CELLS = [
  ...['Bickley', 'Sitges', 'Site names', 'Totnes', 'Regional', 'Kin', 'x', '7', 'é山', '山é'],
  ...['', ' ', ' Bickley', 'Bickley\u3000', "'=1", 'n/a', '-', 'sep=', 'sep=,'],
  ...['Total', 'TOTAL:', 'Sub-total', 'North total', 'Summe', 'ИТОГО', '合計', 'SITE_NAME', 'GRÖSSE', 'kind'],
  ...['North TOTALS', 'North subtotal :', 'North totals**', 'North Hospital', ':'],
];
const row = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.tuple(fc.constantFrom(...FIRST_CELLS.slice(0, 10)), fc.constant('1'), fc.constant('mast')),
  },
  {
    weight: 6,
    arbitrary: fc.tuple(
      fc.constantFrom(...FIRST_CELLS),
      fc.constantFrom('1', '', 'n/a', 'many', '1.250', 'Größe'),
      fc.constantFrom('mast', '', 'Region 018 North', 'Region 019 North', 'Kind'),
    ),
  },
  fc.array(fc.constantFrom(...FIRST_CELLS), { minLength: 1, maxLength: 4 }),
  fc.constantFrom(
    HEADER,
    HEADER,
    ['SITE-NAME', 'GRÖSSE', 'kind'],
    ['\ufeffSite name', 'Größe', 'Kind'],
    HEADER.toReversed(),
  ),
);
const options = fc.record(
  {
    strict: fc.boolean(),
    nullValues: fc.constant(['n/a', '-']),
    skipBlanks: fc.boolean(),
    skipLast: fc.nat(1),
    skipIf: fc.constant((cells: string[]) => cells[0] === 'Sitges'),
  },
  { requiredKeys: [] },
);

/** All that a run tells, in order. */
function outcomeOf(rows: string[][], isText: boolean, options: object) {
  const told: unknown[] = [];
  const text = rows.map((cells) => cells.map((cell) => (cell.includes(',') ? `"${cell}"` : cell))).join('\n');
  const tell = ({ message }) => void told.push(message);
  try {
    conform(schema, isText ? parseRows(text, { colSep: ',' }) : rows, {
      ...options,
      onError: tell,
      onWarning: tell,
      onProgress: ({ rows }) => told.push(rows),
    })
      .withLines()
      .forEach((lined) => told.push(lined));
  } catch (error) {
    told.push(String(error));
  }
  return told;
}

describe('the shorter way for usual rows', () => {
  it('changes no record, skip, issue or warning', () => {
    fc.assert(
      fc.property(
        fc.array(row, { minLength: 3, maxLength: 25, size: 'max' }),
        fc.boolean(),
        options,
        (rows, isText, given) => {
          const quick = outcomeOf([HEADER, ...rows], isText, given);
          const plain = withoutFastPaths(() => outcomeOf([HEADER, ...rows], isText, given));
          expect(quick).toEqual(plain);
        },
      ),
      { seed: 20_240_315, numRuns: 600 * Number(process.env.MORE_RUNS ?? 1) },
    );
  });

  it('doubts a total whose first cell is one of the nullValues', () => {
    const rows = [HEADER, ['Bickley', '1', 'mast'], ['n/a', 'Total', '']];
    const { warnings } = conform(schema, rows, { nullValues: ['n/a'], onWarning() {} }).collect();
    expect(warnings).toMatchObject([{ code: 'total-row', line: 3 }]);
  });

  it.each([
    'North total',
    'North TOTALS',
    'North subtotal\t:',
    'North totals**',
    'North total:*',
    'North total ',
  ])('doubts a last row called %j after usual rows', (label) => {
    const rows = [HEADER, ...Array(3).fill(['Bickley', '1', 'mast']), [label, '3', '']];
    for (const source of [rows, parseRows(rows.join('\n'))]) {
      const { warnings } = conform(schema, source, { onWarning() {} }).collect();
      expect(warnings).toMatchObject([{ code: 'total-row', line: 5 }]);
    }
  });

  it('stops at the row after an abort', () => {
    const controller = new AbortController();
    const rows = [HEADER, ...Array(50).fill(['Bickley', '1', 'mast'])];
    const visit = jest.fn((_, index) => index === 20 && controller.abort(new Error('enough')));
    expect(() => conform(schema, rows, { signal: controller.signal }).forEach(visit)).toThrow('enough');
    expect(visit).toHaveBeenCalledTimes(21);
  });

  it('keeps two runs of one schema apart', () => {
    const rowsOf = (size: string) => [HEADER, ...Array(9).fill(['Bickley', size, 'mast'])];
    const [german, english] = ['de-DE', 'en-US'].map((locale) =>
      conform(
        schema,
        parseRows(
          rowsOf('1,250')
            .map((cells) => cells.join(';'))
            .join('\n'),
        ),
        { locale },
      )[Symbol.iterator](),
    );
    const sizes = Array.from({ length: 9 }, () => [german.next().value.size, english.next().value.size]);
    expect(sizes).toEqual(Array(9).fill([1.25, 1250]));
  });
});
