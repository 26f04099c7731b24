// Pools' memory: what is kept, what goes back, and what happens when there is none.
import { DeviceError } from 'lapilli';
import { describe, expect, test } from 'vitest';
import { failAllocation } from '../runtime/internals.ts';
import { glsl } from '../support/glsl.ts';
import { refusalOf, sharedDevice } from '../support/vuid.ts';
import { bufferOf, submit, valuesIn } from './kit.ts';

const device = await sharedDevice();
const heapBytes = () => device.memoryStats().usedBytes;
const target = bufferOf(device, [0]);

function fill(buffer, count: number) {
  buffer.begin();
  for (let value = 1; value <= count; value++) buffer.fillBuffer(target, value);
  buffer.end();
}

/** Callbacks that allow `limit` bytes at a time. */
function budget(limit = Infinity) {
  const callbacks = {
    held: 0,
    calls: 0,
    allocate(bytes: number) {
      callbacks.calls++;
      if (callbacks.held + bytes > limit) return false;
      callbacks.held += bytes;
      return true;
    },
    free(bytes: number) {
      callbacks.calls++;
      callbacks.held -= bytes;
    },
  };
  return callbacks;
}

const RECYCLING = {
  'resetting the pool': (pool, buffers) => {
    pool.reset();
    return buffers;
  },
  'resetting each buffer': (_, buffers) => {
    for (const buffer of buffers) buffer.reset();
    return buffers;
  },
  'freeing and allocating': (pool, buffers) => {
    pool.free(buffers);
    return pool.allocateMany(buffers.length);
  },
};

describe.each(['ring', 'linear', 'free-list', 'size-class'])('%s', (strategy) => {
  test.each(Object.keys(RECYCLING))('a steady frame makes no call to the heap, when %s', async (pattern) => {
    const allocationCallbacks = budget();
    const pool = device.createCommandPool({ strategy, resetCommandBuffer: true, allocationCallbacks });
    let buffers = pool.allocateMany(3);
    const frame = async () => {
      buffers = RECYCLING[pattern](pool, buffers);
      for (const [index, buffer] of buffers.entries()) fill(buffer, 30 ** index);
      await submit(device, undefined, { commandBuffers: buffers });
    };
    for (let warm = 0; warm < 3; warm++) await frame();
    const { calls } = allocationCallbacks;
    for (let steady = 0; steady < 5; steady++) await frame();
    expect([allocationCallbacks.calls, ...valuesIn(target)]).toEqual([calls, 900]);
  });
});

test('a reset keeps memory for reuse, unless it is told to release it', () => {
  const pool = device.createCommandPool({ resetCommandBuffer: true });
  const buffer = pool.allocate();
  const atRest = heapBytes();
  fill(buffer, 5000);
  const { reservedBytes, usedBytes } = pool.stats();
  expect(usedBytes).toBeGreaterThan(5000 * 8);
  buffer.reset({ releaseResources: true });
  expect(pool.stats()).toMatchObject({ reservedBytes, usedBytes: 0 });
  fill(buffer, 5000);
  pool.reset();
  expect(pool.stats()).toMatchObject({ reservedBytes, usedBytes: 0 });
  pool.reset({ releaseResources: true });
  expect([pool.stats().reservedBytes, heapBytes()]).toEqual([0, atRest]);
});

test('trimming leaves a recorded buffer as it was', async () => {
  const pool = device.createCommandPool();
  const [kept, dropped] = pool.allocateMany(2);
  fill(kept, 50);
  fill(dropped, 20_000);
  pool.free([dropped]);
  const { reservedBytes } = pool.stats();
  pool.trim();
  expect(pool.stats().reservedBytes).toBeLessThan(reservedBytes / 2);
  bufferOf(device, Array(100_000).fill(-1));
  await submit(device, kept);
  expect(valuesIn(target)).toEqual([50]);
});

