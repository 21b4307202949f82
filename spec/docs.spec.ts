import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { docExamples, PAGES } from './support/doc-examples';
import { ROOT } from './support/project';

describe('the examples in the manual', () => {
  const examples = docExamples();
  let complaints;
  beforeAll(() => {
    complaints = examples.compile();
  });

  it('compile under strict', () => expect(complaints).toEqual([]));

  it.each(examples.programs.filter(({ needsServices }) => !needsServices))(
    '$title runs as shown',
    examples.check,
  );
});

describe('the links in the manual', () => {
  const linksOf = (page: string) =>
    [...readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(
      (match) => match[1],
    );

  it.each(PAGES)('of %s lead to files', (page) => {
    expect(linksOf(page).filter((link) => !existsSync(join(ROOT, dirname(page), link)))).toEqual([]);
  });

  it.each(PAGES)('of %s lead to headings', (page) => {
    const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');
    const anchorsOf = (file: string) =>
      [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#([^)]+)/g)].filter(
      ([, file, anchor]) => !anchorsOf(file ? join(dirname(page), file) : page).includes(anchor),
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it('lead from the README to every page', () => {
    expect(linksOf('README.md')).toEqual(expect.arrayContaining(PAGES.slice(1)));
  });
});
