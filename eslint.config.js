const { builtinModules } = require('node:module');
const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');
const noImportCircles = require('./spec/support/no-import-circles');

const CORE = ['convert', 'delimited', 'sequence', 'schema', 'rows', 'survey', 'conform'];
/** What the root entry point is made of. It also runs in a browser, so it reaches Node only through `platform`. */
const PURE = [...CORE, 'workbook', 'files', 'inspect'];

/** The folders of `src` that each folder may import, besides `platform`. */
const LAYERS = {
  convert: [],
  delimited: [],
  sequence: [],
  schema: ['convert'],
  rows: ['convert', 'delimited', 'sequence'],
  survey: ['convert', 'rows', 'sequence'],
  conform: ['convert', 'delimited', 'schema', 'rows', 'sequence', 'survey'],
  inspect: [...CORE, 'files'],
  workbook: ['convert', 'rows', 'sequence'],
  files: ['convert', 'delimited', 'workbook', 'rows', 'sequence'],
  csv: ['convert', 'delimited', 'rows', 'sequence', 'files'],
  rejects: [...CORE, 'files'],
  typeorm: [...CORE, 'files', 'rejects'],
  nestjs: [...CORE, 'files'],
  bullmq: [...CORE, 'workbook', 'files', 'rejects', 'typeorm'],
  cli: [...CORE, 'files', 'rejects', 'inspect'],
};

const NODE_MODULES = {
  regex: `^(node:|(${builtinModules.join('|')})$)`,
  message: 'This also runs in a browser; go through src/platform.',
};
const NO_IO = {
  regex: '/platform/(read-file|node-|file-target|compression)',
  message: 'This folder does no I/O.',
};
// Every browser has the last two, and Jest's jsdom environment does not.
const NODE_GLOBALS = [
  ...Object.keys(globals.node).filter((name) => !(name in globals.browser)),
  'TextDecoder',
  'TextEncoder',
].map((name) => ({ name, message: NODE_MODULES.message }));

function importRule([layer, allowed]) {
  const forbidden = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...forbidden, 'index'].join('|')})(/|$)`,
      message: `${layer}/ may import only: ${allowed.join(', ') || 'platform and the files at the top of src'}.`,
    },
  ];
  if (PURE.includes(layer)) patterns.push(NODE_MODULES);
  if ([...CORE, 'workbook'].includes(layer)) patterns.push(NO_IO);
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

module.exports = defineConfig(
  { ignores: ['**/dist/', 'coverage/', 'bench/data/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,mts,cts}'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'local/no-import-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // These load on first use, which in synchronous code takes require().
      '@typescript-eslint/no-require-imports': [
        'error',
        {
          allow: [
            '^luxon$',
            '^iconv-lite$',
            '^@e965/xlsx',
            '^htmlparser2$',
            '^jschardet$',
            '^pg-copy-streams$',
          ],
        },
      ],
    },
  },
  Object.entries(LAYERS).map(importRule),
  {
    files: ['src/*.ts', 'src/platform/*.browser.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [NODE_MODULES] }] },
  },
  {
    files: ['src/*.ts', ...PURE.map((layer) => `src/${layer}/**`)],
    rules: { 'no-restricted-globals': ['error', { globals: NODE_GLOBALS, checkGlobalObject: true }] },
  },
);
