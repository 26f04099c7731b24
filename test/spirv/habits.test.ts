// What DXC and Slang declare and glslang does not, and instructions that only extensions of GLSL reach.
import { expect } from 'vitest';
import { assembleCompute } from './assembly.ts';
import { device, run } from './compute.ts';
import { drawTriangle } from './draw.ts';
import { testWith } from './test-with.ts';

const test = testWith('spirv-as');
const INDICES = Uint32Array.of(0, 1, 2, 3, 4, 5, 6, 7);
const results = async (parts, options) => [...(await run(assembleCompute(parts), [INDICES], options))[0]];
const storing = (instructions) => `${instructions}  OpStore %out %r  OpReturn`;

test('capabilities and extensions that are declared and not used do no harm', async () => {
  const names = 'Int64 Float16 VariablePointers RayQueryKHR FragmentShaderPixelInterlockEXT Tessellation MultiView';
  const capabilities = `${names.replace(/\w+/g, 'OpCapability $&')}  OpExtension "SPV_KHR_ray_query"`;
  expect(await results({ capabilities, body: storing('%r = OpISub %uint %u7 %x') })).toEqual([...INDICES].reverse());
});

test.each([
  ['Int16', { declarations: '%short = OpTypeInt 16 0', body: 'OpReturn' }],
  [
    'VariablePointers',
    {
      body: storing(
        '%low = OpULessThan %bool %x %u3  %p = OpSelect %word_pointer %low %out %out  %r = OpLoad %uint %p',
      ),
    },
  ],
  ['ShaderClockKHR', { body: storing('%r = OpReadClockKHR %uint %u3') }],
  ['DenormFlushToZero', { header: 'OpExecutionMode %main DenormFlushToZero 32', body: 'OpReturn' }],
  ['WorkgroupMemoryExplicitLayoutKHR', { body: 'OpReturn' }],
])('a module that may use %s is refused by that name', (name, parts) => {
  const words = assembleCompute({ capabilities: `OpCapability ${name}`, ...parts });
  expect(() => device.createShaderModule(words)).toThrow(`it needs the capability ${name}.`);
});

test('undefined and null values of any type may be declared, though a pointer cannot be used', async () => {
  const declarations = `%image = OpTypeImage %float 2D 0 0 0 1 Unknown  %sampler = OpTypeSampler  %empty = OpTypeStruct
    %null = OpConstantNull %local_pointer  %nothing = OpConstantNull %empty`;
  const undefinedValues = ['image', 'sampler', 'words', 'local_pointer', 'empty', 'uint']
    .map((type) => `%any_${type} = OpUndef %${type}`)
    .join('\n');
  const withResult = (instruction) =>
    results({ declarations, body: storing(`${undefinedValues} %r = ${instruction}`) });
  expect(await withResult('OpIAdd %uint %u3 %any_uint')).toEqual(Array(8).fill(3));
  await expect(withResult('OpLoad %uint %any_local_pointer')).rejects.toThrow(/OpLoad.*is not a value/);
});

test('both arms of a selection may share a tail before the merge block', async () => {
  const body = `%low = OpULessThan %bool %x %u4  OpSelectionMerge %merge None  OpBranchConditional %low %left %right
    %left = OpLabel  %tiny = OpULessThan %bool %x %u2  OpBranchConditional %tiny %merge %tail
    %right = OpLabel  OpBranch %tail
    %tail = OpLabel  %factor = OpPhi %uint %u2 %left %u3 %right  %product = OpIMul %uint %factor %x  OpBranch %merge
    %merge = OpLabel  %r = OpPhi %uint %u9 %left %product %tail`;
  expect(await results({ body: storing(body) })).toEqual([9, 9, 4, 6, 12, 15, 18, 21]);
});

test('an append buffer is a BufferBlock with a counter buffer', async () => {
  const annotations = `OpDecorate %list BufferBlock  OpMemberDecorate %list 0 Offset 0
    OpDecorate %count BufferBlock  OpMemberDecorate %count 0 Offset 0
    OpDecorate %items Binding 1  OpDecorate %counter Binding 2
    OpDecorateId %items CounterBuffer %counter  OpDecorateString %items UserTypeGOOGLE "appendstructuredbuffer:<uint>"`;
  const declarations = `%list = OpTypeStruct %words  %list_pointer = OpTypePointer Uniform %list
    %count = OpTypeStruct %uint  %count_pointer = OpTypePointer Uniform %count  %uniform = OpTypePointer Uniform %uint
    %items = OpVariable %list_pointer Uniform  %counter = OpVariable %count_pointer Uniform`;
  const body = `%next = OpAccessChain %uniform %counter %u0  %place = OpAtomicIAdd %uint %next %u1 %u0 %u1
    %item = OpAccessChain %uniform %items %u0 %place  OpStore %item %x  OpReturn`;
  const buffers = [INDICES, new Uint32Array(10), Uint32Array.of(2)];
  const [, items, counter] = await run(assembleCompute({ annotations, declarations, body }), buffers);
  expect([items.subarray(2).sort(), counter[0]]).toEqual([INDICES, 10]);
});