test('destroying a pool frees its buffers and all its memory, through the callbacks', async () => {
  const before = heapBytes();
  const allocationCallbacks = budget();
  const pool = device.createCommandPool({ allocationCallbacks });
  const [ended, open, freed] = pool.allocateMany(3);
  fill(ended, 3000);
  open.begin();
  pool.free([freed]);
  expect(allocationCallbacks.held).toBeGreaterThan(pool.stats().reservedBytes);
  pool.destroy();
  pool.destroy();
  expect([allocationCallbacks.held, heapBytes()]).toEqual([0, before]);
  expect((await refusalOf(() => open.pipelineBarrier())).message).toContain('freed');
  expect((await refusalOf(() => pool.allocate())).message).toContain('it has been destroyed');
});

test('allocation is all or nothing, wherever memory runs out', () => {
  const pool = device.createCommandPool();
  const before = heapBytes();
  let failures = 0;
  for (; ; failures++) {
    const disarm = failAllocation(device, failures + 1);
    try {
      expect(pool.allocateMany(4)).toHaveLength(4);
      break;
    } catch (error) {
      expect(error).toMatchObject({ name: 'DeviceError', code: 'out-of-host-memory' });
      expect(heapBytes()).toBe(before);
    } finally {
      disarm();
    }
  }
  // A record and a slot for each.
  expect(failures).toBe(8);
});

test.each([0, 100_000])('with %i bytes to record into, only end() reports that they ran out', async (bytes) => {
  const pool = device.createCommandPool({ resetCommandBuffer: true, allocationCallbacks: budget(1000 + bytes) });
  const buffer = pool.allocate();
  buffer.begin();
  for (let value = 0; value < 20_000; value++) {
    buffer.fillBuffer(target, value);
    buffer.pushConstants(Float32Array.of(value), 4 * (value % 3));
  }
  expect(buffer.state).toBe('recording');
  expect(() => buffer.end()).toThrow(DeviceError);
  expect((await refusalOf(() => submit(device, buffer))).message).toContain('memory ran out while it was recorded');
  if (bytes === 0) return;
  fill(buffer, 9);
  await submit(device, buffer);
  expect(valuesIn(target)).toEqual([9]);
});

test('an exception from a callback reaches the caller, and the pool stays usable', () => {
  let fault: Error | undefined = new Error('no');
  const allocate = () => {
    if (fault) throw fault;
    return true;
  };
  const pool = device.createCommandPool({ allocationCallbacks: { allocate, free() {} } });
  expect(() => pool.allocate()).toThrow(fault);
  fault = undefined;
  expect(pool.allocate().state).toBe('initial');
});

test('a callback cannot use its own pool', async () => {
  const pool = device.createCommandPool({ allocationCallbacks: { allocate: () => pool.trim(), free() {} } });
  expect((await refusalOf(() => pool.allocate())).message).toContain('in the middle of a call on this thread');
});

test('code that a dispatch needs, and that does not fit, is reported by end() too', async () => {
  const source = `layout(local_size_x = 1) in; layout(binding = 0, r32ui) uniform uimage2D image;
    void main() { imageStore(image, ivec2(0), uvec4(6)); }`;
  const pipeline = await device.createComputePipeline({ shader: device.createShaderModule(glsl('compute', source)) });
  const image = device.createImage({ format: 'r32uint', width: 1, height: 1 });
  const set = device.createDescriptorSet({ 0: image });
  const buffer = device.createCommandPool({ resetCommandBuffer: true }).allocate();
  const prepare = () => {
    buffer.begin();
    buffer.bindPipeline(pipeline);
    buffer.bindDescriptorSet('compute', 0, set);
  };
  prepare();
  const disarm = failAllocation(device, 1);
  buffer.dispatch(1);
  expect(disarm()).toBe(true);
  expect(() => buffer.end()).toThrow(DeviceError);
  prepare();
  buffer.dispatch(1);
  buffer.end();
  await submit(device, buffer);
  expect(image.read()[0]).toBe(6);
});
