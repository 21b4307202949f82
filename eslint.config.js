const { builtinModules } = require('node:module');
const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');
const noImportCycles = require('./spec/support/no-import-cycles');

/** The folders of `src`, from the bottom. Each may import only those before it, and the files at the top of `src`. */
const LAYERS = [
  ...['messages', 'platform', 'sequence', 'convert', 'delimited', 'rows', 'schema'],
  ...['plan', 'table', 'record', 'conform', 'workbook', 'files', 'write'],
  ...['csv', 'rejects', 'typeorm', 'nestjs', 'bullmq', 'cli', 'element'],
];
/** What the root entry point is made of. It also runs in a browser, so it reaches Node only through `platform`. */
const PURE = LAYERS.slice(0, LAYERS.indexOf('csv')).filter((layer) => layer !== 'platform');

const NODE_MODULES = {
  regex: `^(node:|(${builtinModules.join('|')})$)`,
  message: 'This also runs in a browser; go through src/platform.',
};
// Every browser has the last two, and Jest's jsdom environment does not.
const NODE_GLOBALS = [
  ...Object.keys(globals.node).filter((name) => !(name in globals.browser)),
  'TextDecoder',
  'TextEncoder',
].map((name) => ({ name, message: NODE_MODULES.message }));

function importRule(layer, index) {
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...LAYERS.slice(index + 1), 'index'].join('|')})(/|$)`,
      message: `${layer}/ may import only the folders before it in LAYERS.`,
    },
  ];
  if (PURE.includes(layer)) patterns.push(NODE_MODULES);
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
    plugins: { local: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: {
      'local/no-import-cycles': 'error',
      // A method that is overridden, or a function with a twin, declares what the others need.
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // These load on first use, which in synchronous code takes require().
      '@typescript-eslint/no-require-imports': [
        'error',
        {
          allow: [
            '^node:crypto$',
            '^@nestjs/core$',
            '^luxon$',
            '^iconv-lite$',
            '^@e965/xlsx',
            '^htmlparser2$',
            '^jschardet$',
            '^pg-copy-streams$',
            '^\\./(rank-code-pages|workbook-readers|xlsx-encoder)$',
          ],
        },
      ],
    },
  },
  {
    files: ['src/**/*.browser.ts'],
    languageOptions: { parserOptions: { projectService: false, project: 'src/platform/tsconfig.json' } },
  },
  LAYERS.map(importRule),
  // The one import that points down the list: a defined schema has a `conform` method.
  { files: ['src/schema/define-schema.ts'], rules: importRule('conform', LAYERS.indexOf('conform')).rules },
  {
    files: ['src/*.ts', 'src/platform/*.browser.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [NODE_MODULES] }] },
  },
  {
    files: ['src/*.ts', ...PURE.map((layer) => `src/${layer}/**`)],
    rules: { 'no-restricted-globals': ['error', { globals: NODE_GLOBALS, checkGlobalObject: true }] },
  },
);
