// Primitive order must survive binning, deferred shading, and every kind of flush.
import { createDevice } from 'lapilli';
import { afterAll, describe, expect, test } from 'vitest';
import { forEachCovered, scatter } from './reference.ts';
import { differences, FLAT, fragmentOf, OVER, random, render, renderFloats, vertexAt } from './render.ts';

// In the small heap a pass has so little memory that batches fill, rounds repeat and bins spill.
const devices = {
  roomy: await createDevice({ threads: 2 }),
  cramped: await createDevice({ threads: 2, memory: 6 << 20 }),
};
afterAll(() => Promise.all(Object.values(devices).map((device) => device.destroy())));

const canvas = { width: 512, height: 256, depthFormat: 'depth32float' };
const next = random(11);
/** Every size, shuffled, and few distinct depths, so that ties are common. */
const triangles = [
  ...scatter(next, canvas, 20000, 5),
  ...scatter(next, canvas, 500, 50),
  ...scatter(next, canvas, 12, 900),
]
  .map((corners) => ({ corners, key: next(), depth: Math.ceil(next() * 6) / 8, covered: [] }))
  .sort((a, b) => a.key - b.key);
for (const { corners, covered } of triangles) forEachCovered(corners, canvas, (pixel) => covered.push(pixel));
const vertices = triangles.flatMap(({ corners, depth }, i) =>
  corners.flatMap(([x, y]) => vertexAt(canvas, x, y, depth, [i + 1, 0, 0, 0.5])),
);

function paint(passes, combine = (_old, id) => id) {
  const colors = new Float32Array(canvas.width * canvas.height);
  const depths = new Float32Array(colors.length).fill(1);
  triangles.forEach(({ covered, depth }, i) => {
    for (const pixel of covered.filter((at) => passes(depth, depths[at]))) {
      depths[pixel] = depth;
      colors[pixel] = combine(colors[pixel], i + 1);
    }
  });
  return colors;
}

const oneByOne = (commands) => {
  for (let i = 0; i < triangles.length; i++) commands.draw(3, 1, 3 * i);
};

describe.each(Object.keys(devices))('with a %s heap', (heap) => {
  const device = devices[heap];

  test.each([
    ['always', () => true],
    ['less', (depth, stored) => depth < stored],
    ['less-equal', (depth, stored) => depth <= stored],
    ['not-equal', (depth, stored) => depth !== stored],
  ])('the last triangle to pass "%s" is seen', async (compare, passes) => {
    const depth = { compare, write: true };
    const discarding = fragmentOf('if (value.x < 0.) discard; color = value;', 'flat');
    const expected = paint(passes);
    for (const draw of [{ fragment: FLAT }, { fragment: FLAT, record: oneByOne }, { fragment: discarding }]) {
      expect(differences(await renderFloats(device, canvas, [{ vertices, depth, ...draw }]), expected)).toEqual([]);
    }
  });

  test('blending happens in order', async () => {
    const expected = paint(
      () => true,
      (old, id) => old / 2 + id / 2,
    );
    expect(differences(await renderFloats(device, canvas, [{ vertices, blend: OVER }]), expected)).toEqual([]);
  });

  test('a clear comes between the draws around it', async () => {
    const half = triangles.length / 2;
    const rectangle = { x: 33, y: 21, width: 400, height: 200 };
    const record = (commands) => {
      commands.draw(3 * half);
      commands.clearAttachments([{ colorAttachment: 0, value: [-1, 0, 0, 0] }], [rectangle]);
      commands.draw(3 * half, 1, 3 * half);
    };
    const isCleared = (x, y) => x >= 33 && x < 433 && y >= 21 && y < 221;
    const expected = paint(() => true).map((id, pixel) => (id <= half && isCleared(pixel % 512, pixel >> 9) ? -1 : id));
    expect(differences(await renderFloats(device, canvas, [{ vertices, record }]), expected)).toEqual([]);
  });
});

/** Triangles of every size at slants and in perspective, some through the near plane. */
function slanted(target) {
  const next = random(3);
  return [2, 20, 300].flatMap((extent) =>
    scatter(next, target, Math.ceil(8000 / extent), extent).flatMap((corners) =>
      corners.flatMap(([x, y]) => {
        const w = 1 + 2 * next();
        const position = vertexAt(target, x, y, next() * 1.1 - 0.1).slice(0, 4);
        return [...position.map((word) => word * w), next(), next(), next(), next()];
      }),
    ),
  );
}

test.each([
  { depthFormat: 'depth32float', samples: 1 },
  { depthFormat: 'depth32float', samples: 4 },
  { depthFormat: 'depth16unorm', samples: 1, depthBias: { constant: 3, slope: 0.5 } },
])('the scan and the kernels find the same depths: %o', async ({ depthBias, ...options }) => {
  const target = { width: 200, height: 130, ...options };
  const common = { vertices: slanted(target), depthBias };
  const direct = await renderFloats(devices.roomy, target, [
    { ...common, depth: { compare: 'less-equal', write: true } },
  ]);
  const prepass = { ...common, fragment: null, depth: { compare: 'less', write: true } };
  const late = fragmentOf('if (value.x < 0.) discard; color = value;', 'flat');
  const matched = { ...common, fragment: late, depth: { compare: 'equal', write: true } };
  expect(differences(await renderFloats(devices.roomy, target, [prepass, matched]), direct)).toEqual([]);
  expect(direct.filter((value) => value > 0).length).toBeGreaterThan(20000);
});

test('the bytes are the same for any thread count and any heap', async () => {
  const renderAll = async (device) => {
    const images = [];
    for (const samples of [1, 4]) {
      const target = { width: 200, height: 130, format: 'rgba32float', depthFormat: 'depth32float', samples };
      const common = { vertices: slanted(target), depth: { compare: 'less', write: true } };
      const draws = [
        { ...common, fragment: fragmentOf('color = sin(value * 9.);') },
        { ...common, fragment: fragmentOf('color = fwidth(value);'), topology: 'line-list' },
        {
          ...common,
          fragment: fragmentOf('color = value;'),
          blend: OVER,
          depth: { compare: 'greater', write: false },
          cullMode: 'back',
        },
      ];
      images.push(await render(device, target, draws));
    }
    return images;
  };
  const expected = await renderAll(devices.cramped);
  for (const threads of [0, 1, 2, 5]) {
    const device = await createDevice({ threads });
    const images = await renderAll(device);
    await device.destroy();
    expect(images.flatMap((image, i) => differences(image, expected[i]))).toEqual([]);
  }
});

test('triangles on one pixel blend one after another', async () => {
  const speck = [
    [8, 8],
    [9.5, 8],
    [8, 9.5],
  ];
  const stacked = Array.from({ length: 11 }, (_, i) =>
    speck.flatMap(([x, y]) => vertexAt(canvas, x, y, 0, [i, 0, 0, 0.5])),
  );
  const image = await renderFloats(devices.roomy, canvas, [{ vertices: stacked.flat(), blend: OVER }]);
  expect(image[8 * canvas.width + 8]).toBe(stacked.reduce((old, _, i) => old / 2 + i / 2, 0));
});
