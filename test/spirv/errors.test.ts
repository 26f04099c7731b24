import { readFileSync } from 'node:fs';
import { ShaderError, ValidationError } from 'lapilli';
import { expect, test } from 'vitest';
import { SUPPORTED_CAPABILITIES } from '../../engine/shader/spirv/capabilities.ts';
import * as LIMITS from '../../engine/shader/spirv/limits.ts';
import { glsl } from '../support/glsl.ts';
import { assembleCompute } from './assembly.ts';
import { device, run } from './compute.ts';
import { testWith } from './test-with.ts';

const BUFFER = 'layout(binding = 0) buffer B { uint x, words[]; };';
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('\n');

async function refusal(words) {
  const create = async () => device.createComputePipeline({ shader: device.createShaderModule(words) });
  const error = await create().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ShaderError);
  return error.message;
}

test('what is not SPIR-V is refused when the module is created', () => {
  const words = glsl('compute', 'void main() {}');
  const create = (input) => () => device.createShaderModule(input);
  expect(create('void main() {}')).toThrow(ValidationError);
  expect(create(new Uint8Array(0))).toThrow(/magic number/);
  expect(create(Buffer.from('#version 450\nvoid main() {}'))).toThrow(/looks like text: compile GLSL/);
  expect(create(new Uint8Array(words.buffer, 0, 41))).toThrow(/41 bytes are not a whole number of words/);
  expect(create(words.subarray(0, 3))).toThrow(/ends inside its header/);
  expect(create(words.subarray(0, -1))).toThrow(/ends inside a function/);
  expect(create(words.with(1, 0x10700))).toThrow(/version is 1.7/);
  expect(create(words.with(3, 2 ** 31))).toThrow(/limit of 4194303 IDs/);
  expect(create(new Uint32Array(LIMITS.MAX_MODULE_BYTES / 4 + 1))).toThrow(/limit of 16777216 bytes/);
});

test('an unsupported capability is named, with the label', () => {
  const words = glsl('compute', `${BUFFER} void main() { x = uint(sqrt(double(x))); }`);
  expect(() => device.createShaderModule(words, { label: 'physics' })).toThrow(
    new ShaderError('Unsupported SPIR-V: it needs the capability Float64. (shader module "physics")'),
  );
});

test('a module of the wrong stage is named', async () => {
  expect(await refusal(glsl('vertex', 'void main() {}'))).toMatch('no compute entry point. It has "main" (vertex).');
});

const returning = (body) => ({ body: `${body} OpReturn` });
testWith('spirv-as').each([
  [{ header: 'OpEntryPoint Geometry %main "strips"', body: 'OpReturn' }, '"strips" is a Geometry shader'],
  [{ header: 'OpExecutionMode %main OriginLowerLeft', body: 'OpReturn' }, 'execution mode OriginLowerLeft'],
  [{ header: 'OpNop', body: 'OpReturn' }, 'has no workgroup size'],
  [{ capabilities: '%amd = OpExtInstImport "SPV_AMD_gcn_shader"', body: 'OpReturn' }, 'set "SPV_AMD_gcn_shader"'],
  [returning('%y = OpFAdd %float %x %x'), /Invalid SPIR-V: %\d+ = OpFAdd at word \d+: %\d+ must be 1 float\./],
  [returning('%y = OpExtInst %uint %std Sin %x'), 'OpExtInst Sin at word'],
  [returning('%y = OpIAdd %uint %y %x'), 'is not a value that is defined before it'],
  [returning('OpStore %index %x'), 'must be a pointer that can be written'],
  [returning('%y = OpFunctionCall %void %main'), 'the call is recursive'],
  [returning('OpEmitVertex'), 'OpEmitVertex at word'],
  [{ body: 'OpKill' }, 'a compute shader cannot use it'],
  [{ body: 'OpBranch %again  %again = OpLabel  OpBranch %again' }, 'is not structured'],
])('malformed or unsupported module %# is explained', async (parts, message) => {
  expect(await refusal(assembleCompute(parts))).toMatch(message);
});

const nested = (depth) =>
  `${BUFFER} void main() { ${times(depth, (i) => `if (x > ${i}) {`)} words[0] = 1; ${'}'.repeat(depth)} }`;

test('control flow may nest almost to the limit', async () => {
  expect([...(await run(nested(LIMITS.MAX_NESTING - 2), [Uint32Array.of(1000, 0)]))[0]]).toEqual([1000, 1]);
});

test.each([
  ['levels of nested control flow', nested(LIMITS.MAX_NESTING + 2)],
  [
    'levels of nested control flow',
    `void f0() {} ${times(300, (i) => `void f${i + 1}() { f${i}(); }`)} void main() { f300(); }`,
  ],
  [
    'instructions after inlining',
    `void f0() {} ${times(60, (i) => `void f${i + 1}() { f${i}(); f${i}(); }`)} void main() { f60(); }`,
  ],
  ['scalar operations', `${BUFFER} uint a[20000], b[20000]; void main() { a[0] = x; ${'b = a; a = b;'.repeat(500)} }`],
  ['scalars in one value', 'void main() { float a[100000000]; a[0] = 1.; }'],
  ['scalars in variables that are indexed', `${BUFFER} void main() { uint a[40000]; a[x] = 1; }`],
  ['levels of nested types', `void main() { float a${'[1]'.repeat(70)}, b${'[1]'.repeat(70)} = a; }`],
])('the limit on %s is enforced', async (what, source) => {
  expect(await refusal(glsl('compute', source))).toMatch(new RegExp(`passes the limit of \\d+ ${what}`));
});

test.each([
  ['65552 bytes of workgroup memory', 'shared vec4 a[4097]; void main() { a[0] = vec4(1); }'],
  [
    '260 bytes of push constants',
    `${BUFFER} layout(push_constant) uniform P { uint a[65]; }; void main() { x = a[x]; }`,
  ],
])("%s are past the device's limit", async (message, source) => {
  await expect(run(source, [])).rejects.toThrow(message);
});

test('docs/shaders.md has exactly the supported capabilities, and every limit', () => {
  const page = readFileSync(new URL('../../docs/shaders.md', import.meta.url), 'utf8');
  const section = (title) => page.split(/^## /m).find((text) => text.startsWith(title));
  const listed = [...section('Capabilities').matchAll(/^\|.*$/gm)].flatMap(
    ([row]) => row.match(/(?<=`)\w+(?=`)/g) ?? [],
  );
  expect(listed.sort()).toEqual([...SUPPORTED_CAPABILITIES.values()].sort());
  const numbers = section('Limits').replaceAll(',', '').match(/\d+/g).map(Number);
  expect(Object.values(LIMITS).filter((limit) => typeof limit === 'number' && !numbers.includes(limit))).toEqual([]);
});
