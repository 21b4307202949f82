import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

function chromiumPath() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const path = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!path) throw new Error('the browser tests need Chromium on PATH; on Debian: apt-get install chromium');
  return path;
}

/** Runs Chromium for the tests of one file. */
export function useChromium() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: chromiumPath(), args: ['--disable-quic'] });
  });
  afterAll(() => browser?.close());
  return {
    /** A new tab, and the errors that its scripts throw. */
    async open(url: string, options: BrowserContextOptions = {}) {
      const page = await browser.newPage({ viewport: { width: 1000, height: 800 }, ...options });
      const errors: Error[] = [];
      page.on('pageerror', (error) => errors.push(error));
      await page.goto(url);
      return { page, errors };
    },
  };
}
