import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseRows } from 'conformist-ts';
import { EXAMPLE, serveExample } from '../support/nestjs-example';
import { useChromium } from './chromium';

const server = serveExample();
const chromium = useChromium();

async function openPage() {
  const { page, errors } = await chromium.open(server.url);
  return {
    page,
    errors,
    choose: (buffer: Buffer) => page.setInputFiles('#file', { name: 'upload', mimeType: 'text/csv', buffer }),
    async textsOf(selector: string) {
      await page.locator(selector).first().waitFor();
      return page.locator(selector).allTextContents();
    },
    async download(name: string) {
      const [download] = await Promise.all([page.waitForEvent('download'), page.getByText(name).click()]);
      return readFileSync(await download.path());
    },
  };
}

it('takes a file from its first rows to its rejected ones', async () => {
  const { page, errors, choose, textsOf, download } = await openPage();
  await choose(readFileSync(join(EXAMPLE, 'products.csv')));
  await page.getByRole('button', { name: 'Import 3 of 3 rows' }).click();
  await page.getByText('Done: 3 added').waitFor();

  await choose(readFileSync(join(EXAMPLE, 'bad-products.csv')));
  await page.getByRole('columnheader', { name: 'Menge' }).waitFor();
  expect(await page.isHidden('#preview')).toBe(true);
  await page.selectOption('[name="mapping[stock]"]', 'Menge');
  expect(await textsOf('#counts div')).toEqual(['1new', '1changed', '1unchanged', '3bad']);
  expect(await textsOf('#problems td')).toEqual([
    ...['6', 'Menge', '"plenty" is not an integer.'],
    ...['7', 'Category', expect.stringContaining('"Springs"')],
    ...['8', 'SKU', 'It is no longer on sale.'],
  ]);

  await page.click('#import');
  await page.getByText('Done: 1 added, 1 changed, 3 rejected.').waitFor();
  expect(await page.getAttribute('#progress', 'value')).toBe('6');
  // Makes the picture in the manual.
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
  const rejected = [...parseRows(await download('Download the rejected rows'))];
  expect(rejected.map(([sku]) => sku)).toEqual(['SKU', 'R-500', 'S-600', 'OLD-7']);
  expect(errors).toEqual([]);
});

it('hands out a template whose columns all match', async () => {
  const { page, choose, textsOf, download } = await openPage();
  await choose(await download('Download a template'));
  expect(await textsOf('#counts div')).toEqual(['0new', '0changed', '0unchanged', '0bad']);
  expect(await page.isDisabled('#import')).toBe(true);
});

it('shows text from the file as text', async () => {
  const { page, choose, textsOf } = await openPage();
  const markup = '<img src=x>';
  await choose(Buffer.from(`SKU,Name,Category,Stock,${markup}\nA,${markup},Tools,${markup},1\n`));
  expect(await textsOf('#problems td')).toContain(`"${markup}" is not an integer.`);
  expect(await textsOf('#rows th')).toContain(markup);
  expect(await page.locator('img').count()).toBe(0);
});

it('says why a file cannot be read', async () => {
  const { choose, textsOf } = await openPage();
  await choose(Buffer.from('%PDF-1.7\n'));
  expect(await textsOf('#error')).toEqual([expect.stringContaining('save it as CSV')]);
});
