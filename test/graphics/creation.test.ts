// Every mistake in the options of a pass, framebuffer or pipeline is refused, with words that name it.
import { readFileSync } from 'node:fs';
import { createDevice, ValidationError } from 'lapilli';
import { describe, expect, test } from 'vitest';
import { OVER } from '../../bench/peers/kit.ts';
import { glsl } from '../support/glsl.ts';
import { colored, device, fragmentShader, image, times, vertexShader } from './harness.ts';

const COLOR = { format: 'rgba8unorm' };
const DEPTH = { format: 'depth32float-stencil8' };
const FOUR = { ...COLOR, samples: 4 };

async function expectRefusal(create, message) {
  const error = await (async () => create())().then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ValidationError);
  expect(error.message).toMatch(message);
}

describe('render passes', () => {
  test.each([
    [/render pass "main": attachments\[0\] has the format "bc7"/, [{ format: 'bc7' }]],
    [/"rgb9e5ufloat", which is not supported for attachments/, [{ format: 'rgb9e5ufloat' }]],
    [/samples must be one of 1, 4, but it is 8/, [{ ...COLOR, samples: 8 }]],
    [/loadOp must be one of/, [{ ...COLOR, loadOp: 'keep' }]],
    [/attachments must be an array/, undefined],
    [/33 entries, but the limit is 32/, times(33, () => COLOR)],
    [/color has 9 entries, but the limit is 8/, times(9, () => COLOR)],
    [/cannot use all its depth and stencil attachments/, [DEPTH, DEPTH]],
    [/at least one subpass/, [COLOR], []],
    [/color\[0\] is 1, but the pass has 1 attachments.*00834/, [COLOR], [{ color: [1] }]],
    [/cannot be a colour attachment.*02648/, [DEPTH], [{ color: [0] }]],
    [/cannot be the depth and stencil attachment.*02650/, [COLOR], [{ depthStencil: 0 }]],
    [/has 4 samples, but another has 1.*06868/, [COLOR, FOUR], [{ color: [0, 1] }]],
    [/has 1 samples, but another has 4.*01418/, [FOUR, DEPTH]],
    [/which is unused.*00847/, [COLOR], [{ color: [null], resolve: [0] }]],
    [/only one sample.*00848/, [COLOR, COLOR], [{ color: [0], resolve: [1] }]],
    [/must have one sample.*00849/, [FOUR, FOUR], [{ color: [0], resolve: [1] }]],
    [/must be rgba8unorm, not r8unorm.*00850/, [FOUR, { format: 'r8unorm' }]],
    [/attachment 0 is written in two roles/, [COLOR], [{ color: [0, 0] }]],
    [/first used as an input.*00846/, [COLOR], [{ input: [0] }]],
  ])('%s', (message, attachments, subpasses) =>
    expectRefusal(() => device.createRenderPass({ label: 'main', attachments, subpasses }), message),
  );
});

describe('framebuffers', () => {
  test('two attachments share texels only if no subpass writes to both', async () => {
    const layers = device.createImage({ ...COLOR, width: 4, height: 4, arrayLayers: 2 });
    const create = (subpasses, attachments) =>
      device.createFramebuffer({
        renderPass: device.createRenderPass({ attachments: [COLOR, COLOR], subpasses }),
        attachments,
      });
    const together = [{ color: [0, 1] }];
    await expectRefusal(() => create(together, [layers, layers.createView()]), 'subpass 0 writes to both');
    create(together, [layers, layers.createView({ baseArrayLayer: 1 })]);
    create([{ color: [0] }, { color: [1] }], [layers, layers]);
  });

  const renderPass = device.createRenderPass({ attachments: [COLOR] });
  const imageOf = (...shape) => device.createImage(image(...shape));
  const destroyed = imageOf();
  destroyed.destroy();

  test.each([
    [/has 0 attachments, but render pass .* has 1.*00876/, { attachments: [] }],
    [/is r8unorm, but the render pass expects rgba8unorm.*00880/, { attachments: [imageOf('r8unorm')] }],
    [/has 4 samples.*00881/, { attachments: [imageOf('rgba8unorm', { samples: 4 })] }],
    [/swizzle "bgra".*00884/, { attachments: [imageOf().createView({ swizzle: 'bgra' })] }],
    [/width is 9, but that of image .* is only 8.*04533/, { width: 9 }],
    [/height is 9.*04534/, { height: 9 }],
    [/the width must be an integer/, { width: 0.5 }],
    [/has been destroyed/, { attachments: [destroyed] }],
    [/needs a render pass/, { renderPass: imageOf() }],
    [/the width must be/, { renderPass: device.createRenderPass({ attachments: [] }), attachments: [] }],
  ])('%s', (message, options) =>
    expectRefusal(() => device.createFramebuffer({ renderPass, attachments: [imageOf()], ...options }), message),
  );

  test('by default it is as large as its smallest attachment', () => {
    const attachments = [imageOf('rgba8unorm', { width: 20 }), imageOf('rgba8unorm', { width: 9, height: 30 })];
    const { width, height } = device.createFramebuffer({
      renderPass: device.createRenderPass({ attachments: [COLOR, COLOR] }),
      attachments,
    });
    expect([width, height]).toEqual([9, 8]);
  });
});

