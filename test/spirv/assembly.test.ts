// Valid SPIR-V that glslang never writes, but DXC, Slang, optimisers and fuzzers do.
import { describe, expect } from 'vitest';
import { assembleCompute } from './assembly.ts';
import { run } from './compute.ts';
import { testWith } from './test-with.ts';

const test = testWith('spirv-as');
const INDICES = Uint32Array.of(0, 1, 2, 3, 4, 5, 6, 7);
const results = async (parts, input = INDICES, options = {}) => [
  ...(await run(assembleCompute({ invocations: input.length, ...parts }), [input], options))[0],
];

describe('control flow', () => {
  test('phis swap in parallel in a loop of one block, and outlive it', async () => {
    const body = `OpBranch %loop
      %loop = OpLabel
      %a = OpPhi %uint %u1 %entry %b %loop  %b = OpPhi %uint %u2 %entry %a %loop  %n = OpPhi %uint %u0 %entry %next %loop
      %next = OpIAdd %uint %n %u1  %again = OpULessThan %bool %n %x
      OpLoopMerge %done %loop None  OpBranchConditional %again %loop %done
      %done = OpLabel
      %scaled = OpIMul %uint %n %u4  %sum = OpIAdd %uint %scaled %a  OpStore %out %sum  OpReturn`;
    expect(await results({ body })).toEqual([1, 6, 9, 14, 17, 22, 25, 30]);
  });

  test('a pointer made in a loop is used after it', async () => {
    const body = `OpBranch %loop
      %loop = OpLabel
      %n = OpPhi %uint %u0 %entry %next %loop  %slot = OpISub %uint %u7 %n
      %pointer = OpAccessChain %word_pointer %buffer %u0 %slot
      %next = OpIAdd %uint %n %u1  %again = OpULessThan %bool %n %x
      OpLoopMerge %done %loop None  OpBranchConditional %again %loop %done
      %done = OpLabel  OpControlBarrier %u2 %u2 %u0  OpStore %pointer %x  OpReturn`;
    expect(await results({ body })).toEqual([7, 6, 5, 4, 3, 2, 1, 0]);
  });

  test('cases fall into and out of a default in the middle, with phis', async () => {
    const body = `OpSelectionMerge %merge None  OpSwitch %x %default 1 %first 2 %first 4 %last 5 %merge 6 %default
      %first = OpLabel  %isOne = OpIEqual %bool %x %u1  OpBranchConditional %isOne %merge %default
      %default = OpLabel  %a = OpPhi %uint %u2 %entry %u3 %first  OpBranch %last
      %last = OpLabel  %b = OpPhi %uint %u4 %entry %a %default  %c = OpIMul %uint %b %u2  OpBranch %merge
      %merge = OpLabel  %d = OpPhi %uint %u9 %entry %u1 %first %c %last  OpStore %out %d  OpReturn`;
    expect(await results({ body })).toEqual([4, 1, 6, 4, 8, 9, 4, 4]);
  });

  test('a switch in a loop continues, breaks the loop and returns; the continue construct branches', async () => {
    const body = `OpBranch %header
      %header = OpLabel  %n = OpPhi %uint %x %entry %next %latch  %total = OpPhi %uint %u0 %entry %sum %latch
      OpLoopMerge %done %continue None  OpBranch %body
      %body = OpLabel  OpSelectionMerge %merge None  OpSwitch %n %merge 1 %skip 4 %leave 6 %quit
      %skip = OpLabel  OpBranch %continue
      %leave = OpLabel  OpBranch %done
      %quit = OpLabel  OpStore %out %u9  OpReturn
      %merge = OpLabel  %more = OpIAdd %uint %total %n  OpBranch %continue
      %continue = OpLabel  %kept = OpPhi %uint %total %skip %more %merge  %isTwo = OpIEqual %bool %n %u2
      OpSelectionMerge %latch None  OpBranchConditional %isTwo %double %latch
      %double = OpLabel  %doubled = OpIMul %uint %kept %u5  OpBranch %latch
      %latch = OpLabel  %sum = OpPhi %uint %kept %continue %doubled %double
      %next = OpIAdd %uint %n %u1  %again = OpULessThan %bool %next %u9  OpBranchConditional %again %header %done
      %done = OpLabel  %answer = OpPhi %uint %total %leave %sum %latch  OpStore %out %answer  OpReturn`;
    expect(await results({ body })).toEqual([13, 13, 13, 3, 0, 9, 9, 15]);
  });

  test('nested selections leave a one-case switch, and merges may be unreachable', async () => {
    const body = `OpSelectionMerge %done None  OpSwitch %u0 %outer
      %outer = OpLabel  %low = OpULessThan %bool %x %u4  OpSelectionMerge %never None  OpBranchConditional %low %inner %high
      %inner = OpLabel  %tiny = OpULessThan %bool %x %u2  OpBranchConditional %tiny %done %rest
      %rest = OpLabel  OpBranchConditional %tiny %done %done
      %high = OpLabel  OpBranch %done
      %never = OpLabel  OpUnreachable
      %done = OpLabel  %v = OpPhi %uint %u1 %inner %u2 %rest %u3 %high  OpStore %out %v  OpReturn`;
    expect(await results({ body })).toEqual([1, 1, 2, 2, 3, 3, 3, 3]);
  });
});

