import { createDevice } from 'lapilli';
import { afterAll, expect, test } from 'vitest';
import { ADD, differences, fragmentOf, ONE, PASS_THROUGH, random, renderFloats } from './render.ts';

const device = await createDevice({ threads: 2 });
afterAll(() => device.destroy());

const canvas = { width: 150, height: 100 };
const PIXELS = canvas.width * canvas.height;

/** A closed, bumpy surface around the eye, in clip space. Every ray meets it exactly once. */
function shell(seed, rings, zoom) {
  const next = random(seed);
  const [tilt, sides] = [next() * 3, 2 * rings];
  const vertex = (ring, side) => {
    const [polar, azimuth, radius] = [(Math.PI * ring) / rings, (2 * Math.PI * side) / sides, 1 + next()];
    const [x, y, z] = [Math.sin(polar) * Math.cos(azimuth), Math.sin(polar) * Math.sin(azimuth), Math.cos(polar)];
    const w = radius * (z * Math.cos(tilt) - y * Math.sin(tilt));
    return [
      zoom * radius * x,
      zoom * radius * (y * Math.cos(tilt) + z * Math.sin(tilt)),
      0.9 * w - 1e-4,
      w,
      0,
      0,
      0,
      0,
    ];
  };
  const vertices = Array.from({ length: (rings + 1) * sides }, (_, i) => vertex(Math.floor(i / sides), i % sides));
  const at = (ring, side) => ring * sides + (ring % rings === 0 ? 0 : side % sides);
  const indices = Array.from({ length: rings * sides }, (_, i) => {
    const [ring, side] = [Math.floor(i / sides), i % sides];
    const [a, b, c, d] = [at(ring, side), at(ring + 1, side), at(ring, side + 1), at(ring + 1, side + 1)];
    return [a, b, c, b, d, c];
  });
  return { vertices: vertices.flat(), indices: Uint16Array.from(indices.flat()) };
}

// Snapping can fold a sliver over its neighbours, so back faces count against front ones.
const SIGNED = fragmentOf('color = vec4(gl_FrontFacing ? 1 : -1);');

test.each([
  { rings: 2, zoom: 0.3 },
  { rings: 3, zoom: 1 },
  { rings: 5, zoom: 3000 },
  { rings: 60, zoom: 0.2 },
])('a surface of $rings rings at zoom $zoom has no cracks and no overlaps', async ({ rings, zoom }) => {
  for (const samples of [1, 4]) {
    const draws = [1, 2, 3].map((seed) => ({
      ...shell(seed * 7919 + rings, rings, zoom),
      fragment: SIGNED,
      blend: ADD,
    }));
    const image = await renderFloats(device, { ...canvas, samples }, draws);
    expect(differences(image.map(Math.abs), Array(PIXELS).fill(3))).toEqual([]);
  }
});

/** The corners' weights in the point of a clip-space triangle that a pixel shows, from Cramer's rule. */
function weightsAt(corners, pixel) {
  const ray = [
    (2 * ((pixel % canvas.width) + 0.5)) / canvas.width - 1,
    (2 * (Math.floor(pixel / canvas.width) + 0.5)) / canvas.height - 1,
    1,
  ];
  const [a, b, c] = corners.map(([x, y, , w]) => [x, y, w]);
  const volume = (p, q, r) =>
    p.reduce((sum, _, i) => sum + p[i] * (q[(i + 1) % 3] * r[(i + 2) % 3] - q[(i + 2) % 3] * r[(i + 1) % 3]), 0);
  const scaled = [volume(ray, b, c), volume(a, ray, c), volume(a, b, ray)].map((part) => part / volume(a, b, c));
  const inverseW = scaled[0] + scaled[1] + scaled[2];
  return { weights: scaled.map((part) => part / inverseW), inverseW };
}

/** Checks the pixels that are clearly inside or outside all of `limits`, each of which is positive inside. */
function expectTriangle(image, corners, limits, expected) {
  const seen = { inside: 0, outside: 0 };
  const wrong = [];
  for (let pixel = 0; pixel < PIXELS; pixel++) {
    const { weights, inverseW } = weightsAt(corners, pixel);
    const mix = (word) => corners.reduce((sum, corner, i) => sum + weights[i] * corner[word], 0);
    const margin = Math.min(...weights, ...limits(mix));
    if (inverseW > 0 && Math.abs(margin) < 0.004) continue;
    const inside = inverseW > 0 && margin > 0;
    seen[inside ? 'inside' : 'outside']++;
    const value = inside ? expected({ mix, weights, inverseW }) : -7;
    if (!(Math.abs(image[pixel] - value) < 2e-3)) wrong.push({ pixel, value, actual: image[pixel] });
  }
  expect(wrong.slice(0, 3)).toEqual([]);
  expect(Math.min(seen.inside, seen.outside)).toBeGreaterThan(100);
}

