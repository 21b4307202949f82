// Builds dist/browser: the modules that the root entry point reaches, as ES modules, so that a bundler can leave out
// what a page does not use. tsc cannot do it, since it writes an import as it stands, and not as it resolves.

const { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { dirname, join, relative } = require('node:path');
const ts = require('typescript');

const SOURCE = join(__dirname, '..');
const OUTPUT = join(SOURCE, '../dist/browser');
const compilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  useDefineForClassFields: false,
};
const modules = new Set([join(SOURCE, 'index')]);

/** What the name of an import lacks in a browser. A module of our own is noted, to be built too. */
function suffixOf(name, importer) {
  // The lite form lacks only stand-ins for collections that every browser has.
  if (name === 'reflect-metadata') return '/lite';
  if (!name.startsWith('.')) return '';
  const imported = join(dirname(importer), name);
  const twin = existsSync(`${imported}.browser.ts`) ? '.browser' : '';
  modules.add(imported + twin);
  return `${twin}.js`;
}

function build(module) {
  let code = ts.transpileModule(readFileSync(`${module}.ts`, 'utf8'), { compilerOptions }).outputText;
  for (const { fileName, pos } of ts.preProcessFile(code).importedFiles.reverse()) {
    const end = code.indexOf(fileName, pos) + fileName.length;
    code = `${code.slice(0, end)}${suffixOf(fileName, module)}${code.slice(end)}`;
  }
  const path = join(OUTPUT, `${relative(SOURCE, module)}.js`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
}

rmSync(OUTPUT, { recursive: true, force: true });
for (const module of modules) build(module);
writeFileSync(join(OUTPUT, 'index.d.ts'), "export * from '../index.js';\n");
writeFileSync(join(OUTPUT, 'package.json'), '{ "type": "module", "sideEffects": false }\n');
