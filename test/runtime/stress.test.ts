// More threads than cores, with random pauses inside the scheduler.
import { createDevice } from 'lapilli';
import { expect, test } from 'vitest';
import { Device } from '../../engine/layout/device.ts';
import { Queue } from '../../engine/layout/queue.ts';
import { BinarySemaphore } from '../../engine/layout/sync.ts';
import { addJitter, headerIndex, wordsOf } from './internals.ts';
import { onThread, seededRandom } from './threads.ts';
import { kernel, record, wordsIn } from './work.ts';

const everyQueue = (device) =>
  device.queueFamilies.flatMap(({ queueCount }, family) =>
    Array.from({ length: queueCount }, (_, index) => device.getQueue(family, index)),
  );

/** Fills and copies through a pool that it recycles in every way. Gives the number of wrong results. */
async function churn(device, { seed, rounds }) {
  let state = seed;
  const random = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) % limit;
  };
  const queueFamily = seed % 3;
  const pool = device.createCommandPool({ queueFamily, resetCommandBuffer: true });
  const fence = device.createFence();
  let wrong = 0;
  for (let round = 1; round <= rounds; round++) {
    const size = 8 << random(random(20) === 0 ? 19 : 8);
    const [source, copy] = [device.createBuffer({ size }), device.createBuffer({ size })];
    const [fill, move] = pool.allocateMany(2);
    fill.begin();
    fill.fillBuffer(source, (round * 0x01010101) >>> 0);
    fill.end();
    move.begin({ oneTimeSubmit: true });
    move.copyBuffer(source, copy);
    move.end();
    const between = [{ semaphore: device.createSemaphore() }];
    device.getQueue(queueFamily, random(2)).submit({ commandBuffers: [fill], signal: between });
    device.getQueue(queueFamily, random(2)).submit({ wait: between, commandBuffers: [move] }, fence);
    if (random(2)) fence.waitSync();
    else await fence.wait();
    if (copy.bytes[0] !== round % 256 || copy.bytes[size - 4] !== round % 256) wrong++;
    fence.reset();
    [() => pool.reset({ releaseResources: true }), () => pool.trim(), () => fill.reset()][random(3)]();
    pool.free([fill, move]);
    for (const object of [source, copy, between[0].semaphore]) object.destroy();
  }
  pool.destroy();
  fence.destroy();
  return wrong;
}

test.each([0, 1, 5])('many threads record, submit, reset and trim at once on %d executors', async (threads) => {
  await using device = await createDevice({ threads });
  addJitter(device, 11);
  const others = [1, 2, 3].map((seed) => onThread(device, churn, { seed, rounds: 150 }).result);
  expect(await Promise.all([churn(device, { seed: 6, rounds: 150 }), ...others])).toEqual([0, 0, 0, 0]);
  await device.waitIdle();
  expect(device.memoryStats().usedBytes).toBe(0);
});

test.each([
  [0, 1],
  [2, 2],
  [6, 3],
])('a random semaphore graph over every queue runs in dependency order on %d executors', async (threads, seed) => {
  await using device = await createDevice({ threads });
  addJitter(device, seed);
  const random = seededRandom(seed);
  const queues = everyQueue(device).map((queue) => ({
    queue,
    semaphore: device.createTimelineSemaphore(),
    batches: [],
  }));
  // Each node copies its own mark and its parents' into its row: a parent that has not run leaves a zero.
  const [NODES, ROW] = [400, 16];
  const rows = device.createBuffer({ size: NODES * ROW });
  const nodes = [];
  for (let id = 0; id < NODES; id++) {
    const home = queues[random(queues.length)];
    const parents = id === 0 ? [] : [0, 1, 2].map(() => nodes[Math.max(0, id - 1 - random(12))]);
    const commands = (commands) => {
      for (const [index, parent] of parents.entries())
        commands.copyBuffer(rows, rows, parent.id * ROW, id * ROW + 4 + 4 * index, 4);
      commands.fillBuffer(rows, id + 1, id * ROW, 4);
    };
    const done = { semaphore: home.semaphore, value: BigInt(home.batches.length + 1) };
    const commandBuffers = [record(device, commands, { queueFamily: home.queue.family })];
    home.batches.push({ wait: parents.map((parent) => parent.done), commandBuffers, signal: [done] });
    nodes.push({ id, done, parents });
  }
  // Queue by queue, so that most waits are submitted before their signals.
  for (const { queue, batches } of queues) while (batches.length > 0) queue.submit(batches.splice(0, 1 + random(3)));
  await device.waitIdle();
  const expected = nodes.flatMap(({ id, parents }) => [id + 1, ...[0, 1, 2].map((i) => (parents[i]?.id ?? -1) + 1)]);
  expect([...wordsIn(rows)]).toEqual(expected);
});

