// Fails each allocation of a program in turn. The program uses every kind of object, records, submits and draws.
import { createDevice } from 'lapilli';
import { expect, test } from 'vitest';
import { Device } from '../../engine/layout/device.ts';
import { ObjectKind, ObjectSlot, ObjectTable } from '../../engine/layout/objects.ts';
import { PASS_RESERVE_BYTES, Queue } from '../../engine/layout/queue.ts';
import { queueAddress } from '../../engine/queue/numbering.ts';
import { createCanvas } from '../commands/canvas.ts';
import { begun, submit } from '../commands/kit.ts';
import { contextOf } from '../support/context.ts';
import { glsl } from '../support/glsl.ts';
import { failAllocation, headerIndex, wordsOf } from './internals.ts';
import { gate, record, wordsIn } from './work.ts';

const COMPUTE = glsl(
  'compute',
  `layout(local_size_x = 1) in; layout(binding = 0) buffer B { uint word; };
  void main() { word += 1u; }`,
);
const VERTEX = glsl(
  'vertex',
  `void main() { gl_Position = vec4((gl_VertexIndex & 1) * 4 - 1, (gl_VertexIndex & 2) * 2 - 1, 0, 1); }`,
);
const FRAGMENT = glsl(
  'fragment',
  `layout(binding = 0) uniform sampler2D map; layout(location = 0) out vec4 color;
  void main() { color = texture(map, vec2(0.5)); }`,
);

function liveObjects(device): number {
  const words = wordsOf(device);
  const table = (field: number) => words[headerIndex(Device.objects + field)];
  const kindOf = (slot: number) => words[(table(ObjectTable.slots) + slot * ObjectSlot.SIZE + ObjectSlot.kind) >>> 2];
  return Array.from({ length: table(ObjectTable.lastSlot) + 1 }, (_, slot) => kindOf(slot)).filter(
    (kind) => kind !== ObjectKind.none,
  ).length;
}

/** Gives a function that runs a call with its first, second... allocation failing, until it has no more to fail. */
function survivor(device, { isRetriedInPlace = false } = {}) {
  const state = () => [device.memoryStats().usedBytes, liveObjects(device)];
  const attempt = async (call) => {
    for (let nth = 1; ; nth++) {
      const before = state();
      const disarm = failAllocation(device, nth);
      try {
        const result = await call();
        disarm();
        return result;
      } catch (error) {
        expect([disarm(), error]).toEqual([true, expect.objectContaining({ code: expect.stringMatching(/^out-of-/) })]);
        if (!isRetriedInPlace) expect(state(), String(call)).toEqual(before);
        attempt.failures++;
      }
    }
  };
  attempt.failures = 0;
  return attempt;
}

const STRATEGIES = ['ring', 'linear', 'free-list', 'size-class', 'heap'];

test.each(STRATEGIES)('every call that allocates fails cleanly and leaks nothing, with %s pools', async (strategy) => {
  await using device = await createDevice({ threads: 0 });
  const attempt = survivor(device);
  const objects = [];
  const create = async (call) => objects[objects.push(await attempt(call)) - 1];
  const label = 'labelled';
  const format = 'rgba8unorm';

  const buffer = await create(() => device.createBuffer({ size: 4, label }));
  const texture = await create(() => device.createImage({ format, width: 1, height: 1, label }));
  const target = await create(() => device.createImage({ format, width: 4, height: 4 }));
  const view = await create(() => texture.createView({ label }));
  const sampler = await create(() => device.createSampler({ label }));
  const bufferSet = await create(() => device.createDescriptorSet({ 0: buffer }));
  const textureSet = await create(() => device.createDescriptorSet({ 0: { image: view, sampler } }));
  const shaders = [];
  for (const spirv of [COMPUTE, VERTEX, FRAGMENT])
    shaders.push({ shader: await create(() => device.createShaderModule(spirv)) });
  const renderPass = await create(() => device.createRenderPass({ attachments: [{ format }], label }));
  const framebuffer = await create(() => device.createFramebuffer({ renderPass, attachments: [target] }));
  const compute = await create(() => device.createComputePipeline({ ...shaders[0], label }));
  const graphics = await create(() =>
    device.createGraphicsPipeline({ renderPass, vertex: shaders[1], fragment: shaders[2] }),
  );
  await create(() => device.createQueryPool({ type: 'occlusion', count: 4, label }));
  await create(() => device.createEvent({ label }));
  await create(() => device.createKeyedMutex({ resource: buffer }));
  const fence = await create(() => device.createFence({ label }));
  const semaphore = await create(() => device.createSemaphore({ label }));
  const timeline = await create(() => device.createTimelineSemaphore({ label }));
  const pool = await create(() => device.createCommandPool({ resetCommandBuffer: true, strategy, label }));

  // A pool keeps what it has got for the next attempt, so these are checked for leaks at the end.
  const attemptInPool = survivor(device, { isRetriedInPlace: true });
  const [commands] = await attemptInPool(() => pool.allocateMany(3, 'primary', { label }));
  texture.write(Uint8Array.of(1, 2, 3, 4));
  await attemptInPool(() => {
    commands.reset({ releaseResources: true });
    commands.begin();
    commands.bindPipeline(compute);
    commands.bindDescriptorSet('compute', 0, bufferSet);
    for (let count = 0; count < 2000; count++) commands.dispatch(1);
    commands.beginRenderPass({ renderPass, framebuffer, clearValues: [[0, 0, 0, 0]] });
    commands.bindPipeline(graphics);
    commands.bindDescriptorSet('graphics', 0, textureSet);
    commands.setViewport(0, 0, 4, 4);
    commands.setScissor(0, 0, 4, 4);
    commands.draw(3);
    commands.endRenderPass();
    commands.end();
  });
  // Too long for a cell of the ring.
  const signals = Array.from({ length: 20 }, (_, index) => ({
    signal: [{ semaphore: timeline, value: BigInt(index + 1) }],
  }));
  await attempt(() =>
    device.queue.submit([{ commandBuffers: [commands], signal: [{ semaphore }] }, ...signals], fence),
  );

  await fence.wait();
  expect([wordsIn(buffer)[0], timeline.value, ...target.read().slice(-4)]).toEqual([2000, 20n, 1, 2, 3, 4]);
  expect([attempt.failures > 3 * objects.length, attemptInPool.failures > 5]).toEqual([true, true]);
  for (const object of objects) object.destroy();
  expect([device.memoryStats().usedBytes, liveObjects(device)]).toEqual([0, 0]);
});

