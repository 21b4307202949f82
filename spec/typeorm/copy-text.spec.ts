import fc from 'fast-check';
import { CopyChunk, PostgresText } from '../../src/typeorm/database/postgres/text';

function copyTextOf(value: unknown) {
  const chunk = new CopyChunk(new PostgresText({ driver: {} } as never));
  chunk.add(value, true);
  return chunk.take().toString();
}

it('COPY gets a number as String spells it', () => {
  const decimals = fc.tuple(fc.integer(), fc.nat(8)).map(([digits, places]) => digits / 10 ** places);
  const edges = fc.constantFrom(0, -0, 0.00001, 2 ** 31 - 2, 2 ** 31, -(2 ** 31), 1e21, NaN, -Infinity);
  fc.assert(
    fc.property(fc.oneof(decimals, edges, fc.double()), (value) => copyTextOf(value) === `${value}\n`),
    { seed: 22, numRuns: 5000 },
  );
});

it.each([
  ['a\nb', 'a\\nb'],
  ['a\n\\.\tb\r', 'a\\n\\\\.\\tb\\r'],
  ['\né', '\\né'],
])('COPY gets %j escaped', (text, escaped) => {
  expect(copyTextOf(text)).toBe(`${escaped}\n`);
});
