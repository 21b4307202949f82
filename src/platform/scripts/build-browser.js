// Builds dist/browser: ES modules with each `x.browser.ts` in place of its `x.ts`. Every module that an entry
// point names stays a file of its own, so that a bundler can leave out what a page does not use. What they share is
// joined into chunks, since some bundlers wrap each module in code of their own. It also bundles dist/element.

const { readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join, posix } = require('node:path');
const { buildSync, transformSync } = require('esbuild');

const SOURCE = join(__dirname, '../..');
const OUTPUT = join(SOURCE, '../dist/browser');
const IMPORTED = /(?<=from ")[^"]+/g;

const ENTRIES = ['.', 'messages'].map((folder) => ({
  folder,
  code: transformSync(readFileSync(join(SOURCE, folder, 'index.ts'), 'utf8'), { loader: 'ts' }).code,
}));

rmSync(OUTPUT, { recursive: true, force: true });
buildSync({
  entryPoints: ENTRIES.flatMap(({ folder, code }) =>
    code.match(IMPORTED).map((name) => join(SOURCE, folder, `${name}.ts`)),
  ),
  outbase: SOURCE,
  outdir: OUTPUT,
  chunkNames: 'chunks/[name]-[hash]',
  resolveExtensions: ['.browser.ts', '.ts'],
  // The lite form lacks only stand-ins for collections that every browser has.
  alias: { 'reflect-metadata': 'reflect-metadata/lite' },
  packages: 'external',
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  charset: 'utf8',
  minifySyntax: true,
});
for (const { folder, code } of ENTRIES) {
  const types = posix.relative(posix.join('browser', folder), posix.join(folder, 'index.js'));
  writeFileSync(join(OUTPUT, folder, 'index.js'), code.replace(IMPORTED, '$&.js'));
  writeFileSync(join(OUTPUT, folder, 'index.d.ts'), `export * from '${types}';\n`);
}

// Without exports, the element's one file serves as a plain script, as CommonJS and as an ES module.
buildSync({
  entryPoints: [join(SOURCE, 'element/index.ts')],
  outfile: join(SOURCE, '../dist/element/index.js'),
  bundle: true,
  format: 'iife',
  target: 'es2022',
  minify: true,
});
writeFileSync(join(OUTPUT, 'package.json'), '{ "type": "module", "sideEffects": false }\n');