test('a transfer that compiles a conversion fails at end(), and works when it is recorded again', async () => {
  let nth = 0;
  // A new device each time, because a device keeps the conversions that it has compiled.
  for (let hasFailed = true; hasFailed; ) {
    await using device = await createDevice({ threads: 0, memory: 1 << 20 });
    const image = device.createImage({ format: 'r8unorm', width: 2, height: 1, mipLevels: 2 });
    image.write(Uint8Array.of(10, 30));
    const commands = device.createCommandPool({ resetCommandBuffer: true }).allocate();
    const disarm = failAllocation(device, ++nth);
    commands.begin();
    commands.generateMipmaps(image);
    hasFailed = disarm();
    if (hasFailed) {
      expect(() => commands.end()).toThrow('memory ran out');
      commands.begin();
      commands.generateMipmaps(image);
    }
    commands.end();
    device.queue.submit({ commandBuffers: [commands] });
    await device.waitIdle();
    expect([...image.read({ mipLevel: 1 })]).toEqual([20]);
  }
  expect(nth).toBeGreaterThan(3);
});

test('a draw whose variant does not fit fails at end(), and works when it is recorded again', async () => {
  await using device = await createDevice({ threads: 0, memory: 1 << 20 });
  const canvas = await createCanvas(device, { width: 2, height: 1 });
  const pipeline = await canvas.createPipeline({ fragment: { shader: device.createShaderModule(FRAGMENT) } });
  const image = device.createImage({ format: 'rgba8unorm', width: 1, height: 1 });
  image.write(Uint8Array.of(255, 0, 0, 255));
  const set = device.createDescriptorSet({ 0: { image, sampler: device.createSampler() } });
  const prepare = (commands) => {
    canvas.prepare(commands, 'G');
    commands.bindPipeline(pipeline);
    commands.bindDescriptorSet('graphics', 0, set);
  };
  const commands = begun(device);
  canvas.begin(commands);
  canvas.cover(commands);
  prepare(commands);
  const disarm = failAllocation(device, 1);
  commands.draw(6);
  expect(disarm()).toBe(true);
  commands.endRenderPass();
  expect(() => commands.end()).toThrow(expect.objectContaining({ code: 'out-of-host-memory' }));
  const picture = await canvas.render((again) => {
    prepare(again);
    again.draw(6);
  });
  expect(picture).toEqual(['RR']);
});

