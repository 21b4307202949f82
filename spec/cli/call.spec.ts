import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FLAGS } from '../../src/cli/flags';
import { ROOT } from '../support/project';
import { run, workbook } from './support/run';

const read = (name: string) => readFileSync(join(ROOT, name), 'utf8');

describe('conformist', () => {
  it.each([['--version'], ['-v']])("%s prints the package's version", async (flag) => {
    expect(await run([flag])).toEqual({
      code: 0,
      stdout: `${JSON.parse(read('package.json')).version}\n`,
      stderr: '',
    });
  });

  it('has every flag in its help and in its manual', async () => {
    const { code, stdout } = await run(['--help']);
    const lacking = (text: string) =>
      FLAGS.filter(({ name }) => !new RegExp(`--${name}(?![\\w-])`).test(text));
    expect([code, lacking(stdout), lacking(read('docs/reference/cli.md'))]).toEqual([0, [], []]);
  });

  it.each([[['check', '-h']], [['help', 'check']]])(
    '%j shows the flags of that command alone',
    async (args) => {
      const { stdout } = await run(args);
      expect(stdout).toContain('--rejects');
      expect(stdout).not.toContain('--entity');
    },
  );

  it.each([
    ['', 'give a command'],
    ['scafold a.csv', 'did you mean scaffold?'],
    ['scaffold', 'takes one file, or - for standard input, and got none'],
    ['scaffold a.csv b.csv', 'got "a.csv", "b.csv"'],
    ['scaffold no-such.csv', 'there is no such file'],
    ['scaffold .', 'it is a directory'],
    ['scaffold - --entty', 'did you mean --entity?'],
    ['scaffold - --\x1b[2J', 'unknown flag "--\\u001b[2J"'],
    ['scaffold - --json', '--json goes with check'],
    ['scaffold - --entity=yes', '--entity takes no value'],
    ['scaffold - --name', '--name needs a value'],
    ['scaffold - --name --entity', '--name needs a value'],
    ['scaffold - --name A{}', '--name must be a class name'],
    ['scaffold - --name class', '--name must be a class name'],
    ['scaffold - --name Date', 'try DateRow'],
    ['scaffold - --encoding morse', '--encoding must be the name of an encoding'],
    ['scaffold - --locale zz-ZZ', '--locale must be a locale'],
    ['scaffold - --skip-rows -1', '--skip-rows must be a whole number'],
    ['scaffold - --sheet-position first', '--sheet-position must be'],
    ['scaffold - --sheet A --sheet-position 1', 'given twice'],
    ['scaffold - --skip-if (', '--skip-if: Invalid regular expression'],
    ['scaffold - --no-header --skip-first', 'does not go with --no-header'],
    ['check -', 'check needs a model'],
    ['check - --model no-such.js#A', '"no-such.js": there is no such file'],
  ])('exits with 2 and one line for %j', async (line, message) => {
    const { code, stdout, stderr } = await run(line.split(' ').filter(Boolean), 'a\n1\n');
    expect({ code, stdout, stderr }).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(/^conformist: .*\n$/),
    });
    expect(stderr).toContain(message);
  });

  it.each<[string, Buffer, string[], number]>([
    ['--encoding NAME', Buffer.from('item\ncaf\xe9\n', 'latin1'), ['--encoding', 'utf-8'], 1],
    ['--max-columns N', Buffer.from('a,b,c\n'), ['--max-columns', '2'], 1],
    ['--max-bytes N', Buffer.from('a,b,c\n'), ['--max-bytes', '2'], 1],
    ['"Stock"', workbook({ Stock: [['a']] }), ['--sheet', 'Stok'], 2],
  ])('names %s when the file cannot be read', async (cure, input, flags, code) => {
    expect(await run(['scaffold', '-', ...flags], input)).toEqual({
      code,
      stdout: '',
      stderr: expect.stringContaining(cure),
    });
  });
});
