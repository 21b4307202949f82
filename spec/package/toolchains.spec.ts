import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { blocksOf } from '../support/doc-examples';
import { temporaryFolder } from '../support/folder';
import { Consumer } from './consumer';
import { release } from './release';
import { run } from './run';

// Versions are exact, so that someone else's release does not change what is tested.
const TOOLS = [
  ...['@swc/core@1.16.31', '@swc/cli@0.8.2', 'esbuild@0.28.2', 'tsx@4.23.16', 'typescript@5.9.3'],
  ...['vitest@4.1.12', 'vite@8.4.4', 'jest@30.5.2', 'jest-environment-jsdom@30.5.2'],
  ...['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@11.2.14`),
  ...[
    '@nestjs/swagger@11.4.8',
    '@nestjs/mapped-types@2.1.1',
    'rxjs@7.8.2',
    '@types/node@20.19.43',
    '@e965/xlsx@0.20.3',
  ],
];
const PATIENT = '--testTimeout=120000';
const TOOLCHAINS = 'docs/guides/toolchains.md';

const folder = temporaryFolder();
const consumer = new Consumer(join(folder.path, 'tools'));
const XLS = XLSX.write(XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([['old']])), {
  type: 'buffer',
  bookType: 'xls',
});

jest.setTimeout(1_200_000);

beforeAll(async () => {
  const { tarball } = await release(join(folder.path, 'release'));
  await consumer.install('--ignore-scripts', tarball, ...TOOLS);
});

/** The fixtures, and over them the files of these pages. */
function programsOf(...pages: string[]) {
  const programs = consumer.programs();
  const blocks = pages.flatMap(blocksOf).filter(({ isFile }) => isFile);
  for (const { name, code } of blocks) writeFileSync(join(programs.path, name), code);
  writeFileSync(join(programs.path, 'parts.xls'), XLS);
  const text = (...command: [string, ...string[]]) => run(programs.path, ...command);
  return {
    ...programs,
    text,
    shownBy: (file: string) => blocks.find(({ name }) => name === file)!.output,
    /** Checks the types of a program, and gives what it prints. */
    async underTsc(file: string) {
      const config = { extends: './tsconfig.json', files: [file] };
      writeFileSync(join(programs.path, 'one.json'), JSON.stringify(config));
      await programs.bin('tsc', '--project', 'one.json');
      return text(process.execPath, file.replace(/ts$/, 'js'));
    },
  };
}

describe('the guides', () => {
  it.each(blocksOf(TOOLCHAINS).flatMap(({ language, name }) => (language === 'sh' ? name : [])))(
    'give the same records with the commands of %s',
    async (script) => {
      const { text, shownBy } = programsOf(TOOLCHAINS);
      expect(await text('sh', '-e', script)).toBe(shownBy('main.ts'));
    },
  );

  it.each(['main.ts', 'mapped-types.ts', 'swagger.ts'])(
    'have a %s that runs as shown under tsc',
    async (file) => {
      const { underTsc, shownBy } = programsOf(TOOLCHAINS, 'docs/guides/swagger.md');
      expect(await underTsc(file)).toBe(shownBy(file));
    },
  );

  it('have a test that passes under Vitest', async () => {
    expect(await programsOf(TOOLCHAINS).bin('vitest', 'run', 'part.test.ts', PATIENT)).toMatch(
      /Tests +1 passed/,
    );
  });
});

describe('a strict model', () => {
  const RIGHT = {
    Stated: {
      ...{ stock: 12, blank: null, sizes: [1, 2], unit: 'kg', grade: 1, initialised: 12 },
      ...{ place: { city: 'Perth' }, kind: 'part' },
    },
    Recorded: { stock: 12, day: '2024-03-15T00:00:00.000Z' },
    Union: { stock: 12 },
    BlankUnion: 'required',
    ImportedEnum: { grade: 1 },
    Elements: { sizes: [1, 2] },
    SeveralCells: { both: [12, 1] },
    Preprocessed: { stock: 120 },
    Nesting: { place: { city: 'Perth' } },
  };
  const NEVER_RECORDED = ['Union', 'Elements'];
  const refusing = (...names: string[]) => ({
    ...RIGHT,
    ...Object.fromEntries([...NEVER_RECORDED, ...names].map((name) => [name, 'SchemaError'])),
  });

  it('gives the right records or a SchemaError under tsc', async () => {
    expect(JSON.parse(await programsOf(TOOLCHAINS).underTsc('strict-models.ts'))).toEqual(refusing());
  });

  it('does so under SWC', async () => {
    const { bin, node } = programsOf(TOOLCHAINS);
    await bin('swc', 'strict-models.ts', 'units.ts', '--out-dir', 'built');
    expect(await node('built/strict-models.js')).toEqual(refusing('ImportedEnum'));
  });

  it('does so under Vitest', async () => {
    const { path, bin } = programsOf(TOOLCHAINS);
    writeFileSync(join(path, 'strict.test.ts'), "import './strict-models';");
    const printed = await bin(
      'vitest',
      'run',
      'strict.test.ts',
      '--passWithNoTests',
      '--disableConsoleIntercept',
    );
    expect(JSON.parse(/^\{.*/m.exec(printed)![0])).toEqual(refusing('ImportedEnum'));
  });

  it('does so under esbuild', async () => {
    const { bin, node } = programsOf(TOOLCHAINS);
    await bin('esbuild', 'strict-models.ts', '--bundle', '--platform=node', '--outfile=bundle.cjs');
    expect(await node('bundle.cjs')).toEqual(
      refusing('Recorded', 'ImportedEnum', 'SeveralCells', 'Preprocessed', 'Nesting'),
    );
  });
});

describe('the libraries that load on first use', () => {
  const CITY = [['Stadt'], ['München']];
  const FOUND = {
    ...{ luxon: '2024-03-15', iconv: CITY, detector: CITY, undecoded: 'encoding', html: [['a & b']] },
    ...{ xls: [['old']], csv: [['größe']], xlsx: [['größe']] },
  };
  const foundIn = (path: string) => JSON.parse(readFileSync(join(path, 'found.json'), 'utf8'));

  it('are in a bundle for Node, which runs without node_modules', async () => {
    const { path, bin } = programsOf();
    await bin(
      'esbuild',
      'print-libraries.cjs',
      '--bundle',
      '--platform=node',
      '--minify',
      '--outfile=bundle.cjs',
    );
    copyFileSync(join(path, 'bundle.cjs'), join(folder.path, 'bundle.cjs'));
    const printed = await run(folder.path, process.execPath, 'bundle.cjs', join(path, 'parts.xls'));
    expect(JSON.parse(printed)).toEqual(FOUND);
  });

  it("load in Jest's jsdom environment, which asks for the browser condition", async () => {
    const { path, bin } = programsOf();
    await bin('jest', '--env', 'jsdom', '--transform', '{}', '--testRegex', 'jsdom.jest.cjs', PATIENT);
    expect(foundIn(path)).toEqual(FOUND);
  });

  it("load in Vitest's jsdom environment, where paths still work", async () => {
    const { path, bin } = programsOf();
    const test = `import { readRows } from 'conformist-ts';
      import { expect, test } from 'vitest';
      test('a path', async () => {
        const rows = [];
        for await (const row of readRows('parts.xls')) rows.push(row);
        expect([document.title, rows]).toEqual(['', [['old']]]);
      });`;
    writeFileSync(join(path, 'path.test.mjs'), test);
    expect(await bin('vitest', 'run', 'path.test.mjs', '--environment', 'jsdom', PATIENT)).toMatch(
      /Tests +1 passed/,
    );
  });
});
