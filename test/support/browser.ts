import { pathToFileURL } from 'node:url';
import { type BrowserContextOptions, chromium } from 'playwright-core';
import { afterAll, afterEach, expect } from 'vitest';
import { findTool } from '../../bridge/base/processes.js';

const executablePath = findTool('chromium');
if (!executablePath) throw new Error('These tests need chromium on the PATH. `make test` installs it.');

const OFFLINE = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];
const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--no-first-run', ...OFFLINE] });
/** Errors in a page's script, and requests for anything but the page itself. */
const troubles: string[] = [];

afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(troubles.splice(0)).toEqual([]);
});
afterAll(() => browser.close());

/** Opens a file in Chromium. The test fails if the page throws, or asks for another file. */
export async function openPage(path: string, options: BrowserContextOptions = {}) {
  const url = pathToFileURL(path).href;
  const page = await browser.newPage({ offline: true, ...options });
  page.on('pageerror', ({ message }) => troubles.push(message));
  page.on('request', (request) => request.url() !== url && troubles.push(`it asked for ${request.url()}`));
  await page.goto(url);
  return page;
}
