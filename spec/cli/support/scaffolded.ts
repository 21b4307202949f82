import * as library from 'conformist-ts';
import ts from 'typescript';
import { run } from './run';

/** The class that `scaffold` prints for an input. */
export async function sourceFor(input: string | Buffer, flags: string[] = []) {
  const { code, stdout, stderr } = await run(['scaffold', '-', ...flags], input);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

/** Loads a generated file, without emitted metadata unless the options ask for it. */
export function load(source: string, options: ts.CompilerOptions = { experimentalDecorators: true }) {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS, ...options };
  const exported: Record<string, new () => object> = {};
  new Function('exports', 'require', ts.transpileModule(source, { compilerOptions }).outputText)(
    exported,
    (name) => (name === 'conformist-ts' ? library : jest.requireActual(name)),
  );
  return Object.values(exported)[0];
}

/** Reads an input by the very call that the generated comment gives. A bad row or a warning throws. */
export async function readWith(source: string, input: string | Buffer, Model = load(source)) {
  const [, call, name] = /^\/\/ (conform\(([^,]+), readRows.*)$/m.exec(source)!;
  const onWarning = (warning) => {
    throw warning;
  };
  const conform = (model, rows, options) => library.conform(model, rows, { ...options, onWarning });
  const read = new Function('conform', 'readRows', 'path', name, `return ${call}`);
  return (await read(conform, library.readRows, Buffer.from(input), Model).toArray()) as object[];
}

/** The generated source, and the plain records that it reads from the same input. */
export async function scaffolded(input: string | Buffer, flags: string[] = []) {
  const source = await sourceFor(input, flags);
  const records = (await readWith(source, input)).map((record) => ({ ...record }) as Record<string, unknown>);
  return {
    source,
    records,
    comments: [...source.matchAll(/^ *\/\/ (.*)$/gm)].map((match) => match[1]).join(' '),
  };
}
