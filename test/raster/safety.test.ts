// With validation off, no vertex, index or count may touch other memory, trap, or disturb a later draw.
import { createDevice } from 'lapilli';
import { afterAll, afterEach, expect, test } from 'vitest';
import { ADD, differences, fragmentOf, ONE, PASS_THROUGH, random, renderFloats, vertexAt } from './render.ts';

const device = await createDevice({ threads: 2, validation: false });
afterAll(() => device.destroy());

// Freeing every other buffer leaves holes between the rest, where the tests' own objects then land.
const neighbours = Array.from({ length: 64 }, (_, i) => device.createBuffer({ size: 1024 << (i >> 3) })).filter(
  (buffer, i) => {
    if (i % 2 === 0) buffer.destroy();
    else buffer.bytes.fill(0xa5);
    return i % 2 === 1;
  },
);
afterEach(() => expect(neighbours.filter(({ bytes }) => bytes.some((byte) => byte !== 0xa5))).toEqual([]));

const canvas = { width: 90, height: 70, depthFormat: 'depth32float' };
const WILD = [Number.NaN, 1 / 0, -1 / 0, 3e38, -3e38, 1e20, -1e20, 1e-40, 1e-20, 0, -0, 1, -1, 400, -400];
const wildValues = (next, length) =>
  Array.from({ length }, () => (next() < 0.3 ? WILD[Math.floor(next() * WILD.length)] : next() * 3 - 1));

const leftHalf = [
  [45, -500],
  [45, 500],
  [-500, 0],
].flatMap(([x, y]) => vertexAt(canvas, x, y));

/** The wild draw is followed by one that must still come out exactly. */
async function expectContained(draw, samples = 1) {
  const image = await renderFloats(device, { ...canvas, samples }, [
    draw,
    { vertices: leftHalf, fragment: fragmentOf('color = vec4(-5);') },
  ]);
  const marks = image.map((value) => Number(value === -5));
  expect(
    differences(
      marks,
      marks.map((_, pixel) => Number(pixel % 90 < 45)),
    ),
  ).toEqual([]);
}

test.each([
  { topology: 'triangle-list' },
  { topology: 'triangle-strip', depthClamp: true, depthBias: { constant: 1e30, slope: 1e30 } },
  { topology: 'triangle-fan', polygonMode: 'line', depthBias: { slope: 2 } },
  { topology: 'line-strip', lineWidth: 40 },
  { topology: 'point-list' },
])('wild positions, sizes and distances as %o', async (state) => {
  const vertex = PASS_THROUGH.replace('value = given;', '$& gl_PointSize = given.x; gl_ClipDistance[0] = given.y;');
  const fragment = fragmentOf('color = abs(value + gl_FragCoord);');
  for (const samples of [1, 4]) {
    const vertices = wildValues(random(samples), 8 * 1500);
    await expectContained({ ...state, vertices, vertex, fragment, depth: { compare: 'less', write: true } }, samples);
  }
});

test('a primitive with a corner that is not finite is not drawn', async () => {
  const vertices = [Number.NaN, 1 / 0, -1 / 0].flatMap((wild) =>
    [0, 1, 2, 3].flatMap((word) => leftHalf.with(word, wild)),
  );
  const image = await renderFloats(device, canvas, [{ vertices, fragment: ONE, blend: ADD }]);
  expect(
    differences(
      image,
      image.map(() => 0),
    ),
  ).toEqual([]);
});

test.each([{ topology: 'triangle-list' }, { topology: 'triangle-strip', primitiveRestart: true }])(
  'wild indices, offsets and counts as %o',
  async (state) => {
    const next = random(9);
    const extremes = [0xffffffff, 0xfffffffe, 0x80000000, 0x7ffffff, 0x8000000];
    const indices = Uint32Array.from({ length: 3000 }, (_, i) => (next() < 0.2 ? extremes[i % 5] : next() * 120));
    const record = (commands) => {
      commands.drawIndexed(indices.length);
      commands.drawIndexed(0xffffffff, 1, 2990);
      commands.drawIndexed(300, 1, 0xfffffff0);
      commands.drawIndexed(300, 2, 0, -(2 ** 31), 0xffffffff);
      commands.drawIndexed(300, 1, 0, -50);
      commands.draw(30000, 1, 0xffffff00);
      commands.draw(2, 70000);
    };
    const vertices = Array.from({ length: 800 }, () => next() * 2 - 0.5);
    await expectContained({ ...state, vertices, indices, record, fragment: ONE });
  },
);

test('a draw of more than 2^32 primitives loses the device at once', async () => {
  const doomed = await createDevice({ threads: 1 });
  const record = (commands) => commands.draw(0xffffffff, 0xffffffff);
  await expect(renderFloats(doomed, canvas, [{ vertices: leftHalf, record }])).rejects.toMatchObject({
    code: 'device-lost',
    message: expect.stringContaining('primitives'),
  });
  await doomed.destroy();
});
