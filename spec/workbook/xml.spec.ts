import fc from 'fast-check';
import { ConformistError } from 'conformist-ts';
import { plainCell } from '../../src/rows/cursor';
import { type XmlHandler, XmlScanner } from '../../src/workbook/container/xml-scanner';
import { UnpackBudget } from '../../src/workbook/unpack-budget';
import { BatchBuilder, blocksOf } from '../../src/workbook/xlsx/cell-batch';
import { SheetHandler } from '../../src/workbook/xlsx/sheet-handler';
import { SharedStrings } from '../../src/workbook/xlsx/texts';
import { StylesHandler } from '../../src/workbook/xlsx/xlsx-book';
import { withoutFastPaths } from '../support/fast-paths';

const reading = { maxColumns: 16_384, maxRecordSize: 1e6, budget: new UnpackBudget(undefined) };
const { formats } = new StylesHandler().styles(1900);

function scan(bytes: Buffer, sizes: number[], handler: XmlHandler) {
  const scanner = new XmlScanner('part', handler, reading.budget);
  for (let at = 0, turn = 0; at < bytes.length; turn++)
    scanner.write(bytes.subarray(at, (at += sizes[turn % sizes.length])));
  scanner.end();
}

/** Each value of a sheet as `[row, column, text]`. */
function valuesOf(sheet: Buffer, shared: Buffer, sizes: number[], skims = true): unknown {
  if (!skims) return withoutFastPaths(() => valuesOf(sheet, shared, sizes));
  const builder = new BatchBuilder([], reading);
  const [handler, strings] = [new SheetHandler('part', builder, reading), new SharedStrings(Infinity)];

  scan(sheet, sizes, handler);
  scan(shared, sizes, strings);
  builder.endBatch();
  if (builder.neededStrings > strings.texts.count) return 'a string is missing';
  const tables = { strings: strings.texts.seal(), formats };
  return builder.batches
    .flatMap((batch) => blocksOf(batch, tables))
    .map(({ top, left, cell }) => [top, left, plainCell(cell)]);
}

/** Writes XML in one of its many spellings. `oddity` is how often, in 100, it leaves the usual one. */
class Speller {
  constructor(
    private seed: number,
    private readonly oddity: number,
    private readonly prefix: string,
  ) {}

  pick<T>(usual: T, ...others: T[]) {
    const next = () => (this.seed = (this.seed * 48_271) % 2_147_483_647);
    return next() % 100 < this.oddity ? others[next() % others.length] : usual;
  }

  gap = () => this.pick('', '\r\n  ', '<!-- <c><v>9</v></c> é -->', '<?note a > b ?>');

  element(local: string, attributes: Record<string, unknown>, content: string) {
    const name = this.prefix + local;
    const pairs = Object.entries({ ...attributes, ...this.pick({}, { 'o:note': 'a > b/' }, { cm: 1 }) })
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => {
        const quote = this.pick('"', "'");
        return `${this.pick(' ', '\n', '\t ')}${key}${this.pick('=', ' =\n')}${quote}${value}${quote}`;
      });
    const start = `<${name}${this.pick(pairs, pairs.toReversed()).join('')}${this.pick('', ' ')}`;
    return content === '' && this.pick(true, false)
      ? `${start}/>`
      : `${start}>${content}</${name}${this.pick('', '\n')}>`;
  }

  text(text: string) {
    return Array.from(text, (character) => {
      const code = character.codePointAt(0)!;
      const usual = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '_x000D_' }[character] ?? character;
      return this.pick(
        usual,
        `&#${code};`,
        `&#x${code.toString(16)};`,
        `${usual}<!---->`,
        code === 13 ? usual : `<![CDATA[${character}]]>`,
      );
    }).join('');
  }

  richText(text: string) {
    const t = (part: string) =>
      this.element('t', this.pick({}, { 'xml:space': 'preserve' }), this.text(part));
    const [first = '', ...rest] = text;
    const runs =
      t(first) + this.gap() + this.element('r', {}, this.element('rPr', {}, '') + t(rest.join('')));
    return this.pick(t(text), runs, t(text) + this.element('rPh', {}, t('phonetic')));
  }
}

