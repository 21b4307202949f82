import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './project';

const parsedPackages = new Map<string, ts.SourceFile | undefined>();

/** A program that shares the parsed declarations of packages with the spec's other programs. */
export function programOf(files: string[], options: ts.CompilerOptions) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile: parse } = { ...host };
  host.getSourceFile = (name, version) => {
    if (!name.includes('/node_modules/')) return parse(name, version);
    // As tsc does. Their comments are most of their text.
    const quick = {
      ...(version as ts.CreateSourceFileOptions),
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
    };
    if (!parsedPackages.has(name)) parsedPackages.set(name, parse(name, quick));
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
