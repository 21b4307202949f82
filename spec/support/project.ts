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

/** Compiles files as a strict user's project would, and gives the compiler's complaints. */
export function compile(files: string[], options: ts.CompilerOptions = {}) {
  const program = ts.createProgram(files, {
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

/** Runs Node, and gives what it printed. It rejects if the process fails. */
export function node(args: string[], cwd = ROOT) {
  return promisify(execFile)(process.execPath, args, {
    cwd,
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined },
  });
}
