// Builds dist/browser: the modules that the root entry point reaches, as ES modules, so that a bundler can leave out
// what a page does not use. tsc cannot do it, since it writes an import as it stands, and not as it resolves.

const { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { dirname, join, relative } = require('node:path');
const ts = require('typescript');

const SOURCE = join(__dirname, '..');
const OUTPUT = join(SOURCE, '../dist/browser');
const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext };
const modules = new Set([join(SOURCE, 'index')]);

function build(module) {
  let code = ts.transpileModule(readFileSync(`${module}.ts`, 'utf8'), { compilerOptions }).outputText;
  for (const { fileName, pos } of ts.preProcessFile(code).importedFiles.reverse()) {
    if (!fileName.startsWith('.')) continue;
    const imported = join(dirname(module), fileName);
    const suffix = existsSync(`${imported}.browser.ts`) ? '.browser' : '';
    modules.add(imported + suffix);
    const end = code.indexOf(fileName, pos) + fileName.length;
    code = `${code.slice(0, end)}${suffix}.js${code.slice(end)}`;
  }
  const path = join(OUTPUT, `${relative(SOURCE, module)}.js`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
}

rmSync(OUTPUT, { recursive: true, force: true });
for (const module of modules) build(module);
writeFileSync(join(OUTPUT, 'index.d.ts'), "export * from '../index.js';\n");
writeFileSync(join(OUTPUT, 'package.json'), '{ "type": "module", "sideEffects": false }\n');
