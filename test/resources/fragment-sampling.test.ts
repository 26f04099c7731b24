// What only fragment shaders have: a level of detail from the quad's own derivatives.
import { expect, test } from 'vitest';
import { glsl } from '../support/glsl.ts';
import { expectClose, inFours, openRig, TRILINEAR } from './harness.ts';
import { footprint, randomImage, sample } from './reference-sampler.ts';

const { device, execute, upload } = await openRig();
const SIZE = 16;
const target = device.createImage({ format: 'rgba32float', width: SIZE, height: SIZE });
const renderPass = device.createRenderPass({ attachments: [{ format: target.format }] });
const framebuffer = device.createFramebuffer({ renderPass, attachments: [target] });
const vertex = {
  shader: device.createShaderModule(
    glsl(
      'vertex',
      'void main() { gl_Position = vec4(vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2) * 2. - 1., 0, 1); }',
    ),
  ),
};

/** Footprints that grow, turn and stretch across the picture, so that neighbouring quads need different levels. */
const POSITION = 'vec3((x * x * .004 + y * .011), (y * y * .0007 - x * .013), .6 - y * .09)';
const position = (x, y) => [x * x * 0.004 + y * 0.011, y * y * 0.0007 - x * 0.013, 0.6 - y * 0.09];

async function render(type, statement, texels, sampler) {
  const source = `layout(binding = 0) uniform ${type} map; layout(location = 0) out vec4 color;
    void main() { float x = gl_FragCoord.x, y = gl_FragCoord.y; vec3 p = ${POSITION}; ${statement}; }`;
  const fragment = { shader: device.createShaderModule(glsl('fragment', source)) };
  const pipeline = await device.createGraphicsPipeline({ renderPass, vertex, fragment });
  const set = device.createDescriptorSet({ 0: { image: upload(texels), sampler: device.createSampler(sampler) } });
  execute((commands) => {
    commands.beginRenderPass({ renderPass, framebuffer, clearValues: [[0, 0, 0, 0]] });
    commands.setViewport(0, 0, SIZE, SIZE);
    commands.setScissor(0, 0, SIZE, SIZE);
    commands.bindPipeline(pipeline);
    commands.bindDescriptorSet('graphics', 0, set);
    commands.draw(3);
    commands.endRenderPass();
  });
  return inFours(new Float32Array(target.read().buffer));
}

const requests = Array.from({ length: SIZE * SIZE }, (_, index) => {
  const [x, y] = [index % SIZE, Math.floor(index / SIZE)];
  const inQuad = (right, down) => position((x & ~1) + right + 0.5, (y & ~1) + down + 0.5);
  const change = (right, down) => inQuad(right, down).map((value, axis) => value - inQuad(0, 0)[axis]);
  return { coordinates: position(x + 0.5, y + 0.5), dx: change(1, 0), dy: change(0, 1) };
});
const FLAT = { format: 'rgba32float', width: 128, height: 64, mipLevels: 8 };

test.each([
  ['sampler2D', 'texture(map, p.xy)', FLAT, TRILINEAR, 0],
  ['sampler2D', 'texture(map, p.xy, -1.25)', FLAT, { ...TRILINEAR, lodBias: 0.5 }, -1.25],
  ['sampler2D', 'textureProj(map, vec3(p.xy * 4., 4))', { ...FLAT, format: 'rgba8unorm' }, TRILINEAR, 0],
  ['sampler2D', 'texture(map, p.xy)', FLAT, { ...TRILINEAR, maxAnisotropy: 2 }, 0],
  [
    'sampler3D',
    'texture(map, p)',
    { format: 'r32float', width: 32, height: 32, depth: 16, mipLevels: 6 },
    TRILINEAR,
    0,
  ],
  [
    'samplerCube',
    'texture(map, p)',
    { format: 'r32float', dimension: 'cube', width: 32, height: 32, mipLevels: 6 },
    TRILINEAR,
    0,
  ],
])('%s: %s, case %#', async (type, expression, options, sampler, bias) => {
  const texels = randomImage(options);
  const expected = requests.map((request) => sample(texels, sampler, { ...request, bias }));
  expectClose(await render(type, `color = ${expression}`, texels, sampler), expected, 0.012);
});

test('taps at uniform offsets, scaled or not, have the level of detail of their own coordinates', async () => {
  const texels = randomImage(FLAT);
  const loop = `color = vec4(0);
    for (int i = 1; i < textureQueryLevels(map) / 2; i++) color += texture(map, (i * .1 + p.xy) * i / 2. - .3) / 3.`;
  const expected = requests.map(({ coordinates, dx, dy }) => {
    const taps = [1, 2, 3].map((i) => {
      const scaled = (vector) => vector.map((value) => (value * i) / 2);
      const moved = scaled(coordinates.map((value) => i * 0.1 + value)).map((value) => value - 0.3);
      return sample(texels, TRILINEAR, { coordinates: moved, dx: scaled(dx), dy: scaled(dy) });
    });
    return taps[0].map((_, component) => taps.reduce((sum, tap) => sum + tap[component] / 3, 0));
  });
  expectClose(await render('sampler2D', loop, texels, TRILINEAR), expected, 0.012);
});

test('the level of detail can be queried', async () => {
  const texels = randomImage(FLAT);
  const sampler = { ...TRILINEAR, lodBias: -2, lodMaxClamp: 1 };
  const lods = requests.map((request) => footprint(texels, sampler, request).lod - 2);
  expect([Math.min(...lods) < 0, Math.max(...lods) > 1]).toEqual([true, true]);
  const expected = lods.map((lod) => [Math.min(1, Math.max(0, lod)), lod]);
  expectClose(await render('sampler2D', 'color = textureQueryLod(map, p.xy).xyxy', texels, sampler), expected, 0.007);
});
