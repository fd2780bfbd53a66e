import { existsSync } from 'node:fs';
import { type Browser, type BrowserContextOptions, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

import { describeWith, findProgram } from './requirements.js';

const onMac = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
const executablePath =
  process.env.CHROMIUM_PATH ||
  findProgram('chromium', 'chromium-browser', 'google-chrome') ||
  (existsSync(onMac) ? onMac : undefined);

async function openPage(browser: Browser, url: string, options?: BrowserContextOptions) {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(60_000);
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  page.on('console', (message) => {
    // A refusal by the API is logged too, and tests provoke those on purpose.
    if (message.type() === 'error' && !message.text().startsWith('Failed to load resource'))
      faults.push(message.text());
  });
  page.on('request', (request) => {
    if (request.url().startsWith('http') && new URL(request.url()).origin !== new URL(url).origin)
      faults.push(`Requested ${request.url()}`);
  });
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** A suite in real Chromium. A page's exception, breach of its policy or request to another origin fails the test. */
export function describeInBrowser(
  title: string,
  suite: (open: (url: string, options?: BrowserContextOptions) => ReturnType<typeof openPage>) => void,
) {
  describeWith(executablePath, 'no Chromium on PATH or in CHROMIUM_PATH', title, () => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    });
    afterAll(() => browser?.close());
    suite((url, options) => openPage(browser, url, options));
  });
}
