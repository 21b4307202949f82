import { Readable } from 'node:stream';
import { recordTable } from '../../src/cli/record-table';
import { runCommand } from '../../src/cli/run-command';
import { ProgressBar } from '../../src/cli/terminal';
import { collector } from './support/run';

describe('the progress bar', () => {
  let now;
  beforeEach(() => {
    now = 0;
    jest.spyOn(Date, 'now').mockImplementation(() => now);
  });
  afterEach(() => jest.restoreAllMocks());

  async function stderrOfWork(duration: number, isTTY: boolean) {
    async function* chunks() {
      for (let step = 0; step < 4; step++, now += duration / 4) yield Buffer.from('bolt,3\n'.repeat(10_000));
    }
    const stderr = collector({ isTTY });
    await runCommand(['scaffold', '-'], {
      stdin: Readable.from(chunks(), { highWaterMark: 0 }),
      stdout: collector(),
      stderr,
    });
    return stderr.text.split('\r\x1b[K');
  }

  it('shows on a terminal during long work, and is erased at its end', async () => {
    expect((await stderrOfWork(4000, true)).slice(-2)).toEqual([
      expect.stringMatching(/^0\.\d MB {2}[\d,]+ rows$/),
      '',
    ]);
  });

  it('stays away from short work, and from a pipe', async () => {
    expect([await stderrOfWork(100, true), await stderrOfWork(4000, false)]).toEqual([[''], ['']]);
  });

  it('shows the share of a file whose size is known', () => {
    const stream = collector({ isTTY: true });
    const bar = new ProgressBar(stream);
    now = 1000;
    bar.show({ rows: 1250, bytes: 50, totalBytes: 100 });
    expect(stream.text).toBe(`\r\x1b[K[${'#'.repeat(15)}${'-'.repeat(15)}] 50%  1,250 rows`);
  });
});

describe('the table of records', () => {
  const records = [
    { line: 2, record: { item: 'ねじ', count: 3, unit: 'box' } },
    { line: 3, record: { item: 'bolt', count: 12, unit: null } },
  ];

  it('lines up wide characters', () => {
    expect(recordTable(records, Infinity).slice(2)).toEqual([
      '   2  ねじ      3  box',
      '   3  bolt     12  null',
    ]);
  });

  it('counts the columns that a terminal has no room for', () => {
    const lines = recordTable(records, 20);
    expect([lines[0], lines.at(-1)]).toEqual(['line  item  count', 'and 1 more column, which --json shows']);
  });
});
