import { gzipSync } from 'node:zlib';
import { readRows } from 'conformist-ts';
import type { Page } from 'playwright-core';
import { blocksOf } from '../support/doc-examples';
import { written } from '../workbook/build-workbook';
import { useChromium } from './chromium';
import { useFrontEnd } from './front-end';

const blocks = blocksOf('docs/reference/browser.md').filter(({ runner }) => runner === 'browser');
const FILES = {
  ...Object.fromEntries(blocks.map(({ name, code }) => [name, code])),
  'model.ts':
    "import { Part } from './part'; document.title = Reflect.getMetadata('design:type', Part.prototype, 'stock').name;",
};
const CSV = {
  name: 'parts.csv',
  mimeType: 'text/csv',
  buffer: Buffer.from('Code,Stock\nbolt,12\nnut,many\n'),
};

const ROWS = [
  ['Code', 'Stock'],
  ['bolt', 12],
  ['nut', 'many'],
];
const HTML_TABLE = `<table>${ROWS.map((row) => `<tr><td>${row.join('<td>')}`).join('')}</table>`;
/** In gzipped bytes: the most that a page of decorators downloads, and a page that reads one CSV file, in all. */
const MAX_MODEL_WEIGHT = 15_000;
const MAX_CSV_WEIGHT = 116_000;

const chromium = useChromium();

/** Chooses a file on the page, and gives the first lines that the page then logs. */
async function choose(page: Page, count: number, file = CSV) {
  const lines: string[] = [];
  page.on('console', (message) => message.type() === 'log' && lines.push(`${message.text()}\n`));
  await page.setInputFiles('input', file);
  while (lines.length < count) await page.waitForEvent('console');
  return lines.join('');
}

/** The gzipped size of all the scripts that the page has fetched. */
async function weightOf(page: Page) {
  const urls = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
  const scripts = urls.filter((url) => url.endsWith('.js'));
  expect(scripts).not.toEqual([]);
  const codes = await Promise.all(scripts.map(async (url) => (await fetch(url)).arrayBuffer()));
  return codes.reduce((sum, code) => sum + gzipSync(code).length, 0);
}

describe.each(['build', 'dev'] as const)("under Vite's %s", (mode) => {
  const site = useFrontEnd(mode, FILES);

  it('a page imports a decorated model', async () => {
    const { page, errors } = await chromium.open(`${site.url}model.html`);
    expect([await page.title(), errors]).toEqual(['Number', []]);
    if (mode === 'build') expect(await weightOf(page)).toBeLessThanOrEqual(MAX_MODEL_WEIGHT);
  });

  it("the manual's page reads a file", async () => {
    const { page, errors } = await chromium.open(`${site.url}check.html`);
    const { output } = blocks.find(({ name }) => name === 'check.ts')!;
    expect([await choose(page, 2), errors]).toEqual([output, []]);
    if (mode === 'build') expect(await weightOf(page)).toBeLessThanOrEqual(MAX_CSV_WEIGHT);
  });

  it("the manual's page downloads the readers of workbooks and of HTML only when it meets such a file", async () => {
    const { page, errors } = await chromium.open(`${site.url}check.html`);
    const output = await choose(page, 2);
    for (const buffer of [written('xlsx', { Parts: ROWS }), Buffer.from(HTML_TABLE)]) {
      const before = await weightOf(page);
      expect([await choose(page, 2, { ...CSV, buffer }), errors]).toEqual([output, []]);
      if (mode === 'build') expect((await weightOf(page)) - before).toBeGreaterThan(15_000);
    }
  });

  it("the manual's page downloads a workbook", async () => {
    const { page } = await chromium.open(`${site.url}template.html`);
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('a')]);
    const rows: string[][] = [];
    for await (const row of readRows(await download.path())) rows.push(row);
    expect(rows).toEqual([['Code', 'Stock']]);
  });

  it('nothing of Node is asked for', () => expect(site.complaints).not.toMatch(/externalized|resolve/i));
});

// There Vite wraps every module in a function, which costs bytes.
describe('in a project of the type commonjs', () => {
  const site = useFrontEnd('build', FILES, 'commonjs');

  it("the manual's page is as light", async () => {
    const { page } = await chromium.open(`${site.url}check.html`);
    expect(await choose(page, 2)).toBe(blocks.find(({ name }) => name === 'check.ts')!.output);
    expect(await weightOf(page)).toBeLessThanOrEqual(MAX_CSV_WEIGHT);
  });
});

describe('a bundled page with the import element', () => {
  const { name, code } = blocksOf('docs/guides/import-page.md').find(({ runner }) => runner === 'browser')!;
  const site = useFrontEnd('build', { [name]: code });

  it('defines it, although nothing is imported by name', async () => {
    const { page, errors } = await chromium.open(new URL(name.replace(/ts$/, 'html'), site.url).href);
    await page.getByRole('button', { name: 'Download a template' }).waitFor();
    expect([await page.getAttribute('conform-import', 'src'), errors]).toEqual(['/products', []]);
  });
});
