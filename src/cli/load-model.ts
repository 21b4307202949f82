import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type * as TypeScript from 'typescript';
import { messageOf, printable, shown } from '../printable';
import type { SchemaLike } from '../schema/record-types';
import { blueprintOf } from '../schema/resolve-schema';
import { UsageError } from './parse-call';

const SOURCE_FILE = /(?<!\.d)\.[cm]?tsx?$/;
const MODULE_SCOPE = ['exports', 'require', 'module', '__filename', '__dirname'];

type Exports = Record<string, unknown>;

/** Loads the class or schema that `PATH#EXPORT` names. Without a name: the default export, or the only model. */
export async function loadModel(reference: string): Promise<SchemaLike> {
  const { path, name } = locate(reference);
  const exported = exportsOf(await load(path));
  const models = Object.keys(exported).filter((key) => isModel(exported[key]));
  const isOnlyOne = new Set(models.map((key) => exported[key])).size === 1;
  const chosen = name ?? (models.includes('default') ? 'default' : isOnlyOne ? models[0] : undefined);
  if (chosen !== undefined && models.includes(chosen)) return exported[chosen] as SchemaLike;

  const file = `"${printable(path, 200)}"`;
  const list = models.map(shown).join(', ');
  if (models.length === 0 && usesAnotherCopy(path)) {
    throw new UsageError(
      `${file} uses another copy of conformist-ts; run its own command, with npx conformist`,
    );
  }
  if (name === undefined && models.length > 0) {
    throw new UsageError(`${file} exports several models, ${list}; name one, as in --model PATH#EXPORT`);
  }
  const wanted = name === undefined ? 'no model' : `no model named ${shown(name)}`;
  const advice = list
    ? `it exports ${list}`
    : 'a model is a class with the @Column of conformist-ts, or the result of defineSchema()';
  throw new UsageError(`${file} exports ${wanted}; ${advice}`);
}

/** A `#` may also be part of the path. */
function locate(reference: string): { path: string; name?: string } {
  const [, before = reference, name] = /^(.*)#([^#/\\]*)$/s.exec(reference) ?? [];
  const whole = modulePath(resolve(reference));
  const path = whole ?? modulePath(resolve(before));
  if (path) return { path, name: whole ? undefined : name || undefined };
  throw new UsageError(`cannot load the model "${printable(before, 200)}": there is no such file`);
}

function modulePath(specifier: string, from = __filename): string | undefined {
  try {
    return createRequire(from).resolve(specifier);
  } catch {
    return undefined;
  }
}

async function load(path: string): Promise<Exports> {
  try {
    // Node itself may know TypeScript, through a loader such as tsx.
    return (await import(pathToFileURL(path).href).catch((error: unknown) => {
      if (!isTypeScript(path)) throw error;
      return { default: loadTypeScript(path) };
    })) as Exports;
  } catch (cause) {
    const reason = messageOf(cause).split('\\nRequire stack:')[0];
    throw new UsageError(`cannot load the model "${printable(path, 200)}": ${reason}`, { cause });
  }
}

/** `import()` gives CommonJS's exports as the default export, and finds only some of their names. */
function exportsOf(namespace: Exports): Exports {
  const common = namespace.default;
  const hasKeys = (typeof common === 'object' && common !== null) || typeof common === 'function';
  const exported = { ...namespace, ...(hasKeys && !isSchema(common) ? common : {}) };
  delete exported['module.exports'];
  // `module.exports = Strike` goes by its own name too.
  if (typeof common === 'function' && common.name) exported[common.name] ??= common;
  return exported;
}

function isSchema(value: unknown): boolean {
  return typeof value === 'object' && isModel(value);
}

/** A class with a wrong declaration counts, so that the user gets its error. */
function isModel(value: unknown): boolean {
  try {
    return blueprintOf('--model', value).fields.length > 0;
  } catch {
    return typeof value === 'function' && value.prototype !== undefined;
  }
}

/** Each copy of the package knows only the models that were declared through it. */
function usesAnotherCopy(path: string): boolean {
  const theirs = modulePath('conformist-ts/package.json', path);
  return theirs !== undefined && theirs !== resolve(__dirname, '..', '..', 'package.json');
}

type Compiler = typeof TypeScript;

/** Whether the path is that of a TypeScript file. */
function isTypeScript(path: string): boolean {
  return SOURCE_FILE.test(path);
}

/**
 * Runs a TypeScript file, and those that it imports, with the project's own compiler and `tsconfig.json`.
 * Types are not checked, and nothing is written.
 */
function loadTypeScript(entry: string): unknown {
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
  const parsed = ts.getParsedCommandLineOfConfigFile(file, undefined, {
    ...ts.sys,
    readDirectory: () => [],
    onUnRecoverableConfigFileDiagnostic({ messageText }) {
      throw new Error(ts.flattenDiagnosticMessageText(messageText, ' '));
    },
  });
  return parsed?.options ?? {};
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
  const diagnostic = diagnostics.find(({ file }) => file !== undefined);
  if (!diagnostic?.file) return outputText;
  const { line } = diagnostic.file.getLineAndCharacterOfPosition(diagnostic.start ?? 0);
  throw new Error(
    `${path}, line ${line + 1}: ${ts.flattenDiagnosticMessageText(diagnostic.messageText, ' ')}`,
  );
}
