import { AsyncSequence } from '../../src/sequence/async-sequence';
import { iterableRun } from '../../src/sequence/iterables';
import { Sequence } from '../../src/sequence/sequence';

/* eslint-disable @typescript-eslint/no-explicit-any -- one table of cases runs through several types */

it.each([Sequence, AsyncSequence] as any[])(
  '%p collects errors and warnings through every stage, anew for each pass',
  async (Kind) => {
    const items = new Kind((collector) => {
      collector.errors.push('an error');
      collector.warnings.push('a warning');
      return iterableRun([1, 2, 3]);
    })
      .map((n) => n * 2)
      .flatMap((n) => [n])
      .filter(Boolean)
      .drop(1)
      .dropWhile((n) => n < 0)
      .take(1)
      .takeWhile(Boolean)
      .batch(1)
      .withLines();
    const expected = { records: [{ line: 2, record: [4] }], errors: ['an error'], warnings: ['a warning'] };
    expect([await items.collect(), await items.collect()]).toEqual([expected, expected]);
  },
);
