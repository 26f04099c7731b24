// Pipelines made from the same shader modules may share their compiled code.
import { createDevice } from 'lapilli';
import { expect, test } from 'vitest';
import { glsl } from '../support/glsl.ts';

test('pipelines from one pair of modules each keep their own state', async () => {
  await using device = await createDevice({ threads: 0 });
  const module = (stage, source) => ({ shader: device.createShaderModule(glsl(stage, source)) });
  const vertex = module(
    'vertex',
    'void main() { gl_Position = vec4(gl_VertexIndex % 2 * 4 - 1, gl_VertexIndex / 2 * 4 - 1, 0, 1); }',
  );
  const fragment = module(
    'fragment',
    'layout(location = 0) out vec4 color; void main() { color = vec4(gl_FrontFacing ? .4 : .2); }',
  );
  const image = device.createImage({ format: 'rgba8unorm', width: 1, height: 1 });
  const renderPass = device.createRenderPass({ attachments: [{ format: 'rgba8unorm' }] });
  const framebuffer = device.createFramebuffer({ renderPass, attachments: [image] });
  const pool = device.createCommandPool();

  async function red(options) {
    const commands = pool.allocate();
    commands.begin();
    commands.beginRenderPass({ renderPass, framebuffer, clearValues: [[0.6, 0, 0, 0]] });
    commands.bindPipeline(await device.createGraphicsPipeline({ renderPass, vertex, fragment, ...options }));
    commands.setViewport(0, 0, 1, 1);
    commands.setScissor(0, 0, 1, 1);
    commands.draw(3);
    commands.endRenderPass();
    commands.end();
    device.queue.submit({ commandBuffers: [commands] });
    await device.waitIdle();
    return image.read()[0];
  }

  const sum = { srcFactor: 'one', dstFactor: 'one' };
  // The triangle is clockwise.
  expect(await red({})).toBe(51);
  expect(await red({ cullMode: 'back' })).toBe(153);
  expect(await red({ cullMode: 'back', frontFace: 'cw' })).toBe(102);
  expect(await red({ fragment: { ...fragment, targets: [{ blend: { color: sum, alpha: sum } }] } })).toBe(204);
});
