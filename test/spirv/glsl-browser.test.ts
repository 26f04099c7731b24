import { expect } from 'vitest';
import { bundleSite } from '../../scripts/serve.ts';
import { browserTest, host, openPage } from '../support/browser.ts';
import { glsl } from '../support/glsl.ts';

const EMPTY = '#version 450\nvoid main() {}';

/** Runs in the page. It is text because the test runner rewrites `import()` in functions. */
const CHECK = `(async () => {
  const { compileGlsl } = await import('/glsl.js');
  const { log, warn } = console;
  const words = [...(await compileGlsl(${JSON.stringify(EMPTY)}, 'compute'))];
  const message = await compileGlsl('#version 450\\n\\nvoid main() { missing(); }', 'vertex').catch(String);
  return { words, message, consoleIsIntact: log === console.log && warn === console.warn };
})()`;

browserTest('in a browser the words are the same, and errors give the line and print nothing', async () => {
  const site = await bundleSite({ glsl: 'lapilli/glsl' });
  site.set('/index.html', Buffer.from('<!doctype html><link rel="icon" href="data:,">'));
  const printed = [];
  const { page } = await openPage(await host(site, {}), (page) =>
    page.on('console', (line) => printed.push(line.text())),
  );
  expect(await page.evaluate(CHECK)).toEqual({
    words: [...glsl('compute', EMPTY)],
    message: expect.stringMatching(/^ShaderError: .*\nline 3: 'missing'/),
    consoleIsIntact: true,
  });
  expect(printed).toEqual([]);
});
