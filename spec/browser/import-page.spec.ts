import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import axe from 'axe-core';
import { parseRows } from 'conformist-ts';
import type { BrowserContextOptions } from 'playwright-core';
import { EXAMPLE, serveExample } from '../support/nestjs-example';
import { useChromium } from './chromium';

const server = serveExample();
const chromium = useChromium();
const HEADER = 'SKU,Name,Category,Stock\n';
const sample = (name: string) => readFileSync(join(EXAMPLE, name));
const manyProducts = (count: number, stock = (index: number) => String(index)) =>
  HEADER + Array.from({ length: count }, (_, index) => `M-${index},Pin,Tools,${stock(index)}\n`).join('');

async function openPage(path = '/products/page', username = 'north', options: BrowserContextOptions = {}) {
  const httpCredentials = { username, password: 'demo' };
  const { page, errors } = await chromium.open(server.url + path, {
    httpCredentials,
    locale: 'en-GB',
    ...options,
  });
  page.on(
    'console',
    (message) => /Content Security|Trusted/.test(message.text()) && errors.push(new Error(message.text())),
  );
  const settled = () => page.locator('.busy').first().waitFor({ state: 'detached', timeout: 120_000 });
  const textsOf = (selector: string) => page.locator(selector).allTextContents();
  return {
    page,
    errors,
    settled,
    textsOf,
    counts: async () => (await textsOf('.tiles li')).join(', '),
    async choose(content: string | Buffer, name = 'upload.csv') {
      await page.setInputFiles('input[type=file]', {
        name,
        mimeType: 'text/csv',
        buffer: Buffer.from(content),
      });
      await page.getByRole('heading', { name }).waitFor();
      await settled();
    },
    async press(name: string | RegExp) {
      await page.getByRole('button', { name }).first().click();
      await settled();
    },
    async pick(label: string, option: string) {
      await page.getByLabel(label).selectOption(option);
      await settled();
    },
    async download(name: string) {
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('button', { name }).click(),
      ]);
      return [...parseRows(readFileSync(await download.path()))];
    },
    /** Checks what the page looks like now. With SCREENSHOTS set to a folder, it also keeps a picture. */
    async look(name: string) {
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ preload: false })');
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual(
        [],
      );
      expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true);
      expect(errors).toEqual([]);
    },
  };
}

const GERMAN_HEADERS = {
  Artikelnummer: 'SKU',
  Bezeichnung: 'Name',
  Warengruppe: 'Category',
  Bestand: 'Stock',
  'Gezählt am': 'Counted on',
};

it('brings a dirty German file to a full import, and remembers its columns', async () => {
  const { page, choose, press, pick, counts, textsOf, download, look, settled } = await openPage();
  await look('empty');
  await choose(sample('products.csv'));
  await press('Import all 4 entries');
  await page.getByText('The import is done').waitFor();

  await choose(sample('inventur.csv'), 'inventur.csv');
  expect(await textsOf('samp')).toContain('Flügelmutter');
  expect(await page.getByLabel('Header row').inputValue()).toBe('2');
  await look('unmatched');
  for (const [header, field] of Object.entries(GERMAN_HEADERS)) await pick(`Import ${header} as`, field);
  expect(await textsOf('.questions strong')).toEqual([
    'Is 1.200 one thousand two hundred?',
    'Is 15.03.24 in the year 2024?',
  ]);
  await look('problems');

  await press('Yes, 1200');
  await press(/^Yes, 2024/);
  await press('Use “Tools”');
  await press('Leave out line 8');
  await press('Correct Bestand on line 6');
  await look('editing');
  await page.keyboard.press('Control+A');
  await page.keyboard.type('40\n');
  await settled();
  expect(await counts()).toBe('2 new, 2 changed, 1 unchanged, 1 removed, 1 left out, 0 with problems');
  expect([await textsOf('del'), await textsOf('ins')].map((each) => each[0])).toEqual(['900', '1200']);
  expect(await textsOf('tr:has(.tag.missing) td:nth-child(3)')).toEqual(['P-900']);
  await look('ready');

  await page.evaluate("addEventListener('imported', (event) => (window.counts = event.detail))");
  await press('Import all 5 entries');
  await page.getByText('The import is done').waitFor();
  await look('done');
  expect(await page.evaluate('window.counts')).toMatchObject({
    inserted: 2,
    updated: 2,
    missing: 1,
    rejected: 0,
  });

  await choose(sample('inventur.csv'));
  expect(await page.getByLabel('Import Bestand as').inputValue()).toBe('Stock');
  await page.reload();
  expect((await download('Download the current data')).map((row) => row.join())).toEqual([
    'SKU,Name,Category,Stock,Counted on',
    'B-100,Bolt, M8,Fasteners,1200,2024-03-15',
    'N-200,Flügelmutter,Fasteners,75,2024-03-15',
    'W-300,Wrench,Tools,4,',
    'H-400,Türscharnier,Fittings,40,2024-03-18',
    'Z-500,Beißzange,Tools,12,2024-03-18',
  ]);
});

it('speaks German on a narrow screen, in the reasons too', async () => {
  const { choose, pick, textsOf, look, page } = await openPage('/products/page', 'north', {
    locale: 'de-DE',
    viewport: { width: 340, height: 700 },
  });
  await choose(sample('inventur.csv'));
  for (const [header, field] of Object.entries(GERMAN_HEADERS))
    await pick(`${header} importieren als`, field);
  expect(await textsOf('.questions strong')).toContain('Bedeutet 1.200 eintausendzweihundert?');
  expect((await textsOf('.problems li')).join()).toMatch(/„4O“ ist keine|"4O" ist keine/);
  await look('narrow');
  await pick('Zeichensatz', 'windows-1251');
  expect(await textsOf('samp')).toContain('Flьgelmutter');
  await page.evaluate("document.documentElement.lang = 'en'");
  await page.getByText('"4O" is not a whole number.').first().waitFor();
});

