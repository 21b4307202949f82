import { readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { temporaryFolder } from '../support/folder';
import { ROOT } from '../support/project';
import { Consumer } from './consumer';
import { release } from './release';

// Versions are exact, so that someone else's release does not change what is tested.
const COMMON = ['@types/node@20.19.43', 'rxjs@7.8.2', 'sql.js@1.17.0'];
const nest = (version: string, ...names: string[]) => names.map((name) => `@nestjs/${name}@${version}`);
const OLDEST_COMPILER = ['typescript@5.0.4', '@types/node@20.11.30'];
const NEST_11 = [
  ...COMMON,
  ...nest('11.2.14', 'common', 'core', 'platform-express'),
  ...nest('11.2.8', 'platform-fastify'),
  ...['@nestjs/typeorm@11.0.3', 'typeorm@0.3.31', 'bullmq@5.81.6', 'typescript@5.9.3', 'tsx@4.23.16'],
];
const NEST_12 = [
  ...COMMON,
  ...nest('12.6.3', 'common', 'platform-express', 'platform-fastify'),
  '@nestjs/core@12.7.0',
  ...['@nestjs/typeorm@12.0.3', 'typeorm@1.1.4', 'bullmq@6.7.12', 'ioredis@6.2.0', 'typescript@7.1.2'],
  ...['@fastify/multipart@10.1.9', '@e965/xlsx@0.20.3'],
];
const LINTERS = ['publint@0.3.25', '@arethetypeswrong/cli@0.18.5'];

const LEGACY_DECORATORS = ['--experimentalDecorators', '--emitDecoratorMetadata'];
const APPLICATION = [
  ...LEGACY_DECORATORS,
  '--skipLibCheck',
  '--declaration',
  'import-parts.ts',
  'express-app.ts',
  'fastify-page.ts',
];

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const ENTRIES = ['', '/csv', '/typeorm', '/nestjs', '/bullmq', '/messages'].map(
  (path) => `conformist-ts${path}`,
);
const PARTS = [
  { code: 'bolt', stock: 12, checked: '2024-03-15' },
  { code: 'nut', stock: 7, checked: '2024-03-16' },
];
const TABLES = { saved: PARTS, imported: PARTS };
const refusal = (issue: object) => ({
  status: 422,
  type: 'application/json; charset=utf-8',
  body: { issues: [issue], total: 1 },
});
const PAGE = {
  hasElement: true,
  previewed: 2,
  imported: 2,
  wrongChoice: 400,
  exported: ['Code', 'Stock', 'Checked'],
};
const ANSWERS = {
  good: { status: 201, body: PARTS },
  none: { status: 400 },
  badInPipe: refusal({ code: 'invalid', line: 3 }),
  badInFilter: refusal({ code: 'invalid', line: 3 }),
  duplicate: refusal({ code: 'database', line: 2 }),
  broken: { status: 500, body: { message: 'Internal server error' } },
  table: PARTS,
  page: PAGE,
};

const folder = temporaryFolder();
const consumer = (name: string) => new Consumer(join(folder.path, name));
const pipeAlone = consumer('pipe');
const [bare, nest11, nest11FromGit, nest12, linters] = ['bare', 'nest-11', 'git', 'nest-12', 'linters'].map(
  consumer,
);
const [xlsx, xls] = (['xlsx', 'xls'] as const).map((bookType) =>
  folder.write(
    `parts.${bookType}`,
    XLSX.write(XLSX.utils.book_new(XLSX.utils.json_to_sheet(PARTS)), { type: 'buffer', bookType }),
  ),
);
let tarball: string;

jest.setTimeout(1_200_000);

beforeAll(async () => {
  const released = await release(join(folder.path, 'release'));
  ({ tarball } = released);
  const installs = [
    nest11FromGit.install(released.gitUrl, ...NEST_11),
    (async () => {
      await bare.install(tarball, ...OLDEST_COMPILER);
      await nest11.install(tarball, ...NEST_11);
      await nest12.install(tarball, ...NEST_12);
      await linters.install(...LINTERS);
      await pipeAlone.install(tarball, ...COMMON, '@nestjs/common@11.2.14', 'typescript@5.9.3');
    })(),
  ];
  // A failure must not leave the other install writing to a folder that is being removed.
  await Promise.allSettled(installs);
  await Promise.all(installs);
});

describe('the tarball', () => {
  it('holds the build, the manual and the licence, and nothing else', () => {
    const tops = new Set(Object.keys(bare.installedFiles()).map((path) => path.split('/')[0]));
    expect([...tops].sort()).toEqual(['LICENSE', 'README.md', 'dist', 'docs', 'package.json']);
  });

  it('holds the same files as an install from git', () => {
    expect(nest11FromGit.installedFiles()).toEqual(bare.installedFiles());
  });

  it('has a README and a manual whose relative links all lead to files of the package', () => {
    const files = bare.installedFiles();
    const targets = Object.keys(files)
      .filter((path) => path.endsWith('.md'))
      .flatMap((page) =>
        [...files[page].matchAll(/(?:\]\(|src=")(?![a-z]+:|#)([^)#"]+)/g)].map(([, link]) => ({
          page,
          path: posix.join(posix.dirname(page), link),
        })),
      );
    expect(targets).toContainEqual({ page: 'README.md', path: 'docs/reference/schemas.md' });
    expect(targets.filter(({ path }) => !(path in files))).toEqual([]);
  });

  it('passes publint', async () => {
    expect(
      await linters.programs().bin('publint', 'run', tarball, '--strict', '--level', 'warning'),
    ).toContain('All good');
  });

  it('passes Are The Types Wrong, in every kind of module resolution', async () => {
    expect(await linters.programs().bin('attw', tarball, '--no-definitely-typed')).toContain(
      'No problems found',
    );
  });
});

