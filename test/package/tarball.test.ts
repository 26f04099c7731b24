// One real install from `npm pack`, used the ways people use it.
import { cpSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { publint } from 'publint';
import * as vite from 'vite';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { ISOLATION_HEADERS } from '../../scripts/serve.ts';
import { browserTest, host, openPage, readSite } from '../support/browser.ts';
import { runNode } from '../support/run-node.ts';
import { expectDemoToRun, expectReadmeProgramToRun, install, shell, temporaryFolder } from './project.ts';

const project = temporaryFolder();
const SLOW = { timeout: 180_000 };

beforeAll(async () => {
  const tarball = (await shell(`npm pack --silent --ignore-scripts --pack-destination "${project}"`, '.')).trim();
  await install(project, `./${tarball.split('\n').at(-1)}`);
  cpSync('test/package/app', project, { recursive: true });
}, 300_000);

async function expectAppToRun(url) {
  const { page, errors } = await openPage(url);
  const shown = await page.locator('output').textContent();
  expect(errors).toEqual([]);
  expect(shown).toBe(
    '2 executors; 2 recorders gave 1 4 9; 2 bundled recorders gave 16 25 36; a model gave 0 255 0 255',
  );
}

test("the README's program runs", () => expectReadmeProgramToRun(project));

test('the demo command runs', () => expectDemoToRun(project));

test('publint finds nothing', async () => {
  const { messages } = await publint({ pkgDir: join(project, 'node_modules/lapilli'), pack: false, strict: true });
  expect(messages).toEqual([]);
});

test("the declarations type-check with neither Node's nor the DOM's types", async () => {
  const printed = await runNode([resolve('node_modules/typescript/bin/tsc'), '-p', project]).catch((e) => e.stdout);
  expect(printed).toBe('');
});

browserTest("an app works in Vite's dev server", SLOW, async () => {
  const server = await vite.createServer({
    root: project,
    configFile: false,
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0, headers: ISOLATION_HEADERS },
  });
  onTestFinished(() => server.close());
  await expectAppToRun((await server.listen()).resolvedUrls.local[0]);
});

browserTest('an app works as Vite builds it', SLOW, async () => {
  await vite.build({ root: project, configFile: false, logLevel: 'error' });
  await expectAppToRun(await host(readSite(join(project, 'dist')), ISOLATION_HEADERS));
});

browserTest('an app works as webpack builds it', SLOW, async () => {
  const path = join(project, 'packed');
  // Minifying glslang would take longer than everything else here together.
  const config = {
    context: project,
    entry: './main.js',
    mode: 'production',
    optimization: { minimize: false },
    performance: false,
  };
  const stats = await new Promise((resolve, reject) =>
    webpack({ ...config, output: { path } }, (error, result) => (error ? reject(error) : resolve(result))),
  );
  expect(stats.toString('errors-warnings')).not.toMatch(/error|warning/i);
  cpSync(join(project, 'index.html'), join(path, 'index.html'));
  await expectAppToRun(await host(readSite(path), ISOLATION_HEADERS));
});
