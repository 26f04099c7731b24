import { describe, expect, test } from 'vitest';
import {
  colored,
  floats,
  fragmentShader,
  GREEN,
  image,
  picture,
  pictureOf,
  RED,
  rectangle,
  render,
  rows,
  times,
  WHITE,
  whole,
} from './harness.ts';
import { COMPARES, STENCIL_OPERATIONS, stencilTest } from './reference.ts';

const ALWAYS = { compare: 'always', write: true };
const closeTo = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));

function renderWith(format, clear, vertices, state, more = {}) {
  const output = ['color', 'depth', ...(format.endsWith('stencil8') ? [{ name: 'depth', aspect: 'stencil' }] : [])];
  return render(vertices, state, {
    images: { depth: image(format) },
    attachments: ['color', { image: 'depth', clear }],
    output,
    ...more,
  });
}
const depthRow = ([, depth]) => rows(floats(depth))[3];

describe.each(['depth32float', 'depth16unorm', 'depth24plus-stencil8'])('%s', (format) => {
  const DEPTHS = [0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 0, 1];
  const COLUMNS = DEPTHS.flatMap((z, x) => rectangle(x, 0, x + 1, 8, WHITE, z));

  test.each(Object.keys(COMPARES))('the compare %s', async (compare) => {
    const outputs = await renderWith(format, { depth: 0.5, stencil: 0 }, COLUMNS, { depth: { compare, write: true } });
    const passes = DEPTHS.map((z) => COMPARES[compare](z, 0.5));
    expect(picture(outputs)).toEqual(pictureOf((x) => (passes[x] ? '#' : '.')));
    const stored =
      format === 'depth16unorm'
        ? rows(new Uint16Array(outputs[1].buffer))[3].map((code) => code / 65535)
        : depthRow(outputs);
    expect(stored).toEqual(
      closeTo(
        DEPTHS.map((z, x) => (passes[x] ? z : 0.5)),
        4,
      ),
    );
  });
});

describe('depth', () => {
  const drawDepth = (vertices, state, commands) =>
    renderWith('depth32float', { depth: 1 }, vertices, { depth: ALWAYS, ...state }, { commands });
  /** Rises by 1/16 a pixel. */
  const RAMP = whole(WHITE, (x) => 0.25 + x / 16);
  const ramp = (bias) => closeTo(times(8, (x) => 0.25 + (x + 0.5) / 16 + bias));

  test('without writes, every draw meets the cleared depth', async () => {
    const outputs = await drawDepth([...whole(RED, 0.2), ...whole(GREEN, 0.8)], {
      depth: { compare: 'less', write: false },
    });
    expect([picture(outputs), depthRow(outputs)]).toEqual([pictureOf(() => 'g'), times(8, () => 1)]);
  });

  test('a pipeline with no fragment shader writes depth alone', async () => {
    const outputs = await drawDepth(RAMP, { frag: undefined });
    expect([picture(outputs), depthRow(outputs)]).toEqual([pictureOf(() => '.'), ramp(0)]);
  });

  test("the shader's depth is what is tested and written", async () => {
    const frag = fragmentShader('color = tint; gl_FragDepth = gl_FragCoord.x / 4.;');
    const outputs = await drawDepth(whole(), { frag, depth: { compare: 'less', write: true } });
    expect([picture(outputs)[0], depthRow(outputs)]).toEqual(['####....', [0.125, 0.375, 0.625, 0.875, 1, 1, 1, 1]]);
  });

  test('a constant bias counts the smallest steps of the format', async () => {
    // Floats from 0.5 to 1 are 2^-24 apart.
    expect(depthRow(await drawDepth(whole(WHITE, 0.75), { depthBias: { constant: 1024 } }))[0]).toBe(0.75 + 2 ** -14);
    const [, codes] = await renderWith('depth16unorm', { depth: 1 }, whole(WHITE, 0.2), {
      depth: ALWAYS,
      depthBias: { constant: -100 },
    });
    // For fixed point, the specification allows a step of up to twice the format's own.
    expect(13107 - new Uint16Array(codes.buffer)[0]).toSatisfy((steps) => steps >= 100 && steps <= 200);
  });

  test('a slope bias scales the change of depth across a pixel, up to its clamp', async () => {
    expect(depthRow(await drawDepth(RAMP, { depthBias: { slope: 2 } }))).toEqual(ramp(2 / 16));
    expect(depthRow(await drawDepth(RAMP, { depthBias: { slope: 2, clamp: 0.01 } }))).toEqual(ramp(0.01));
    const commands = [
      ['setDepthBias', 0, -0.1, -3],
      ['draw', 6],
    ];
    expect(depthRow(await drawDepth(RAMP, { depthBias: 'dynamic' }, commands))).toEqual(ramp(-0.1));
  });

  test("clamping keeps what the near and far planes would clip, at the ends of the viewport's range", async () => {
    const steep = whole(WHITE, (x) => x / 4 - 0.5);
    const commands = [
      ['setViewport', 0, 0, 8, 8, 0.2, 0.6],
      ['draw', 6],
    ];
    expect(picture(await drawDepth(steep, {}, commands))[0]).toBe('..####..');
    const clamped = await drawDepth(steep, { depthClamp: true }, commands);
    expect([picture(clamped)[0], depthRow(clamped)]).toEqual([
      '########',
      closeTo([0.2, 0.2, 0.25, 0.35, 0.45, 0.55, 0.6, 0.6]),
    ]);
  });
});