describe('instructions', () => {
  const FLOATS = Float32Array.of(-7.5, 7.5, 1e-5, 65520, 1.0009, NaN);
  const onFloats = async (instructions, declarations = '') => {
    const body = `%f = OpBitcast %float %x  ${instructions}  %bits = OpBitcast %uint %r  OpStore %out %bits  OpReturn`;
    return results(
      { body, declarations: `%two = OpConstant %float 2  %zero = OpConstant %float 0 ${declarations}` },
      FLOATS,
    );
  };
  const floats = (values) => values.map(Math.fround);

  test('OpFRem, OpQuantizeToF16, NMin and NClamp', async () => {
    expect(await onFloats('%r = OpFRem %float %f %two')).toEqual(floats([-1.5, 1.5, 1e-5, 0, 1.0009, NaN]));
    expect(await onFloats('%r = OpQuantizeToF16 %float %f')).toEqual([-7.5, 7.5, 0, Infinity, 1 + 2 ** -10, NaN]);
    expect(await onFloats('%g = OpConvertUToF %float %i  %r = OpExtInst %float %std NMin %f %g')).toEqual(
      floats([-7.5, 1, 1e-5, 3, 1.0009, 5]),
    );
    expect(await onFloats('%r = OpExtInst %float %std NClamp %f %zero %two')).toEqual(
      floats([0, 2, 1e-5, 2, 1.0009, 0]),
    );
  });

  test('ordered and unordered comparisons', async () => {
    const holds = {
      Equal: '010',
      NotEqual: '101',
      LessThan: '100',
      LessThanEqual: '110',
      GreaterThan: '001',
      GreaterThanEqual: '011',
    };
    const tests = Object.entries(holds).flatMap(([name, row]) => [
      [`FOrd${name}`, `${row}0`],
      [`FUnord${name}`, `${row}1`],
    ]);
    const steps = tests.map(
      ([name], n) => `%c${n} = Op${name} %bool %f %two  %b${n} = OpSelect %uint %c${n} %u1 %u0
      %s${n} = OpIMul %uint ${n ? `%t${n - 1}` : '%u0'} %u2  %t${n} = OpIAdd %uint %s${n} %b${n}`,
    );
    const body = `%f = OpBitcast %float %x ${steps.join('\n')} OpStore %out %t${tests.length - 1}  OpReturn`;
    const input = new Uint32Array(Float32Array.of(1, 2, 3, NaN).buffer);
    expect(await results({ body, declarations: '%two = OpConstant %float 2' }, input)).toEqual(
      [0, 1, 2, 3].map((lane) => Number.parseInt(tests.map(([, row]) => row[lane]).join(''), 2)),
    );
  });

  test('OpSRem takes the sign of the dividend', async () => {
    const body = '%r = OpSRem %uint %x %u3  OpStore %out %r  OpReturn';
    expect(await results({ body }, Int32Array.of(-7, 7, -(2 ** 31)))).toEqual([-1, 1, -2]);
  });

  test('composites as values: insert, select, shuffle, dynamic components, copies and initializers', async () => {
    const declarations = `%v3 = OpTypeVector %uint 3  %pair = OpTypeStruct %uint %v3  %twin = OpTypeStruct %uint %v3
      %twin_pointer = OpTypePointer Function %twin  %nothing = OpConstantNull %pair  %junk = OpUndef %v3
      %steps = OpConstantComposite %v3 %u1 %u2 %u3  %start = OpConstantComposite %twin %u9 %steps`;
    const variables = '%a = OpVariable %twin_pointer Function %start  %b = OpVariable %twin_pointer Function';
    const body = `OpCopyMemory %b %a  %loaded = OpLoad %twin %b  %p = OpCopyLogical %pair %loaded
      %q = OpCompositeInsert %pair %u7 %p 1 2  %isLow = OpULessThan %bool %x %u6  %r = OpSelect %pair %isLow %q %nothing
      %v = OpCompositeExtract %v3 %r 1  %w = OpVectorShuffle %v3 %junk %v 5 3 4
      %half = OpUDiv %uint %x %u3  %third = OpUMod %uint %x %u3
      %changed = OpVectorInsertDynamic %v3 %w %u5 %half  %e = OpVectorExtractDynamic %uint %changed %third
      OpStore %out %e  OpReturn`;
    expect(await results({ declarations, variables, body, version: '1.4' })).toEqual([5, 1, 2, 7, 5, 2, 0, 0]);
  });

  test('ModfStruct and FrexpStruct', async () => {
    const declarations = '%parts = OpTypeStruct %float %float  %split = OpTypeStruct %float %uint';
    const instructions = `%m = OpExtInst %parts %std ModfStruct %f  %whole = OpCompositeExtract %float %m 1
      %s = OpExtInst %split %std FrexpStruct %whole  %r = OpCompositeExtract %float %s 0`;
    expect((await onFloats(instructions, declarations)).slice(0, 5)).toEqual([-0.875, 0.875, 0, 65520 / 65536, 0.5]);
  });

  test('increment, decrement and subtraction are atomic, and so are floats', async () => {
    const capabilities = 'OpCapability AtomicFloat32AddEXT  OpCapability AtomicFloat32MinMaxEXT';
    const declarations = `%count_pointer = OpTypePointer Workgroup %uint  %count = OpVariable %count_pointer Workgroup
      %sum_pointer = OpTypePointer Workgroup %float  %none = OpConstantNull %float
      %sum = OpVariable %sum_pointer Workgroup %none  %most = OpVariable %sum_pointer Workgroup %none`;
    const body = `%a = OpAtomicIIncrement %uint %count %u2 %u0  %b = OpAtomicISub %uint %count %u2 %u0 %x
      %c = OpAtomicIDecrement %uint %count %u2 %u0  %f = OpConvertUToF %float %x
      %d = OpAtomicFAddEXT %float %sum %u2 %u0 %f  %e = OpAtomicFMaxEXT %float %most %u2 %u0 %f
      OpControlBarrier %u2 %u2 %u0
      %g = OpLoad %float %sum  %h = OpAtomicLoad %float %most %u2 %u0  %product = OpFMul %float %g %h
      %whole = OpConvertFToU %uint %product  %n = OpLoad %uint %count  %r = OpIAdd %uint %whole %n  OpStore %out %r  OpReturn`;
    expect(await results({ capabilities, declarations, body })).toEqual(Array(8).fill(28 * 7 - 28));
  });
});