const marked = { ...canvas, clear: [-7, 0, 0, 0] };
const inDepth = (mix) => [mix(2), mix(3) - mix(2)];
/** One corner is behind the eye, one beyond the far plane. */
const CROSSING = [
  [-0.5, 1.2, -1, -0.5, 0.9, 0, 0, 0],
  [3, -1.5, 5, 4, 0.2, 0, 0, 0],
  [-1.5, -0.6, 1, 2, 0.5, 0, 0, 0],
];
const SMALL = [
  [-0.3, 0.4, 0.2, 1, 0.9, 0, 0, 0],
  [0.9, 0.3, 1, 3, 0.2, 0, 0, 0],
  [-0.2, -0.9, 1, 2, 0.5, 0, 0, 0],
];
const linearly =
  (corners, word) =>
  ({ weights, inverseW }) =>
    corners.reduce((sum, corner, i) => sum + weights[i] * inverseW * corner[3] * corner[word], 0);

test.each(
  Object.entries({ clipped: CROSSING, small: SMALL }).flatMap(([size, corners]) =>
    [
      ['perspective', fragmentOf('color = value;'), ({ mix }) => mix(4)],
      ['noperspective', fragmentOf('color = value;', 'noperspective'), linearly(corners, 4)],
      ['flat', fragmentOf('color = value;', 'flat'), () => corners[0][4]],
      ['depth', fragmentOf('color = gl_FragCoord.zzzz;'), ({ mix }) => mix(2) / mix(3)],
      ['1/w', fragmentOf('color = gl_FragCoord.wwww;'), ({ inverseW }) => inverseW],
    ].map(([name, fragment, expected]) => ({ size, corners, name, fragment, expected })),
  ),
)('a $size triangle interpolates $name', async ({ corners, fragment, expected }) => {
  expectTriangle(
    await renderFloats(device, marked, [{ vertices: corners.flat(), fragment }]),
    corners,
    inDepth,
    expected,
  );
});

test('depth clamp draws what lies beyond the near and far planes', async () => {
  const draw = { vertices: CROSSING.flat(), fragment: fragmentOf('color = gl_FragCoord.zzzz;'), depthClamp: true };
  const clamped = ({ mix }) => Math.max(0, Math.min(1, mix(2) / mix(3)));
  expectTriangle(await renderFloats(device, marked, [draw]), CROSSING, () => [], clamped);
});

test('clip distances cut a triangle where they cross zero', async () => {
  const vertex = PASS_THROUGH.replace(
    'value = given;',
    '$& gl_ClipDistance[0] = given.x - .4; gl_ClipDistance[1] = .6 - given.x;',
  );
  const image = await renderFloats(device, marked, [
    { vertices: CROSSING.flat(), vertex, fragment: fragmentOf('color = value;') },
  ]);
  expectTriangle(
    image,
    CROSSING,
    (mix) => [...inDepth(mix), mix(4) - 0.4, 0.6 - mix(4)],
    ({ mix }) => mix(4),
  );
});

test('a cull distance drops a triangle only if it is negative at every corner', async () => {
  const culledBelow = (limit) => {
    const vertex = PASS_THROUGH.replace('value = given;', `$& gl_CullDistance[0] = given.x - ${limit};`);
    return renderFloats(device, marked, [{ vertices: SMALL.flat(), vertex, fragment: ONE }]);
  };
  expectTriangle(await culledBelow(0.8), SMALL, inDepth, () => 1);
  expect(differences(await culledBelow(0.95), Array(PIXELS).fill(-7))).toEqual([]);
});

test('a line that reaches far beyond the guard band keeps its place and width', async () => {
  const vertices = [-1e6, 0.01, 0.5, 1, 0, 0, 0, 0, 1e6, 0.01, 0.5, 1, 0, 0, 0, 0];
  const image = await renderFloats(device, canvas, [
    { vertices, fragment: ONE, blend: ADD, topology: 'line-list', lineWidth: 3 },
  ]);
  const expected = Array.from({ length: PIXELS }, (_, pixel) =>
    Number(Math.abs(Math.floor(pixel / canvas.width) - 50) <= 1),
  );
  expect(differences(image, expected)).toEqual([]);
});
