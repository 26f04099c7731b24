// Subgroup operations. A subgroup is one quad, so all of them are made of quad swizzles. Those read inactive lanes
// too, which therefore first take a value that changes nothing.
import { SUBGROUP_MASK, SUBGROUP_SIZE } from '../../interface.ts';
import type { Builder, Value } from '../../ir/builder.ts';
import type { Type } from '../../ir/node.ts';
import { readBuiltIn } from '../built-ins.ts';
import type { Emission } from '../emission.ts';
import type { Operands } from '../operands.ts';
import { highestBit, lowestBit } from './bits.ts';
import { numberMaximum, numberMinimum } from './extended.ts';
import type { Operation, Operations } from './operation.ts';

type Combine = (b: Builder, x: Value, y: Value) => Value;
/** `first` is the index of the first operand after the scope, which the older KHR instructions lack. */
type GroupOperation = (o: Operands, emission: Emission, first: number) => readonly Value[];

const GROUP_OPERATIONS = ['reduce', 'inclusive', 'exclusive', 'clustered'] as const;

const add: Combine = (b, x, y) => b.add(x, y);
const multiply: Combine = (b, x, y) => b.mul(x, y);
const and: Combine = (b, x, y) => b.and(x, y);
const or: Combine = (b, x, y) => b.or(x, y);
const xor: Combine = (b, x, y) => b.xor(x, y);

function swizzle(b: Builder, x: Value, sourceOf: (lane: number) => number): Value {
  return b.quadSwizzle(x, [sourceOf(0) & 3, sourceOf(1) & 3, sourceOf(2) & 3, sourceOf(3) & 3]);
}

/** Each lane takes the value in the lane that it names. */
function shuffle(b: Builder, x: Value, source: Value): Value {
  const known = b.constantOf(source);
  const from = (lane: number) => swizzle(b, x, () => lane);
  if (known !== undefined) return from(known);
  const [isEven, isLow] = [b.eq(b.and(source, 1), 0), b.eq(b.and(source, 2), 0)];
  return b.select(isLow, b.select(isEven, from(0), from(1)), b.select(isEven, from(2), from(3)));
}

function reduce(b: Builder, x: Value, combine: Combine, clusterSize = SUBGROUP_SIZE): Value {
  let total = x;
  for (let distance = 1; distance < Math.min(clusterSize, SUBGROUP_SIZE); distance *= 2) {
    const partner = swizzle(b, total, (lane) => lane ^ distance);
    total = combine(b, total, partner);
  }
  return total;
}

function scan(emission: Emission, x: Value, combine: Combine, identity: Value, exclusive: boolean): Value {
  const { b } = emission;
  const lane = readBuiltIn(emission, 'SubgroupLocalInvocationId', 0);
  const up = (value: Value, distance: number) =>
    b.select(
      b.lt(lane, distance),
      identity,
      swizzle(b, value, (to) => to - distance),
    );
  let total = exclusive ? up(x, 1) : x;
  for (let distance = 1; distance < SUBGROUP_SIZE; distance *= 2) total = combine(b, up(total, distance), total);
  return total;
}

const any = (b: Builder, condition: Value): Value => reduce(b, b.and(b.active(), condition), or);

function ballot(emission: Emission, condition: Value): Value {
  const { b } = emission;
  return reduce(b, b.select(b.and(b.active(), condition), readBuiltIn(emission, 'SubgroupEqMask', 0), 0), or);
}

function fromFirstActive(b: Builder, values: readonly Value[]): Value[] {
  const active = b.active();
  return values.map((x) => {
    let first = swizzle(b, x, () => SUBGROUP_SIZE - 1);
    for (let lane = SUBGROUP_SIZE - 2; lane >= 0; lane--) {
      const [isActive, value] = [swizzle(b, active, () => lane), swizzle(b, x, () => lane)];
      first = b.select(isActive, value, first);
    }
    return first;
  });
}

function groupOperation({ instruction }: Operands, index: number) {
  const operation = GROUP_OPERATIONS[instruction.word(index)];
  if (!operation) throw instruction.unsupported(`its group operation is number ${instruction.word(index)}`);
  return operation;
}

function arithmetic(type: Type, combine: Combine, neutral: number): GroupOperation {
  return (o, emission) => {
    const { b } = o;
    const operation = groupOperation(o, 1);
    const identity = type === 'f32' ? b.float(neutral) : type === 'i32' ? b.int(neutral) : b.bool(neutral !== 0);
    const active = b.active();
    return o.scalars(2, type).map((value) => {
      const x = b.select(active, value, identity);
      if (operation === 'reduce') return reduce(b, x, combine);
      if (operation === 'clustered') return reduce(b, x, combine, o.constant(3));
      return scan(emission, x, combine, identity, operation === 'exclusive');
    });
  };
}

/** Moves values by a distance, which is one swizzle when it is a constant. */
function relative(sourceOf: Combine): GroupOperation {
  return (o, emission) => {
    const { b } = o;
    const distance = o.int(2);
    if (b.constantOf(distance) !== undefined) {
      return o.shaped(1).map((x) => swizzle(b, x, (lane) => b.constantOf(sourceOf(b, b.int(lane), distance))!));
    }
    const source = sourceOf(b, readBuiltIn(emission, 'SubgroupLocalInvocationId', 0), distance);
    return o.shaped(1).map((x) => shuffle(b, x, source));
  };
}

const ballotBits = (o: Operands, index: number) => o.b.and(o.scalars(index, 'i32', 4)[0]!, SUBGROUP_MASK);