describe('modules', () => {
  test('SPIR-V 1.6 with LocalSizeId, decoration groups, strings and non-semantic instructions', async () => {
    const parts = {
      version: '1.6',
      capabilities: 'OpExtension "SPV_GOOGLE_hlsl_functionality1"  %notes = OpExtInstImport "NonSemantic.Notes"',
      header: 'OpExecutionModeId %main LocalSizeId %width %u1 %u1  %file = OpString "a.hlsl"  OpSource HLSL 600 %file',
      annotations: `OpDecorate %group SpecId 4  %group = OpDecorationGroup  OpGroupDecorate %group %width
        OpDecorateString %index UserSemantic "SV_GroupIndex"`,
      declarations: '%width = OpSpecConstant %uint 1  %note = OpExtInst %void %notes 1 %file  OpLine %file 1 1',
      body: 'OpLine %file 2 1  %mark = OpExtInst %void %notes 2 %x  OpStore %out %width Aligned 4  OpNoLine  OpReturn',
      functions: '%afterword = OpExtInst %void %notes 3',
    };
    expect(await results(parts, INDICES, { constants: { 4: 3 } })).toEqual([3, 3, 3, 3, 4, 5, 6, 7]);
  });

  test('several entry points share a module', async () => {
    const parts = {
      header: `OpEntryPoint GLCompute %other "other"  OpEntryPoint Vertex %other "main"
        OpExecutionMode %main LocalSize 8 1 1  OpExecutionMode %other LocalSize 1 1 1`,
      body: 'OpStore %out %u1  OpReturn',
      functions: `%other = OpFunction %void None %action  %start = OpLabel
        %first = OpAccessChain %word_pointer %buffer %u0 %u0  OpStore %first %u9  OpReturn  OpFunctionEnd`,
    };
    expect(await results(parts)).toEqual(Array(8).fill(1));
    expect(await results(parts, INDICES, { entryPoint: 'other' })).toEqual([9, 1, 2, 3, 4, 5, 6, 7]);
    await expect(results(parts, INDICES, { entryPoint: 'third' })).rejects.toThrow(
      'no compute entry point named "third". It has "main" (compute), "other" (compute), "main" (vertex).',
    );
  });
});
