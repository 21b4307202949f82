import fc from 'fast-check';
import type { Dialect } from '../../src/delimited/dialect';
import { RecordLister } from '../../src/delimited/record-lister';
import { Scanner } from '../../src/delimited/scanner';
import { SourceError } from '../../src/errors';
import { withoutFastPaths } from '../support/fast-paths';

const USUAL: Dialect = {
  colSep: ',',
  quoteChar: '"',
  strayQuotes: 'keep-on-one-line',
  padding: ' \t',
  maxRecordSize: Infinity,
  maxColumns: Infinity,
  fieldSizeLimit: Infinity,
  errorClass: SourceError,
};

/** All that a scanner tells of a text that comes in pieces of this size. */
function scanned(dialect: Dialect, text: string, size: number) {
  const scanner = new Scanner(dialect);
  const told: unknown[] = [];
  try {
    for (let at = 0; at <= text.length; at += size) {
      scanner.push(text.slice(at, at + size));
      if (at + size > text.length) scanner.end();
      while (scanner.next()) {
        const fields = Array.from({ length: scanner.width }, (_, index) => [
          scanner.field(index),
          scanner.isQuoted(index),
        ]);
        told.push([scanner.line, scanner.nextLine, scanner.recordText(), fields]);
      }
    }
  } catch (error) {
    told.push(String(error));
  }
  return JSON.stringify(told);
}

function unlisted(dialect: Dialect, text: string, size: number) {
  return withoutFastPaths(() => scanned(dialect, text, size));
}

describe('the listing of plain records', () => {
  it('gives the bounds of each field, and stops at a record that is not plain', () => {
    const text = 'a,"b,c"\r\n"d""e",\n"f\ng"\nh\n';
    const lister = RecordLister.of(USUAL)!;
    const count = lister.list(
      Uint16Array.from(text, (character) => character.charCodeAt(0)),
      0,
      text.length,
    );
    expect([...lister.slots.subarray(0, count)]).toEqual([
      2, 9, 0, 1, 0, 3, 6, 1, 2, 17, 10, 14, 2, 16, 16, 0,
    ]);
  });

  it('obeys the switch for fast paths', () => {
    expect(withoutFastPaths(() => RecordLister.of(USUAL))).toBeUndefined();
  });

  it('changes nothing that the scanner tells', () => {
    // The low or high byte of the last few is that of a mark.
    const letters = ['a', 'bc', ' ', ';', '\t', "'", '\\', '=', '\0', 'ÿ', 'Ĭ', 'Ģ', 'Ċ', '\u2c00', '\uff2c'];
    const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 9 });
    const bare = textOf(...letters);
    const quoted = textOf(...letters, ',', '""').map((text) => `"${text}"`);
    const messy = textOf('a', ' ', ',', '"', '"', '\n', '\r', '="');
    const field = fc.oneof({ arbitrary: bare, weight: 15 }, { arbitrary: quoted, weight: 15 }, messy);
    const line = fc
      .tuple(fc.array(field, { maxLength: 6 }), fc.constantFrom('\n', '\n', '\r\n', '\r', ''))
      .map(([fields, end]) => fields.join(',') + end);
    const text = fc
      .tuple(fc.array(line, { maxLength: 12 }), fc.constantFrom(1, 1, 1, 1, 1, 1, 1, 150))
      .map(([lines, times]) => lines.join('').repeat(times));
    const ways = fc.record(
      {
        colSep: fc.constantFrom(';', '\t', ' '),
        quoteChar: fc.constantFrom("'", null),
        strayQuotes: fc.constantFrom('refuse' as const, 'keep' as const),
        unwrapsFormulas: fc.boolean(),
        maxRecordSize: fc.integer({ min: 20, max: 80 }),
        maxColumns: fc.integer({ min: 3, max: 9 }),
        fieldSizeLimit: fc.integer({ min: 8, max: 30 }),
      },
      { requiredKeys: [] },
    );
    const size = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constant(1e6));
    fc.assert(
      fc.property(text, fc.oneof(fc.constant({}), ways), size, (text, given, size) => {
        const dialect = { ...USUAL, ...given };
        expect(scanned(dialect, text, size)).toBe(unlisted(dialect, text, size));
      }),
      { seed: 20_240_315, numRuns: Number(process.env.SCAN_RUNS ?? 1500) },
    );
  });

  it.each(['\n', ',', '"",', '\r'])('has room for a text of nothing but %j', (unit) => {
    const text = `${unit.repeat(20_000)}\n`;
    expect(scanned(USUAL, text, 1e6)).toBe(unlisted(USUAL, text, 1e6));
  });
});