const voteAny: GroupOperation = (o, _, first) => [any(o.b, o.bool(first))];
const voteAll: GroupOperation = (o, _, first) => [o.b.not(any(o.b, o.b.not(o.bool(first))))];
const broadcast: GroupOperation = (o, _, first) => o.shaped(first).map((x) => shuffle(o.b, x, o.int(first + 1)));
const broadcastFirst: GroupOperation = (o, _, first) => fromFirstActive(o.b, o.shaped(first));

const voteAllEqual: GroupOperation = (o, _, first) => {
  const { b } = o;
  const { values } = o.data(first);
  if (values.length > 4) throw o.mismatch(first, 'a scalar or vector');
  const differences = fromFirstActive(b, values).map((x, i) =>
    x.type === 'bool' ? b.xor(x, values[i]!) : b.ne(x, values[i]!),
  );
  const differs = differences.reduce((x, y) => b.or(x, y), b.bool(false));
  return [b.not(any(b, differs))];
};

const voteBallot: GroupOperation = (o, emission, first) => {
  const zero = o.b.int(0);
  return [ballot(emission, o.bool(first)), zero, zero, zero];
};

function group(operation: GroupOperation, first = 1): Operation {
  return (o, emission) => {
    emission.entry.needsQuads = true;
    return operation(o, emission, first);
  };
}

export const SUBGROUPS: Operations = {
  GroupNonUniformElect: group(({ b }, emission) => [
    b.eq(b.and(ballot(emission, b.bool(true)), readBuiltIn(emission, 'SubgroupLtMask', 0)), 0),
  ]),
  GroupNonUniformAll: group(voteAll),
  GroupNonUniformAny: group(voteAny),
  GroupNonUniformAllEqual: group(voteAllEqual),
  GroupNonUniformBroadcast: group(broadcast),
  GroupNonUniformBroadcastFirst: group(broadcastFirst),
  GroupNonUniformBallot: group(voteBallot),
  GroupNonUniformInverseBallot: group((o, emission) => [
    o.b.ne(o.b.and(ballotBits(o, 1), readBuiltIn(emission, 'SubgroupEqMask', 0)), 0),
  ]),
  GroupNonUniformBallotBitExtract: (o) => [o.b.ne(o.b.and(o.b.shrU(ballotBits(o, 1), o.int(2)), 1), 0)],
  GroupNonUniformBallotBitCount(o, emission) {
    const operation = groupOperation(o, 1);
    const counted = operation === 'inclusive' ? 'SubgroupLeMask' : operation === 'exclusive' && 'SubgroupLtMask';
    return [o.b.popcount(o.b.and(ballotBits(o, 2), counted ? readBuiltIn(emission, counted, 0) : SUBGROUP_MASK))];
  },
  GroupNonUniformBallotFindLSB: (o) => [lowestBit(o.b, ballotBits(o, 1))],
  GroupNonUniformBallotFindMSB: (o) => [highestBit(o.b, ballotBits(o, 1))],
  GroupNonUniformShuffle: group(broadcast),
  GroupNonUniformShuffleXor: group(relative(xor)),
  GroupNonUniformShuffleUp: group(relative((b, lane, distance) => b.sub(lane, distance))),
  GroupNonUniformShuffleDown: group(relative(add)),
  GroupNonUniformQuadBroadcast: group(broadcast),
  GroupNonUniformQuadSwap: group(relative((b, lane, direction) => b.xor(lane, b.add(direction, 1)))),
  GroupNonUniformIAdd: group(arithmetic('i32', add, 0)),
  GroupNonUniformFAdd: group(arithmetic('f32', add, 0)),
  GroupNonUniformIMul: group(arithmetic('i32', multiply, 1)),
  GroupNonUniformFMul: group(arithmetic('f32', multiply, 1)),
  GroupNonUniformSMin: group(arithmetic('i32', (b, x, y) => b.min(x, y), 2 ** 31 - 1)),
  GroupNonUniformUMin: group(arithmetic('i32', (b, x, y) => b.minU(x, y), -1)),
  GroupNonUniformFMin: group(arithmetic('f32', numberMinimum, Infinity)),
  GroupNonUniformSMax: group(arithmetic('i32', (b, x, y) => b.max(x, y), -(2 ** 31))),
  GroupNonUniformUMax: group(arithmetic('i32', (b, x, y) => b.maxU(x, y), 0)),
  GroupNonUniformFMax: group(arithmetic('f32', numberMaximum, -Infinity)),
  GroupNonUniformBitwiseAnd: group(arithmetic('i32', and, -1)),
  GroupNonUniformBitwiseOr: group(arithmetic('i32', or, 0)),
  GroupNonUniformBitwiseXor: group(arithmetic('i32', xor, 0)),
  GroupNonUniformLogicalAnd: group(arithmetic('bool', and, 1)),
  GroupNonUniformLogicalOr: group(arithmetic('bool', or, 0)),
  GroupNonUniformLogicalXor: group(arithmetic('bool', xor, 0)),
  SubgroupAllKHR: group(voteAll, 0),
  SubgroupAnyKHR: group(voteAny, 0),
  SubgroupAllEqualKHR: group(voteAllEqual, 0),
  SubgroupBallotKHR: group(voteBallot, 0),
  SubgroupFirstInvocationKHR: group(broadcastFirst, 0),
  SubgroupReadInvocationKHR: group(broadcast, 0),
};
