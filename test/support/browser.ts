import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { afterAll, onTestFinished, test } from 'vitest';
import { findChromium, launchChromium } from '../../scripts/chromium.ts';
import { serve } from '../../scripts/serve.ts';

export const browserTest = test.skipIf(!findChromium());

let browser: ReturnType<typeof launchChromium> | undefined;
afterAll(async () => (await browser)?.close());

/** Opens a page for the length of a test. `errors` collects what it logs as errors or leaves uncaught. */
export async function openPage(url, prepare = async (_page) => {}) {
  browser ??= launchChromium();
  const page = await (await browser).newPage();
  onTestFinished(() => page.close());
  page.setDefaultTimeout(50_000);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  await prepare(page);
  await page.goto(url);
  return { page, errors };
}

/** Serves a site for the length of a test, and gives its address. */
export async function host(site, headers) {
  const server = await serve(site, headers);
  onTestFinished(() => server.close());
  return server.url;
}

export function readSite(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => statSync(join(folder, file)).isFile());
  return new Map(files.map((file) => [`/${file.split(sep).join('/')}`, readFileSync(join(folder, file))]));
}
