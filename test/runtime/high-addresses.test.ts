// Addresses from 2 GiB on are negative as 32-bit integers. Here every object, command and bin lies up there.
import { createDevice } from 'lapilli';
import { afterAll, expect, test } from 'vitest';
import { createCanvas, pictureOf } from '../commands/canvas.ts';
import { bufferOf, run, secondary, valuesIn } from '../commands/kit.ts';
import { contextOf } from '../support/context.ts';
import { glsl } from '../support/glsl.ts';

const device = await createDevice({ threads: 2, memory: 2 ** 31 + 2 ** 28 });
afterAll(() => device.destroy());
contextOf(device).heap.tryAllocate(2 ** 31);

test('transfers, and an indirect dispatch with gathers, scatters and atomics', async () => {
  const [source, words] = [bufferOf(device, [0, 0, 0, 0]), bufferOf(device, Array(9).fill(0))];
  expect(source.bytes.byteOffset).toBeGreaterThan(2 ** 31);
  const pipeline = await device.createComputePipeline({
    shader: device.createShaderModule(
      glsl(
        'compute',
        `layout(local_size_x = 4) in; layout(binding = 0) buffer B { uint words[]; };
        layout(push_constant) uniform P { uint scale; };
        void main() {
          uint i = gl_LocalInvocationIndex;
          words[4u + words[i]] = scale * words[words[i]];
          atomicAdd(words[8], i);
        }`,
      ),
    ),
  });
  await run(device, (commands) => {
    commands.updateBuffer(source, Uint32Array.of(1, 2, 3, 0));
    commands.copyBuffer(source, words);
    commands.fillBuffer(source, 1);
    commands.bindPipeline(pipeline);
    commands.bindDescriptorSet('compute', 0, device.createDescriptorSet({ 0: words }));
    commands.pushConstants(Uint32Array.of(10));
    commands.dispatchIndirect(source);
  });
  expect(valuesIn(words)).toEqual([1, 2, 3, 0, 10, 20, 30, 0, 6]);
});

test('an indexed, textured draw from a secondary, with a query and a blit', async () => {
  const canvas = await createCanvas(device, { depth: 'depth32float' });
  const image = device.createImage({ format: 'rgba8unorm', width: 2, height: 1 });
  image.write(Uint8Array.of(255, 0, 0, 255, 0, 255, 0, 255));
  const module = (stage, source: string) => device.createShaderModule(glsl(stage, source));
  const pipeline = await canvas.createPipeline({
    vertex: {
      shader: module('vertex', 'layout(location = 0) in vec2 at; void main() { gl_Position = vec4(at, 0.5, 1); }'),
      buffers: [{ stride: 8, attributes: [{ location: 0, offset: 0, format: 'float32x2' }] }],
    },
    fragment: {
      shader: module(
        'fragment',
        `layout(binding = 0) uniform sampler2D map; layout(location = 0) out vec4 color;
        void main() { color = texture(map, gl_FragCoord.xy / 4.); }`,
      ),
    },
    depth: { compare: 'less', write: true },
  });
  const vertices = device.createBuffer({ size: 24 });
  vertices.write(Float32Array.of(-1, -1, 3, -1, -1, 3));
  const set = device.createDescriptorSet({ 0: { image, sampler: device.createSampler({ magFilter: 'nearest' }) } });
  const queries = device.createQueryPool({ type: 'occlusion', count: 1 });
  const draw = (commands) => {
    canvas.cover(commands);
    commands.bindPipeline(pipeline);
    commands.bindDescriptorSet('graphics', 0, set);
    commands.bindVertexBuffer(0, vertices);
    commands.bindIndexBuffer(bufferOf(device, [2, 0, 1]), 'uint32');
    commands.beginQuery(queries, 0, { precise: true });
    commands.drawIndexed(3);
    commands.endQuery(queries, 0);
  };
  const execute = (primary) => primary.executeCommands([secondary(device, draw, canvas.inside())]);
  expect(await canvas.render(execute, { contents: 'secondary' })).toEqual(['RRGG', 'RRGG']);
  expect(queries.results()[0]).toBe(8n);

  const wide = device.createImage({ format: 'rgba8unorm-srgb', width: 8, height: 1 });
  await run(device, (commands) => commands.blitImage(canvas.image, wide, { filter: 'nearest' }));
  expect(pictureOf(wide)).toEqual(['RRRRGGGG']);
});
