import { column, conform, defineSchema, readRows, RowError } from 'conformist-ts';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { isOpen, itOnLinux, temporaryFolder } from '../support/folder';
import { all, slowly } from '../support/rows';

const counted = defineSchema({ n: column(0, { type: 'integer', required: true }) });
const folder = temporaryFolder();

/** An endless source that tells how far it was read and whether it was closed. */
function endless() {
  const state = { read: 0, isClosed: false };
  function* rows() {
    try {
      for (;;) yield [String(++state.read)];
    } finally {
      state.isClosed = true;
    }
  }
  return { state, rows: rows() };
}

describe.each([
  ['a sync', (rows) => rows],
  ['an async', (rows) => slowly(rows)],
])('%s sequence', (kind, source) => {
  const numbers = (...cells: string[]) => conform(counted, source(cells)).map(({ n }) => n);

  it('reads nothing before it is iterated, and no more than it takes from an endless source', async () => {
    const { state, rows } = endless();
    const three = conform(counted, source(rows)).take(3);
    await setImmediate();
    expect(state.read).toBe(0);
    expect(await three.toArray()).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }]);
    expect(state).toEqual({ read: 3, isClosed: true });
  });

  it('closes its source on break, and when a callback or a row throws', async () => {
    const [left, failed, refused] = [endless(), endless(), endless()];
    for await (const record of conform(counted, source(left.rows))) if (record.n === 2) break;
    const fail = () => {
      throw new Error('stop');
    };
    await expect(async () => conform(counted, source(failed.rows)).forEach(fail)).rejects.toThrow('stop');
    await expect(all(conform(counted, source(refused.rows), { validate: () => 'no' }))).rejects.toThrow(
      RowError,
    );
    expect([left, failed, refused].map(({ state }) => state.isClosed)).toEqual([true, true, true]);
  });

  it('fails loudly when a one-shot source is iterated again', async () => {
    const sequence = conform(counted, source(endless().rows));
    await sequence.first();
    await expect(async () => sequence.first()).rejects.toMatchObject({
      name: 'SourceError',
      code: 'consumed',
    });
  });

  it('chains its lazy methods', async () => {
    const chain = numbers('1', '2', '', '3', '4', '5', '6', '7')
      .filter((n) => n !== 4)
      .drop(1)
      .map((n, index) => n * 10 + index)
      .withLines()
      .batch(3);
    const [lines, records] = [
      (batch) => batch.map(({ line }) => line),
      (batch) => batch.map(({ record }) => record),
    ];
    expect((await all(chain)).map((batch) => [lines(batch), records(batch)]).flat(2)).toEqual([
      2, 4, 6, 20, 31, 52, 7, 8, 63, 74,
    ]);
  });

  it('finds, folds and counts', async () => {
    expect(await numbers('1', '2', 'never read').find((n) => n === 2)).toBe(2);
    expect(await numbers().first()).toBeUndefined();
    expect(await numbers('1', '2').reduce((sum, n) => sum + n, 10)).toBe(13);
    expect(await numbers('1', '', '2').count()).toBe(2);
    expect(await numbers('never read').take(0).toArray()).toEqual([]);
    expect(await all(numbers('1').map(() => undefined))).toEqual([undefined]);
  });

  it('collects records and errors through its stages, and still tells onError', async () => {
    const onError = jest.fn();
    const { records, errors } = await conform(counted, source(['1', 'x', '3']), { onError })
      .map(({ n }) => n)
      .collect();
    expect([records, errors.map(({ line }) => line)]).toEqual([[1, 3], [2]]);
    expect(onError.mock.calls).toEqual([errors]);
  });

  it('stops with the reason of an abort', async () => {
    const { state, rows } = endless();
    const controller = new AbortController();
    const run = async () =>
      conform(counted, source(rows), { signal: controller.signal }).forEach(() => controller.abort('enough'));
    await expect(run).rejects.toBe('enough');
    expect(state).toEqual({ read: 1, isClosed: true });
  });

  it('keeps two interleaved runs of one schema apart', async () => {
    const schema = defineSchema({ a: column('a'), b: column('b') });
    const [left, right] = ['ab 12 34', 'ba 56 78'].map((table) => {
      const sequence = conform(schema, source(table.split(' ').map((row) => [...row])));
      return sequence[kind === 'a sync' ? Symbol.iterator : Symbol.asyncIterator]();
    });
    const steps = await Promise.all([left.next(), right.next(), left.next(), right.next(), left.next()]);
    expect(steps.map(({ value }) => value && value.a + value.b)).toEqual(['12', '65', '34', '87', undefined]);
  });
});

