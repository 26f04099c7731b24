// One device and renderer for a test file, and ways to look at its pictures.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createDevice } from 'lapilli';
import { createGltfRenderer } from 'lapilli/gltf';
import { afterAll, expect, onTestFinished } from 'vitest';
import { Gltf, UNLIT } from './builder.ts';

export const [RED, GREEN, BLUE, WHITE, BLACK] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [255, 255, 255],
  [0, 0, 0],
].map((rgb) => [...rgb, 255]);
export const CLEAR = [0, 0, 0, 0];
export const SIDE = 32;

export const device = await createDevice({ threads: 0 });
export const renderer = createGltfRenderer(device, { samples: 1 });
afterAll(async () => {
  await renderer.destroy();
  await device.destroy();
});

export const toSrgb = (linear) => 255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055);
export const srgb = (red, green = red, blue = red, alpha = 1) => [...[red, green, blue].map(toSrgb), 255 * alpha];

export function expectColor(actual, expected, tolerance = 1.5) {
  expect(actual).toEqual(
    actual.map((value, at) => (Math.abs(value - expected[at]) <= tolerance ? value : expected[at])),
  );
}

export function inspect(picture) {
  const { width, height, data } = picture;
  const pixel = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
  const covered = [...Array(width * height).keys()].filter((index) => data[4 * index + 3] > 0);
  const [xs, ys] = [covered.map((index) => index % width), covered.map((index) => Math.floor(index / width))];
  return {
    ...picture,
    pixel,
    /** From -1 to 1, with y upwards. */
    at: (x, y) => pixel(Math.floor(((1 + x) / 2) * width), Math.floor(((1 - y) / 2) * height)),
    coverage: covered.length,
    box: [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1],
  };
}

export async function render(source, options = {}, loadOptions = {}) {
  const model = await renderer.load(source, loadOptions);
  try {
    const picture = await model.render({ width: SIDE, height: SIDE, background: 'transparent', ...options });
    return { ...inspect(picture), warnings: model.warnings };
  } finally {
    await model.destroy();
  }
}

/** A model with a camera that sees from -1 to 1, without perspective. */
export function staged(build) {
  const gltf = new Gltf();
  build(gltf);
  const camera = gltf.add('cameras', {
    type: 'orthographic',
    orthographic: { xmag: 1, ymag: 1, znear: 0.1, zfar: 20 },
  });
  gltf.node({ camera, translation: [0, 0, 10] });
  return gltf;
}

export const show = (build, options = {}) => render(staged(build).glb(), { camera: 0, ...options });

export const textured = (baseColorTexture, more = {}) => ({
  ...UNLIT,
  pbrMetallicRoughness: { baseColorTexture },
  ...more,
});

export const quarters = ({ at }) => [at(-0.5, 0.5), at(0.5, 0.5), at(-0.5, -0.5), at(0.5, -0.5)];

/** A folder with these files, for the length of a test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'lapilli-gltf-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}
