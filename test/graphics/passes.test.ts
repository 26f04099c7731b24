import { describe, expect, test } from 'vitest';
import { glsl } from '../support/glsl.ts';
import {
  BLUE,
  colored,
  device,
  FULL_SCREEN,
  floats,
  GREEN,
  image,
  inside,
  picture,
  pictureOf,
  play,
  RED,
  rectangle,
  render,
  rows,
  times,
  whole,
} from './harness.ts';

const BLUE_IMAGE = image('rgba8unorm', { levels: [new Uint32Array(64).fill(0xffff0000)] });
const LESS = { compare: 'less', write: true };
const box = (x, y, width, height) => ({ x, y, width, height });

describe('loads, clears and the render area', () => {
  test('load keeps what was there', async () => {
    const drawn = await render(
      rectangle(0, 0, 3, 8, RED),
      {},
      { images: { color: BLUE_IMAGE }, attachments: [{ image: 'color', loadOp: 'load' }] },
    );
    expect(picture(drawn)).toEqual(pictureOf((x) => 'rrrbbbbb'[x]));
  });

  test('nothing outside the render area is cleared, drawn or resolved', async () => {
    const outputs = await play({
      buffers: { vertices: new Float32Array(rectangle(0, 0, 4, 8, RED).flat()) },
      images: { samples: image('rgba8unorm', { samples: 4 }), color: BLUE_IMAGE },
      passes: {
        pass: {
          attachments: [{ image: 'samples', clear: GREEN }, 'color'],
          subpasses: [{ color: [0], resolve: [1] }],
          renderArea: box(1, 2, 5, 3),
        },
      },
      pipelines: { main: colored() },
      commands: [
        ['beginRenderPass', 'pass'],
        ['bindPipeline', 'main'],
        ['bindVertexBuffer', 0, 'vertices'],
        ['draw', 6],
        ['endRenderPass'],
      ],
      output: 'color',
    });
    expect(picture(outputs)).toEqual(pictureOf((x, y) => (inside(x, y, 1, 2, 6, 5) ? 'rrrrgggg'[x] : 'b')));
  });

  test('depth and stencil have load operations of their own', async () => {
    const [depth, stencil] = await play({
      images: { both: image('depth32float-stencil8') },
      passes: {
        pass: {
          attachments: [{ image: 'both', loadOp: 'load', stencilLoadOp: 'clear', clear: { depth: 1, stencil: 6 } }],
        },
      },
      commands: [
        ['clearDepthStencilImage', 'both', { depth: 0.25, stencil: 3 }],
        ['beginRenderPass', 'pass'],
        ['endRenderPass'],
      ],
      output: ['both', { name: 'both', aspect: 'stencil' }],
    });
    expect([new Set(floats(depth)), new Set(stencil)]).toEqual([new Set([0.25]), new Set([6])]);
  });

  test('attachment clears fall between draws, and ignore the scissor and the write mask', async () => {
    const vertices = [...whole(RED, 0.25), ...whole(GREEN, 0.5)];
    const commands = [
      ['draw', 6],
      ['setScissor', 0, 0, 8, 4],
      ['clearAttachments', [{ colorAttachment: 0, value: BLUE }], [box(0, 0, 2, 8), box(7, 7, 1, 1)]],
      ['clearAttachments', [{ depth: 1 }], [box(5, 0, 3, 8)]],
      ['draw', 6, 1, 6],
    ];
    const more = { images: { depth: image('depth16unorm') }, attachments: ['color', 'depth'], commands };
    const drawn = await render(vertices, { depth: LESS, targets: [{ writeMask: 'rg' }] }, more);
    expect(picture(drawn)).toEqual(pictureOf((x, y) => (x < 2 || x + y === 14 ? 'b' : x >= 5 && y < 4 ? 'g' : 'r')));
  });

  test('a view picks the level and layer that is drawn into', async () => {
    const [level] = await render(
      whole(RED),
      {},
      {
        images: { color: { format: 'rgba8unorm', width: 16, height: 16, mipLevels: 2, arrayLayers: 3 } },
        views: { middle: { image: 'color', baseMipLevel: 1, baseArrayLayer: 1 } },
        attachments: ['middle'],
        output: [{ name: 'color', mipLevel: 1 }],
      },
    );
    expect(times(3, (layer) => picture([level.subarray(256 * layer, 256 * layer + 256)]).join(''))).toEqual(
      [...'.r.'].map((x) => x.repeat(64)),
    );
  });
});

