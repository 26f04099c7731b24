// Builds a compute shader's kernel: `(dispatch, firstX, endX, y, z)` runs a row of workgroups.
import { ShaderError } from '../device/errors.ts';
import { ComputeInfo, DispatchJob } from '../layout/compute.ts';
import { alignUp } from '../layout/define.ts';
import { Bindings } from '../layout/descriptor.ts';
import { type CompiledProgram, compile } from '../shader/compile.ts';
import { type EntryShader, type InputBuiltIn, MAX_COST_FOR_8_LANES } from '../shader/interface.ts';
import { Builder, type Memory, type Value } from '../shader/ir/builder.ts';
import { containsOp, type IrFunction, type Lanes } from '../shader/ir/node.ts';
import { bindResources } from '../shader/texture/access.ts';
import type { BindingKinds } from '../shader/texture/kinds.ts';
import { acrossGroups, groupByGroup, type Invocation } from './invocations.ts';

/** The shader cost up to which 16 lanes gain more from hidden latency than they lose to spills and compile time. */
const MAX_COST_FOR_16_LANES = 150;
/** In instructions times invocations. */
const MIN_TASK_COST = 1 << 17;
const MAX_TASK_COST = 1 << 21;
const ASSUMED_LOOP_TRIPS = 32;

export function compileCompute({ shader, kinds }: { shader: EntryShader; kinds: BindingKinds }): {
  program: CompiledProgram;
  info: Uint8Array;
} {
  const isNarrow = shader.workgroupSize[0] % 4 !== 0 && shader.workgroupBytes === 0 && !shader.needsQuads;
  const merged = isNarrow ? buildKernel(shader, kinds, true) : undefined;
  const kernel = merged && !containsOp(merged.body, 'barrier') ? merged : buildKernel(shader, kinds, false);
  return { program: compile([kernel]), info: describe(shader) };
}

function chooseLanes({ cost, workgroupSize: [width, height, depth] }: EntryShader, mergesGroups: boolean): Lanes {
  if (cost > MAX_COST_FOR_8_LANES) return 4;
  if (mergesGroups) return 8;
  if (width % 16 === 0 && cost <= MAX_COST_FOR_16_LANES) return 16;
  return width % 8 === 4 || width * height * depth <= 4 ? 4 : 8;
}

function buildKernel(shader: EntryShader, kinds: BindingKinds, mergesGroups: boolean): IrFunction {
  const signature = { name: 'compute', lanes: chooseLanes(shader, mergesGroups), paramCount: 5 };
  return Builder.function(signature, (b, dispatch, firstX, endX, y, z) => {
    const bindings = b.field(dispatch, DispatchJob.bindings);
    const resources = bindResources(
      b,
      { bindings, pushConstants: b.field(dispatch, DispatchJob.pushConstants) },
      kinds,
    );
    const paddedBytes = alignUp(shader.workgroupBytes, b.lanes * 4);
    const workgroupMemory = { ...b.stackMemory(paddedBytes), size: shader.workgroupBytes };

    function builtIn(at: Invocation, name: InputBuiltIn, index: number): Value {
      switch (name) {
        case 'GlobalInvocationId':
          return at.global[index]!;
        case 'LocalInvocationId':
          return at.local[index]!;
        case 'LocalInvocationIndex':
          return at.localIndex;
        case 'WorkgroupId':
          return at.group[index]!;
        case 'NumWorkgroups':
          return b.field(dispatch, DispatchJob.count + index * 4);
        case 'DeviceIndex':
          return b.field(bindings, Bindings.deviceIndex);
        default:
          throw new ShaderError(`A compute shader cannot read the built-in ${name}.`);
      }
    }
    const run = (at: Invocation) =>
      void shader.emit(b, {
        resources,
        workgroupMemory,
        builtIn: (name, index) => builtIn(at, name, index),
        input: ({ name }) => {
          throw new ShaderError(`A compute shader cannot read the input "${name}".`);
        },
      });

    const row = { firstX, endX, y, z };
    if (mergesGroups) acrossGroups(b, row, shader.workgroupSize, run);
    else groupByGroup(b, row, shader.workgroupSize, () => clear(b, workgroupMemory, paddedBytes), run);
  });
}

/** Otherwise a shader that reads before it writes would see whichever group this thread ran last. */
function clear(b: Builder, { base, access }: Memory, bytes: number): void {
  if (bytes === 0) return;
  b.for(0, bytes, b.lanes * 4, (offset) => b.store({ base, access }, b.mulAdd(b.laneIndex(), 4, offset), b.int(0)));
}

function describe({ workgroupSize: [width, height, depth], cost, hasLoops }: EntryShader): Uint8Array {
  const invocations = width * height * depth;
  const groupCost = invocations * Math.max(cost, 1) * (hasLoops ? ASSUMED_LOOP_TRIPS : 1);
  const info = new Uint32Array(ComputeInfo.SIZE / 4);
  info[ComputeInfo.groupInvocations / 4] = invocations;
  // A loop may run for any time, so even one group of such a shader may deserve a thread.
  info[ComputeInfo.minGroupsPerTask / 4] = Math.ceil(hasLoops ? 8 / invocations : MIN_TASK_COST / groupCost);
  info[ComputeInfo.maxGroupsPerTask / 4] = Math.ceil(MAX_TASK_COST / groupCost);
  return new Uint8Array(info.buffer);
}
