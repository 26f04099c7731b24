import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { createHarness, plainJobs } from './harness.ts';

describe.each([0, 1])('on a device with %i executors', async (threads) => {
  const { device, start, submit, words } = await createHarness({ threads });

  test('a frame waits for the pending one whose pools it takes, and only for that', async () => {
    const recorders = await start({ framesInFlight: 2 });
    const semaphore = device.createTimelineSemaphore();
    for (const frame of [1, 2]) {
      submit(await recorders.record([{ word: frame, value: frame }]), [{ semaphore, value: BigInt(frame) }]);
    }
    const third = recorders.record([{ word: 1, value: 99 }]);
    expect(await Promise.race([third, setTimeout(50, 'waiting')])).toBe('waiting');

    semaphore.signal(1n);
    expect(await third).toHaveLength(1);
    expect(words(3)).toEqual([0, 1, 0]);
    semaphore.signal(2n);
    await device.queue.waitIdle();
    expect(words(3)).toEqual([0, 1, 2]);
  });

  test('frames that nobody waits for all execute as recorded', async () => {
    const recorders = await start({ framesInFlight: 3 });
    const expected = [];
    for (let frame = 0; frame < 40; frame++) {
      const jobs = plainJobs(4).map(() => ({ word: expected.length, value: expected.push(expected.length + 1) }));
      submit(await recorders.record(jobs));
    }
    await device.queue.waitIdle();
    expect(words(expected.length)).toEqual(expected);
  });
});

const { device, execute, start } = await createHarness();

test('a secondary kept past its frames is refused, not given later commands', async () => {
  const recorders = await start({ framesInFlight: 1 });
  const old = await recorders.record(plainJobs(1));
  await recorders.record(plainJobs(1));
  await expect(execute(old)).rejects.toMatchObject({ name: 'ValidationError' });
});

test('more frames at once than framesInFlight are refused', async () => {
  const recorders = await start({ framesInFlight: 2 });
  const both = Promise.all([recorders.record(plainJobs(3)), recorders.record(plainJobs(2))]);
  await expect(recorders.record(plainJobs(1))).rejects.toThrow(/2 are being recorded already/);
  expect((await both).map((frame) => frame.length)).toEqual([3, 2]);
});

test('memory stays flat over many frames, and destroy gives it back', async () => {
  const cycle = async () => {
    const recorders = await start({ threads: 1 });
    const sizes = new Set();
    for (let frame = 0; frame < 50; frame++) {
      await recorders.record(plainJobs(20));
      if (frame >= 4) sizes.add(recorders.stats().reservedBytes);
    }
    expect(sizes.size).toBe(1);
    expect(recorders.stats().usedBytes).toBeGreaterThan(0);
    await recorders.destroy();
    expect(recorders.stats()).toEqual({ reservedBytes: 0, usedBytes: 0 });
    return device.memoryStats().usedBytes;
  };
  expect(await cycle()).toBe(await cycle());
});
