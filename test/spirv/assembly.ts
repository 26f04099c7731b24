import { assemble } from './spirv-tools.ts';

/**
 * A compute shader of `invocations` around hand-written instructions. `%i` is the invocation's index, `%x` its
 * word of binding 0, and `%out` a pointer to that word. `%u0` to `%u9` are constants.
 */
export function assembleCompute({
  capabilities = '',
  header = '',
  annotations = '',
  declarations = '',
  functions = '',
  variables = '',
  body,
  invocations = 8,
  version,
}) {
  const digits = Array.from({ length: 10 }, (_, n) => `%u${n} = OpConstant %uint ${n}`).join('\n');
  const text = `OpCapability Shader
${capabilities}
%std = OpExtInstImport "GLSL.std.450"
OpMemoryModel Logical GLSL450
OpEntryPoint GLCompute %main "main" %index
${header || `OpExecutionMode %main LocalSize ${invocations} 1 1`}
OpDecorate %index BuiltIn LocalInvocationIndex
OpDecorate %words ArrayStride 4 OpDecorate %block Block OpMemberDecorate %block 0 Offset 0
OpDecorate %buffer DescriptorSet 0 OpDecorate %buffer Binding 0
${annotations}
%void = OpTypeVoid %action = OpTypeFunction %void %bool = OpTypeBool %uint = OpTypeInt 32 0 %float = OpTypeFloat 32
${digits}
%words = OpTypeRuntimeArray %uint %block = OpTypeStruct %words
%block_pointer = OpTypePointer StorageBuffer %block %word_pointer = OpTypePointer StorageBuffer %uint
%input_pointer = OpTypePointer Input %uint %local_pointer = OpTypePointer Function %uint
%buffer = OpVariable %block_pointer StorageBuffer %index = OpVariable %input_pointer Input
${declarations}
%main = OpFunction %void None %action
%entry = OpLabel
${variables}
%i = OpLoad %uint %index %out = OpAccessChain %word_pointer %buffer %u0 %i %x = OpLoad %uint %out
${body}
OpFunctionEnd
${functions}`;
  return assemble(text, version);
}