describe('subpasses', () => {
  test("a later subpass reads an earlier one's colour and depth, even if they are not stored", async () => {
    const light = {
      subpass: 1,
      vert: FULL_SCREEN,
      frag: `layout(input_attachment_index=1, binding=0) uniform subpassInput albedo;
layout(input_attachment_index=0, binding=1) uniform subpassInput depth; layout(location=0) out float color;
void main() { color = subpassLoad(albedo).g * 10. + subpassLoad(depth).r; }`,
      bindings: [
        { image: 'albedo', use: 'input' },
        { image: 'depth', use: 'input' },
      ],
    };
    const [bytes] = await render(
      rectangle(2, 1, 5, 7, GREEN, 0.25),
      { depth: LESS },
      {
        images: { albedo: image(), depth: image('depth32float'), color: image('r32float') },
        attachments: [{ image: 'albedo', storeOp: 'dont-care' }, { image: 'depth', storeOp: 'dont-care' }, 'color'],
        subpasses: [
          { color: [0], depthStencil: 1 },
          { color: [2], input: [1, 0] },
        ],
        pipelines: { light },
        commands: [['draw', 6], ['nextSubpass'], ['bindPipeline', 'light'], ['draw', 3]],
      },
    );
    expect(rows(floats(bytes))).toEqual(times(8, (y) => times(8, (x) => (inside(x, y, 2, 1, 5, 7) ? 10.25 : 1))));
  });

  test('an attachment is cleared once, and lasts through a subpass that does not use it', async () => {
    const outputs = await render(
      [...rectangle(0, 0, 4, 8, RED, 0.25), ...rectangle(0, 0, 6, 8, GREEN, 0.5)],
      { depth: LESS },
      {
        images: { depth: image('depth32float'), other: image() },
        attachments: ['color', { image: 'depth', storeOp: 'dont-care' }, { image: 'other', clear: BLUE }],
        subpasses: [{ color: [0], depthStencil: 1 }, { color: [2] }, { color: [0], depthStencil: 1 }],
        pipelines: { last: colored({ subpass: 2, depth: LESS }) },
        commands: [['draw', 6], ['nextSubpass'], ['nextSubpass'], ['bindPipeline', 'last'], ['draw', 6, 1, 6]],
        output: ['color', 'other'],
      },
    );
    expect([picture(outputs)[0], picture(outputs.slice(1))[0]]).toEqual(['rrrrgg..', 'bbbbbbbb']);
  });

  test('after a barrier, a subpass reads what it has cleared and drawn so far', async () => {
    const frag = `layout(input_attachment_index=0, binding=0) uniform subpassInput before; layout(location=0) out float color;
void main() { color = subpassLoad(before).r * 2. + 1.; }`;
    const [bytes] = await render(
      rectangle(0, 0, 4, 8),
      { frag, bindings: [{ image: 'color', use: 'input' }] },
      {
        images: { color: image('r32float') },
        attachments: [{ image: 'color', clear: [3] }],
        subpasses: [{ color: [0], input: [0] }],
        commands: [['pipelineBarrier'], ['draw', 6], ['pipelineBarrier'], ['draw', 6]],
      },
    );
    expect(rows(floats(bytes))[2]).toEqual([15, 15, 15, 15, 3, 3, 3, 3]);
  });

  test('a subpass can test against the depth that it also reads', async () => {
    const fog = colored({
      subpass: 1,
      depth: { compare: 'greater', write: false },
      frag: `layout(input_attachment_index=0, binding=0) uniform subpassInput depth; layout(location=0) out float color;
void main() { color = subpassLoad(depth).r; }`,
      bindings: [{ image: 'depth', use: 'input' }],
    });
    const [bytes] = await render(
      [...rectangle(0, 0, 3, 8, RED, 0.25), ...whole()],
      { depth: LESS },
      {
        images: { color: image('r32float'), depth: image('depth32float') },
        attachments: ['color', { image: 'depth', storeOp: 'dont-care' }],
        subpasses: [{ depthStencil: 1 }, { color: [0], depthStencil: 1, input: [1] }],
        pipelines: { fog },
        commands: [['draw', 6], ['nextSubpass'], ['bindPipeline', 'fog'], ['draw', 6, 1, 6]],
      },
    );
    expect(rows(floats(bytes))[2]).toEqual([0.25, 0.25, 0.25, 0, 0, 0, 0, 0]);
  });

  test('an unused colour slot drops its output', async () => {
    const frag =
      'layout(location=0) out vec4 lost; layout(location=1) out vec4 kept; void main() { lost = vec4(1); kept = vec4(0, 1, 0, 1); }';
    expect(picture(await render(whole(), { frag }, { subpasses: [{ color: [null, 0] }] }))).toEqual(
      pictureOf(() => 'g'),
    );
  });
});

