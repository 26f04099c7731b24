import { expect } from 'vitest';
import { ISOLATION_HEADERS } from '../../scripts/serve.ts';
import { browserTest, host, openPage, readSite } from '../support/browser.ts';
import { renderScene } from './page/anywhere.js';
import { bundleChecks } from './site.ts';

const site = await bundleChecks();
const SQUARES = [0, 1, 4, 9, 16, 25, 36, 49];
const LAST_FRAME = [255, 0, 51, 255];

async function open(headers = ISOLATION_HEADERS, prepare = undefined) {
  const { page } = await openPage(await host(site, headers), prepare);
  return (name) => page.evaluate((name) => globalThis.checks[name](), name);
}

browserTest('compute runs on Web Workers, and the main thread never blocks', async () => {
  const check = await open();
  expect(await check('compute')).toEqual({ threads: 2, words: SQUARES, timedOut: true });
  expect(await check('responsive')).toEqual({ words: [1, 7], waitSync: expect.stringMatching(/^ValidationError/) });
});

browserTest('a render has the same bytes as in Node', async () => {
  const inNode = await renderScene(() => import('../../examples/demo/scene/record.ts'), 0);
  expect(new Set(inNode).size).toBeGreaterThan(200);
  expect(Buffer.from(await (await open())('render')).equals(Buffer.from(inNode))).toBe(true);
});

browserTest('several workers record at once, and their failures reach the page', async () => {
  expect(await (await open())('recordTogether')).toEqual({
    threadsSeen: 3,
    thrown: expect.stringMatching(/^RangeError: a job failed.*explodeInJob/s),
    closed: expect.stringMatching(/A recording thread died/),
    afterwards: [1, 2, 3, 4, 5],
    absent: expect.stringMatching(/absent\.js/),
  });
});

browserTest('frames reach a canvas and an OffscreenCanvas', async () => {
  expect(await (await open())('present')).toEqual([LAST_FRAME, LAST_FRAME]);
});

browserTest('waits work without Atomics.waitAsync', async () => {
  const check = await open(ISOLATION_HEADERS, (page) => page.addInitScript('delete Atomics.waitAsync'));
  expect(await check('compute')).toEqual({ threads: 2, words: SQUARES, timedOut: true });
  expect((await check('responsive')).words).toEqual([1, 7]);
});

browserTest('without isolation all runs on the calling thread, and the device names the headers', async () => {
  const check = await open({});
  const { reason, ...result } = await check('compute');
  expect(result).toEqual({ threads: 0, words: SQUARES, timedOut: true });
  for (const [name, value] of Object.entries(ISOLATION_HEADERS)) expect(reason).toContain(`${name}: ${value}`);
  expect(await check('record')).toEqual({ threads: 0, words: [1, 2, 3] });
  expect(await check('present')).toEqual([LAST_FRAME, LAST_FRAME]);
});

browserTest('under a strict content security policy, the page supplies the workers', async () => {
  const policy = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";
  const check = await open({ ...ISOLATION_HEADERS, 'Content-Security-Policy': policy });
  expect(await check('ownWorkers')).toEqual({
    builtIn: expect.stringMatching(/^DeviceError.*content security policy.*worker option/),
    absent: expect.stringMatching(/^DeviceError.*did not load/),
    threads: 2,
    words: [1, 2, 3],
  });
});

browserTest('a terminated executor loses the device', async () => {
  expect(await (await open())('terminatedExecutor')).toMatch(/^DeviceError/);
});

browserTest(
  'the built files work with no bundler and no import map, and fetch nothing but their own code',
  async () => {
    const files = readSite('dist/browser').set('/index.html', '<link rel="icon" href="data:,">');
    const { page, errors } = await openPage(await host(files, ISOLATION_HEADERS));
    const fetched = [];
    page.on('request', (request) => request.url().startsWith('http') && fetched.push(new URL(request.url()).pathname));
    const threading = await page.evaluate(`import('/index.js')
    .then(({ createDevice }) => createDevice({ threads: 1 }))
    .then((device) => device.waitIdle().then(() => device.threading))`);
    expect(threading).toEqual({ threads: 1 });
    expect(fetched.filter((path) => !path.startsWith('/chunk-'))).toEqual(['/index.js']);
    expect(errors).toEqual([]);
  },
);