it('works by keyboard alone, and hands out the rows that the import rejected', async () => {
  const { page, choose, settled, counts, download } = await openPage('/orders/page');
  const tabTo = async (name: RegExp) => {
    const focused = () =>
      page.evaluate<string>(
        "(({ ariaLabel, textContent } = {}) => ariaLabel ?? textContent)(document.querySelector('conform-import').shadowRoot.activeElement ?? undefined)",
      );
    for (let step = 0; step < 60 && !name.test((await focused()) ?? ''); step++)
      await page.keyboard.press('Tab');
    expect(await focused()).toMatch(name);
  };
  await choose('Order,Customer,SKU,Quantity\n7,Acme,B-100,2\n,,Wing,3\n8,Zenith,W-300,1\n,,B-100,some\n');
  await tabTo(/^Correct SKU on line 3/);
  await page.keyboard.press('Enter');
  await page.keyboard.type('N-2');
  await tabTo(/^Save/);
  await page.keyboard.press('Enter');
  await settled();
  expect(await counts()).toBe('1 new, 0 changed, 0 unchanged, 1 with problems');
  await tabTo(/^Import 1 of 2/);
  await page.keyboard.press('Enter');
  await page.getByText('The import is done').waitFor();
  expect((await download('Download the rejected rows')).map((row) => row.slice(2, 5).join())).toEqual([
    'SKU,Quantity,rejected_line',
    'W-300,1,4',
    'B-100,some,5',
  ]);
});

it('leaves out a whole order, and changes no cell that is only opened', async () => {
  const { page, choose, press, counts, textsOf } = await openPage('/orders/page');
  await choose(
    `Order,Customer,SKU,Quantity\n9,${'long '.repeat(60)},W-300,1\n,,B-100,some\n,Other,W-300,1\n10,${'long '.repeat(60)},W-300,x\n`,
  );
  await press('Correct Customer on line 5');
  await page.keyboard.press('Enter');
  await press('Leave out: Line 3');
  expect(await textsOf('[data-card=decisions] span')).toEqual(['Lines 2 to 4 are left out']);
  expect(await counts()).toMatch(/1 with problems/);
});

it('lets a person pick a sheet without a header', async () => {
  const { choose, pick, counts } = await openPage('/products/page', 'south');
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([['Read me']]), 'Notes');
  XLSX.utils.book_append_sheet(
    book,
    XLSX.utils.aoa_to_sheet([
      ['A', 'Axe', 'Tools', 1],
      ['B', 'Bit', 'Tools', 2],
    ]),
    'List',
  );
  await choose(XLSX.write(book, { type: 'buffer', bookType: 'xlsx' }));
  await pick('Sheet', 'List');
  await pick('Header row', '0');
  for (const [at, field] of ['SKU', 'Name', 'Category', 'Stock'].entries())
    await pick(`Import Column ${at + 1} as`, field);
  expect(await counts()).toBe('2 new, 0 changed, 0 unchanged, 0 with problems');
});

it('hands out a template whose columns all match', async () => {
  const { download } = await openPage();
  expect(await download('Download a template')).toEqual([['SKU', 'Name', 'Category', 'Stock', 'Counted on']]);
});

it('shows text from the file as text, and says why a file cannot be read', async () => {
  const { page, choose, textsOf, look } = await openPage('/products/page', 'south');
  const markup = '<img src=x>';
  await choose(`SKU,Name,Category,Stock,${markup}\nA,${markup},Tools,${markup},1\n`, `${markup}.csv`);
  expect(await textsOf('td.bad small')).toEqual([`"${markup}" is not a whole number.`]);
  expect(await page.locator('img').count()).toBe(0);
  await choose('%PDF-1.7\n');
  expect(await textsOf('[role=alert]')).toEqual([expect.stringContaining('save it as CSV')]);
  await look('refused');
});

it('stays small with 100,000 rows, and a cancelled import saves nothing', async () => {
  const { page, choose, counts, textsOf, settled } = await openPage('/products/page', 'south');
  await choose(manyProducts(100_000, (index) => (index % 100 === 0 ? `x${index}` : '1')));
  const before = '99,000 new, 0 changed, 0 unchanged, 1,000 with problems';
  expect(await counts()).toBe(before);
  expect(await textsOf('p.quiet')).toContain('985 more problems are not listed. The download has every one.');
  expect(await page.locator('tr').count()).toBeLessThan(150);
  await page.getByRole('button', { name: 'Import 99,000 of' }).click();
  await page.locator('progress[value]').waitFor();
  await page.getByRole('button', { name: 'Cancel' }).click();
  await page.getByText('The import was stopped').waitFor();
  await settled();
  expect(await counts()).toBe(before);
});

it('is an element for any page, with headers for a token', async () => {
  const { page, choose, counts } = await openPage('/products/page', 'south');
  const tokens: string[] = [];
  page.on('request', (request) => tokens.push(request.headers()['x-token']));
  await page.evaluate(`{
    const element = Object.assign(document.createElement('conform-import'), { src: '/products', headers: async () => ({ 'x-token': 'abc' }) });
    document.querySelector('conform-import').replaceWith(element);
  }`);
  await choose(manyProducts(2));
  expect([await counts(), tokens]).toEqual(['2 new, 0 changed, 0 unchanged, 0 with problems', ['abc']]);
});