test.each(['Unknown', 'Rgba32f'])('a storage image declared as %s has the format of its view', async (format) => {
  const image = device.createImage({ format: 'rgba8unorm', width: 8, height: 1 });
  const declarations = `%uvec2 = OpTypeVector %uint 2  %vec4 = OpTypeVector %float 4  %step = OpConstant %float 0.2
    %image = OpTypeImage %float 2D 2 0 0 2 ${format}  %image_pointer = OpTypePointer UniformConstant %image
    %target = OpVariable %image_pointer UniformConstant`;
  const body = `%f = OpConvertUToF %float %x  %red = OpFMul %float %f %step  %at = OpCompositeConstruct %uvec2 %x %u0
    %texel = OpCompositeConstruct %vec4 %red %step %step %step  %t = OpLoad %image %target
    OpImageWrite %t %at %texel None  OpReturn`;
  await results({ annotations: 'OpDecorate %target Binding 1', declarations, body }, { images: { 1: image } });
  expect([...image.read()]).toEqual([0, 51, 102, 153, 204, 255, 255, 255].flatMap((red) => [red, 51, 51, 51]));
});

test('MinLod bounds the level, here of an image that may or may not be depth', async () => {
  const image = device.createImage({ format: 'r32uint', width: 16, height: 16, mipLevels: 5 });
  for (let level = 0; level < 5; level++)
    image.write(new Uint32Array(256 >> (2 * level)).fill(level), { mipLevel: level });
  const declarations = `%vec2 = OpTypeVector %float 2  %uvec4 = OpTypeVector %uint 4  %eighth = OpConstant %float 0.125
    %zero = OpConstant %float 0  %across = OpConstantComposite %vec2 %eighth %zero  %none = OpConstantNull %vec2
    %image = OpTypeImage %uint 2D 2 0 0 1 Unknown  %combined = OpTypeSampledImage %image
    %map_pointer = OpTypePointer UniformConstant %combined  %map = OpVariable %map_pointer UniformConstant`;
  const body = storing(`%least = OpConvertUToF %float %x  %m = OpLoad %combined %map
    %texel = OpImageSampleExplicitLod %uvec4 %m %across Grad|MinLod %across %none %least  %r = OpCompositeExtract %uint %texel 0`);
  const images = { 1: { image, sampler: device.createSampler() } };
  const parts = { capabilities: 'OpCapability MinLod', annotations: 'OpDecorate %map Binding 1', declarations, body };
  expect(await results(parts, { images })).toEqual([1, 1, 2, 3, 4, 4, 4, 4]);
});

const asNumber = (vote) => `%vote = ${vote}  %r = OpSelect %uint %vote %u1 %u0`;
// Invocation 0 is inactive, and `%low` holds below 6.
test.each([
  [asNumber('OpSubgroupAllKHR %bool %low'), [1, 0]],
  [asNumber('OpSubgroupAnyKHR %bool %high'), [0, 1]],
  [asNumber('OpSubgroupAllEqualKHR %bool %high'), [1, 0]],
  ['%bits = OpSubgroupBallotKHR %uvec4 %low  %r = OpCompositeExtract %uint %bits 0', [0b1110, 0b0011]],
  ['%r = OpSubgroupFirstInvocationKHR %uint %x', [1, 4]],
  ['%r = OpSubgroupReadInvocationKHR %uint %x %u2', [2, 6]],
])('%s', async (instructions, [first, second]) => {
  const body = `%low = OpULessThan %bool %x %u6  %high = OpLogicalNot %bool %low  %joins = OpINotEqual %bool %x %u0
    OpSelectionMerge %done None  OpBranchConditional %joins %inside %done
    %inside = OpLabel  ${storing(instructions)}  %done = OpLabel  OpReturn`;
  const parts = { capabilities: 'OpCapability SubgroupVoteKHR  OpCapability SubgroupBallotKHR', body };
  const expected = [0, first, first, first, second, second, second, second];
  expect(await results({ ...parts, declarations: '%uvec4 = OpTypeVector %uint 4' })).toEqual(expected);
});

test.each([
  ['%r = OpSpecConstantOp %uint SMod %minus %u3', 2],
  ['%r = OpSpecConstantOp %uint SRem %minus %u3', 2 ** 32 - 1],
  ['%r = OpSpecConstantOp %uint UMod %minus %u7', (2 ** 32 - 7) % 7],
  ['%r = OpSpecConstantOp %float QuantizeToF16 %tenth', 0x3dccc000],
  ['%v = OpSpecConstantOp %uvec2 CompositeInsert %u5 %pair 0  %r = OpSpecConstantOp %uint CompositeExtract %v 0', 5],
])('%s is worked out when the pipeline is made', async (constants, expected) => {
  const declarations = `%uvec2 = OpTypeVector %uint 2  %minus = OpSpecConstant %uint ${2 ** 32 - 7}
    %tenth = OpSpecConstant %float 0.1  %pair = OpSpecConstantComposite %uvec2 %minus %u1  ${constants}`;
  const body = '%bits = OpBitcast %uint %r  OpStore %out %bits  OpReturn';
  expect((await results({ declarations, body }))[0]).toBe(expected);
});

test('a fragment shader may take fewer components than the vertex shader gives, and declare inputs that it does not', async () => {
  const vertex = `#extension GL_ARB_shader_draw_parameters : require
layout(location = 0) flat out uvec4 given;
void main() {
  int corner = gl_VertexIndex - gl_BaseVertexARB;
  gl_Position = vec4(vec2(corner & 1, corner >> 1) * 4. - 1., 0, 1);
  given = uvec4(3, 4 + gl_InstanceIndex - gl_BaseInstanceARB + gl_DrawIDARB, 5, 6);
}`;
  const fragment = `layout(location = 0) flat in uvec2 taken; layout(location = 1) in vec4 unused;
layout(location = 0) out uint color; void main() { color = 10 * taken.x + taken.y; }`;
  const target = { format: 'r32uint', width: 1, height: 1, background: 0 };
  expect(new Uint32Array(await drawTriangle(device, { ...target, vertex, fragment }))[0]).toBe(34);
});