const text = fc.string({ unit: fc.constantFrom(...'ab 1<>&"\'\r\n\t]/=é東😀\ufeff'), maxLength: 6 });
const number = fc.oneof(
  fc.integer(),
  fc.integer().map((cents) => cents / 100),
  fc.constantFrom(Math.PI, -1234.5678901234567),
);
const workbook = fc
  .record({
    rows: fc.array(fc.array(fc.oneof(text, number, fc.boolean(), fc.constant(undefined)), { maxLength: 5 }), {
      maxLength: 5,
    }),
    repeats: fc.constantFrom(1, 1, 30),
    seed: fc.integer({ min: 1, max: 2 ** 30 }),
    oddity: fc.constantFrom(0, 3, 40),
    prefix: fc.constantFrom('', 'x:', 'é.1:'),
    encoding: fc.constantFrom('utf8', 'utf8', 'utf16le' as const),
  })
  .map(({ rows, repeats, seed, oddity, prefix, encoding }) => {
    const xml = new Speller(seed, oddity, prefix);
    const items: string[] = [];
    const expected: unknown[][] = [];
    const cellXml = (value: unknown, top: number, left: number) => {
      const r = xml.pick<string | undefined>(`${'ABCDE'[left]}${top + 1}`, undefined);
      const v = (content: unknown) =>
        xml.gap() +
        xml.pick('', xml.element('f', { t: 'array' }, 'A1&lt;2')) +
        xml.element('v', {}, xml.text(String(content)));
      if (value === undefined) return xml.element('c', { r, s: 1 }, '');
      expected.push([top, left, typeof value === 'boolean' ? String(value).toUpperCase() : String(value)]);
      if (typeof value === 'number') return xml.element('c', { r, t: xml.pick(undefined, 'n') }, v(value));
      if (typeof value === 'boolean') return xml.element('c', { r, t: 'b' }, v(Number(value)));
      const way = (top + left) % 3;
      if (way === 0)
        return xml.element('c', { r, t: 'inlineStr' }, xml.element('is', {}, xml.richText(value as string)));
      if (way === 1) return xml.element('c', { r, t: 'str' }, v(value));
      return xml.element(
        'c',
        { r, t: 's' },
        v(items.push(xml.element('si', {}, xml.richText(value as string))) - 1),
      );
    };
    const data = Array.from({ length: repeats }, () => rows)
      .flat()
      .map((cells, top) => {
        const content = cells.map((value, left) => cellXml(value, top, left) + xml.gap()).join('');
        return xml.gap() + xml.element('row', { r: xml.pick<unknown>(top + 1, undefined) }, content);
      });
    const start = xml.pick('', '<?xml version="1.0"?>\n', '\ufeff', '<!DOCTYPE a SYSTEM "a>b">');
    const bytesOf = (root: string, content: string) =>
      Buffer.from(start + xml.element(root, {}, content) + xml.gap(), encoding);
    return {
      sheet: bytesOf('worksheet', xml.element('sheetData', {}, data.join(''))),
      shared: bytesOf('sst', items.join('')),
      expected,
    };
  });
const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9000 })), {
  minLength: 1,
  maxLength: 4,
});

it('reads the same values from any spelling of the XML, split anywhere, with or without the shortcuts', () => {
  const property = fc.property(workbook, sizes, fc.boolean(), ({ sheet, shared, expected }, given, skims) => {
    expect(valuesOf(sheet, shared, given, skims)).toEqual(expected);
  });
  fc.assert(property, { seed: 2007, numRuns: Number(process.env.RUNS ?? 150) });
});

it('never takes a sheet that is cut short for a whole one', () => {
  const property = fc.property(workbook, fc.noBias(fc.nat()), ({ sheet, shared }, cut) => {
    const end = Math.max(
      sheet.lastIndexOf('worksheet'),
      sheet.lastIndexOf('worksheet', undefined, 'utf16le'),
    );
    expect(() => valuesOf(sheet.subarray(0, cut % end), shared, [1 << 16])).toThrow('damaged');
  });
  fc.assert(property, { seed: 2007, numRuns: 60 });
});

it('makes the same of damaged XML with the shortcuts as without, and throws only errors of its own', () => {
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.constantFrom(...'<>/"= .-09Acrstv&\0', '')), {
    minLength: 1,
    maxLength: 2,
  });
  const property = fc.property(workbook, edits, ({ sheet, shared }, changes) => {
    const damaged = changes.reduce((bytes, [place, character]) => {
      const at = place % bytes.length;
      return Buffer.concat([bytes.subarray(0, at), Buffer.from(character), bytes.subarray(at + 1)]);
    }, sheet);
    const [quick, slow] = [true, false].map((skims) => {
      try {
        return valuesOf(damaged, shared, [1 << 16], skims);
      } catch (error) {
        expect(error).toBeInstanceOf(ConformistError);
        return 'refused';
      }
    });
    expect(quick).toEqual(slow);
  });
  fc.assert(property, { seed: 2007, numRuns: Number(process.env.RUNS ?? 150) });
});
