const { existsSync, readFileSync, statSync } = require('node:fs');
const { dirname, join, relative } = require('node:path');
const ts = require('typescript');

const known = new Map();

/** The files that a text imports, types included, each with the place of its import. */
function importsIn(text, file) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .flatMap(({ fileName, pos }) =>
      ['.ts', '.browser.ts', '/index.ts']
        .map((end) => ({ path: join(dirname(file), fileName.replace(/\.js$/, '')) + end, pos }))
        .filter(({ path }) => existsSync(path)),
    );
}

function importsOf(file) {
  const key = `${file}:${statSync(file).mtimeMs}`;
  if (!known.has(key)) known.set(key, importsIn(readFileSync(file, 'utf8'), file));
  return known.get(key);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chain(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, way] of chains) {
    if (file === goal) return way;
    for (const { path } of importsOf(file)) if (!chains.has(path)) chains.set(path, [...way, path]);
  }
}

/** An ESLint rule. That of eslint-plugin-import-x passes over imports of types. */
module.exports = {
  meta: { type: 'problem', messages: { cycle: 'Import cycle: {{files}}' } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      for (const { path, pos } of importsIn(sourceCode.text, filename)) {
        const way = chain(path, filename);
        if (!way) continue;
        const files = [filename, ...way].map((file) => relative(cwd, file)).join(' → ');
        context.report({ loc: sourceCode.getLocFromIndex(pos), messageId: 'cycle', data: { files } });
      }
    },
  }),
};
