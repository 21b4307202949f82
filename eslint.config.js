const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

const CORE = ['convert', 'delimited', 'sequence', 'schema', 'rows', 'survey', 'conform'];

/** The folders of `src` that each folder may import. */
const LAYERS = {
  convert: [],
  delimited: [],
  sequence: [],
  schema: ['convert'],
  rows: ['convert', 'delimited', 'sequence'],
  survey: ['convert', 'rows', 'sequence'],
  conform: ['convert', 'schema', 'rows', 'sequence', 'survey'],
  inspect: [...CORE, 'files'],
  workbook: ['convert', 'rows', 'sequence'],
  files: ['convert', 'delimited', 'workbook', 'rows', 'sequence'],
  csv: ['convert', 'delimited', 'rows', 'sequence', 'files'],
  rejects: [...CORE, 'files'],
  typeorm: [...CORE, 'files', 'rejects'],
  nestjs: [...CORE, 'files'],
  bullmq: [...CORE, 'files', 'typeorm'],
  cli: [...CORE, 'files', 'rejects', 'inspect'],
};

function importRule([layer, allowed]) {
  const forbidden = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...forbidden, 'index'].join('|')})(/|$)`,
      message: `${layer}/ may import only: ${allowed.join(', ') || 'files at the top of src'}.`,
    },
  ];
  if (CORE.includes(layer)) {
    patterns.push({
      regex: '^(node:)?(fs|stream|zlib|net|http|https|child_process)(/|$)',
      message: `${layer}/ does no I/O.`,
    });
  }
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
    rules: {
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
);