describe('without the optional peers', () => {
  it('installs none of them', async () => {
    const lock = JSON.parse(readFileSync(join(bare.path, 'package-lock.json'), 'utf8'));
    const names = Object.keys(lock.packages).map((path) => path.replace('node_modules/', ''));
    expect(names).toContain('conformist-ts');
    expect(names.filter((name) => name in manifest.peerDependencies)).toEqual([]);
  });

  it.each(['read.cjs', 'read.mjs'])('reads a file from %s', async (program) => {
    expect(await bare.programs().node(program, 'parts.csv')).toEqual(PARTS);
  });

  it('reads and writes xlsx', async () => {
    const { node } = bare.programs();
    expect(await node('read.cjs', xlsx)).toEqual(PARTS);
    expect(await node('print-libraries.cjs', xls)).toMatchObject({ xlsx: [['größe']], xls: 'dependency' });
  });

  it('gives the install command for xls', async () => {
    expect(await bare.programs().node('read.cjs', xls)).toEqual({
      code: 'dependency',
      message: expect.stringMatching(/npm i(nstall)? @e965\/xlsx/),
    });
  });

  it.each([
    ['CommonJS', 'commonjs', 'commonjs'],
    ['ESM', 'module', 'node16'],
  ] as const)(
    'checks its own types and emits declarations under TypeScript 5.0: %s',
    async (_, type, module) => {
      const { tsc, node } = bare.programs(type);
      await tsc(
        '--module',
        module,
        ...LEGACY_DECORATORS,
        '--skipLibCheck',
        'false',
        '--declaration',
        'library.ts',
      );
      expect(await node('library.js')).toEqual(PARTS);
    },
  );

  it("has types that a front end can check, without Node's", async () => {
    const { path, bin } = bare.programs('module');
    const compilerOptions = {
      strict: true,
      target: 'es2022',
      moduleResolution: 'bundler',
      types: [],
      noEmit: true,
    };
    writeFileSync(join(path, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['front-end.ts'] }));
    expect(await bin('tsc')).toBe('');
  });
});

