// Tiles must load and store exactly the render area, at every texel size and turn.
import { createDevice } from 'lapilli';
import { afterAll, expect, test } from 'vitest';
import { glsl } from '../support/glsl.ts';
import { differences, random, render, vertexAt } from './render.ts';

const device = await createDevice({ threads: 2 });
afterAll(() => device.destroy());

const size = { width: 203, height: 71 };
const renderArea = { x: 5, y: 3, width: 193, height: 66 };
const TEXELS = {
  r8uint: [Uint8Array, 1],
  rg8uint: [Uint8Array, 2],
  rgba8uint: [Uint8Array, 4],
  rgba16uint: [Uint16Array, 4],
  rgba32uint: [Uint32Array, 4],
};
const fragment = 'layout(location=0) out uvec4 color; void main() { color = uvec4(gl_FragCoord.xy, 7, 9); }';
/** A rectangle in the left tiles, which leaves the right ones untouched. */
const corners = [
  [0, 0],
  [100, 0],
  [0, 40],
  [100, 40],
];
const vertices = corners.flatMap(([x, y]) => vertexAt(size, x, y));

function framebufferIndex(transform, x, y) {
  const { width, height } = size;
  if (transform === 90) return x * height + (height - 1 - y);
  if (transform === 180) return (height - 1 - y) * width + (width - 1 - x);
  return transform === 270 ? (width - 1 - x) * height + y : y * width + x;
}

test.each([
  ...Object.keys(TEXELS).flatMap((format) => ['load', 'clear'].map((loadOp) => ({ format, loadOp, transform: 0 }))),
  ...[90, 180, 270].flatMap((transform) => [
    { format: 'rgba8uint', loadOp: 'load', transform },
    { format: 'rgba16uint', loadOp: 'clear', transform },
  ]),
])('$loadOp and store of $format, turned by $transform', async ({ format, loadOp, transform }) => {
  const [Channels, count] = TEXELS[format];
  const next = random(1);
  const before = Channels.from({ length: size.width * size.height * count }, () => next() * 2 ** 32);
  const expected = before.slice();
  const clear = [1, 2, 3, 4];
  for (let y = renderArea.y; y < renderArea.y + renderArea.height; y++) {
    for (let x = renderArea.x; x < renderArea.x + renderArea.width; x++) {
      const texel = x < 100 && y < 40 ? [x, y, 7, 9] : loadOp === 'clear' && clear;
      if (texel) expected.set(texel.slice(0, count), framebufferIndex(transform, x, y) * count);
    }
  }
  const canvas = { ...size, format, loadOp, transform, renderArea, clear, initial: new Uint8Array(before.buffer) };
  const image = await render(device, canvas, [{ vertices, fragment, topology: 'triangle-strip' }]);
  expect(differences(new Channels(image.buffer), expected)).toEqual([]);
});

test('an attachment that is only read is not written back', async () => {
  const depth = device.createImage({ format: 'depth32float', width: 8, height: 8 });
  depth.write(new Float32Array(64).fill(0.5));
  const renderPass = device.createRenderPass({ attachments: [{ format: 'depth32float', loadOp: 'load' }] });
  const framebuffer = device.createFramebuffer({ renderPass, attachments: [depth] });
  const vertex =
    'void main() { gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1); }';
  // The shader changes the image behind the tile's back, which shows whether the tile's copy is stored over it.
  const fragment = `layout(early_fragment_tests) in; layout(binding=0, r32f) uniform writeonly image2D behind;
void main() { imageStore(behind, ivec2(gl_FragCoord.xy), vec4(.25)); }`;
  const pipeline = await device.createGraphicsPipeline({
    renderPass,
    vertex: { shader: device.createShaderModule(glsl('vertex', vertex)) },
    fragment: { shader: device.createShaderModule(glsl('fragment', fragment)) },
    depth: { compare: 'less', write: false },
  });
  const commands = device.createCommandPool().allocate();
  commands.begin();
  commands.beginRenderPass({ renderPass, framebuffer });
  commands.setViewport(0, 0, 8, 8);
  commands.setScissor(0, 0, 8, 8);
  commands.bindPipeline(pipeline);
  commands.bindDescriptorSet('graphics', 0, device.createDescriptorSet({ 0: depth }));
  commands.draw(3);
  commands.endRenderPass();
  commands.end();
  device.queue.submit({ commandBuffers: [commands] });
  await device.queue.waitIdle();
  expect(differences(new Float32Array(depth.read().buffer), Array(64).fill(0.25))).toEqual([]);
});
