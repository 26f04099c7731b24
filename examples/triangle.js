// Draws a triangle, and writes it to triangle.png.
import { writeFileSync } from 'node:fs';
import { createDevice } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';
import { encodePng } from 'lapilli/gltf';

const VERTEX = `#version 450
layout(location = 0) in vec2 position;
layout(location = 1) in vec3 tint;
layout(location = 0) out vec3 shade;
void main() { shade = tint; gl_Position = vec4(position, 0, 1); }`;

const FRAGMENT = `#version 450
layout(location = 0) in vec3 shade;
layout(location = 0) out vec4 color;
void main() { color = vec4(shade, 1); }`;

const [width, height] = [512, 512];
const device = await createDevice();
const image = device.createImage({ format: 'rgba8unorm', width, height });
const renderPass = device.createRenderPass({ attachments: [{ format: 'rgba8unorm' }] });
const framebuffer = device.createFramebuffer({ renderPass, attachments: [image] });

// x, y (which points down), red, green, blue.
const corners = new Float32Array([0, -0.8, 1, 0, 0, -0.8, 0.8, 0, 1, 0, 0.8, 0.8, 0, 0, 1]);
const vertices = device.createBuffer({ size: corners.byteLength });
vertices.write(corners);

const attributes = [
  { location: 0, offset: 0, format: 'float32x2' },
  { location: 1, offset: 8, format: 'float32x3' },
];
const pipeline = await device.createGraphicsPipeline({
  renderPass,
  vertex: {
    shader: device.createShaderModule(await compileGlsl(VERTEX, 'vertex')),
    buffers: [{ stride: 20, attributes }],
  },
  fragment: { shader: device.createShaderModule(await compileGlsl(FRAGMENT, 'fragment')) },
});

const commands = device.createCommandPool().allocate();
commands.begin();
commands.beginRenderPass({ renderPass, framebuffer, clearValues: [[0, 0, 0, 1]] });
commands.bindPipeline(pipeline);
commands.bindVertexBuffer(0, vertices);
commands.setViewport(0, 0, width, height);
commands.setScissor(0, 0, width, height);
commands.draw(3);
commands.endRenderPass();
commands.end();

const fence = device.createFence();
device.queue.submit({ commandBuffers: [commands] }, fence);
await fence.wait();

writeFileSync('triangle.png', await encodePng({ width, height, data: image.read() }));
console.log('Wrote triangle.png');
