import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import type * as TypeScript from 'typescript';

type Compiler = typeof TypeScript;

const SOURCE_FILE = /(?<!\.d)\.[cm]?tsx?$/;
const MODULE_SCOPE = ['exports', 'require', 'module', '__filename', '__dirname'];

/** Whether the path is that of a TypeScript file. */
export function isTypeScript(path: string): boolean {
  return SOURCE_FILE.test(path);
}

/**
 * Runs a TypeScript file, and those that it imports, with the project's own compiler and `tsconfig.json`.
 * Types are not checked, and nothing is written.
 */
export function loadTypeScript(entry: string): unknown {
  const ts = compilerFor(entry);
  const options = optionsFor(ts, entry);
  const modules = new Map<string, { exports: unknown }>();

  function load(path: string): unknown {
    const known = modules.get(path);
    if (known) return known.exports;
    const module = { exports: {} };
    modules.set(path, module);
    const requirePackage = createRequire(path);
    const requireAny = (specifier: string): unknown => {
      const found = ts.resolveModuleName(specifier, path, options, ts.sys).resolvedModule;
      const isOwn = found && !found.isExternalLibraryImport && isTypeScript(found.resolvedFileName);
      return isOwn ? load(resolve(found.resolvedFileName)) : requirePackage(specifier);
    };
    const run = compileFunction(transpile(ts, path, options), MODULE_SCOPE, { filename: path });
    run.call(module.exports, module.exports, requireAny, module, path, dirname(path));
    return module.exports;
  }
  return load(entry);
}

function compilerFor(path: string): Compiler {
  for (const from of [path, resolve('package.json'), __filename]) {
    let ts: Partial<Compiler>;
    try {
      ts = createRequire(from)('typescript') as Partial<Compiler>;
    } catch {
      continue;
    }
    if (ts.transpileModule) return ts as Compiler;
  }
  throw new Error(
    'a TypeScript model needs the package typescript, version 5 or 6; add it with ' +
      '"npm install --save-dev typescript@6", or compile the model and give the JavaScript file',
  );
}

/** Without a `tsconfig.json`, decorators are of the kind that TypeORM needs. */
function optionsFor(ts: Compiler, path: string): TypeScript.CompilerOptions {
  const file = ts.findConfigFile(dirname(path), (name) => ts.sys.fileExists(name));
  if (!file)
    return {
      target: ts.ScriptTarget.ES2022,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      strict: true,
    };
  const { options } = ts.getParsedCommandLineOfConfigFile(file, undefined, {
    ...ts.sys,
    readDirectory: () => [],
    onUnRecoverableConfigFileDiagnostic({ messageText }) {
      throw new Error(ts.flattenDiagnosticMessageText(messageText, ' '));
    },
  })!;
  return options;
}

function transpile(ts: Compiler, path: string, options: TypeScript.CompilerOptions): string {
  const { ES2022 } = ts.ScriptTarget;
  const { outputText, diagnostics = [] } = ts.transpileModule(readFileSync(path, 'utf8'), {
    // The name of an .mts file would make it an ES module whatever the options say.
    fileName: path.replace(/\.mts$/, '.ts'),
    reportDiagnostics: true,
    compilerOptions: {
      ...options,
      module: ts.ModuleKind.CommonJS,
      // A later target leaves standard decorators to Node, which lacks them.
      target: Math.min(options.target ?? ES2022, ES2022),
      esModuleInterop: true,
      verbatimModuleSyntax: false,
    },
  });
  const fault = diagnostics.find(({ file }) => file !== undefined);
  if (!fault) return outputText;
  const { line } = fault.file!.getLineAndCharacterOfPosition(fault.start ?? 0);
  throw new Error(`${path}, line ${line + 1}: ${ts.flattenDiagnosticMessageText(fault.messageText, ' ')}`);
}