function pipelineOn(on, given) {
  const { vert, frag, buffers, targets, attachments = [COLOR, DEPTH], subpasses, ...state } = colored(given);
  return on.createGraphicsPipeline({
    label: 'sky',
    renderPass: on.createRenderPass({ attachments, subpasses }),
    vertex: { shader: on.createShaderModule(glsl('vertex', vert)), buffers },
    fragment: { shader: on.createShaderModule(glsl('fragment', frag)), targets },
    ...state,
  });
}

const [LAYOUT] = colored().buffers;
const withAttribute = (attribute) => ({
  buffers: [{ ...LAYOUT, attributes: [LAYOUT.attributes[0], { ...LAYOUT.attributes[1], ...attribute }] }],
});
const blending = (srcFactor) => [{ blend: { ...OVER, color: { srcFactor, dstFactor: 'one' } } }];
const TWO_SOURCES = fragmentShader('color = second = tint;', 'layout(location=0, index=1) out vec4 second;');
const READS_INPUT = fragmentShader(
  'color = subpassLoad(before);',
  'layout(input_attachment_index=0, binding=0) uniform subpassInput before;',
);

describe('graphics pipelines', () => {
  test.each([
    [/graphics pipeline "sky": it is for subpass 1.*06046/, { subpass: 1 }],
    [/input "given" at location 1 has no attribute.*07904/, withAttribute({ location: 2 })],
    [/takes floats, but its format uint8x4 gives unsigned integers.*08733/, withAttribute({ format: 'uint8x4' })],
    [/two vertex attributes have location 0.*00617/, withAttribute({ location: 0 })],
    [/"float64", which is not supported for vertices/, withAttribute({ format: 'float64' })],
    [/location must be an integer from 0 to 15/, withAttribute({ location: 16 })],
    [/offset must be an integer/, withAttribute({ offset: -4 })],
    [/stride must be an integer/, { buffers: [{ ...LAYOUT, stride: Number.NaN }] }],
    [/17 vertex buffers/, { buffers: times(17, () => null) }],
    [
      /input "extra" at location 3 is read, but the vertex shader has no output.*08743/,
      { frag: fragmentShader('color = extra;', 'layout(location=3) in vec4 extra;') },
    ],
    [
      /takes signed integers, but the vertex shader writes floats.*07754/,
      { frag: fragmentShader('color = vec4(tint);', '', 'flat').replace('in vec4', 'in ivec4') },
    ],
    [
      /output "color" at location 0 gives floats, but its r32uint attachment takes unsigned integers/,
      { attachments: [{ format: 'r32uint' }] },
    ],
    [
      /integers cannot be blended.*06041/,
      { attachments: [{ format: 'r8uint' }], targets: [{ blend: OVER }], frag: 'void main() {}' },
    ],
    [/2 targets, but the subpass has 1/, { targets: [{}, {}] }],
    [/targets\[0\].blend.color.srcFactor must be one of/, { targets: blending('half') }],
    [/writeMask must be some of the letters/, { targets: [{ writeMask: 'xyz' }] }],
    [/needs a float fragment output with location 0 and index 1/, { targets: blending('src1') }],
    [/reads input attachment 0 as "before", but subpass 0 has none.*06038/, { frag: READS_INPUT }],
    [
      /must be a subpassInputMS/,
      { frag: READS_INPUT, attachments: [COLOR, { ...FOUR, loadOp: 'load' }], subpasses: [{ color: [0], input: [1] }] },
    ],
    [/topology must be one of .* but it is "patch-list"/, { topology: 'patch-list' }],
    [/primitiveRestart needs a strip or a fan/, { primitiveRestart: true }],
    [/depthClamp must be true or false/, { depthClamp: 'yes' }],
    [/depth.compare must be one of/, { depth: { compare: 'lequal', write: true } }],
    [/stencil.back.passOp must be one of/, { stencil: { front: {}, back: { passOp: 'increment' } } }],
    [/stencil.front.reference must be an integer/, { stencil: { front: { compare: 'less', reference: -1 } } }],
    [/depthBias.slope must be a finite number/, { depthBias: { slope: Infinity } }],
    [/blendConstants\[3\] must be a finite number/, { targets: blending('constant'), blendConstants: [1, 1, 1] }],
    [/lineWidth must be a number from 0 to 1024/, { topology: 'line-list', lineWidth: 2000 }],
    [/multisample.count is 4, but the subpass's attachments have 1/, { multisample: { count: 4 } }],
    [/alphaToCoverage needs.*08891/, { multisample: { alphaToCoverage: true }, frag: 'void main() {}' }],
    [/viewport's width is 0.*01770/, { viewport: { x: 0, y: 0, width: 0, height: 1 } }],
    [/viewport's maxDepth is 2.*01235/, { viewport: { x: 0, y: 0, width: 1, height: 1, maxDepth: 2 } }],
    [/scissor's x is -1.*02821/, { scissor: { x: -1, y: 0, width: 1, height: 1 } }],
  ])('%s', (message, options) => expectRefusal(() => pipelineOn(device, options), message));

  test('an input that is declared but never read needs nothing to feed it', async () => {
    const unread = 'layout(location=7) in vec4 unread;';
    const pipeline = await pipelineOn(device, { vert: vertexShader(unread), frag: fragmentShader(undefined, unread) });
    expect([pipeline.label, pipeline.bindPoint]).toEqual(['sky', 'graphics']);
  });

  test('what needs a feature works with it, and is refused without it', async () => {
    const store = ['layout(binding=0) buffer B { uint word; };', 'word = 1;'];
    const uses = {
      alphaToOne: { multisample: { alphaToOne: true } },
      depthBiasClamp: { depthBias: { clamp: 1 } },
      depthClamp: { depthClamp: true },
      dualSrcBlend: { frag: TWO_SOURCES, targets: blending('src1-alpha') },
      fillModeNonSolid: { polygonMode: 'line' },
      fragmentStoresAndAtomics: { frag: fragmentShader(store[1], store[0]) },
      independentBlend: { attachments: [COLOR, COLOR], targets: [{ blend: OVER }] },
      shaderClipDistance: { vert: vertexShader('', 'gl_ClipDistance[0] = 1.;') },
      shaderCullDistance: { vert: vertexShader('', 'gl_CullDistance[0] = 1.;') },
      vertexPipelineStoresAndAtomics: { vert: vertexShader(...store) },
    };
    const plain = await createDevice({
      threads: 0,
      features: Object.fromEntries(Object.keys(uses).map((name) => [name, false])),
    });
    for (const [feature, options] of Object.entries(uses)) {
      await pipelineOn(device, options);
      await expectRefusal(() => pipelineOn(plain, options), `the feature ${feature}, which is off`);
    }
    await plain.destroy();
  });
});

test('a compute pipeline keeps to the limits', async () => {
  const create = (source) =>
    device.createComputePipeline({ shader: device.createShaderModule(glsl('compute', source)) });
  await expectRefusal(
    () => create('layout(local_size_x=64, local_size_y=32) in; void main() {}'),
    /64 x 32 x 1.*1024 invocations/,
  );
  await expect(create('layout(set=8, binding=0) buffer B { uint word; }; void main() { word = 1; }')).rejects.toThrow(
    /set 8/,
  );
  expect((await create('layout(local_size_x=1024) in; void main() {}')).bindPoint).toBe('compute');
});

test("the docs give each of the device's limits", () => {
  const page = readFileSync(new URL('../../docs/pipelines.md', import.meta.url), 'utf8');
  const listed = [...page.matchAll(/^\| `((?:max|min)\w+)` +\| ([\d,]+) +\|$/gm)].map(([, name, value]) => [
    name,
    Number(value.replaceAll(',', '')),
  ]);
  expect(Object.fromEntries(listed)).toEqual({ ...device.limits });
});
