// A graph as a fragment shader, and as its scalar reference. Two hashes of the path pass through every block's phis:
// `varying` starts from the pixel, and `path` from a uniform, so that only divergence makes it differ between pixels.
import { assemble } from '../spirv-tools.ts';

/** What a pixel gets, or undefined if it is discarded. */
export function walk({ blocks, uniform }, pixel) {
  const values = new Map();
  const counters = new Map();
  let [varying, path] = [pixel, uniform];
  for (let block = blocks[0], previous = block; ; ) {
    if (block.continuing) {
      const repeats = blocks.indexOf(previous) >= blocks.indexOf(block);
      counters.set(block, repeats ? counters.get(block) + 1 : 0);
    }
    varying = (Math.imul(varying, 69069) + block.id + (values.get(block.dominator) ?? 0)) >>> 0;
    path = (Math.imul(path, 69069) + block.id) >>> 0;
    values.set(block, varying);
    if (block.end) return block.end === 'kill' ? undefined : (varying ^ path) >>> 0;
    const bits = ({ varying, path, uniform, constant: block.source << block.shift }[block.choice] >>> block.shift) & 3;
    let taken = block.targets.length === 1 || bits < 2 ? 0 : 1;
    if (block.literals) taken = block.literals.indexOf(bits) + 1;
    if (block.loop) taken = counters.get(block.loop) < (block.loop.trips ?? bits) ? 0 : 1;
    [previous, block] = [block, block.targets[taken]];
  }
}

export function assembleGraph({ blocks }) {
  const numbers = new Set([0, 1, 2, 3, 69069]);
  const number = (value) => numbers.add(value) && `%n${value}`;

  function valuesOf(block) {
    const { id, predecessors, dominator } = block;
    const phi = (of) =>
      predecessors.length === 0
        ? 'OpUndef %uint'
        : `OpPhi %uint ${predecessors.map((from) => `${of(from)} %b${from.id}`).join(' ')}`;
    const isEntry = block === blocks[0];
    const counter = (from) => (blocks.indexOf(from) >= blocks.indexOf(block) ? `%next${id}` : '%n0');
    return `%vin${id} = ${isEntry ? 'OpCopyObject %uint %pixel' : phi((from) => `%varying${from.id}`)}
      %pin${id} = ${isEntry ? 'OpCopyObject %uint %uniform' : phi((from) => `%path${from.id}`)}
      ${block.continuing ? `%i${id} = ${phi(counter)}  %next${id} = OpIAdd %uint %i${id} %n1` : ''}
      %vm${id} = OpIMul %uint %vin${id} %n69069  %va${id} = OpIAdd %uint %vm${id} ${number(id)}
      %varying${id} = OpIAdd %uint %va${id} ${dominator ? `%varying${dominator.id}` : '%n0'}
      %pm${id} = OpIMul %uint %pin${id} %n69069  %path${id} = OpIAdd %uint %pm${id} ${number(id)}`;
  }

  function branchOf({ id, end, targets, literals, loop, choice, shift, source, merge, continuing }) {
    if (end === 'kill') return 'OpKill';
    if (end) return `%r${id} = OpBitwiseXor %uint %varying${id} %path${id}  OpReturnValue %r${id}`;
    const labels = targets.map((target) => `%b${target.id}`);
    const header = continuing
      ? `OpLoopMerge %b${merge.id} %b${continuing.id} None`
      : merge && `OpSelectionMerge %b${merge.id} None`;
    const isConstant = choice === 'constant';
    const bits = isConstant ? number(source & 3) : `%bits${id}`;
    const limit = loop?.trips === undefined ? bits : number(loop.trips);
    const condition = isConstant && !loop ? `%${(source & 3) < 2}` : `%c${id}`;
    const branch = literals
      ? `OpSwitch ${bits} ${labels[0]} ${literals.map((literal, i) => `${literal} ${labels[i + 1]}`).join(' ')}`
      : `OpBranch${labels.length === 1 ? '' : `Conditional ${condition}`} ${labels.join(' ')}`;
    return `%s${id} = OpShiftRightLogical %uint %${isConstant || choice === 'uniform' ? 'uniform' : choice + id} ${number(shift)}
      %bits${id} = OpBitwiseAnd %uint %s${id} %n3
      %c${id} = OpULessThan %bool ${loop ? `%i${loop.id} ${limit}` : `${bits} %n2`}
      ${header ?? ''} ${branch}`;
  }

  const code = blocks.map((block) => `%b${block.id} = OpLabel ${valuesOf(block)}\n${branchOf(block)}`).join('\n');
  return assemble(`OpCapability Shader  OpMemoryModel Logical GLSL450
    OpEntryPoint Fragment %main "main" %position %color  OpExecutionMode %main OriginUpperLeft
    OpDecorate %position BuiltIn FragCoord  OpDecorate %color Location 0
    OpDecorate %Push Block  OpMemberDecorate %Push 0 Offset 0
    %void = OpTypeVoid  %bool = OpTypeBool  %uint = OpTypeInt 32 0  %float = OpTypeFloat 32  %vec4 = OpTypeVector %float 4
    %action = OpTypeFunction %void  %hash = OpTypeFunction %uint %uint %uint  %Push = OpTypeStruct %uint
    %input = OpTypePointer Input %vec4  %output = OpTypePointer Output %uint  %pushed = OpTypePointer PushConstant %Push
    %true = OpConstantTrue %bool  %false = OpConstantFalse %bool
    ${[...numbers].map((value) => `%n${value} = OpConstant %uint ${value}`).join('\n')}
    %position = OpVariable %input Input  %color = OpVariable %output Output  %push = OpVariable %pushed PushConstant
    %main = OpFunction %void None %action  %start = OpLabel
    %at = OpLoad %vec4 %position  %x = OpCompositeExtract %float %at 0  %column = OpConvertFToU %uint %x
    %block = OpLoad %Push %push  %word = OpCompositeExtract %uint %block 0
    %result = OpFunctionCall %uint %graph %column %word  OpStore %color %result  OpReturn  OpFunctionEnd
    %graph = OpFunction %uint None %hash  %pixel = OpFunctionParameter %uint  %uniform = OpFunctionParameter %uint
    ${code}
    OpFunctionEnd`);
}
