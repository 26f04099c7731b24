import { expect, test } from 'vitest';
import {
  FULL_SCREEN,
  floats,
  fragmentShader,
  image,
  inTriangle,
  rectangle,
  render,
  rows,
  times,
  vertex,
  vertexShader,
  whole,
} from './harness.ts';

/** The specification's standard sample locations. */
const LOCATIONS = [
  [0.375, 0.125],
  [0.875, 0.375],
  [0.125, 0.625],
  [0.625, 0.875],
];
const CORNERS = [
  [0.3125, 0.0625],
  [1.1875, 7.6875],
  [7.8125, 3.3125],
];
const TRIANGLE = CORNERS.map(([x, y]) => vertex(x, y));
const grey = (value, alpha = 1) => [value, value, value, alpha];

const covered = (x, y, [dx, dy]) => inTriangle(x + dx, y + dy, CORNERS);
/** The mean over each pixel's samples of `valueAt(x, y, location, sample)`. */
const averaged = (valueAt) =>
  times(8, (y) =>
    times(8, (x) =>
      expect.closeTo(
        LOCATIONS.reduce((sum, at, i) => sum + Number(valueAt(x, y, at, i)) / 4, 0),
        4,
      ),
    ),
  );

async function resolve(vertices, state = {}) {
  const images = {
    samples: image('r32float', { samples: 4 }),
    depth: image('depth32float', { samples: 4 }),
    color: image('r32float'),
  };
  const subpasses = [{ color: [0], depthStencil: 1, resolve: [2] }];
  const [bytes] = await render(vertices, state, { images, attachments: ['samples', 'depth', 'color'], subpasses });
  return rows(floats(bytes));
}

test('coverage is taken at the standard locations, and the resolve averages it', async () => {
  expect(await resolve(TRIANGLE)).toEqual(averaged(covered));
});

test('each sample is stored under its own index', async () => {
  const show = {
    subpass: 1,
    vert: FULL_SCREEN,
    frag: `layout(input_attachment_index=0, binding=0) uniform subpassInputMS samples; layout(location=0) out uint mask;
void main() { mask = 0; for (int i = 0; i < 4; i++) mask |= uint(subpassLoad(samples, i).r) << i; }`,
    bindings: [{ image: 'samples', use: 'input' }],
  };
  const [masks] = await render(
    TRIANGLE,
    {},
    {
      images: { samples: image('rgba8unorm', { samples: 4 }), color: image('r8uint') },
      attachments: ['samples', 'color'],
      subpasses: [{ color: [0] }, { color: [1], input: [0] }],
      pipelines: { show },
      commands: [['draw', 3], ['nextSubpass'], ['bindPipeline', 'show'], ['draw', 3]],
    },
  );
  expect(rows(masks)).toEqual(
    times(8, (y) => times(8, (x) => LOCATIONS.reduce((mask, at, i) => mask | (covered(x, y, at) << i), 0))),
  );
});

test('depth is tested at each sample', async () => {
  const crossing = [...whole(grey(0), 0.5), ...whole(grey(1), (x) => 0.5 + (x - 3.25) / 16)];
  expect(await resolve(crossing, { depth: { compare: 'less', write: true } })).toEqual(
    averaged((x, _, [dx]) => x + dx < 3.25),
  );
});

test('each sample blends with its own old value, and shared edges blend once', async () => {
  const twice = { srcFactor: 'one', dstFactor: 'dst' };
  const drawn = await resolve([...TRIANGLE, ...whole(grey(2))], { blend: { color: twice, alpha: twice } });
  expect(drawn).toEqual(averaged((x, y, at) => (covered(x, y, at) ? 3 : 2)));
});

test("the pipeline's and the shader's sample masks both apply", async () => {
  const frag = fragmentShader('color = tint; gl_SampleMask[0] = 14;');
  expect(await resolve(TRIANGLE, { frag, multisample: { mask: 0b0111 } })).toEqual(
    averaged((x, y, at, i) => covered(x, y, at) && (i === 1 || i === 2)),
  );
});

test('alpha-to-coverage covers samples in proportion, and keeps the rest out of the depth buffer', async () => {
  const alphas = [0, 0.25, 0.5, 0.75, 1, 2, -1, 0.5];
  const columns = alphas.flatMap((alpha, x) => rectangle(x, 0, x + 1, 8, grey(1, alpha), 0.25));
  const drawn = await resolve([...columns, ...whole(grey(9), 0.75)], {
    multisample: { alphaToCoverage: true },
    depth: { compare: 'less', write: true },
  });
  expect(drawn).toEqual(times(8, () => [9, 7, 5, 3, 1, 1, 9, 5]));
});

test('alpha-to-one takes effect before blending', async () => {
  const byAlpha = { srcFactor: 'src-alpha', dstFactor: 'zero' };
  const state = { multisample: { alphaToOne: true, alphaToCoverage: true }, blend: { color: byAlpha, alpha: byAlpha } };
  expect(await resolve(whole(grey(8, 0.25)), state)).toEqual(averaged(() => 2));
});

test('the shader runs once a pixel, at its centre, unless it is asked to run for each sample', async () => {
  const squared = (qualifier) => ({
    vert: vertexShader('', 'tint = position * 4. + 4.;', qualifier),
    frag: fragmentShader('color = tint * tint;', '', qualifier),
  });
  const perSample = averaged((x, _, [dx]) => (x + dx) ** 2);
  expect(await resolve(whole(), squared(''))).toEqual(averaged((x) => (x + 0.5) ** 2));
  expect(await resolve(whole(), squared('sample'))).toEqual(perSample);
  expect(await resolve(whole(), { ...squared(''), multisample: { sampleShading: true } })).toEqual(perSample);
  const frag = fragmentShader('color = vec4(gl_SampleID * gl_SamplePosition.y);');
  expect(await resolve(whole(), { frag })).toEqual(averaged((_, __, [, dy], i) => i * dy));
});

test('an sRGB resolve averages in linear light', async () => {
  const images = { samples: image('rgba8unorm-srgb', { samples: 4 }), color: image('rgba8unorm-srgb') };
  const more = { images, attachments: ['samples', 'color'], subpasses: [{ color: [0], resolve: [1] }] };
  const [bytes] = await render(whole(), { multisample: { mask: 0b0011 } }, more);
  expect([...bytes.subarray(0, 4)]).toEqual([188, 188, 188, 255]);
});
