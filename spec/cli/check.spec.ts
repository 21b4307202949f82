import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, mkdirSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { column, defineSchema, readRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import { Column, DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { itOnLinux, temporaryFolder } from '../support/folder';
import { CHILD_ENV, node, ROOT, temporaryProject } from '../support/project';
import { all } from '../support/rows';
import { run, UNSAFE } from './support/run';

const BIN = join(ROOT, 'dist/cli/bin.js');
const project = temporaryProject();
const temporaryBare = temporaryFolder();

function start(args: string[], nodeFlags: string[] = [], stdout: 'pipe' | number = 'pipe') {
  const child = spawn(process.execPath, [...nodeFlags, BIN, ...args], {
    cwd: project.path,
    env: CHILD_ENV,
    stdio: ['pipe', stdout, 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr!.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin!.on('error', () => {});
  return { child, result: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

function check(
  input: string | Buffer,
  flags: string[] = [],
  model = 'models.js#Part',
  nodeFlags: string[] = [],
) {
  const { child, result } = start(['check', '-', '--model', model, ...flags], nodeFlags);
  child.stdin!.end(input);
  return result;
}

const REQUIRE = "const { Column, column, defineSchema } = require('conformist-ts');";
const IMPORT = "import { Column, column, defineSchema } from 'conformist-ts';";
const CLASS = "class Part {}; Column('item', { type: 'string' })(Part.prototype, 'item');";
const SCHEMA = "defineSchema({ item: column('item') })";
project.write(
  'models.js',
  `${REQUIRE}
  exports.Part = defineSchema({ item: column('item', { required: true }), count: column('count', { type: 'integer' }) });
  exports.Rich = defineSchema({ id: column(0, { type: 'bigint' }), at: column(1, { type: 'date' }) });
  
  exports.Fussy = defineSchema({ item: column('item', { validate: (item) => 'no ' + item }) });`,
);

describe('conformist check', () => {
  it('shows the first records and the counts, and exits with 0 for a clean file', async () => {
    const { code, stdout, stderr } = await check(`item,count\nwasher,12\nnut,\n${'bolt,3\n'.repeat(1000)}`);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout.split('\n')).toEqual([
      'line  item    count',
      '----  ------  -----',
      '   2  washer     12',
      '   3  nut      null',
      '   4  bolt        3',
      '   5  bolt        3',
      '   6  bolt        3',
      '',
      '1,002 rows read: 1,002 records, 0 bad rows',
      '',
    ]);
  });

  it('groups problems by column and cause, names the flags that cure them, and exits with 1', async () => {
    const { code, stdout } = await check(
      'item,count\na,"1,234"\nb,x\n,y\nc,"z ""1"""\nd,w\ne,1,more\nf,1e99\n',
    );
    expect(code).toBe(1);
    expect(stdout.split('\n').filter((line) => /^\S/.test(line))).toEqual([
      'Column "item" (item): required, 1 time',
      'Column "count" (count): invalid, 4 times',
      'Column "count" (count): ambiguous, 1 time',
      'Column "count" (count): invalid, 1 time',
      'Whole row: extra-cells, 1 time',
      'On the command line, allowExtraCells is --allow-extra-cells.',
      'On the command line, locale is --locale LOCALE.',
      '7 rows read: 0 records, 7 bad rows with 8 problems',
    ]);
    expect(stdout).toMatch(
      /4 times\n {2}line 3, .*got "x"\n {2}line 4, .*\n {2}line 5, .*\n {2}and 1 more\n/,
    );
  });

  it('with --json prints only records to standard output, big integers and dates as text', async () => {
    const { code, stdout, stderr } = await check(
      'id,at\n9007199254740993,2024-03-15\n',
      ['--json'],
      'models.js#Rich',
    );
    expect({ code, stdout }).toEqual({
      code: 1,
      stdout: '{"id":"9007199254740993","at":"2024-03-15T00:00:00.000Z"}\n',
    });
    expect(stderr).toContain('If line 1 is a header, add --skip-first.\n\n2 rows read: 1 record, 1 bad row');
  });

  it('takes the options of reading as flags', async () => {
    const input = Buffer.from('Stock\ncaf\xe9:1.234:more\nnut:-\nTotal:9\n', 'latin1');
    const flags =
      '--json --encoding latin1 --col-sep : --skip-rows 1 --headers item,count --locale de-DE --null-value - --skip-if ^Total --allow-extra-cells';
    expect(await check(input, flags.split(' '))).toEqual({
      code: 0,
      stdout: '{"item":"café","count":1234}\n{"item":"nut","count":null}\n',
      stderr: '3 rows read: 2 records, 0 bad rows, 1 skipped row\n',
    });
  });

  it('shows a warning, and still exits with 0', async () => {
    const { code, stdout } = await check('item,count\nbolt,3\nTotal,3\n');
    expect(code).toBe(0);
    expect(stdout).toMatch(/Warning: line 3, .*\nOn the command line, skipIf is --skip-if PATTERN/);
  });

  it('exits with 1 for a missing header', async () => {
    const stderr = expect.stringMatching(
      /^conformist: line 1: missing header "count" \(did you mean "cont"\?\).*\n$/,
    );
    expect(await check('item,cont\nbolt,3\n')).toEqual({ code: 1, stdout: '', stderr });
  });

  it('reports what it has read before a file breaks off', async () => {
    const { code, stdout, stderr } = await check('item,count\nbolt,3\n"nut,4\n');
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(/^conformist: line 3: /) });
    expect(stdout).toContain('1 row read before the error: 1 record');
  });

  it("never lets the file's text command the terminal", async () => {
    const text = 'a\x1b[2J\x9b\u202e\r\x07b';
    const input = `item,count\n"${text}",1\nnut,"${text}"\n`;
    const results = await Promise.all([
      check(input, ['--encoding', 'utf-8']),
      check(input, ['--encoding', 'utf-8', '--json']),
      check(input, ['--encoding', 'utf-8'], 'models.js#Fussy'),
      check(`"${text}"\n`, ['--encoding', 'utf-8']),
    ]);
    for (const { stdout, stderr } of results) {
      expect(stdout + stderr).toContain('\\u001b[2J');
      expect(stdout + stderr).not.toMatch(UNSAFE);
    }
    expect(JSON.parse(results[1].stdout).item).toBe(text);
  });

  it('needs little memory for a file of only bad rows, each bad in its own way', async () => {
    const word = (index: number) => String(index).replace(/\d/g, (digit) => 'abcdefghij'[Number(digit)]);
    const input = `item\n${Array.from({ length: 100_000 }, (_, index) => word(index).padEnd(200, 'z')).join('\n')}`;
    const { code, stdout } = await check(input, [], 'models.js#Fussy', ['--max-old-space-size=24']);
    expect(code).toBe(1);
    expect(stdout).toContain('other causes, 99,990 times');
  });

  it('ends quietly when its reader leaves, though its input never ends', async () => {
    const { child, result } = start(['check', '-', '--model', 'models.js#Part', '--json']);
    child.stdin!.write('item,count\n');
    const feeding = setInterval(() => child.stdin!.write('bolt,3\n'.repeat(1000)), 5);
    child.stdout!.once('data', () => child.stdout!.destroy());
    expect(await result.finally(() => clearInterval(feeding))).toMatchObject({ code: 0, stderr: '' });
  });

  it('gives a slow reader every record', async () => {
    const { child, result } = start(['check', '-', '--model', 'models.js#Part', '--json']);
    child.stdout!.once('data', () => {
      child.stdout!.pause();
      setTimeout(() => child.stdout!.resume(), 100);
    });
    child.stdin!.end(`item,count\n${'bolt,3\n'.repeat(50_000)}`);
    expect((await result).stdout.length).toBe('{"item":"bolt","count":3}\n'.length * 50_000);
  });

  itOnLinux('does not end quietly when its output is lost to a full disk', async () => {
    const full = openSync('/dev/full', 'w');
    const { result } = start(['--help'], [], full);
    closeSync(full);
    expect(await result).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('cannot write the output'),
    });
  });
});

describe('conformist check --rejects', () => {
  const INPUT = 'Stock\nitem;count\nbolt;3\n"a;b";many\n;=1+1\n';
  const read = (name: string) => readFileSync(join(project.path, name), 'utf8');

  it('writes the file that importRows writes', async () => {
    @Entity()
    class Part {
      @PrimaryGeneratedColumn() id!: number;
      @Column('text') item!: string;
      @Column('integer', { nullable: true }) count!: number | null;
    }
    const columns = { item: column('item', { required: true }), count: column('count', { type: 'integer' }) };
    const database = await new DataSource({
      type: 'sqljs',
      entities: [Part],
      synchronize: true,
    }).initialize();
    const options = { schema: defineSchema(Part, columns), rejects: join(project.path, 'imported.csv') };
    await importRows(database.getRepository(Part), readRows(Buffer.from(INPUT)), options);
    await database.destroy();

    expect((await check(INPUT, ['--rejects', 'checked.csv'])).code).toBe(1);
    expect(read('checked.csv')).toContain('item;count;rejected_line;rejected_reasons\n"a;b";many;4;');
    expect(read('checked.csv')).toBe(read('imported.csv').replaceAll('(Part.', '('));
  });

  it('writes a file that is clean once it is mended', async () => {
    await check('item,count\nbolt,3\nnut,many\n', ['--rejects', 'to-mend.csv']);
    const mended = read('to-mend.csv').replace('many', '4');
    expect(await check(mended, ['--json'])).toMatchObject({ code: 0, stdout: '{"item":"nut","count":4}\n' });
  });

  it.each([
    ['./input.csv', 'names the input'],
    ['no-such/rejects.csv', 'there is no such folder'],
  ])('refuses %s, and leaves the input as it was', async (path, message) => {
    project.write('input.csv', INPUT);
    const { result } = start(['check', 'input.csv', '--model', 'models.js#Part', '--rejects', path]);
    expect(await result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(read('input.csv')).toBe(INPUT);
  });

  itOnLinux('leaves no temporary file when it is interrupted', async () => {
    const folder = join(project.path, 'interrupted');
    mkdirSync(folder);
    const { child, result } = start([
      'check',
      '-',
      '--model',
      'models.js#Part',
      '--rejects',
      join(folder, 'bad.csv'),
    ]);
    while (readdirSync(folder).length === 0) await sleep(10);
    child.kill('SIGINT');
    await result;
    expect([child.signalCode, readdirSync(folder)]).toEqual(['SIGINT', []]);
  });
});

describe('conformist check, on a file from elsewhere,', () => {
  it('reports a doubt as a warning, and under --strict as a problem', async () => {
    const input = 'item,count\nbolt,3\nTotal,3\n';
    const lenient = await check(input);
    expect(lenient).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Warning: line 3.*--skip-last N/s),
    });
    expect(await check(input, ['--strict'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('1 bad row'),
    });
  });

  it('takes a mapping, header rows, a footer, and auto', async () => {
    const input = Buffer.from('Lager;\nStück;Menge\nTür für Söhne;1.000\nnut;1.234.567\nEnde\n', 'latin1');
    const flags = [
      '--mapping',
      'item=Lager Stück',
      '--mapping-position',
      'count=1',
      '--header-rows=2',
      '--skip-last=1',
    ];
    const { code, stdout } = await check(input, [
      ...flags,
      '--locale=auto',
      '--encoding=auto',
      '--strict',
      '--json',
    ]);
    expect({ code, stdout }).toEqual({
      code: 0,
      stdout: '{"item":"Tür für Söhne","count":1000}\n{"item":"nut","count":1234567}\n',
    });
  });

  it.each([
    ['item', 'expected a property, "=" and its column'],
    ['itme=a', 'did you mean "item"?'],
  ])('takes --mapping %s for a wrong call', async (mapping, message) => {
    expect(await check('a\n', ['--mapping', mapping])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe('conformist check --model', () => {
  it.each([
    ['named.js#Part', `${REQUIRE} ${CLASS} exports.Part = Part;`],
    ['computed.cjs#Part', `${REQUIRE} ${CLASS} module.exports = Object.fromEntries([['Part', Part]]);`],
    ['class.js', `${REQUIRE} ${CLASS} module.exports = Part;`],
    ['own-name.js#Part', `${REQUIRE} ${CLASS} module.exports = Part;`],
    ['schema.js', `${REQUIRE} module.exports = ${SCHEMA};`],
    [
      'compiled.js',
      `${REQUIRE} ${CLASS} exports.__esModule = true; exports.default = Part; exports.other = ${SCHEMA};`,
    ],
    ['only.js', `${REQUIRE} ${CLASS} exports.Part = Part; exports.helper = function () {};`],
    ['named.mjs#part', `${IMPORT} await 0; export const part = ${SCHEMA};`],
    ['default.mjs#default', `${IMPORT} ${CLASS} export default Part;`],
    ['c#/a b%.mjs', `${IMPORT} export default ${SCHEMA};`],
    ['busy.js', `${REQUIRE} setInterval(() => {}, 1000); module.exports = ${SCHEMA};`],
  ])('loads %s', async (model, source) => {
    project.write(model.replace(/#\w+$/, ''), source);
    expect(await check('item\nbolt\n', ['--json'], model)).toMatchObject({
      code: 0,
      stdout: '{"item":"bolt"}\n',
    });
  });

  it.each([
    ['models.js', undefined, 'exports several models, "Fussy", "Part", "Rich"'],
    ['models.js#Prat', undefined, 'exports no model named "Prat"; it exports "Fussy", "Part"'],
    ['bare.js#Part', 'exports.Part = class {};', 'a model is a class with the @Column of conformist-ts'],
    ['throws.js', "throw new Error('no settings');", 'no settings'],
    ['needs.js', "require('./absent');", "Cannot find module './absent'"],
    ['source.ts', 'export class Part {\n item!: = }', 'source.ts, line 2: Type expected'],
    [
      'faulty.js',
      `${REQUIRE} class A {}; Column(0, { tipe: 1 })(A.prototype, 'a'); module.exports = A;`,
      'unknown option "tipe"',
    ],
  ])('explains in one line what is wrong with %s', async (model, source, message) => {
    if (source) project.write(model.replace(/#\w+$/, ''), source);
    const { code, stderr } = await check('item\nbolt\n', [], model);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(/^conformist: .*\n$/) });
    expect(stderr).toContain(message);
  });

  it('loads the TypeScript file that scaffold has just written', async () => {
    const input = 'item;count\nbolt;3\n';
    project.write('scaffolded.ts', (await run(['scaffold', '-'], input)).stdout);
    const { code, stdout } = await check(input, ['--json', '--strict'], 'scaffolded.ts');
    expect({ code, stdout }).toEqual({ code: 0, stdout: '{"item":"bolt","count":3}\n' });
  });

  it('follows the imports and the tsconfig.json of a TypeScript model in an ES package', async () => {
    const compilerOptions = { module: 'nodenext', experimentalDecorators: true, emitDecoratorMetadata: true };
    project.write('esm/package.json', '{ "type": "module" }');
    project.write('esm/tsconfig.json', JSON.stringify({ compilerOptions }));
    project.write('esm/base.ts', `${IMPORT} export class Base { @Column('count') count!: number }`);
    project.write(
      'esm/part.ts',
      "import { Base } from './base.js'; export default class Part extends Base {}",
    );
    expect((await check('count\n3\n', ['--json'], 'esm/part.ts')).stdout).toBe('{"count":3}\n');
  });

  it('says what to do if a TypeScript model has no compiler', async () => {
    const bare = temporaryBare.path;
    for (const name of ['dist', 'package.json', 'node_modules/reflect-metadata']) {
      cpSync(join(ROOT, name), join(bare, name), { recursive: true, dereference: true });
    }
    temporaryBare.write('part.ts', 'export class Part { @Column() item!: string }');
    await expect(
      node(['dist/cli/bin.js', 'check', 'part.ts', '--model', 'part.ts'], bare),
    ).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringContaining('npm install --save-dev typescript'),
    });
  });

  it('says so when the model was declared with another copy of the package', async () => {
    for (const name of ['dist', 'package.json']) {
      cpSync(join(ROOT, name), join(project.path, 'app/node_modules/conformist-ts', name), {
        recursive: true,
      });
    }
    project.write('app/part.js', `${REQUIRE} module.exports = ${SCHEMA};`);
    expect((await check('item\n', [], 'app/part.js')).stderr).toContain('another copy of conformist-ts');
  });
});

it('conformist check writes all rows of a bad record to a workbook, with reasons in German', async () => {
  project.write(
    'order.js',
    `${REQUIRE} exports.Order = defineSchema({ number: column('order'), lines: require('conformist-ts').children(require('./models.js').Part, { by: 'number' }) });`,
  );
  const flags = ['--rejects', 'bad.xlsx', '--messages', 'de'];
  const { code } = await check('order,item,count\n7,a,1\n,b,x\n8,c,1\n', flags, 'order.js');
  const rows = await all(readRows(join(project.path, 'bad.xlsx')));
  expect([code, rows.map((row) => row[1]), rows[2][4]]).toEqual([
    1,
    ['item', 'a', 'b'],
    'count: „x“ ist keine ganze Zahl.',
  ]);
});
