import { glsl } from '../support/glsl.ts';

const FULL_SCREEN =
  'void main() { gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4. - 1., 0, 1); }';

/** One triangle into a new image of one 32-bit channel. Shaders are GLSL or SPIR-V. Gives the image's bytes. */
export async function drawTriangle(device, { vertex = FULL_SCREEN, fragment, background, bindings, push, ...target }) {
  const stage = (name, source) => ({
    shader: device.createShaderModule(typeof source === 'string' ? glsl(name, source) : source),
  });
  const image = device.createImage(target);
  const renderPass = device.createRenderPass({ attachments: [{ format: target.format }] });
  const framebuffer = device.createFramebuffer({ renderPass, attachments: [image] });
  const stages = { vertex: stage('vertex', vertex), fragment: stage('fragment', fragment) };
  const pipeline = await device.createGraphicsPipeline({ renderPass, ...stages });
  const pool = device.createCommandPool();
  const commands = pool.allocate();
  commands.begin();
  commands.beginRenderPass({ renderPass, framebuffer, clearValues: [[background, 0, 0, 0]] });
  commands.setViewport(0, 0, target.width, target.height);
  commands.setScissor(0, 0, target.width, target.height);
  commands.bindPipeline(pipeline);
  if (bindings) commands.bindDescriptorSet('graphics', 0, device.createDescriptorSet(bindings));
  if (push) commands.pushConstants(push);
  commands.draw(3);
  commands.endRenderPass();
  commands.end();
  device.queue.submit({ commandBuffers: [commands] });
  await device.waitIdle();
  for (const object of [pool, pipeline, stages.vertex.shader, stages.fragment.shader]) object.destroy();
  return image.read().buffer;
}
