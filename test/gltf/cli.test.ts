import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { planOutputs } from '../../cli/render-outputs.ts';
import { lapilli } from '../support/cli.ts';
import { flat, png } from './builder.ts';
import { CLEAR, folderWith, GREEN, inspect, RED, staged, textured } from './kit.ts';

const square = (...color) => staged((gltf) => gltf.quad({ material: flat(...color) }));
const read = (...path) => inspect(decode(readFileSync(join(...path))));
const QUICK = ['--size', '24x16', '--threads', '0'];

test('one bad file does not stop the rest, and the exit code tells', async () => {
  const odd = square(0, 1, 0);
  odd.json.extensionsUsed = ['KHR_materials_unlit', 'ACME_glow'];
  const folder = folderWith({
    'a/scene.glb': square(1, 0, 0).glb(),
    'cut.glb': odd.glb().subarray(0, 99),
    'b/scene.GLTF': odd.text(),
  });
  const { code, stderr } = await lapilli(
    ['render', 'a/scene.glb', 'cut.glb', 'gone.glb', 'b/scene.GLTF', '-o', 'out', ...QUICK],
    folder,
  );
  expect(code).toBe(1);
  expect(stderr.split('\n').filter((line) => line.startsWith('lapilli'))).toEqual([
    expect.stringMatching(/^lapilli: cut.glb: The file is truncated: it has 99 bytes/),
    'lapilli: gone.glb: The file cannot be read: no such file or directory.',
    'lapilli: warning: b/scene.GLTF: The optional extension "ACME_glow" is not supported, and is ignored.',
  ]);
  expect(stderr).toContain('75% b/scene.GLTF');
  expect(readdirSync(join(folder, 'out'))).toEqual(['scene-2.png', 'scene.png']);
  expect(['scene.png', 'scene-2.png'].map((name) => read(folder, 'out', name).at(0, 0))).toEqual([RED, GREEN]);
});

test('a turntable goes once around, and can be traced', async () => {
  const folder = folderWith({ 'm.glb': square(1, 0, 0).glb() });
  const flags = ['--turntable', '2', '--background', 'transparent', '--trace', 'trace.json'];
  expect((await lapilli(['render', 'm.glb', '-o', 'spin.png', ...flags, ...QUICK], folder)).code).toBe(0);
  expect(read(folder, 'spin-000.png')).toMatchObject({ width: 24, height: 16 });
  expect(['spin-000.png', 'spin-001.png'].map((name) => read(folder, name).at(0, 0))).toEqual([RED, CLEAR]);
  expect(JSON.parse(readFileSync(join(folder, 'trace.json'), 'utf8')).traceEvents.length).toBeGreaterThan(4);
});

test("a picture never replaces the model's own texture", async () => {
  const texture = png([GREEN]);
  const folder = folderWith({
    'm.gltf': staged((gltf) => gltf.quad({ material: textured(gltf.texture('m.png')) })).text(),
    'm.png': texture,
  });
  const { code, stderr } = await lapilli(['render', 'm.gltf', ...QUICK], folder);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^lapilli: m.gltf: Cannot write m.png: .*\n$/)]);
  expect(readFileSync(join(folder, 'm.png'))).toEqual(Buffer.from(texture));
});

test('a picture never replaces the texture of another model in the run', async () => {
  const texture = png([GREEN]);
  const folder = folderWith({
    'wood.gltf': staged((gltf) => gltf.quad({})).text(),
    'chair.gltf': staged((gltf) => gltf.quad({ material: textured(gltf.texture('wood.png')) })).text(),
    'wood.png': texture,
  });
  const { code, stdout, stderr } = await lapilli(['render', 'wood.gltf', 'chair.gltf', ...QUICK], folder);
  expect([code, stdout]).toEqual([1, 'Wrote chair.png\n']);
  expect(stderr).toContain('wood.gltf: Cannot write wood.png');
  expect(readFileSync(join(folder, 'wood.png'))).toEqual(Buffer.from(texture));
});

test('outputs are named from the pattern', () => {
  expect(planOutputs(['x/a.b.glb'], undefined, undefined)).toEqual([['a.b.png']]);
  expect(planOutputs(['a.glb', '$&{frame}.glb'], 'o/{name}/{frame}.png', 1)).toEqual([
    ['o/a/000.png'],
    ['o/$&{frame}/000.png'],
  ]);
  expect(() => planOutputs(['a.glb', 'b.glb'], 'one.png', undefined)).toThrow('cannot all go to one.png');
  expect(() => planOutputs(['a.glb'], 'a.jpg', undefined)).toThrow('are PNG files');
});
