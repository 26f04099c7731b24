import { describe, expect, test } from 'vitest';
import { refusalOf, rule, sharedDevice } from '../support/vuid.ts';
import { gate, record, wordsIn } from './work.ts';

const GROUP = { deviceGroupSize: 2 };

/** Submits, and waits until the device is idle. */
function run(device, batches, fence?, queue = device.queue) {
  queue.submit(batches, fence);
  return device.waitIdle();
}

/** A wait or signal on a timeline that has reached the value already, or has not. */
const met = (device, more = {}) => [{ semaphore: device.createTimelineSemaphore(), value: 0n, ...more }];
const next = (device, more = {}) => met(device, { value: 1n, ...more });

function waitStages(illegal: string, legal: string, family = 0) {
  return ({ device }) => {
    const waitAt = (stage) => () =>
      run(device, { wait: met(device, { stages: ['transfer', stage] }) }, undefined, device.getQueue(family, 0));
    return { illegal: waitAt(illegal), legal: waitAt(legal) };
  };
}

function missingValue(role: 'wait' | 'signal', isExported: boolean) {
  return ({ device }) => {
    const semaphore = device.createTimelineSemaphore();
    if (isExported) semaphore.exportCounter();
    return {
      illegal: () => run(device, { [role]: [{ semaphore }] }),
      legal: () => run(device, { [role]: [{ semaphore, value: role === 'wait' ? 0n : 1n }] }),
    };
  };
}

rule('VUID-vkQueueSubmit-fence-00063', ({ device }) => {
  const fence = device.createFence({ signaled: true });
  return {
    illegal: () => run(device, {}, fence),
    legal() {
      fence.reset();
      return run(device, {}, fence);
    },
  };
});

rule('VUID-vkQueueSubmit-fence-00064', ({ device }) => {
  const fence = device.createFence();
  device.queue.submit({}, fence);
  return {
    illegal: () => run(device, {}, fence),
    async legal() {
      await fence.wait();
      fence.reset();
      await run(device, {}, fence);
    },
  };
});

rule('VUID-vkQueueSubmit-pWaitDstStageMask-00066', waitStages('fragment-shader', 'compute-shader', 1));
rule('VUID-VkSubmitInfo-pWaitDstStageMask-00076', waitStages('geometry-shader', 'vertex-shader'));
rule('VUID-VkSubmitInfo-pWaitDstStageMask-00077', waitStages('tessellation-control-shader', 'all-graphics'));
rule('VUID-VkSubmitInfo-pWaitDstStageMask-00078', waitStages('host', 'all-commands'));

rule('VUID-vkQueueSubmit-pSignalSemaphores-00067', ({ device }) => {
  const use = [{ semaphore: device.createSemaphore() }];
  return {
    illegal: () => run(device, [{ signal: use }, { signal: use }]),
    legal: () => run(device, [{ signal: use }, { wait: use, signal: use }]),
  };
});

rule('VUID-vkQueueSubmit-pWaitSemaphores-00068', ({ device }) => {
  const use = [{ semaphore: device.createSemaphore() }];
  const { wait, open } = gate(device);
  device.getQueue(2, 0).submit({ wait, signal: use });
  device.getQueue(1, 0).submit({ wait: use });
  return {
    illegal: () => run(device, { wait: use }),
    legal() {
      open();
      device.getQueue(1, 0).submit({ signal: use });
      return run(device, { wait: use });
    },
  };
});

rule('VUID-vkQueueSubmit-pWaitSemaphores-00069', ({ device }) => {
  const use = [{ semaphore: device.createSemaphore() }];
  return {
    illegal: () => run(device, [{ wait: use }, { signal: use }]),
    legal: () => run(device, [{ signal: use }, { wait: use }]),
  };
});

rule('VUID-VkD3D12FenceSubmitInfoKHR-waitSemaphoreValuesCount-00079', missingValue('wait', true));
rule('VUID-VkD3D12FenceSubmitInfoKHR-signalSemaphoreValuesCount-00080', missingValue('signal', true));
rule('VUID-VkSubmitInfo-pWaitSemaphores-03239', missingValue('wait', false));

rule('VUID-VkSubmitInfo-pSignalSemaphores-03242', ({ device }) => {
  const semaphore = device.createTimelineSemaphore();
  const signals = (...values) => values.map((value) => ({ signal: [{ semaphore, value }] }));
  return { illegal: () => run(device, signals(2n, 2n)), legal: () => run(device, signals(1n, 2n)) };
});

