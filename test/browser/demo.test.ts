import { expect } from 'vitest';
import { bundleDemo } from '../../scripts/demo-site.ts';
import { ISOLATION_HEADERS } from '../../scripts/serve.ts';
import { compress, encodeWith, Gltf, UNLIT } from '../gltf/builder.ts';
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

browserTest('the demo shows a dropped model, and says what is wrong with a bad one', { timeout: 120_000 }, async () => {
  const { page, errors, shows } = await openDemo(ISOLATION_HEADERS);
  await shows('draws');
  const drop = (name, bytes) =>
    page.evaluate(
      ([name, bytes]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      [name, [...bytes]],
    );

  // Draco, JPEG and enough draws for recording threads: all that a browser loads in its own way.
  const gltf = new Gltf();
  const texture = gltf.texture(await encodeWith('jpeg', 8, 8, () => [0, 255, 0, 255]));
  const material = { ...UNLIT, doubleSided: true, pbrMetallicRoughness: { baseColorTexture: texture } };
  const { mesh } = gltf.quad({ material });
  for (let copy = 0; copy < 4100; copy++) gltf.node({ mesh, scale: [0.01, 0.01, 0.01] });
  const glb = await compress(gltf, 'draco');

  await drop('<b>cut.glb', glb.subarray(0, 100));
  await page.locator('#caption', { hasText: '<b>cut.glb: The file is truncated' }).waitFor();
  await drop('Green.GLB', glb);
  await page.waitForFunction(() => {
    const [red, green] = document.querySelector('canvas#picture').getContext('2d').getImageData(160, 70, 1, 1).data;
    return red < 5 && green > 250;
  });
  expect(await page.textContent('#caption')).toBe('Green.GLB');
  expect(errors).toEqual([]);
});