describe('a sync sequence', () => {
  it('reads an array again', () => {
    const sequence = conform(counted, [['n'], ['1']], { skipFirst: true });
    expect([...sequence, ...sequence]).toEqual([{ n: 1 }, { n: 1 }]);
  });

  it('refuses a test that it cannot await', () => {
    expect(() => conform(counted, ['1']).find(async () => false)).toThrow('cannot await');
  });
});

describe('an async sequence', () => {
  const file = folder.write('numbers.csv', Array.from({ length: 200_000 }, (_, index) => index).join('\n'));

  it('awaits each callback before it reads on', async () => {
    const { state, rows } = endless();
    const readWhen: number[] = [];
    const later = (value) => setImmediate(value);
    await conform(counted, slowly(rows))
      .filter(({ n }) => later(n % 2 === 0))
      .map(({ n }) => later(n))
      .take(2)
      .forEach(async (n) => readWhen.push(await later(n), state.read));
    expect(readWhen).toEqual([2, 2, 4, 4]);
  });

  it('awaits onError, and stops if it rejects', async () => {
    const onError = () => setImmediate().then(() => Promise.reject(new Error('log is full')));
    await expect(conform(counted, slowly(['x', '1']), { onError }).toArray()).rejects.toThrow('log is full');
  });

  it('fails loudly on a source that hands out a spent iterator, and on a stream that has spilled rows', async () => {
    const lines = conform(counted, createInterface(Readable.from(['1\n2\n'])));
    expect(await lines.count()).toBe(2);
    await expect(lines.count()).rejects.toMatchObject({ code: 'consumed' });
    const flowing = createReadStream(file);
    await once(flowing, 'data');
    await expect(conform(counted, readRows(flowing)).count()).rejects.toMatchObject({ code: 'consumed' });
    flowing.destroy();
  });

  it('cancels a web stream that stalls when it is aborted', async () => {
    const cancel = jest.fn();
    const run = conform(counted, new ReadableStream({ cancel }), { signal: AbortSignal.timeout(10) }).count();
    await expect(run).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(cancel).toHaveBeenCalledTimes(1);
  });

  it('reads a file again', async () => {
    const sequence = conform(counted, readRows(file));
    expect([await sequence.count(), await sequence.count()]).toEqual([200_000, 200_000]);
  });

  itOnLinux(
    'opens a file only when iterated, and closes it on break, on a throw and on an abort',
    async () => {
      const sequence = conform(counted, readRows(file));
      const openness = [isOpen(file)];
      for await (const record of sequence) if (openness.push(isOpen(file)) && record) break;
      openness.push(isOpen(file));
      await sequence
        .forEach(() => Promise.reject(new Error('stop')))
        .catch(() => openness.push(isOpen(file)));
      const controller = new AbortController();
      await conform(counted, readRows(file), { signal: controller.signal })
        .forEach(() => controller.abort())
        .catch(() => openness.push(isOpen(file)));
      expect(openness).toEqual([false, true, false, false, false]);
    },
  );

  it.each([
    ['rows', (stream) => stream, true],
    ['bytes', readRows, false],
  ])('aborts a wait for %s that never come', async (_, wrap, objectMode) => {
    const stream = new Readable({ objectMode, read() {} });
    const run = conform(counted, wrap(stream), { signal: AbortSignal.timeout(10) }).toArray();
    await expect(run).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(stream.destroyed).toBe(true);
  });

  it('reports progress that grows to the whole file', async () => {
    const reports: { rows: number; bytes: number }[] = [];
    await conform(counted, readRows(file), { onProgress: (progress) => reports.push(progress) }).count();
    expect(reports.length).toBeGreaterThan(10);
    expect(reports).toEqual(reports.toSorted((a, b) => a.rows - b.rows || a.bytes - b.bytes));
    expect(reports.at(-1)).toEqual({ rows: 200_000, bytes: 1_288_889, totalBytes: 1_288_889 });
  });

  it('lets the event loop turn while it reads an endless source that never waits', async () => {
    const controller = new AbortController();
    setTimeout(() => controller.abort('a timer ran'));
    await expect(
      conform(counted, slowly(endless().rows), { signal: controller.signal }).count(),
    ).rejects.toBe('a timer ran');
  });
});