// The triangles need several times the queue's own memory.
test.each([
  { threads: 0, memory: 1 << 20 },
  { threads: 3, memory: 64 << 20 },
])('a render pass draws everything on a full heap: %o', async (options) => {
  await using device = await createDevice(options);
  const canvas = await createCanvas(device, { width: 4, height: 1 });
  const queries = device.createQueryPool({ type: 'occlusion', count: 1 });
  const draw = record(device, (commands) => {
    canvas.begin(commands);
    canvas.cover(commands);
    commands.beginQuery(queries, 0, { precise: true });
    canvas.prepare(commands, 'G', [0, 0, 0.5, 1]);
    commands.draw(6 * 100_000);
    commands.endQuery(queries, 0);
    commands.endRenderPass();
  });
  const { heap } = contextOf(device);
  for (const bytes of [1 << 20, 4096, 64]) while (heap.tryAllocate(bytes) !== 0);
  const { usedBytes } = device.memoryStats();
  await submit(device, draw);
  expect([canvas.picture(), queries.results()[0]]).toEqual([['GG..'], 200_000n]);
  expect(device.memoryStats().usedBytes).toBe(usedBytes);
});

test('bins that find no room in the heap go to the reserve of the queue', async () => {
  await using device = await createDevice({ threads: 0, memory: 64 << 20 });
  const canvas = await createCanvas(device, { width: 4, height: 1 });
  const varyings = (direction: string) => `layout(location = 0) ${direction} vec4 colors[24];`;
  const module = (stage, source: string) => ({ shader: device.createShaderModule(glsl(stage, source)) });
  const pipeline = await canvas.createPipeline({
    vertex: module(
      'vertex',
      `${varyings('out')} void main() {
        int corner = gl_VertexIndex % 3;
        gl_Position = vec4(-(corner & 1) * 4, (corner & 2) * 2 - 1, 0, 1);
        for (int i = 0; i < 24; i++) colors[i] = vec4(0, 1 + corner + i, 0, 1 + corner + i);
      }`,
    ),
    fragment: module(
      'fragment',
      `${varyings('in')} layout(location = 0) out vec4 color;
      void main() { color = vec4(0); for (int i = 0; i < 24; i++) color += colors[i]; }`,
    ),
  });
  const draw = record(device, (commands) => {
    canvas.begin(commands);
    canvas.cover(commands);
    commands.bindPipeline(pipeline);
    commands.draw(3 * 100_000);
    commands.endRenderPass();
  });
  // Free memory that is all in small pieces.
  const { heap } = contextOf(device);
  const pages = Array.from({ length: 16384 }, () => heap.tryAllocate(4096));
  for (const page of pages.filter((_, index) => index % 4 !== 0)) heap.free(page);
  await submit(device, draw);
  expect(canvas.picture()).toEqual(['GG..']);
  const words = wordsOf(device);
  const overflow = (words[(queueAddress(0) + Queue.passReserve) >>> 2] + PASS_RESERVE_BYTES) >>> 2;
  expect(words.subarray(overflow, overflow + 64).some(Boolean)).toBe(true);
});

test('a resource that does not fit is out of device memory', async () => {
  await using device = await createDevice({ threads: 0, memory: 1 << 20 });
  const error = expect.objectContaining({ code: 'out-of-device-memory', message: expect.stringContaining('"huge"') });
  expect(() => device.createBuffer({ size: 2 << 20, label: 'huge' })).toThrow(error);
  const pastLimit = expect.objectContaining({ code: 'out-of-device-memory' });
  for (const size of [2 ** 31, 2 ** 40]) expect(() => device.createBuffer({ size })).toThrow(pastLimit);
  expect(() => device.createImage({ format: 'rgba32float', width: 16384, height: 16384 })).toThrow(pastLimit);
});

test('more command buffers than could ever fit are refused before any is made', async () => {
  await using device = await createDevice({ threads: 0 });
  const pool = device.createCommandPool();
  const disarm = failAllocation(device, 1);
  expect(() => pool.allocateMany(1e9)).toThrow(expect.objectContaining({ code: 'out-of-host-memory' }));
  expect(disarm()).toBe(false);
});

test('with the ring and the heap both full, submit fails, changes nothing, and works again later', async () => {
  await using device = await createDevice({ threads: 1, memory: 1 << 18 });
  const buffer = device.createBuffer({ size: 4 });
  const commandBuffers = [record(device, (commands) => commands.fillBuffer(buffer, 9))];
  const [fence, semaphore] = [device.createFence(), device.createTimelineSemaphore()];
  const { wait, open } = gate(device);
  let accepted = 0n;
  expect(() => {
    for (; ; accepted++) device.queue.submit({ wait, signal: [{ semaphore, value: accepted + 1n }] });
  }).toThrow(expect.objectContaining({ code: 'out-of-host-memory' }));
  const long = [{ commandBuffers }, { wait }, { wait }];
  expect(() => device.queue.submit(long, fence)).toThrow('for a submission');
  expect(commandBuffers[0].state).toBe('executable');
  open();
  await device.waitIdle();
  device.queue.submit(long, fence);
  expect([fence.waitSync(), semaphore.value, wordsIn(buffer)[0]]).toEqual([true, accepted, 9]);
});
