import { createDevice, ValidationError } from 'lapilli';
import { createRecorders } from 'lapilli/recorders';
import { expect, test } from 'vitest';
import { runNode } from '../support/run-node.ts';
import { createHarness, moduleNamed, plainJobs } from './harness.ts';

const { execute, start, words } = await createHarness();

async function expectWorking(recorders) {
  for (const frameData of [10, 20, 30]) {
    await execute(await recorders.record(plainJobs(4), { frameData }));
    expect(words(4)).toEqual([0, 1, 2, 3].map((index) => index + frameData));
  }
}

test.each([0, 2])('with %i threads, the first failed job rejects with its class, stack and cause', async (threads) => {
  const recorders = await start({ threads });
  const error = await recorders.record([{}, { throws: 'first', sleep: 20 }, { throws: 'second' }]).catch((e) => e);
  expect(error).toBeInstanceOf(RangeError);
  expect(error.message).toBe('first');
  expect(error.stack).toMatch(/explodeInJob .*fill\.js:\d+/);
  expect(error.cause.message).toBe('the root cause');

  const misuse = await recorders.record([{ misuses: true }]).catch((e) => e);
  expect(misuse).toBeInstanceOf(ValidationError);
  expect(misuse.vuid).toBe('VUID-vkBeginCommandBuffer-commandBuffer-00049');
  expect(misuse.message).toContain('"job 0"');
  await expectWorking(recorders);
});

test('a thread that dies fails its frame, and is replaced', async () => {
  const recorders = await start();
  await expectWorking(recorders);
  await expect(recorders.record([{}, { exits: true }, {}, {}])).rejects.toThrow(/recording thread died.*7/);
  await expectWorking(recorders);
  await expect(recorders.record([{ crashesLater: true }])).rejects.toThrow(/recording thread died: outside any job/);
  await expectWorking(recorders);
});

test('destroy stops an endless job', async () => {
  const recorders = await start({ threads: 1 });
  const endless = expect(recorders.record([{ spins: true }])).rejects.toThrow(/have been destroyed/);
  await new Promise((resolve) => setTimeout(resolve, 20));
  await recorders.destroy();
  await endless;
  await expect(recorders.record([{}])).rejects.toThrow(/have been destroyed/);
});

test('a job that cannot be cloned is explained', async () => {
  const recorders = await start({ threads: 1 });
  await expect(recorders.record([{ value: () => 1 }])).rejects.toThrow(/name device objects by their handles/);
  await expect(recorders.record([{ value: 1 }])).resolves.toHaveLength(1);
});

test.each([
  [{ module: moduleNamed('no-record') }, /no-record\.js exports no function named "record"/],
  [{ module: moduleNamed('absent') }, /Cannot find module .*absent\.js/],
  [{ module: () => import('./modules/fill.js') }, /a function cannot reach another thread/],
  [{ module: undefined }, /module option is missing/],
  [{ data: { buffer: 12345 } }, /handle/i],
  [{ data: () => {} }, /Cannot send a value/],
  [{ threads: 1.5 }, /threads is 1.5/],
  [{ framesInFlight: 0 }, /framesInFlight is 0/],
])('creation fails for %o', async (options, message) => {
  await expect(start({ threads: 1, ...options })).rejects.toThrow(message);
});

test('recorders can be destroyed after their device', async () => {
  const device = await createDevice({ threads: 0 });
  const data = { buffer: device.createBuffer({ size: 16 }).handle };
  const recorders = await createRecorders(device, { module: moduleNamed('fill'), threads: 1, data });
  await recorders.record(plainJobs(2));
  await device.destroy();
  await expect(recorders.destroy()).resolves.toBeUndefined();
});

test('Node stays alive for a frame, and exits when the recorders are idle', async () => {
  const program = `
    import { createDevice } from 'lapilli';
    import { createRecorders } from 'lapilli/recorders';
    const device = await createDevice({ threads: 1 });
    const data = { buffer: device.createBuffer({ size: 16 }).handle };
    const recorders = await createRecorders(device, { module: '${moduleNamed('fill')}', threads: 2, data });
    await recorders.record([{ exits: true }]).catch(() => {});
    console.log((await recorders.record([{ sleep: 100 }, {}, {}])).length, 'secondaries');`;
  expect(await runNode(['--expose-gc', '--max-old-space-size=512', '--input-type=module', '-e', program])).toBe(
    '3 secondaries\n',
  );
});
