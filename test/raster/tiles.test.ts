// Tiles must load and store exactly the render area, at every texel size and turn.
import { createDevice } from 'lapilli';
import { afterAll, expect, test } from 'vitest';
import { differences, random, render, vertexAt } from './render.ts';

const device = await createDevice({ threads: 2 });
afterAll(() => device.destroy());

const size = { width: 203, height: 71 };
const renderArea = { x: 5, y: 3, width: 193, height: 66 };
const TEXELS = {
  r8uint: [Uint8Array, 1],
  rg8uint: [Uint8Array, 2],
  rgba8uint: [Uint8Array, 4],
  rgba16uint: [Uint16Array, 4],
  rgba32uint: [Uint32Array, 4],
};
const fragment = 'layout(location=0) out uvec4 color; void main() { color = uvec4(gl_FragCoord.xy, 7, 9); }';
/** A rectangle in the left tiles, which leaves the right ones untouched. */
const corners = [
  [0, 0],
  [100, 0],
  [0, 40],
  [100, 40],
];
const vertices = corners.flatMap(([x, y]) => vertexAt(size, x, y));

function framebufferIndex(transform, x, y) {
  const { width, height } = size;
  if (transform === 90) return x * height + (height - 1 - y);
  if (transform === 180) return (height - 1 - y) * width + (width - 1 - x);
  return transform === 270 ? (width - 1 - x) * height + y : y * width + x;
}

test.each([
  ...Object.keys(TEXELS).flatMap((format) => ['load', 'clear'].map((loadOp) => ({ format, loadOp, transform: 0 }))),
  ...[90, 180, 270].flatMap((transform) => [
    { format: 'rgba8uint', loadOp: 'load', transform },
    { format: 'rgba16uint', loadOp: 'clear', transform },
  ]),
])('$loadOp and store of $format, turned by $transform', async ({ format, loadOp, transform }) => {
  const [Channels, count] = TEXELS[format];
  const next = random(1);
  const before = Channels.from({ length: size.width * size.height * count }, () => next() * 2 ** 32);
  const expected = before.slice();
  const clear = [1, 2, 3, 4];
  for (let y = renderArea.y; y < renderArea.y + renderArea.height; y++) {
    for (let x = renderArea.x; x < renderArea.x + renderArea.width; x++) {
      const texel = x < 100 && y < 40 ? [x, y, 7, 9] : loadOp === 'clear' && clear;
      if (texel) expected.set(texel.slice(0, count), framebufferIndex(transform, x, y) * count);
    }
  }
  const canvas = { ...size, format, loadOp, transform, renderArea, clear, initial: new Uint8Array(before.buffer) };
  const image = await render(device, canvas, [{ vertices, fragment, topology: 'triangle-strip' }]);
  expect(differences(new Channels(image.buffer), expected)).toEqual([]);
});