test('queues that fan out at the same time each run every task once', async () => {
  await using device = await createDevice({ threads: 5 });
  addJitter(device, 5);
  const increment = await kernel(device, 'words[gl_WorkGroupID.x]++;');
  const GROUPS = 4000;
  const results = everyQueue(device)
    .slice(0, 8)
    .map((queue) => {
      const buffer = device.createBuffer({ size: 4 * GROUPS });
      const options = { queueFamily: queue.family, begin: { simultaneousUse: true } };
      const commandBuffers = [record(device, (commands) => increment(commands, buffer, GROUPS), options)];
      for (let round = 0; round < 20; round++) queue.submit({ commandBuffers });
      return wordsIn(buffer);
    });
  await device.waitIdle();
  for (const words of results) expect(new Set(words)).toEqual(new Set([20]));
});

test('threads that are terminated while they allocate and submit hang nobody', async () => {
  await using device = await createDevice({ threads: 2 });
  addJitter(device, 3);
  const random = seededRandom(3);
  const victim = async (device, handle) => {
    const started = device.get(handle);
    const pool = device.createCommandPool();
    for (let round = 1; ; round++) {
      const buffer = device.createBuffer({ size: 4 << (round % 12), label: 'doomed' });
      const [commands, fence, semaphore] = [pool.allocate(), device.createFence(), device.createSemaphore()];
      commands.begin();
      commands.fillBuffer(buffer, round);
      commands.end();
      const batches = [{ commandBuffers: [commands], signal: [{ semaphore }] }, { wait: [{ semaphore }] }];
      device.getQueue(0, round % 2).submit(batches, fence);
      if (round % 16 === 0) fence.waitSync();
      device.createBuffer({ size: 64 << (round % 10) }).destroy();
      if (round === 1) started.signal(1n);
    }
  };
  for (let round = 0; round < 4; round++) {
    const kill = async () => {
      const started = device.createTimelineSemaphore();
      const { worker } = onThread(device, victim, started.handle);
      await started.wait(1n);
      await new Promise((resolve) => setTimeout(resolve, random(10)));
      await worker.terminate();
    };
    await Promise.all([kill(), kill(), kill()]);
    await device.waitIdle();
    expect(await churn(device, { seed: 3 * round, rounds: 10 })).toBe(0);
  }
});

test.each([2 ** 31, 2 ** 32])('submission and semaphore counts wrap at %d', async (edge) => {
  await using device = await createDevice({ threads: 0 });
  const words = wordsOf(device);
  const semaphore = device.createSemaphore();
  for (const field of [Queue.inbox + 4, Queue.completed, Queue.ringCursor]) {
    words[headerIndex(Device.queues + field)] = edge - 3;
  }
  for (const field of ['waitsSubmitted', 'waitsExecuted', 'signalsExecuted']) {
    words[(semaphore.address + BinarySemaphore[field]) >>> 2] = edge - 3;
  }
  const [source, copy] = [device.createBuffer({ size: 4 }), device.createBuffer({ size: 4 })];
  for (let round = 1; round <= 6; round++) {
    const fill = record(device, (commands) => commands.fillBuffer(source, round));
    const move = record(device, (commands) => commands.copyBuffer(source, copy));
    device.getQueue(0, 1).submit({ commandBuffers: [fill], signal: [{ semaphore }] });
    device.queue.submit({ wait: [{ semaphore }], commandBuffers: [move] });
    await device.queue.waitIdle();
    expect(wordsIn(copy)[0]).toBe(round);
  }
});
