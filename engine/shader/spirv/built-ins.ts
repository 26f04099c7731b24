import { type InputBuiltIn, type OutputBuiltIn, type Stage, SUBGROUP_MASK, SUBGROUP_SIZE } from '../interface.ts';
import type { Value } from '../ir/builder.ts';
import type { Type } from '../ir/node.ts';
import type { Emission } from './emission.ts';
import type { BuiltInName } from './enumerants.ts';
import { MAX_DISTANCES } from './limits.ts';

/** Its scalars' type, and the most of them that it has. */
type Shape = readonly [Type, number];
type Shapes<Name extends BuiltInName> = Partial<Record<Name, Shape>>;
type SubgroupBuiltIn = Extract<BuiltInName, `Subgroup${string}` | 'NumSubgroups'>;
type Readable = InputBuiltIn | SubgroupBuiltIn | 'WorkgroupSize';

const INT: Shape = ['i32', 1];
const INT3: Shape = ['i32', 3];
const BALLOT: Shape = ['i32', 4];
const DISTANCES = { ClipDistance: ['f32', MAX_DISTANCES], CullDistance: ['f32', MAX_DISTANCES] } as const;

const IN_EVERY_STAGE: Shapes<Readable> = {
  DeviceIndex: INT,
  SubgroupSize: INT,
  SubgroupLocalInvocationId: INT,
  SubgroupEqMask: BALLOT,
  SubgroupGeMask: BALLOT,
  SubgroupGtMask: BALLOT,
  SubgroupLeMask: BALLOT,
  SubgroupLtMask: BALLOT,
};

const INPUTS: Record<Stage, Shapes<Readable>> = {
  vertex: {
    ...IN_EVERY_STAGE,
    VertexIndex: INT,
    InstanceIndex: INT,
    BaseVertex: INT,
    BaseInstance: INT,
    DrawIndex: INT,
  },
  fragment: {
    ...IN_EVERY_STAGE,
    ...DISTANCES,
    FragCoord: ['f32', 4],
    FrontFacing: ['bool', 1],
    PointCoord: ['f32', 2],
    PrimitiveId: INT,
    Layer: INT,
    SampleId: INT,
    SamplePosition: ['f32', 2],
    SampleMask: INT,
    HelperInvocation: ['bool', 1],
  },
  compute: {
    ...IN_EVERY_STAGE,
    NumWorkgroups: INT3,
    WorkgroupSize: INT3,
    WorkgroupId: INT3,
    LocalInvocationId: INT3,
    GlobalInvocationId: INT3,
    LocalInvocationIndex: INT,
    NumSubgroups: INT,
    SubgroupId: INT,
  },
};

const OUTPUTS: Record<Stage, Shapes<OutputBuiltIn>> = {
  vertex: { ...DISTANCES, Position: ['f32', 4], PointSize: ['f32', 1] },
  fragment: { FragDepth: ['f32', 1], SampleMask: INT },
  compute: {},
};

/** Undefined if the stage has no such built-in. */
export function builtInShape(stage: Stage, isInput: boolean, name: string): Shape | undefined {
  const shapes: Partial<Record<string, Shape>> = (isInput ? INPUTS : OUTPUTS)[stage];
  return shapes[name];
}

const LANE_MASKS: Partial<Record<string, (lane: number) => number>> = {
  SubgroupEqMask: (lane) => 1 << lane,
  SubgroupGeMask: (lane) => SUBGROUP_MASK << lane,
  SubgroupGtMask: (lane) => SUBGROUP_MASK << (lane + 1),
  SubgroupLeMask: (lane) => (2 << lane) - 1,
  SubgroupLtMask: (lane) => (1 << lane) - 1,
};

/** `name` must be one that `builtInShape` knows. */
export function readBuiltIn(emission: Emission, name: string, index: number): Value {
  const { b, entry } = emission;
  const laneMask = LANE_MASKS[name];
  if (laneMask) return index > 0 ? b.int(0) : emission.perSubgroupLane((lane) => laneMask(lane) & SUBGROUP_MASK);
  switch (name) {
    case 'SubgroupSize':
      return b.int(SUBGROUP_SIZE);
    case 'SubgroupLocalInvocationId':
      return emission.perSubgroupLane((lane) => lane);
    case 'SubgroupId':
      entry.needsQuads = true;
      return b.divU(readBuiltIn(emission, 'LocalInvocationIndex', 0), SUBGROUP_SIZE);
    case 'NumSubgroups':
      return b.int(Math.ceil(entry.invocations / SUBGROUP_SIZE));
    case 'WorkgroupSize':
      return b.int(entry.workgroupSize[index]!);
  }
  entry.builtInInputs.add(name as InputBuiltIn);
  const value = emission.environment.builtIn(name as InputBuiltIn, index);
  return name === 'HelperInvocation' ? b.or(value, emission.isDiscarded()) : value;
}
