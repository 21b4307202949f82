import fc from 'fast-check';
import { isUtf8 } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { validUtf8Text } from '../../src/platform/bytes';
import { simd } from '../../src/platform/simd';
import { SIMD_BINARY } from '../../src/platform/simd-binary';
import { withoutFastPaths } from '../support/fast-paths';
import { ROOT } from '../support/project';

const runNode = (...words: string[]) =>
  execFileSync(process.execPath, words, { cwd: ROOT, encoding: 'utf8', stdio: 'pipe' });

describe('the WebAssembly module', () => {
  it('is assembled from its source, and starts', () => {
    const code = "require('./src/platform/scripts/assemble-simd').assemble().then(console.log)";
    expect(runNode('-e', code).trim()).toBe(SIMD_BINARY);
    expect(simd()).not.toBeNull();
    expect(withoutFastPaths(simd)).toBeNull();
  });

  it('decodes UTF-8 as Node does, and lets no bad byte pass', () => {
    const piece = fc.oneof(
      {
        weight: 12,
        arbitrary: fc
          .string({ unit: 'binary-ascii', maxLength: 40, size: 'max' })
          .map((text) => Buffer.from(text)),
      },
      {
        weight: 12,
        arbitrary: fc
          .integer({ min: 0x80, max: 0x100 })
          .map((code) => Buffer.from(String.fromCharCode(code))),
      },
      fc
        .constantFrom(
          [0xc3],
          [0xc2],
          [0x80],
          [0xc1, 0xbf],
          [0xc3, 0xc3],
          [0xc4, 0x80],
          [0xe2, 0x82, 0xac],
          [0xff],
        )
        .map((bytes) => Buffer.from(bytes)),
    );
    fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        const bytes = Buffer.concat(pieces);
        const expected = isUtf8(bytes) ? bytes.toString() : undefined;
        expect(validUtf8Text(bytes)).toBe(expected);
        expect(withoutFastPaths(() => validUtf8Text(bytes))).toBe(expected);
      }),
      { seed: 20_240_315, numRuns: 3000 },
    );
  });

  it.each([99_997, 99_998, 99_999, 300_000])('has room for %i letters and an accent', (count) => {
    const text = `é${'a'.repeat(count)}`;
    expect(validUtf8Text(Buffer.from(text))).toBe(text);
  });

  it('is not needed', () => {
    const rows = `[...require('./dist').parseRows(Buffer.from('Müller,"b"\\nc,d\\n'))]`;
    const printed = runNode('--jitless', '-e', `console.log(typeof WebAssembly, JSON.stringify(${rows}))`);
    expect(printed.trim()).toBe('undefined [["Müller","b"],["c","d"]]');
  });
});
