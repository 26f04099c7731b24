import { expect } from 'vitest';
import { bundleDemo } from '../../scripts/demo-site.ts';
import { ISOLATION_HEADERS } from '../../scripts/serve.ts';
import { browserTest, host, openPage } from '../support/browser.ts';

const site = await bundleDemo();

async function openDemo(headers) {
  const opened = await openPage(`${await host(site, headers)}?width=320&objects=500&threads=1&recorders=1`);
  const { page } = opened;
  return {
    ...opened,
    shows: (text) => page.locator('#status', { hasText: text }).waitFor(),
    reading: async (series) => Number((await page.textContent(`[data-series=${series}]`)).split(' ')[1]),
    colors: () =>
      page.locator('#picture').evaluate((canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return new Set(new Uint32Array(data.buffer)).size;
      }),
  };
}

browserTest("the demo's controls change what runs", { timeout: 120_000 }, async () => {
  const { page, errors, shows, reading, colors } = await openDemo(ISOLATION_HEADERS);
  await shows('1,501 draws · 1 recording · linear pools · 1 executing');
  expect(await colors()).toBeGreaterThan(1000);
  const usedAtFirst = await reading('used');

  await page.getByLabel('Objects').fill('2000');
  await shows('6,001 draws');
  expect(await reading('used')).toBeGreaterThan(usedAtFirst * 2);
  await page.getByLabel('Recording threads').fill('3');
  await page.getByLabel('Pool strategy').selectOption('size-class');
  await shows('3 recording · size-class pools');
  await page.getByLabel('Executor threads').fill('2');
  await shows('2 executing');
  expect(await reading('frame')).toBeGreaterThan(0);

  await page.getByLabel('Compute').check();
  await shows('512,000 points');
  expect(await colors()).toBeGreaterThan(20);
  expect(errors).toEqual([]);
});

browserTest('without isolation the demo runs, and says why it has no threads', async () => {
  const { page, errors, shows } = await openDemo({});
  await shows('0 recording · linear pools · 0 executing');
  expect(await page.textContent('#notice')).toContain('Cross-Origin-Embedder-Policy');
  expect(errors).toEqual([]);
});
