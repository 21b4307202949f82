import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { temporaryFolder } from './folder';

export const ROOT = resolve(__dirname, '../..');

/** A temporary folder in which the built package and the development dependencies can be imported. */
export function temporaryProject() {
  const folder = temporaryFolder();
  const modules = join(folder.path, 'node_modules');
  mkdirSync(modules);
  symlinkSync(ROOT, join(modules, 'conformist-ts'), 'junction');
  for (const name of readdirSync(join(ROOT, 'node_modules')).filter((each) => !each.startsWith('.'))) {
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name), 'junction');
  }
  return folder;
}

const parsedPackages = new Map<string, ts.SourceFile | undefined>();

/** A program that shares the parsed declarations of packages with the spec's other programs. */
export function programOf(files: string[], options: ts.CompilerOptions) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile: parse } = { ...host };
  host.getSourceFile = (name, ...rest) => {
    if (!name.includes('/node_modules/')) return parse(name, ...rest);
    if (!parsedPackages.has(name)) parsedPackages.set(name, parse(name, ...rest));
    return parsedPackages.get(name);
  };
  return ts.createProgram(files, options, host);
}

/** Compiles files as a strict user's project would, and gives the compiler's complaints. */
export function compile(files: string[], options: ts.CompilerOptions = {}) {
  const program = programOf(files, {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    types: ['node'],
    typeRoots: [join(ROOT, 'node_modules/@types')],
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    ...options,
  });
  return [...ts.getPreEmitDiagnostics(program), ...program.emit().diagnostics].map(
    ({ code, file, start, messageText }) => {
      const line = file ? file.getLineAndCharacterOfPosition(start ?? 0).line + 1 : 0;
      return {
        code,
        file: file?.fileName,
        line,
        message: ts.flattenDiagnosticMessageText(messageText, '\n'),
      };
    },
  );
}

/** The environment of a program that a spec starts. It reaches no other host, and loading certificates would triple its start. */
export const CHILD_ENV = {
  ...process.env,
  NO_COLOR: '1',
  FORCE_COLOR: undefined,
  NODE_EXTRA_CA_CERTS: undefined,
};

/** Runs Node, and gives what it printed. It rejects if the process fails. */
export function node(args: string[], cwd = ROOT) {
  return promisify(execFile)(process.execPath, args, { cwd, env: CHILD_ENV });
}