rule('VUID-VkWin32KeyedMutexAcquireReleaseInfoKHR-pAcquireSyncs-00081', ({ device }) => {
  const resource = device.createImage({ format: 'rgba8unorm', width: 1, height: 1 });
  const batch = { acquire: [{ resource, key: 0n }], release: [{ resource, key: 1n }] };
  return {
    illegal: () => run(device, batch),
    legal() {
      device.createKeyedMutex({ resource });
      return run(device, batch);
    },
  };
});

rule(
  'VUID-VkProtectedSubmitInfo-protectedSubmit-01816',
  ({ device }) => ({ illegal: () => run(device, { protected: true }), legal: () => run(device, { protected: false }) }),
  { features: { protectedMemory: false } },
);

function deviceMasks(illegal: number[], legal: number[]) {
  return ({ device }) => {
    const commandBuffers = [record(device, () => {})];
    return {
      illegal: () => run(device, { commandBuffers, deviceMasks: illegal }),
      legal: () => run(device, { commandBuffers, deviceMasks: legal }),
    };
  };
}

rule('VUID-VkDeviceGroupSubmitInfo-commandBufferCount-00083', deviceMasks([1, 2], [1]), GROUP);
rule('VUID-VkDeviceGroupSubmitInfo-pCommandBufferDeviceMasks-00086', deviceMasks([4], [3]), GROUP);

rule(
  'VUID-VkDeviceGroupSubmitInfo-pWaitSemaphoreDeviceIndices-00085',
  ({ device }) => ({
    illegal: () => run(device, { signal: next(device, { deviceIndex: 2 }) }),
    legal: () => run(device, { wait: met(device, { deviceIndex: 1 }), signal: next(device, { deviceIndex: 1 }) }),
  }),
  GROUP,
);

test.each([
  ['compute-shader', 'VUID-vkQueueSubmit2-stageMask-03869'],
  ['geometry-shader', 'VUID-VkSemaphoreSubmitInfo-stageMask-03929'],
  ['tessellation-evaluation-shader', 'VUID-VkSemaphoreSubmitInfo-stageMask-03930'],
  ['pixel-shader', undefined],
])('a transfer queue refuses to signal at %s', async (stage, vuid) => {
  const device = await sharedDevice();
  const error = await refusalOf(() => device.getQueue(2, 0).submit({ signal: next(device, { stages: [stage] }) }));
  expect([error.vuid, error.message]).toEqual([vuid, expect.stringContaining(`"${stage}"`)]);
});

describe.each([true, false])('with validation %s, a submission that fails at its end changes nothing', (validation) => {
  test.each([
    ['no batch', () => undefined],
    ['a command buffer in place of a batch', (device) => record(device, () => {})],
    ['a list that is not one', () => ({ commandBuffers: 3 })],
    ['a hole in a list', () => ({ commandBuffers: new Array(1) })],
    ['a bare semaphore', (device) => ({ wait: [device.createSemaphore()] })],
    ['a number for a value', (device) => ({ wait: met(device, { value: 1 }) })],
    ['a negative value', (device) => ({ signal: met(device, { value: -1n }) })],
    ['a value past 64 bits', (device) => ({ signal: met(device, { value: 2n ** 64n }) })],
    ['a fractional device index', (device) => ({ wait: met(device, { deviceIndex: 0.5 }) })],
    ['a NaN device mask', (device) => ({ commandBuffers: [record(device, () => {})], deviceMasks: [Number.NaN] })],
  ])('%s', async (_name, badBatch) => {
    const device = await sharedDevice({ validation });
    const resource = device.createBuffer({ size: 4 });
    const mutex = device.createKeyedMutex({ resource });
    const [before, after, fence] = [device.createSemaphore(), device.createSemaphore(), device.createFence()];
    const [done] = next(device);
    await run(device, { signal: [{ semaphore: before }] });
    const good = {
      wait: [{ semaphore: before }],
      acquire: [{ resource, key: 0n }],
      commandBuffers: [
        record(device, (commands) => commands.fillBuffer(resource, 7), { begin: { oneTimeSubmit: true } }),
      ],
      release: [{ resource, key: 1n }],
      signal: [{ semaphore: after }, done],
    };
    await refusalOf(() => device.queue.submit([good, badBatch(device)], fence));
    await device.waitIdle();
    expect([good.commandBuffers[0].state, wordsIn(resource)[0], fence.signaled]).toEqual(['executable', 0, false]);
    await run(device, good, fence);
    expect([wordsIn(resource)[0], done.semaphore.value, fence.signaled]).toEqual([7, 1n, true]);
    for (const object of [mutex, resource, before, after, done.semaphore, fence]) object.destroy();
  });
});