describe('passes made by hand', () => {
  const shader = (stage, source) => ({ shader: device.createShaderModule(glsl(stage, source)) });
  const pipelineFor = (
    renderPass,
    source = 'layout(location=0) out vec4 color; void main() { color = vec4(1); }',
    more = {},
  ) =>
    device.createGraphicsPipeline({
      renderPass,
      vertex: shader('vertex', FULL_SCREEN),
      fragment: shader('fragment', source),
      ...more,
    });

  async function drawIn(renderPass, framebuffer, pipeline, set) {
    const commands = device.createCommandPool().allocate();
    commands.begin();
    commands.beginRenderPass({ renderPass, framebuffer, clearValues: [RED, RED] });
    commands.bindPipeline(pipeline);
    if (set) commands.bindDescriptorSet('graphics', 0, set);
    commands.setViewport(0, 0, 8, 8);
    commands.setScissor(0, 0, 8, 8);
    commands.draw(3);
    commands.endRenderPass();
    commands.end();
    device.queue.submit({ commandBuffers: [commands] });
    await device.waitIdle();
  }

  test('pipelines and framebuffers work with any compatible pass, after their own is destroyed', async () => {
    const passOf = (attachment) => device.createRenderPass({ attachments: [{ format: 'rgba8unorm', ...attachment }] });
    const original = passOf({ loadOp: 'load', storeOp: 'dont-care' });
    const color = device.createImage(image());
    const framebuffer = device.createFramebuffer({ renderPass: original, attachments: [color], width: 5 });
    const pipeline = await pipelineFor(original);
    original.destroy();
    await drawIn(passOf({}), framebuffer, pipeline);
    expect(picture([color.read()])).toEqual(pictureOf((x) => '#####...'[x]));

    const other = passOf({ format: 'bgra8unorm' });
    await expect(drawIn(other, framebuffer, await pipelineFor(other))).rejects.toThrow(/compatible/);
    await expect(drawIn(passOf({}), framebuffer, await pipelineFor(other))).rejects.toThrow(/compatible/);
  });

  test('by default, single-sampled attachments resolve multisampled ones', async () => {
    const shapes = [image(), image('rgba8unorm', { samples: 4 })];
    const renderPass = device.createRenderPass({ attachments: shapes });
    const attachments = shapes.map((shape) => device.createImage(shape));
    const pipeline = await pipelineFor(renderPass, undefined, { multisample: { mask: 1 } });
    await drawIn(renderPass, device.createFramebuffer({ renderPass, attachments }), pipeline);
    expect([...attachments[0].read().subarray(0, 4)]).toEqual([255, 64, 64, 255]);
  });

  test('a pass with no attachments runs the fragment shader over its framebuffer', async () => {
    const renderPass = device.createRenderPass({ attachments: [] });
    const count = device.createBuffer({ size: 4 });
    const pipeline = await pipelineFor(
      renderPass,
      'layout(binding=0) buffer B { uint count; }; void main() { atomicAdd(count, 1); }',
    );
    const framebuffer = device.createFramebuffer({ renderPass, attachments: [], width: 7, height: 3 });
    await drawIn(renderPass, framebuffer, pipeline, device.createDescriptorSet({ 0: count }));
    expect(count.bytes[0]).toBe(21);
  });
});
