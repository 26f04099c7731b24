import { createDevice } from 'lapilli';
import { afterAll, describe, expect, test } from 'vitest';
import { forEachCovered, scatter, turn } from './reference.ts';
import { ADD, differences, fragmentOf, ONE, random, renderFloats, vertexAt } from './render.ts';

const device = await createDevice({ threads: 2 });
afterAll(() => device.destroy());

const canvas = { width: 128, height: 128 };
const verticesOf = (triangles) => triangles.flatMap((corners) => corners.flatMap(([x, y]) => vertexAt(canvas, x, y)));

function overdraw(triangles, target = canvas, weight = (_mask) => 1) {
  const sums = new Float32Array(target.width * target.height);
  for (const triangle of triangles) {
    forEachCovered(triangle, target, (pixel, mask) => {
      sums[pixel] += weight(mask);
    });
  }
  return sums;
}

// A coarse grid puts many samples exactly on edges and corners, where only the fill rule decides.
describe.each([
  { name: 'tiny', count: 4000, extent: 3, grid: 1 / 256 },
  { name: 'tiny, through samples', count: 4000, extent: 3, grid: 1 / 8 },
  { name: 'small, through samples', count: 600, extent: 12, grid: 1 / 2 },
  { name: 'around the largest that fit 32 bits', count: 60, extent: 90, grid: 1 / 256 },
  { name: 'large, through samples', count: 24, extent: 300, grid: 16.125 },
  { name: 'as wide as the guard band', count: 24, extent: 14000, grid: 1 / 256 },
])('triangles that are $name', ({ count, extent, grid }) => {
  const triangles = scatter(random(count + extent), canvas, count, extent, grid);
  const vertices = verticesOf(triangles);

  test('cover the pixels of the top-left rule', async () => {
    const image = await renderFloats(device, canvas, [{ vertices, fragment: ONE, blend: ADD }]);
    expect(differences(image, overdraw(triangles))).toEqual([]);
  });

  test('cover the standard four samples', async () => {
    const multisampled = { ...canvas, samples: 4 };
    const fragment = fragmentOf('color = vec4(gl_SampleMaskIn[0]);');
    const image = await renderFloats(device, multisampled, [{ vertices, fragment, blend: ADD }]);
    const resolved = (mask) => (mask * mask.toString(2).replaceAll('0', '').length) / 4;
    expect(differences(image, overdraw(triangles, multisampled, resolved))).toEqual([]);
  });
});

const mixed = [3, 30, 400].flatMap((extent) => scatter(random(extent), canvas, Math.ceil(3000 / extent), extent));

test.each([
  ['back', 'ccw', -1],
  ['front', 'ccw', 1],
  ['back', 'cw', 1],
])('culling %s faces with %s in front keeps one winding', async (cullMode, frontFace, sign) => {
  const draw = { vertices: verticesOf(mixed), fragment: ONE, blend: ADD, cullMode, frontFace };
  const kept = mixed.filter((corners) => Math.sign(turn(...corners)) === sign);
  expect(differences(await renderFloats(device, canvas, [draw]), overdraw(kept))).toEqual([]);
});

test.each([1, 4])('a scissor cuts through quads and blocks at %i samples', async (samples) => {
  const scissor = { x: 3, y: 17, width: 98, height: 62 };
  const draw = { vertices: verticesOf(mixed), fragment: ONE, blend: ADD };
  const whole = await renderFloats(device, { ...canvas, samples }, [draw]);
  const record = (commands) => {
    commands.setScissor(scissor.x, scissor.y, scissor.width, scissor.height);
    commands.draw(3 * mixed.length);
  };
  const inside = (x, y) => x >= 3 && x < 101 && y >= 17 && y < 79;
  const expected = whole.map((sum, pixel) => (inside(pixel % 128, pixel >> 7) ? sum : 0));
  expect(differences(await renderFloats(device, { ...canvas, samples }, [{ ...draw, record }]), expected)).toEqual([]);
});

test.each(['triangle-strip', 'triangle-fan'])(
  'a long %s with restarts is the list of its triangles',
  async (topology) => {
    const next = random(5);
    const points = scatter(next, canvas, 1, 0).flatMap(([centre]) =>
      Array.from({ length: 500 }, () => centre.map((_, axis) => 50 + axis * 9 + Math.round(next() * 64) / 8)),
    );
    // One strip is longer than a job's share, and others are too short to hold a triangle.
    const strips = [2500, 1, 0, 2, 3, ...Array.from({ length: 100 }, () => Math.floor(next() * 40))].map((length) =>
      Array.from({ length }, () => Math.floor(next() * points.length)),
    );
    const cornersAt = (strip, i) =>
      topology === 'triangle-fan'
        ? [strip[i + 1], strip[i + 2], strip[0]]
        : [strip[i], strip[i + 1 + (i % 2)], strip[i + 2 - (i % 2)]];
    const triangles = strips
      .flatMap((strip) => strip.slice(2).map((_, i) => cornersAt(strip, i).map((index) => points[index])))
      .filter((corners) => turn(...corners) < 0);
    for (const Indices of [Uint16Array, Uint32Array]) {
      const indices = Indices.from(strips.flatMap((strip) => [...strip, -1]));
      const draw = { vertices: verticesOf([points]), indices, fragment: ONE, blend: ADD, cullMode: 'back' };
      const image = await renderFloats(device, canvas, [{ ...draw, topology, primitiveRestart: true }]);
      expect(differences(image, overdraw(triangles))).toEqual([]);
    }
  },
);
