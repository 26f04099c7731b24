import { ShaderError, ValidationError } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';
import { expect, test } from 'vitest';
import { glsl } from '../support/glsl.ts';
import { runTool } from './spirv-tools.ts';
import { testWith } from './test-with.ts';

const EMPTY = '#version 450\nvoid main() {}';

test('loading leaves the error handling of the process alone', async () => {
  const listeners = () => [process.listenerCount('uncaughtException'), process.listenerCount('unhandledRejection')];
  const before = listeners();
  await compileGlsl(EMPTY, 'vertex');
  expect(listeners()).toEqual(before);
});

test('gives SPIR-V of the version asked for', async () => {
  expect([...(await compileGlsl(EMPTY, 'compute')).subarray(0, 2)]).toEqual([0x07230203, 0x10300]);
  expect((await compileGlsl(EMPTY, 'fragment', { spirvVersion: '1.0' }))[1]).toBe(0x10000);
});

test('a byte-order mark and Windows line ends change nothing', async () => {
  expect(await compileGlsl(`\uFEFF${EMPTY.replace('\n', '\r\n')}`, 'vertex')).toEqual(glsl('vertex', EMPTY));
});

test('an error gives the label, the line and its text, and the compiler still works', async () => {
  const source = '#version 450\nvoid main() {\n  float x = missing;\n}';
  const error = await compileGlsl(source, 'fragment', { label: 'sky' }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ShaderError);
  expect(error.message).toBe(
    `Cannot compile the fragment shader "sky":\nline 3: 'missing' : undeclared identifier\n    float x = missing;`,
  );
  expect(await compileGlsl(EMPTY, 'vertex')).toBeInstanceOf(Uint32Array);
});

test.each([
  ['void main() {}', /must begin with "#version 450"/],
  ['#version 450\nvoid helper() {}', /entry point/],
  [' '.repeat(1_000_001), /the limit is 1000000/],
])('explains source %# that has no line to blame', async (source, message) => {
  await expect(compileGlsl(source, 'vertex')).rejects.toThrow(message);
});

test('refuses unknown stages and versions', async () => {
  await expect(compileGlsl(EMPTY, 'geometry')).rejects.toThrow(ValidationError);
  await expect(compileGlsl(EMPTY, 'vertex', { spirvVersion: '2.0' })).rejects.toThrow(/spirvVersion/);
});

testWith('spirv-val').each([
  'layout(local_size_x_id = 0) in; shared float a[gl_WorkGroupSize.x], b[gl_WorkGroupSize.x]; void main() { a[0] = b[0]; }',
  `struct S { bool flag; bvec2 flags; };
   layout(binding = 0) uniform A { S from; }; layout(binding = 1) buffer B { S to; }; void main() { to = from; }`,
])('what glslang gets wrong comes out valid: %#', (source) => {
  expect(() => runTool('spirv-val', ['-'], glsl('compute', source))).not.toThrow();
});
