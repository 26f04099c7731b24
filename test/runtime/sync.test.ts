import { createDevice } from 'lapilli';
import { afterAll, describe, expect, test } from 'vitest';
import { eventually, onThread } from './threads.ts';
import { gate, kernel, record, SPIN, wordsIn } from './work.ts';

const vuid = (id: string) => expect.objectContaining({ name: 'ValidationError', vuid: id });

describe.each([0, 1, 3])('with %d threads', async (threads) => {
  const device = await createDevice({ threads });
  afterAll(() => device.destroy());
  const appendDigit = await kernel(device, 'words[0] = words[0] * 10u + argument;');
  const digit = (buffer, value, queueFamily = 0) => [
    record(device, (commands) => appendDigit(commands, buffer, 1, value), { queueFamily }),
  ];
  const [first, second, compute] = [device.getQueue(0, 0), device.getQueue(0, 1), device.getQueue(1, 0)];

  test('batches and submissions on one queue run in order, and the fence comes last', async () => {
    const buffer = device.createBuffer({ size: 4 });
    const fence = device.createFence();
    const last = digit(buffer, 4);
    first.submit([
      { commandBuffers: [...digit(buffer, 1), ...digit(buffer, 2)] },
      {},
      { commandBuffers: digit(buffer, 3) },
    ]);
    first.submit({ commandBuffers: last }, fence);
    expect(await fence.wait()).toBe(true);
    expect([wordsIn(buffer)[0], last[0].state, fence.signaled]).toEqual([1234, 'executable', true]);
    fence.reset();
    expect([fence.signaled, fence.waitSync(0), await fence.wait(5)]).toEqual([false, false, false]);
  });

  test('a binary semaphore orders queues, and each wait takes its own signal', async () => {
    const buffer = device.createBuffer({ size: 4 });
    const use = [{ semaphore: device.createSemaphore() }];
    const { wait, open } = gate(device);
    compute.submit({ wait, commandBuffers: digit(buffer, 1, 1), signal: use });
    second.submit({ wait: use, commandBuffers: digit(buffer, 2), signal: use });
    first.submit({ wait: use, commandBuffers: digit(buffer, 3) });
    open();
    await device.waitIdle();
    expect(wordsIn(buffer)[0]).toBe(123);
  });

  test('a timeline wait may be submitted before its signal, with values past 2^53', () => {
    const buffer = device.createBuffer({ size: 4 });
    const base = 2n ** 63n - 2n;
    const semaphore = device.createTimelineSemaphore({ initialValue: base });
    const at = (step: bigint) => [{ semaphore, value: base + step }];
    first.submit({ wait: at(2n), commandBuffers: digit(buffer, 2), signal: at(3n) });
    second.submit({ wait: at(1n), commandBuffers: digit(buffer, 1), signal: at(2n) });
    expect([semaphore.waitSync(base + 3n, 10), wordsIn(buffer)[0]]).toEqual([false, 0]);
    semaphore.signal(base + 1n);
    expect([semaphore.waitSync(base + 3n), wordsIn(buffer)[0], semaphore.value]).toEqual([true, 12, base + 3n]);
  });

  test('a queue that waits for an event holds no thread, and goes on when the host sets it', async () => {
    const buffer = device.createBuffer({ size: 4 });
    const [go, reached] = [device.createEvent({ label: 'go' }), device.createEvent()];
    const fence = device.createFence();
    const waiting = record(device, (commands) => {
      commands.setEvent(reached);
      commands.waitEvents([go]);
      appendDigit(commands, buffer, 1, 2);
    });
    first.submit({ commandBuffers: [waiting] }, fence);
    while (device.explainWaits() === '') expect(await fence.wait(1)).toBe(false);
    expect([reached.signaled, device.explainWaits()]).toEqual([
      true,
      'Blocked: queue 0.0 waits for event "go" to be set.',
    ]);
    second.submit({ commandBuffers: digit(buffer, 1) });
    await second.waitIdle();
    const finished = fence.wait();
    go.set();
    expect([await finished, wordsIn(buffer)[0]]).toEqual([true, 12]);
  });

  test('waitForFences waits for any or for all', async () => {
    const fences = [device.createFence(), device.createFence()];
    const { wait, open } = gate(device);
    first.submit({ wait }, fences[0]);
    second.submit({}, fences[1]);
    expect(await device.waitForFences(fences, { all: false })).toBe(true);
    expect(await device.waitForFences(fences, { timeoutMs: 5 })).toBe(false);
    expect(() => fences[0].reset()).toThrow(vuid('VUID-vkResetFences-pFences-01123'));
    open();
    expect(await device.waitForFences(fences)).toBe(true);
  });

  test('once one signal of a batch shows, everything in the batch can be destroyed', () => {
    for (let round = 0; round < 500; round++) {
      const [seen, other, fence] = [device.createTimelineSemaphore(), device.createSemaphore(), device.createFence()];
      first.submit({ signal: [{ semaphore: seen, value: 1n }, { semaphore: other }] }, fence);
      while (threads > 0 ? seen.value === 0n : !seen.waitSync(1n));
      expect(() => [fence, other, seen].map((object) => object.destroy())).not.toThrow();
    }
  });

  test('a timeline wait that timed out is explained', async () => {
    const [a, b] = ['a', 'b'].map((label) => device.createTimelineSemaphore({ label }));
    compute.submit({ wait: [{ semaphore: a, value: 4n }], signal: [{ semaphore: b, value: 2n }] });
    do expect(await b.wait(2n, 5)).toBe(false);
    while (device.explainWaits() === '');
    expect(b.explain(2n).split('\n')).toEqual([
      'The timeline semaphore "b" has not reached 2: it is at 0, and queue 1.0 is to signal 2.',
      'Blocked: queue 1.0 waits for timeline semaphore "a" to reach 4 (it is at 0, and nothing that has been submitted signals so high).',
    ]);
    expect(() => b.signal(2n)).toThrow(vuid('VUID-VkSemaphoreSignalInfo-value-03259'));
    a.signal(4n);
    expect(() => a.signal(4n)).toThrow(vuid('VUID-VkSemaphoreSignalInfo-value-03258'));
    await b.wait(2n);
    expect([b.explain(2n), device.explainWaits()]).toEqual([
      'The timeline semaphore "b" has reached 2: it is at 2.',
      '',
    ]);
  });

  test('foreign code signals and waits on an exported counter with plain Atomics', async () => {
    const buffer = device.createBuffer({ size: 4 });
    const semaphore = device.createTimelineSemaphore();
    const at = (value: bigint) => [{ semaphore, value }];
    first.submit({ wait: at(1n), commandBuffers: digit(buffer, 7), signal: at(2n) });
    const foreign = (_device, counter) => {
      Atomics.store(counter, 0, 1n);
      Atomics.notify(counter, 0);
      Atomics.wait(counter, 0, 1n);
      Atomics.store(counter, 0, Atomics.load(counter, 0) + 1n);
    };
    const { result } = onThread(device, foreign, semaphore.exportCounter());
    await (threads > 0 ? result : undefined);
    expect([await semaphore.wait(3n), wordsIn(buffer)[0]]).toEqual([true, 7]);
  });

  test('a keyed mutex passes a buffer between the host and two queues, by key', async () => {
    const resource = device.createBuffer({ size: 4, label: 'digits' });
    const mutex = device.createKeyedMutex({ resource });
    const holding = (key: bigint) => ({ acquire: [{ resource, key }], release: [{ resource, key: key + 1n }] });
    first.submit({ ...holding(2n), commandBuffers: digit(resource, 3) });
    second.submit({ ...holding(1n), commandBuffers: digit(resource, 2) });
    expect([await mutex.acquire(3n, 5), mutex.acquireSync(0n), mutex.acquireSync(0n, 0)]).toEqual([false, true, false]);
    wordsIn(resource)[0] = 1;
    mutex.release(1n);
    expect([await mutex.acquire(3n), wordsIn(resource)[0]]).toEqual([true, 123]);
    mutex.release(9n);
    expect(() => mutex.release(9n)).toThrow('Cannot release keyed mutex "digits": it is released with key 9.');
    expect(() => first.submit({ release: [{ resource, key: 0n }] })).toThrow('will not be held by this queue');
    expect(() => device.createKeyedMutex({ resource })).toThrow('has one already');
  });

  test('a full ring drops nothing, even behind a wait that the submitter ends later', async () => {
    const buffer = device.createBuffer({ size: 4 });
    const count = await kernel(device, 'if (words[0] == argument) words[0]++;');
    const buffers = Array.from({ length: 300 }, (_, index) => record(device, (c) => count(c, buffer, 1, index)));
    const { wait, open } = gate(device);
    const before = device.memoryStats().usedBytes;
    first.submit({ wait });
    for (const each of buffers.slice(0, 200)) first.submit({ commandBuffers: [each] });
    first.submit({ commandBuffers: buffers.slice(200) });
    expect(device.memoryStats().usedBytes).toBeGreaterThan(before);
    open();
    await first.waitIdle();
    expect([wordsIn(buffer)[0], device.memoryStats().usedBytes]).toEqual([300, before]);
  });
});

