import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compile } from './compiler';
import { node, ROOT, temporaryProject } from './project';

// A ```ts block is a program of its own. A block with a file name after its language is a file that the page's
// programs can read or import. A ```text block right after a program is what it prints. A ```ts services block
// needs a server. A file marked `package` or `browser` after its name needs more than the repository installs, and
// the spec folder of that name runs it. A ```typescript block needs a package of spec/services/tools, and
// spec/services/queue-app.spec.ts compiles and runs it.
const BLOCK = /^```(\w+) ?(\S*) ?(package|browser)?\n([^]*?)^```\n(?:\n```text\n([^]*?)^```\n)?/gm;
const TOP_LEVEL_AWAIT_CODES = [1309, 1378, 1432];

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** The blocks of a page, each with what it prints. */
export function blocksOf(page: string) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(BLOCK)].map(({ 1: language, 2: name, 3: runner, 4: code, 5: output, index }) => {
    const line = text.slice(0, index).split('\n').length;
    return { language, name, isFile: name.includes('.'), runner, code, output, line };
  });
}

/** Writes out the examples of every page, each page in a folder of its own. */
export function docExamples() {
  const project = temporaryProject();
  const sources: string[] = [];
  const programs = PAGES.flatMap((page) =>
    blocksOf(page).flatMap(({ language, name, isFile, runner, code, output, line }) => {
      if (runner || (!isFile && language !== 'ts')) return [];
      const file = project.write(join(page, isFile ? name : `line-${line}.ts`), code);
      if (language !== 'ts') return [];
      sources.push(file);
      return [{ title: `${page}:${line}`, file, output, needsServices: name === 'services' }];
    }),
  );
  return {
    programs,
    compile: () => compile(sources).filter(({ code }) => !TOP_LEVEL_AWAIT_CODES.includes(code)),
    /** Runs a compiled program inside an async function, which stands in for top-level `await`. */
    async check({ file, output }: (typeof programs)[number]) {
      const script = `(async () => {${readFileSync(file.replace(/ts$/, 'js'), 'utf8')}\n})();`;
      const wrapped = project.write(`${file.slice(project.path.length)}.run.js`, script);
      const { stdout, stderr } = await node([wrapped], dirname(file));
      expect({ stdout, stderr }).toEqual({ stdout: output ?? expect.any(String), stderr: '' });
    },
  };
}