describe('stencil', () => {
  const STORED = [0, 1, 0x35, 0x3c, 0x7f, 0x80, 0xfe, 0xff];
  const SEED = STORED.map((stencil, x) => ['clearAttachments', [{ stencil }], [{ x, y: 0, width: 1, height: 8 }]]);
  /** Two rows each: front and near, front and far, back and near, back and far. */
  const BANDS = times(4, (i) =>
    rectangle(i < 2 ? 0 : 8, 2 * i, i < 2 ? 8 : 0, 2 * i + 2, WHITE, i % 2 ? 0.75 : 0.25),
  ).flat();

  async function check(faces, stencil = faces, settings = []) {
    const state = { stencil, depth: { compare: 'less', write: true } };
    const commands = [...SEED, ...settings, ['draw', BANDS.length]];
    const outputs = await renderWith('depth32float-stencil8', { depth: 0.5, stencil: 9 }, BANDS, state, { commands });
    const isNear = (y) => y % 4 < 2;
    const outcome = (x, y) => stencilTest(y < 4 ? faces.front : (faces.back ?? faces.front), STORED[x], isNear(y));
    const drawn = (x, y) => outcome(x, y).passed && isNear(y);
    expect(rows(outputs[2])).toEqual(times(8, (y) => times(8, (x) => outcome(x, y).value)));
    expect(picture(outputs)).toEqual(pictureOf((x, y) => (drawn(x, y) ? '#' : '.')));
    expect(rows(floats(outputs[1]))).toEqual(times(8, (y) => times(8, (x) => (drawn(x, y) ? 0.25 : 0.5))));
  }

  const operations = Object.keys(STENCIL_OPERATIONS);
  const face = (i) => ({
    compare: Object.keys(COMPARES)[i % 8],
    reference: 0x3c,
    passOp: operations[i % 8],
    failOp: operations[(i + 2) % 8],
    depthFailOp: operations[(i + 5) % 8],
  });

  test.each(times(8, Number))('each compare and operation, by face (%i)', (i) =>
    check({ front: face(i), back: face(i + 3) }),
  );

  test('the back defaults to the front, and masks limit the bits', () =>
    check({ front: { ...face(2), compareMask: 0xf0, writeMask: 0x0f } }));

  test('commands can set the reference and the masks of each face', async () => {
    const front = { ...face(3), reference: 0x7f, compareMask: 0x7e, writeMask: 0xf3 };
    const dynamic = { front: { ...front, reference: undefined, compareMask: 'dynamic', writeMask: 'dynamic' } };
    const settings = [
      ['setStencilReference', 0x7f],
      ['setStencilReference', 0x101, 'back'],
      ['setStencilCompareMask', 0x7e],
      ['setStencilWriteMask', 0xf3, 'front'],
      ['setStencilWriteMask', 0x3f, 'back'],
    ];
    await check({ front, back: { ...front, reference: 1, writeMask: 0x3f } }, dynamic, settings);
    await expect(check({}, dynamic, settings.slice(1))).rejects.toThrow(/stencil ?reference/i);
  });

  test('a discarded fragment leaves the stencil alone, and the rest masks a later draw', async () => {
    const marking = {
      frag: fragmentShader('if (gl_FragCoord.x < 3.) discard; color = tint;'),
      targets: [{ writeMask: '' }],
      stencil: { front: { passOp: 'increment-clamp' } },
    };
    const pipelines = { masked: colored({ stencil: { front: { compare: 'equal', reference: 1 } } }) };
    const commands = [
      ['draw', 6],
      ['bindPipeline', 'masked'],
      ['draw', 6],
    ];
    const outputs = await renderWith('stencil8', { stencil: 0 }, whole(), marking, { pipelines, commands });
    expect([picture(outputs)[5], rows(outputs[1])[5]]).toEqual(['...#####', [0, 0, 0, 1, 1, 1, 1, 1]]);
  });
});
