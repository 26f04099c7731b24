// Vitest's global set-up: without a browser, the run ends by saying so, or fails where one is required.
import { findChromium, NO_CHROMIUM } from '../../scripts/chromium.ts';

export default function setup() {
  if (findChromium()) return undefined;
  if (process.env.REQUIRE_BROWSER) throw new Error(`REQUIRE_BROWSER is set, but ${NO_CHROMIUM}`);
  return () => console.warn(`The browser tests were SKIPPED: ${NO_CHROMIUM}`);
}
