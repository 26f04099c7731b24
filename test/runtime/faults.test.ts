import { Worker } from 'node:worker_threads';
import { createDevice } from 'lapilli';
import { describe, expect, test } from 'vitest';
import { Device } from '../../engine/layout/device.ts';
import { Queue } from '../../engine/layout/queue.ts';
import { headerIndex, wordsOf } from './internals.ts';
import { eventually, onThread, watchedExecutors } from './threads.ts';
import { gate, kernel, record, wordsIn } from './work.ts';

const lost = (text: string | RegExp) =>
  expect.objectContaining({ name: 'DeviceError', code: 'device-lost', message: expect.stringMatching(text) });

/** Submits a shader that never ends. */
async function submitEndless(device, groups = 1) {
  const spin = await kernel(device, 'words[0] = 1u; while (words[1] == 0u) {}', 'spinner');
  const buffer = device.createBuffer({ size: 8 });
  const fence = device.createFence();
  const commands = (commands) => {
    commands.beginDebugLabel('physics');
    spin(commands, buffer, groups);
    commands.endDebugLabel();
  };
  device.queue.submit({ commandBuffers: [record(device, commands, { label: 'frame 7' })] }, fence);
  return { fence, buffer, started: () => eventually(() => wordsIn(buffer)[0] > 0) };
}

/** Blocks another thread on a timeline that nothing signals. Its result is the error that woke it. */
async function blockedThread(device) {
  const [ready, never] = [device.createEvent(), device.createTimelineSemaphore()];
  const block = (device, [ready, never]) => {
    device.get(ready).set();
    try {
      device.get(never).waitSync(1n);
    } catch ({ name, code, message }) {
      return { name, code, message };
    }
  };
  const { result } = onThread(device, block, [ready.handle, never.handle]);
  await eventually(() => ready.signaled);
  return { woken: result };
}

describe.each([0, 2])('with %d threads', (threads) => {
  test('an endless shader loses the device, wakes every waiter and is named; a new device works', async () => {
    await using device = await createDevice({ threads, watchdogMs: 100 });
    const { woken } = await blockedThread(device);
    const bystander = device
      .createFence()
      .wait()
      .catch((error) => error);
    const { fence, buffer } = await submitEndless(device, 64);
    const error = lost(/ran for more than 100 ms.*queue 0\.0(?=.*"frame 7")(?=.*"physics")(?=.*"spinner")/);
    expect(() => fence.waitSync()).toThrow(error);
    expect([await woken, await bystander, device.lost]).toEqual([error, error, error]);
    expect(() => device.queue.submit({})).toThrow(error);
    expect(() => buffer.destroy()).not.toThrow();

    await using successor = await createDevice({ threads });
    const result = successor.createBuffer({ size: 4 });
    successor.queue.submit({ commandBuffers: [record(successor, (commands) => commands.fillBuffer(result, 5))] });
    await successor.waitIdle();
    expect([wordsIn(result)[0], successor.lost]).toEqual([5, undefined]);
  });

  test('an event that is never set loses the device', async () => {
    await using device = await createDevice({ threads, watchdogMs: 50 });
    const event = device.createEvent({ label: 'upload done' });
    device.getQueue(0, 2).submit({ commandBuffers: [record(device, (commands) => commands.waitEvents([event]))] });
    if (threads > 0) await eventually(() => device.lost);
    await expect(device.waitIdle()).rejects.toEqual(lost(/event "upload done".*50 ms.*queue 0\.2/));
  });

  test('a keyed mutex that times out in a submission loses the device', async () => {
    await using device = await createDevice({ threads });
    const resource = device.createBuffer({ size: 4, label: 'shared' });
    device.createKeyedMutex({ resource });
    device.queue.submit({ acquire: [{ resource, key: 1n, timeoutMs: 20 }] });
    await expect(device.waitIdle()).rejects.toEqual(
      lost(/key 1 of keyed mutex "shared" \(it is released with key 0\)/),
    );
  });

  test('a trap loses the device', async () => {
    await using device = await createDevice({ threads, memory: 1 << 20 });
    // No call can make a kernel trap, so this points the queue at memory that does not exist.
    wordsOf(device)[headerIndex(Device.queues + Queue.backlog)] = 2 ** 31;
    device.queue.submit({});
    await expect(device.waitIdle()).rejects.toEqual(
      lost(/an executor trapped \(memory access out of bounds\).*queue 0\.0/),
    );
  });
});

test('a long dispatch of short workgroups, and a long timeline wait, do not trouble the watchdog', async () => {
  await using device = await createDevice({ threads: 1, watchdogMs: 60 });
  const count = await kernel(device, 'for (uint i = 0u; i < 100000u; i++) atomicAdd(words[0], 1u);');
  const buffer = device.createBuffer({ size: 4 });
  const { wait, open } = gate(device);
  device.queue.submit({ wait, commandBuffers: [record(device, (commands) => count(commands, buffer, 150))] });
  setTimeout(open, 150);
  await device.waitIdle();
  expect(wordsIn(buffer)[0]).toBe(150 * 100_000);
});

test('destroy ends work in flight and every wait, even with no watchdog', async () => {
  const { threads, worker } = watchedExecutors();
  const device = await createDevice({ threads: 2, watchdogMs: Infinity, worker });
  const { woken } = await blockedThread(device);
  const { fence, started } = await submitEndless(device, 64);
  const waiting = fence.wait().catch((error) => error);
  await started();
  await Promise.all([device.destroy(), device.destroy()]);
  const error = lost('The device has been destroyed.');
  expect([await waiting, await woken]).toEqual([error, error]);
  expect(threads.map(({ threadId }) => threadId)).toEqual([-1, -1]);
  expect(() => device.createFence()).toThrow(error);
});

test('destroy on another thread frees a thread that is executing in waitSync', async () => {
  await using device = await createDevice({ threads: 0, watchdogMs: Infinity });
  const { fence, buffer } = await submitEndless(device);
  const destroyOnceStarted = (device, handle) => {
    while (Atomics.load(device.get(handle).bytes, 0) === 0);
    return device.destroy();
  };
  onThread(device, destroyOnceStarted, buffer.handle);
  expect(() => fence.waitSync()).toThrow(lost('destroyed'));
});

test('a terminated executor loses the device', async () => {
  const { threads, worker } = watchedExecutors();
  await using device = await createDevice({ threads: 1, worker });
  const { fence, started } = await submitEndless(device);
  await started();
  threads[0].terminate();
  await expect(fence.wait()).rejects.toEqual(lost(/executor thread 0 was terminated.*"frame 7"/));
});

test("a terminated executor is noticed while the device's own thread is blocked", async () => {
  const { threads, worker } = watchedExecutors();
  await using device = await createDevice({ threads: 1, watchdogMs: 3000, worker });
  const { fence, started } = await submitEndless(device);
  await started();
  threads[0].terminate();
  expect(() => fence.waitSync()).toThrow(lost(/stopped responding.*"frame 7"/));
});

test.each([
  ['throws', () => new Worker('throw new Error("no such luck")', { eval: true }), /no such luck/],
  ['exits', () => new Worker('', { eval: true }), /exit code 0/],
  ['cannot be made', () => new Worker('not a path'), /must be an absolute path/],
])('a worker that %s fails createDevice, and the others are stopped', async (_how, broken, reason) => {
  const { threads, worker } = watchedExecutors();
  const creating = createDevice({ threads: 2, worker: () => (threads.length === 0 ? worker() : broken()) });
  await expect(creating).rejects.toEqual(lost(new RegExp(`failed to start.*${reason.source}`)));
  expect(threads[0].threadId).toBe(-1);
});
