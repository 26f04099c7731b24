// Pools and buffers on more than one thread.
import { expect, test } from 'vitest';
import { eventually, onThread } from '../runtime/threads.ts';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { createCanvas } from './canvas.ts';
import { begun, bufferOf, hold, record, submit, valuesIn } from './kit.ts';

const device = await sharedDevice({ threads: 1 });
const elsewhere = (body, data) => onThread(device, body, data).result;
const sharedWords = () => new Int32Array(new SharedArrayBuffer(16));

test('a pool is handed from thread to thread, and every thread sees the same states', async () => {
  const target = bufferOf(device, [0]);
  const pool = device.createCommandPool({ resetCommandBuffer: true });
  const handle = await elsewhere(
    (device, [pool, target]) => {
      const inner = device.get(pool).allocate('secondary', { label: 'from a worker' });
      inner.begin();
      inner.fillBuffer(device.get(target), 4);
      inner.end();
      return inner.handle;
    },
    [pool.handle, target.handle],
  );
  const inner = device.get(handle);
  expect([inner.label, inner.level, inner.state]).toEqual(['from a worker', 'secondary', 'executable']);
  const primary = record(device, (commands) => commands.executeCommands([inner]));
  const finish = hold(device, primary);
  const tryReset = (device, handle) => {
    try {
      device.get(handle).reset();
    } catch (error) {
      return error.vuid;
    }
  };
  expect(await elsewhere(tryReset, handle)).toBe('VUID-vkResetCommandBuffer-commandBuffer-00045');
  await finish();
  const recording = begun(device);
  recording.executeCommands([inner]);
  expect(await elsewhere(tryReset, handle)).toBeUndefined();
  expect([primary.state, recording.state, inner.state, ...valuesIn(target)]).toEqual([
    'invalid',
    'invalid',
    'initial',
    4,
  ]);
  await refusalOf(() => recording.pipelineBarrier());
});

test('an open recording is handed over and back, with all its state', async () => {
  const canvas = await createCanvas(device);
  const buffer = begun(device);
  canvas.begin(buffer);
  canvas.cover(buffer);
  canvas.fill(buffer, 'R', [0, 0, 0.25, 1]);
  await elsewhere((device, handle) => {
    device.get(handle).pushConstants(Float32Array.of(1), 4);
    device.get(handle).draw(6, 1, 0, 1);
  }, buffer.handle);
  buffer.draw(6, 1, 0, 3);
  buffer.endRenderPass();
  buffer.end();
  await submit(device, buffer);
  expect(canvas.picture()).toEqual(['RY.Y', 'RY.Y']);
});

test('one thread executes a secondary while another records a different buffer from that pool: legal', async () => {
  const [target, flags] = [bufferOf(device, [0]), sharedWords()];
  const pool = device.createCommandPool({ resetCommandBuffer: true, label: 'busy' });
  const [done, other] = pool.allocateMany(2, 'secondary');
  done.begin();
  done.fillBuffer(target, 8);
  done.end();
  const result = elsewhere(
    (device, { handle, flags }) => {
      const buffer = device.get(handle);
      buffer.begin();
      Atomics.store(flags, 0, 1);
      while (Atomics.wait(flags, 1, 0, 0.1) === 'timed-out') buffer.pipelineBarrier();
      buffer.end();
      return buffer.state;
    },
    { handle: other.handle, flags },
  );
  await eventually(() => Atomics.load(flags, 0));
  await submit(
    device,
    record(device, (commands) => commands.executeCommands([done])),
  );
  expect(valuesIn(target)).toEqual([8]);

  for (const misuse of [() => done.begin(), () => pool.allocate(), () => pool.trim(), () => pool.free([done])]) {
    expect((await refusalOf(misuse)).message).toMatch(/"busy".+another thread/);
  }
  Atomics.store(flags, 1, 1);
  expect(await result).toBe('executable');
});

test('two threads that fight over a pool are told so, and nothing is corrupted', async () => {
  const before = device.memoryStats().usedBytes;
  const [target, flags] = [bufferOf(device, [0]), sharedWords()];
  const pool = device.createCommandPool({ resetCommandBuffer: true, strategy: 'heap' });
  const contested = pool.allocate();
  const fight = (device, { handles, flags, seed }) => {
    const [pool, buffer, target] = handles.map((handle) => device.get(handle));
    const fence = device.createFence();
    const moves = [
      () => buffer.begin(),
      () => Array.from({ length: 300 }, () => buffer.fillBuffer(target, 7)),
      () => buffer.end(),
      () => {
        device.queue.submit({ commandBuffers: [buffer] }, fence);
        fence.waitSync();
        fence.reset();
      },
      () => pool.reset({ releaseResources: true }),
    ];
    for (let move = seed; Atomics.load(flags, 0) < 20; move++) {
      try {
        moves[move % moves.length]();
      } catch (error) {
        if (error.name !== 'ValidationError') throw error;
        if (error.message.includes('another thread')) Atomics.add(flags, 0, 1);
      }
    }
    fence.destroy();
  };
  const handles = [pool.handle, contested.handle, target.handle];
  await Promise.all([0, 2].map((seed) => elsewhere(fight, { handles, flags, seed })));
  expect(device.lost).toBeUndefined();
  pool.destroy();
  target.destroy();
  expect(device.memoryStats().usedBytes).toBe(before);
});

test('a pool can be reset and used again after the thread that recorded into it has died', async () => {
  const [target, flags] = [bufferOf(device, [0]), sharedWords()];
  const pool = device.createCommandPool();
  const buffer = pool.allocate();
  const { worker } = onThread(
    device,
    (device, { handle, flags }) => {
      device.get(handle).begin();
      Atomics.store(flags, 0, 1);
      Atomics.wait(flags, 1, 0);
    },
    { handle: buffer.handle, flags },
  );
  await eventually(() => Atomics.load(flags, 0));
  await worker.terminate();
  pool.reset();
  buffer.begin();
  buffer.fillBuffer(target, 3);
  buffer.end();
  await submit(device, buffer);
  expect(valuesIn(target)).toEqual([3]);
});

test('a pool can be destroyed after a thread died in the middle of a call on it', async () => {
  const flags = sharedWords();
  const before = device.memoryStats().usedBytes;
  const { worker } = onThread(
    device,
    (device, flags) => {
      const stuck = () => {
        Atomics.store(flags, 0, 1);
        Atomics.wait(flags, 1, 0);
      };
      const pool = device.createCommandPool({
        strategy: { name: 'stuck', create: () => ({ acquire: stuck, release() {}, trim() {} }) },
      });
      new Float64Array(flags.buffer)[1] = pool.handle;
      pool.allocate().begin();
    },
    flags,
  );
  await eventually(() => Atomics.load(flags, 0));
  await worker.terminate();
  device.get(new Float64Array(flags.buffer)[1]).destroy();
  expect(device.memoryStats().usedBytes).toBe(before);
});

test('a pool with allocation callbacks says that it stays on its thread', async () => {
  const pool = device.createCommandPool({ allocationCallbacks: { allocate: () => true, free() {} } });
  await expect(elsewhere((device, handle) => device.get(handle).allocate().state, pool.handle)).rejects.toThrow(
    'allocation callbacks, which exist only on the thread that made it',
  );
});
