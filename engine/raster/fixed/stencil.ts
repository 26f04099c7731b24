// The stencil test and the stencil operations, on 8-bit values held one to a lane.
import type { StencilOperation } from '../../api/graphics.ts';
import { DynamicState } from '../../layout/pipeline.ts';
import type { Builder, Value } from '../../shader/ir/builder.ts';
import type { DepthStencilState, StencilFaceState } from '../state.ts';
import { compare } from './compare.ts';

export interface StencilInputs {
  readonly stored: Value;
  readonly frontFacing: Value;
  readonly depthPassed: Value;
  /** The address of a `DynamicState`. */
  readonly dynamic: Value;
}

const OPERATIONS: Record<StencilOperation, (b: Builder, stored: Value, reference: Value) => Value> = {
  keep: (_, stored) => stored,
  zero: (b) => b.int(0),
  replace: (_, __, reference) => reference,
  invert: (b, stored) => b.not(stored),
  'increment-clamp': (b, stored) => b.min(b.add(stored, 1), 255),
  'decrement-clamp': (b, stored) => b.max(b.sub(stored, 1), 0),
  'increment-wrap': (b, stored) => b.add(stored, 1),
  'decrement-wrap': (b, stored) => b.sub(stored, 1),
};

export const operationsOf = (face: StencilFaceState): StencilOperation[] => [
  face.failOp,
  face.depthFailOp,
  face.passOp,
];

export const writesStencil = (face: StencilFaceState): boolean => operationsOf(face).some((op) => op !== 'keep');

/** Faces with the same state build the same nodes, so the selects between them fold away. */
export function testStencil(
  b: Builder,
  { front, back }: NonNullable<DepthStencilState['stencil']>,
  { stored, frontFacing, depthPassed, dynamic }: StencilInputs,
): { passed: Value; updated: Value } {
  const byteOfFace = (pair: number) =>
    b.and(b.select(frontFacing, b.field(dynamic, pair), b.field(dynamic, pair + 4)), 255);
  const reference = byteOfFace(DynamicState.stencilReference);
  const compareMask = byteOfFace(DynamicState.stencilCompareMask);
  const byFace = (build: (face: StencilFaceState) => Value) => b.select(frontFacing, build(front), build(back));

  const passed = byFace((face) => compare(b, face.compare, b.and(reference, compareMask), b.and(stored, compareMask)));
  const apply = (outcome: 'failOp' | 'depthFailOp' | 'passOp') =>
    byFace((face) => OPERATIONS[face[outcome]](b, stored, reference));
  const result = b.select(passed, b.select(depthPassed, apply('passOp'), apply('depthFailOp')), apply('failOp'));
  const changedBits = b.and(b.xor(result, stored), byteOfFace(DynamicState.stencilWriteMask));
  return { passed, updated: b.xor(stored, changedBits) };
}
