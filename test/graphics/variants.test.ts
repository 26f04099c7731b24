// A pipeline that samples is compiled once for each kind of image and sampler, by whichever thread meets it first.
import { createDevice } from 'lapilli';
import { afterAll, expect, test } from 'vitest';
import { onThread } from '../runtime/threads.ts';
import { glsl } from '../support/glsl.ts';

const device = await createDevice({ threads: 1, trace: true });
afterAll(() => device.destroy());

const SAMPLING = glsl(
  'compute',
  `layout(constant_id=0) const float scale = 1.; layout(constant_id=1) const float limit = 0.;
layout(binding=0) uniform sampler2D map; layout(binding=1) buffer B { float result; };
void main() { result = min(limit, scale * textureLod(map, vec2(.625, .5), 0.).r); }`,
);

async function createPipeline(label) {
  using shader = device.createShaderModule(SAMPLING);
  return await device.createComputePipeline({ label, shader, constants: { scale: 8, limit: Infinity } });
}

const result = device.createBuffer({ size: 4 });
const readResult = () => new Float32Array(result.bytes.slice().buffer)[0];
const events = [];
function compilesOf(label) {
  events.push(...device.readTrace().traceEvents.map((event) => JSON.stringify(event)));
  return events.filter((event) => /compile/i.test(event) && event.includes(label)).length;
}

/** It uses nothing from outside itself, so another thread can run it. */
function dispatchByHandles(on, [pipeline, set]) {
  const pool = on.createCommandPool();
  const fence = on.createFence();
  const commands = pool.allocate();
  commands.begin();
  commands.bindPipeline(on.get(pipeline));
  commands.bindDescriptorSet('compute', 0, on.get(set));
  commands.dispatch(1);
  commands.end();
  on.queue.submit({ commandBuffers: [commands] }, fence);
  fence.waitSync();
  pool.destroy();
  fence.destroy();
}
const dispatchOnce = (pipeline, set) => dispatchByHandles(device, [pipeline.handle, set.handle]);

/** Two texels, 0 and 1, sampled three quarters of the way from the first to the second. */
function setOf(format, filter) {
  const image = device.createImage({ format, width: 2, height: 1 });
  image.write(format === 'r32float' ? Float32Array.of(0, 1) : Uint16Array.of(0, 65535));
  return device.createDescriptorSet({
    0: { image, sampler: device.createSampler({ magFilter: filter, minFilter: filter }) },
    1: result,
  });
}

test('each kind compiles once, however many sets have it', async () => {
  const pipeline = await createPipeline('by kind');
  const run = (...kind) => {
    dispatchOnce(pipeline, setOf(...kind));
    return [readResult(), compilesOf('by kind')];
  };
  expect(run('r32float', 'linear')).toEqual([6, 1]);
  expect(run('r32float', 'nearest')).toEqual([8, 2]);
  expect(run('r32float', 'linear')).toEqual([6, 2]);
  expect(run('r16unorm', 'nearest')).toEqual([8, 3]);
});

test('another thread compiles from the same constants, with the module gone, and shares its work', async () => {
  const pipeline = await createPipeline('shared');
  await onThread(device, dispatchByHandles, [pipeline.handle, setOf('r32float', 'linear').handle]).result;
  expect([readResult(), compilesOf('shared')]).toEqual([6, 1]);
  result.write(Float32Array.of(0));
  dispatchOnce(pipeline, setOf('r32float', 'linear'));
  expect([readResult(), compilesOf('shared')]).toEqual([6, 1]);
});

test('a set that does not fit is refused every time, and harms nothing', async () => {
  const pipeline = await createPipeline('picky');
  const wrong = device.createDescriptorSet({ 0: result, 1: result });
  for (let attempt = 0; attempt < 2; attempt++)
    expect(() => dispatchOnce(pipeline, wrong)).toThrow(/binding 0 \("map"\)/);
  dispatchOnce(pipeline, setOf('r32float', 'nearest'));
  expect(readResult()).toBe(8);
});

test('destroying a pipeline frees its variants, and destroying a pass its resolve programs', async () => {
  const sets = [setOf('r32float', 'linear'), setOf('r16unorm', 'linear')];
  const before = device.memoryStats().usedBytes;
  {
    using pipeline = await createPipeline('brief');
    using _pass = device.createRenderPass({ attachments: [{ format: 'r8unorm', samples: 4 }, { format: 'r8unorm' }] });
    for (const set of sets) dispatchOnce(pipeline, set);
    expect(device.memoryStats().usedBytes).toBeGreaterThan(before);
  }
  expect(device.memoryStats().usedBytes).toBe(before);
});
