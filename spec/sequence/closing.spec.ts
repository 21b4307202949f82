/* eslint-disable @typescript-eslint/no-explicit-any -- one table of cases runs through several types */
import { Readable } from 'node:stream';
import { AsyncSequence } from '../../src/sequence/async-sequence';
import { iterableRun } from '../../src/sequence/iterables';
import { Sequence } from '../../src/sequence/sequence';

const fail = () => {
  throw new Error('failed');
};

describe.each([
  ['a sync sequence', Sequence, Symbol.iterator],
  ['an async sequence', AsyncSequence, Symbol.asyncIterator],
] as [string, any, symbol][])('%s closes its source once', (_, Kind, iterator) => {
  function watched() {
    const run = iterableRun([1, 2, 3]);
    const [next, close] = [jest.spyOn(run, 'next'), jest.spyOn(run, 'close')];
    return { items: new Kind(() => run), next, close };
  }

  it.each<[string, (items: any) => unknown]>([
    ['take(0)', (items) => items.take(0).toArray()],
    ['take(0) under other stages', (items) => items.flatMap(fail).take(0).batch(2).withLines().collect()],
    ['first(0)', (items) => items.first(0)],
    ['a loop over take(0)', (items) => items.take(0)[iterator]().next()],
    ['return() before next()', (items) => items.map(fail)[iterator]().return()],
  ])('with nothing read, after %s', async (_, end) => {
    const { items, next, close } = watched();
    await end(items);
    expect([next.mock.calls.length, close.mock.calls.length]).toEqual([0, 1]);
  });

  it.each(
    'map flatMap filter take takeWhile drop dropWhile batch forEach first find findIndex some every reduce count'.split(
      ' ',
    ),
  )('when %s refuses its argument', async (method) => {
    const { items, next, close } = watched();
    await expect(async () => items.drop(1)[method]('x', 0)).rejects.toThrow(`${method}() takes`);
    expect([next.mock.calls.length, close.mock.calls.length]).toEqual([0, 1]);
  });

  it.each<[string, (items: any) => unknown]>([
    ['reduce has no initial value', (items) => items.reduce(fail)],
    ['forEach fails', (items) => items.forEach(fail)],
    ['a stage fails', (items) => items.map(fail).count()],
    ['a stage fails in a loop', (items) => items.filter(fail)[iterator]().next()],
  ])('when %s', async (_, end) => {
    const { items, close } = watched();
    await expect(async () => end(items)).rejects.toThrow(/failed|initial value/);
    expect(close).toHaveBeenCalledTimes(1);
  });

  it('when flatMap is left inside an iterable whose closing fails', async () => {
    const { items, close } = watched();
    const inner = { [Symbol.iterator]: () => ({ next: () => ({ value: 1 }), return: fail }) };
    await expect(async () => items.flatMap(() => inner).first()).rejects.toThrow('failed');
    expect(close).toHaveBeenCalledTimes(1);
  });
});

it('destroys a stream of items that was never read', async () => {
  const stream = Readable.from([1]);
  await new AsyncSequence(() => iterableRun(stream)).take(0).toArray();
  expect(stream.destroyed).toBe(true);
});