describe.each([
  ['npm pack', nest11],
  ['a git URL', nest11FromGit],
])('from %s, beside NestJS 11 and TypeORM 0.3', (_, project) => {
  it('runs under TypeScript 5 with module: commonjs, which ignores "exports"', async () => {
    const { tsc, node } = project.programs();
    await tsc('--module', 'commonjs', ...APPLICATION);
    expect(await node('import-parts.js')).toEqual(TABLES);
    expect(await node('express-app.js')).toMatchObject(ANSWERS);
    expect(await node('fastify-page.js')).toEqual(PAGE);
  });

  it('finds the types of every subpath under module: commonjs', async () => {
    const { tsc } = project.programs();
    expect(await tsc('--module', 'commonjs', '--skipLibCheck', '--declaration', 'subpath-types.ts')).toBe('');
  });

  it.each(['commonjs', 'module'] as const)('runs under tsx, in a package of the type %s', async (type) => {
    const { path, bin } = project.programs(type);
    writeFileSync(join(path, 'tsconfig.json'), '{ "compilerOptions": { "experimentalDecorators": true } }');
    expect(JSON.parse(await bin('tsx', 'import-parts.ts'))).toEqual(TABLES);
  });

  it('gives ESM every export by name, and the same classes as CommonJS', async () => {
    const answers = await project.programs().node('named-imports.mjs', ...ENTRIES);
    expect(answers).toEqual(Object.fromEntries(ENTRIES.map((entry) => [entry, true])));
  });

  it('has a command that scaffolds a model and checks files against it', async () => {
    const { path, bin, tsc } = project.programs();
    expect(await bin('conformist', '--version')).toContain(manifest.version);
    writeFileSync(join(path, 'model.ts'), await bin('conformist', 'scaffold', 'parts.csv', '--name', 'Part'));
    for (const model of ['./model.ts', './model.js#Part']) {
      if (model.includes('.js'))
        await tsc('--module', 'commonjs', '--skipLibCheck', ...LEGACY_DECORATORS, 'model.ts');
      const check = (file: string) => bin('conformist', 'check', file, '--model', model, '--json');
      const lines = (await check('parts.csv')).trim().split('\n');
      expect(lines.map((line) => JSON.parse(line))).toEqual(PARTS);
      await expect(check('bad-parts.csv')).rejects.toMatchObject({ exitCode: 1 });
    }
  });
});

it('beside NestJS without TypeORM, the pipe loads and its types check', async () => {
  const { tsc, node } = pipeAlone.programs();
  await tsc('--module', 'node16', '--skipLibCheck', 'false', 'pipe-alone.ts');
  expect(await node('pipe-alone.js')).toEqual([{ code: 'bolt' }]);
});

describe('beside NestJS 12 and TypeORM 1, under TypeScript 7', () => {
  it.each(['commonjs', 'module'] as const)(
    'runs on Express and Fastify, in a package of the type %s',
    async (type) => {
      const { tsc, node } = nest12.programs(type);
      await tsc('--module', 'nodenext', ...APPLICATION);
      expect(await node('import-parts.js')).toEqual(TABLES);
      expect(await node('express-app.js')).toMatchObject(ANSWERS);
      expect(await node('fastify-app.mjs')).toMatchObject(ANSWERS);
      expect(await node('fastify-page.js')).toEqual(PAGE);
    },
  );

  it('checks its own types, emits declarations and takes standard decorators', async () => {
    const { tsc, node } = nest12.programs('module');
    await tsc('--module', 'nodenext', '--skipLibCheck', 'false', '--declaration', 'library.ts');
    expect(await node('library.js')).toEqual(PARTS);
  });

  it('finds the types of every subpath, and can name what they give', async () => {
    const { tsc } = nest12.programs('module');
    expect(await tsc('--module', 'nodenext', '--skipLibCheck', '--declaration', 'subpath-types.ts')).toBe('');
  });

  it('reads xls through SheetJS', async () => {
    expect(await nest12.programs().node('read.cjs', xls)).toEqual(PARTS);
  });
});
