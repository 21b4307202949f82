import fc from 'fast-check';
import { column, conform, defineSchema, parseRows, type SchemaLike } from '../../src';
import { cursorOn, looseName } from '../../src/table/header-row';
import { LabelScreen } from '../../src/table/label-screen';
import { TOTAL_LABELS } from '../../src/table/totals';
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

const quoted = (cell: string) => (/[,"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
const rowOf = (cell: string) => cursorOn({ cells: [cell], line: 1, index: 0 });

/** All that a run tells, in order. */
function outcomeOf(rows: string[][], isText: boolean, options: object, model: SchemaLike = schema) {
  const told: unknown[] = [];
  const text = rows.map((cells) => cells.map(quoted)).join('\n');
  const tell = ({ message }) => void told.push(message);
  try {
    conform(model, isText ? parseRows(text, { colSep: ',' }) : rows, {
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

/** Names whose raw characters and loose form part early: at a mark, a space, a ligature or another script's case. */
const name = fc
  .array(fc.constantFrom(...'abE7 -_@=#."éßﬁİıǆКк山한Ａ', 'e\u0301', '\u200b', '\u{1d400}'), {
    minLength: 1,
    maxLength: 5,
  })
  .map((characters) => characters.join(''))
  .filter((text) => text.trim() !== '');
const respell = fc.constantFrom<(text: string) => string>(
  (text) => text,
  (text) => text.toUpperCase(),
  (text) => text.toLowerCase(),
  (text) => text.normalize('NFKD'),
  (text) => text.replace(/[ _-]/g, ''),
  (text) => [...text].join('-'),
  (text) => ` ${text}`,
  (text) => `'${text}`,
  (text) => `\ufeff"${text}"`,
);

describe('the screen of first cells', () => {
  it('lets no header pass for data, however it is named and spelled again', () => {
    let headersFound = 0;
    fc.assert(
      fc.property(
        fc.uniqueArray(name, { minLength: 2, maxLength: 3, selector: looseName }),
        fc.array(respell, { minLength: 3, maxLength: 3 }),
        fc.boolean(),
        fc.boolean(),
        (names, spellings, isReversed, isText) => {
          const named = defineSchema(Object.fromEntries(names.map((each, at) => [`c${at}`, column(each)])));
          const again = (isReversed ? names.toReversed() : names).map((each, at) => spellings[at](each));
          const data = names.map(() => 'data');
          const outcome = () => outcomeOf([names, data, data, again, data], isText, {}, named);
          const fast = outcome();
          expect(fast).toEqual(withoutFastPaths(outcome));
          if (!fast.some((each) => (each as { line?: number }).line === 4)) headersFound++;
        },
      ),
      { seed: 20_240_315, numRuns: 800 * Number(process.env.MORE_RUNS ?? 1) },
    );
    expect(headersFound).toBeGreaterThan(200);
  });

  it('matches every character with its loose form', () => {
    const characters = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code));
    const missed = characters.filter((character) => {
      const spellings = [character, character.normalize('NFD'), character.toUpperCase()].map(
        (each) => `x${each}y`,
      );
      const label = looseName(spellings[0]);
      if (spellings.every((each) => each === label)) return false;
      const screen = new LabelScreen({ whole: [label], starts: [], ends: [] });
      return spellings.some((each) => looseName(each) === label && !screen.mayMatch(rowOf(each)));
    });
    expect(missed).toEqual([]);
  });

  it('passes data that only starts like a label', () => {
    const screen = new LabelScreen({ ...TOTAL_LABELS, whole: ['region', ...TOTAL_LABELS.whole] });
    const cells = [
      'Region 17',
      'Regio',
      'Totnes',
      'North Hospital',
      'Москва',
      'REGION',
      'Total 2024',
      'North total:',
      ' ',
    ];
    expect(cells.filter((cell) => screen.mayMatch(rowOf(cell)))).toEqual(cells.slice(5));
  });

  it('refuses a header that comes again in another order and spelling', () => {
    const people = defineSchema({ name: column('Name'), email: column('E-Mail') });
    const text = 'Name,E-Mail\nAnn,a@x\nEmail,Name\nb@x,Bob';
    for (const rows of [parseRows(text), [...parseRows(text)]]) {
      expect(() => people.conform(rows, { strict: true }).toArray()).toThrow(
        /^line 3: this row is a header whose/,
      );
    }
  });

  it.each([
    ["'@handle,name\nann,Ann\n'@handle,name\nbob,Bob"],
    ['"@handle",name\nann,Ann\n\ufeff"@handle",name\nbob,Bob'],
  ])('skips the repeated header of %j', (text) => {
    const handles = defineSchema({ handle: column('@handle') }).conform(parseRows(text));
    expect(handles.toArray()).toEqual([{ handle: 'ann' }, { handle: 'bob' }]);
  });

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
