// The parts of `npm run bench:peers` that decide, and that need no driver.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { compareBytes } from '../../bench/peers/compare.ts';
import { findDrivers } from '../../bench/peers/drivers.ts';
import { chooseScenes } from '../../bench/peers/suite.ts';

const folder = mkdtempSync(join(tmpdir(), 'lapilli-peers-'));
afterAll(() => rmSync(folder, { recursive: true }));

const agrees = (actual, expected, comparison) =>
  compareBytes(new Uint8Array(actual.buffer), new Uint8Array(expected.buffer), comparison).agrees;

test('images may differ by their tolerance, and a few pixels by more', () => {
  const grey = new Uint8Array(4000).fill(100);
  const spoiled = (count) => grey.map((value, i) => (i < 4 * count ? 104 : value + 3));
  expect([
    agrees(spoiled(2), grey, {}),
    agrees(spoiled(3), grey, {}),
    agrees(spoiled(0), grey, { tolerance: 2 }),
  ]).toEqual([true, false, false]);
  expect(compareBytes(spoiled(3), grey, {})).toMatchObject({
    share: 0.003,
    example: expect.stringContaining('104,104,104,104 against 100'),
  });
});

test('floats have a relative tolerance, and NaN or infinity matches only itself', () => {
  const close = (x, y) => agrees(Float32Array.of(x), Float32Array.of(y), { compare: 'f32' });
  expect([close(1000.05, 1000), close(Number.NaN, Number.NaN), close(Infinity, Infinity)]).toEqual([true, true, true]);
  expect([close(1.05, 1), close(Number.NaN, 1), close(1, Number.NaN), close(1, Infinity)]).toEqual([
    false,
    false,
    false,
    false,
  ]);
});

test('outputs that are short or empty never agree', () => {
  expect([
    agrees(new Uint32Array(1), new Uint32Array(2), { compare: 'u32' }),
    agrees(new Uint8Array(), new Uint8Array(), {}),
  ]).toEqual([false, false]);
});

test('a missing driver is named, with what to install', () => {
  expect(() => findDrivers([folder], {})).toThrow(
    /lavapipe or swiftshader.*apt-get install mesa-vulkan-drivers chromium/,
  );
  const manifests = ['lvp_icd.i686.json', 'lvp_icd.x86_64.json', 'own.json'].map((name) => join(folder, name));
  for (const manifest of manifests) writeFileSync(manifest, '{}');
  expect(() => findDrivers([folder], {})).toThrow(/Cannot find swiftshader\..*SWIFTSHADER_ICD/);
  expect(findDrivers([folder], { SWIFTSHADER_ICD: manifests[2] }).map(({ manifest }) => manifest)).toEqual(
    manifests.slice(1),
  );
});

test('a name chooses a scene or a group, and an unknown one is refused', () => {
  const scenes = { 'blend/add': 1, 'blend/min': 2, blender: 3 };
  expect(chooseScenes(scenes, ['blend']).map(([name]) => name)).toEqual(['blend/add', 'blend/min']);
  expect(() => chooseScenes(scenes, ['blen'])).toThrow('Choose from: blend, blender.');
});