describe('with executor threads', async () => {
  const device = await createDevice({ threads: 2 });
  afterAll(() => device.destroy());
  const spin = await kernel(device, SPIN);

  test('independent queues overlap, and a blocking wait is not held up by another queue', async () => {
    const buffer = device.createBuffer({ size: 8 });
    const fence = device.createFence();
    device.queue.submit({ commandBuffers: [record(device, (commands) => spin(commands, buffer))] });
    await eventually(() => wordsIn(buffer)[0] === 1);
    const release = record(device, (commands) => commands.fillBuffer(buffer, 1, 4, 4), { queueFamily: 2 });
    device.getQueue(2, 0).submit({ commandBuffers: [release] }, fence);
    expect(fence.waitSync()).toBe(true);
    await device.waitIdle();
  });

  test('a helping waiter takes the place of a worker: no more than `threads` execute at once', async () => {
    const buffer = device.createBuffer({ size: 8 });
    const fence = device.createFence();
    const observe = async (device, handle) => {
      const { bytes } = device.get(handle);
      const words = new Uint32Array(bytes.buffer, bytes.byteOffset, 2);
      do await new Promise((resolve) => setTimeout(resolve, 100));
      while (words[0] < 2);
      await new Promise((resolve) => setTimeout(resolve, 100));
      const arrived = Atomics.load(words, 0);
      Atomics.store(words, 1, 1);
      return arrived;
    };
    const { result } = onThread(device, observe, buffer.handle);
    device.queue.submit({ commandBuffers: [record(device, (commands) => spin(commands, buffer, 4096))] }, fence);
    fence.waitSync();
    expect([await result, wordsIn(buffer)[0]]).toEqual([2, 4096]);
  });

  test('work progresses with nobody waiting, straight after a run of blocking waits', async () => {
    const fence = device.createFence();
    for (let round = 0; round < 2000; round++) {
      device.queue.submit({}, fence);
      if (round % 100 === 99) await eventually(() => fence.signaled);
      expect(fence.waitSync()).toBe(true);
      fence.reset();
    }
  });
});

