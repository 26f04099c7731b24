import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { glsl } from '../support/glsl.ts';
import { device } from './compute.ts';
import { COMPUTE, FRAGMENT, VERTEX } from './corpus.ts';

const reflect = (stage, source) => device.createShaderModule(glsl(stage, source)).reflection;
const columns = (rows, ...keys) => rows.map((row) => keys.map((key) => row[key]).join(' '));

test('blocks, their members and their layout', () => {
  const [{ bindings, pushConstants, name, stage }] = reflect('vertex', VERTEX).entryPoints;
  expect([name, stage]).toEqual(['main', 'vertex']);
  expect(columns(bindings, 'set', 'binding', 'name', 'kind', 'type')).toEqual([
    '0 0 Bones storage-buffer Bones',
    '1 2 scene uniform-buffer Scene',
  ]);
  const layout = (members) => columns(members, 'name', 'type', 'offset', 'size', 'arrayStride');
  expect([...bindings.map(({ block }) => block.size), pushConstants.size]).toEqual([16, 96, 52]);
  expect(layout(bindings[0].block.members)).toEqual(['count uint 0 4 ', 'bones mat4[] 16 0 64']);
  expect(layout(bindings[1].block.members)).toEqual(['view mat4 0 64 ', 'lights Light[2] 64 32 16']);
  expect(layout(bindings[1].block.members[1].members)).toEqual(['direction vec3 0 12 ', 'power float 12 4 ']);
  expect(layout(pushConstants.members)).toEqual(['model mat3 0 44 ', 'pick int 48 4 ']);
});

test('inputs, outputs and specialisation constants', () => {
  const { entryPoints, constants } = reflect('vertex', VERTEX);
  const places = (variables) => columns(variables, 'name', 'type', 'location', 'component');
  expect(places(entryPoints[0].inputs)).toEqual(['position vec3 0 0', 'twist mat2 1 0', 'joints ivec2 4 0']);
  expect(places(entryPoints[0].outputs)).toEqual([
    'block.uv vec2 0 0',
    'block.id int 1 0',
    'extra vec2 3 2',
    'block.shade float[2] 5 0',
  ]);
  expect(constants).toEqual([
    { id: 1, name: 'SKINNED', type: 'bool', defaultValue: false },
    { id: 3, name: 'GAIN', type: 'float', defaultValue: 0.5 },
  ]);
});

test('every kind of image binding', () => {
  expect(
    columns(reflect('fragment', FRAGMENT).entryPoints[0].bindings, 'name', 'kind', 'type', 'count', 'written'),
  ).toEqual([
    'maps combined-image-sampler sampler2D 2 false',
    'sky sampled-image textureCube 1 false',
    'smoothly sampler sampler 1 false',
    'shadow combined-image-sampler sampler2DArray 1 false',
    'counts storage-image uimage2D 1 true',
    'list uniform-texel-buffer isamplerBuffer 1 false',
    'below input-attachment subpassInput 1 false',
    'many combined-image-sampler sampler2DMS 1 false',
  ]);
});

test('workgroup size and memory', () => {
  expect(reflect('compute', COMPUTE).entryPoints[0]).toMatchObject({ workgroupSize: [8, 1, 1], workgroupBytes: 96 });
});

test('a module is the same from bytes, at any alignment and in either byte order, and is copied', () => {
  const words = glsl('compute', COMPUTE);
  const expected = device.createShaderModule(words).reflection;
  const bytes = Buffer.from(words.buffer);
  const inputs = [words.slice().buffer, Buffer.concat([Buffer.of(0), bytes]).subarray(1), Buffer.from(bytes).swap32()];
  const modules = inputs.map((input) => device.createShaderModule(input));
  inputs[1].fill(0);
  expect(modules.map((module) => module.reflection)).toEqual([expected, expected, expected]);
});

test('another thread gets the same module from its handle', async () => {
  const module = device.createShaderModule(glsl('vertex', VERTEX));
  const script = `const { parentPort, workerData: { url, shared, handle } } = require('node:worker_threads');
    import(url).then(async ({ attachDevice }) => parentPort.postMessage((await attachDevice(shared)).get(handle).reflection));`;
  const url = new URL('../../dist/node/index.js', import.meta.url).href;
  const worker = new Worker(script, { eval: true, workerData: { url, shared: device.share(), handle: module.handle } });
  expect(await once(worker, 'message')).toEqual([module.reflection]);
});

test('the examples in docs/shaders.md give what they say', async () => {
  const page = readFileSync(new URL('../../docs/shaders.md', import.meta.url), 'utf8');
  const code = [...page.matchAll(/```js\n(.*?)```/gs)].map(([, block]) => block.replace(/^import .*/, '')).join('');
  const examples = new Function(
    'device',
    'compileGlsl',
    `return (async () => { ${code} return [bindings[0], shader.reflection.constants]; })()`,
  );
  expect(await examples(device, async (source, stage) => glsl(stage, source))).toMatchObject([
    { set: 0, binding: 0, name: 'Samples', kind: 'storage-buffer', written: true },
    [{ id: 0, name: 'GAIN', type: 'float', defaultValue: 1 }],
  ]);
});
