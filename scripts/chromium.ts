// Finds and starts the system's Chromium for the browser tests and benchmark. Nothing is ever downloaded.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Browser } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
const OFF_THE_PATH = [
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

export const NO_CHROMIUM = 'no Chromium or Chrome was found. Install one, or set CHROMIUM to its path.';

export function findChromium(): string | undefined {
  if (process.env.CHROMIUM !== undefined) return [process.env.CHROMIUM].find(existsSync);
  const folders = (process.env.PATH ?? '').split(delimiter);
  return [...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))), ...OFF_THE_PATH].find(existsSync);
}

export async function launchChromium(args: readonly string[] = ['--disable-gpu']): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(`Cannot start a browser: ${NO_CHROMIUM}`);
  const { chromium } = await import('playwright-core');
  const offline = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];
  return chromium.launch({ executablePath, args: [...offline, ...args] });
}