test('with no threads, an async wait lets timers run between submissions', async () => {
  await using device = await createDevice({ threads: 0 });
  const buffer = device.createBuffer({ size: 16 << 20 });
  const fill = record(device, (commands) => commands.fillBuffer(buffer, 1), { begin: { simultaneousUse: true } });
  for (let count = 0; count < 5000; count++) device.queue.submit({ commandBuffers: [fill] });
  setTimeout(() => device.destroy());
  await expect(device.waitIdle()).rejects.toThrow('destroyed');
});

test('a device mask at submission chooses the devices that execute', async () => {
  await using device = await createDevice({ threads: 0, deviceGroupSize: 3 });
  const buffer = device.createBuffer({ size: 12 });
  const perDevice = record(device, (commands) => {
    for (const index of [0, 1, 2]) {
      commands.setDeviceMask(1 << index);
      commands.fillBuffer(buffer, 1, 4 * index, 4);
    }
  });
  for (const [deviceMasks, expected] of [
    [[0b101], [1, 0, 1]],
    [[0], [0, 0, 0]],
    [[0b111], [1, 1, 1]],
    [undefined, [1, 0, 0]],
  ]) {
    buffer.bytes.fill(0);
    device.queue.submit({ commandBuffers: [perDevice], deviceMasks });
    await device.waitIdle();
    expect([...wordsIn(buffer)]).toEqual(expected);
  }
});
