import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { createHarness, moduleNamed, plainJobs } from './harness.ts';

const { device, execute, start, words } = await createHarness();

test.each([0, 3])('with %i threads, secondaries come back in job order', async (threads) => {
  const recorders = await start({ threads });
  expect(recorders.threads).toBe(threads);
  // Early jobs finish last, and all write one word: only job order leaves each prefix's last value there.
  const jobs = Array.from({ length: 11 }, (_, index) => ({ word: 0, value: index, sleep: index < 2 ? 20 : 0 }));
  const secondaries = await recorders.record(jobs, { frameData: 100 });
  expect(secondaries.map(({ level, state }) => `${level} ${state}`)).toEqual(jobs.map(() => 'secondary executable'));
  for (const count of [1, 2, 5, 11]) {
    await execute(secondaries.slice(0, count));
    expect(words(1)).toEqual([100 + count - 1]);
  }
  expect(await recorders.record([])).toEqual([]);
});

test('jobs are recorded at the same time, on threads of their own', async () => {
  const recorders = await start({ threads: 3, module: fileURLToPath(moduleNamed('fill')) });
  const meet = { gate: new Int32Array(new SharedArrayBuffer(4)), count: 3 };
  await execute(await recorders.record(plainJobs(3).map(() => ({ meet, tellsThread: true }))));
  expect(new Set(words(3)).size).toBe(3);
});

test('the calling thread can take a module from a function', async () => {
  const recorders = await start({ threads: 0, module: () => import('./modules/fill.js') });
  await execute(await recorders.record(plainJobs(3), { frameData: 5 }));
  expect(words(3)).toEqual([5, 6, 7]);
});

test('each job can inherit a render pass or none', async () => {
  const image = device.createImage({ format: 'rgba8unorm', width: 3, height: 1 });
  const renderPass = device.createRenderPass({ attachments: [{ format: 'rgba8unorm' }] });
  const framebuffer = device.createFramebuffer({ renderPass, attachments: [image] });
  const recorders = await start({ module: moduleNamed('clear') });
  const [outside, ...inside] = await recorders.record([{}, { x: 0, red: 10 }, { x: 2, red: 30 }], {
    inheritance: (job) => (job.x === undefined ? undefined : { renderPass, framebuffer }),
  });

  const primary = device.createCommandPool().allocate();
  primary.begin();
  primary.executeCommands([outside]);
  primary.beginRenderPass({ renderPass, framebuffer, clearValues: [[0, 0, 0, 0]], contents: 'secondary' });
  primary.executeCommands(inside);
  primary.endRenderPass();
  primary.end();
  device.queue.submit({ commandBuffers: [primary] });
  await device.queue.waitIdle();
  expect([...image.read()]).toEqual([10, 0, 0, 255, 0, 0, 0, 0, 30, 0, 0, 255]);
});
