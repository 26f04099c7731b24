// What only fragment shaders can do.
import type { InterpolationPoint } from '../../interface.ts';
import type { Builder, Value } from '../../ir/builder.ts';
import { type DerivativeKind, derivativeX, derivativeY } from '../../math/derivatives.ts';
import { readBuiltIn } from '../built-ins.ts';
import type { Operands } from '../operands.ts';
import type { Operation, Operations } from './operation.ts';

type Derivative = (b: Builder, x: Value, kind: DerivativeKind) => Value;

const width: Derivative = (b, x, kind) => b.add(b.abs(derivativeX(b, x, kind)), b.abs(derivativeY(b, x, kind)));

function derivative(take: Derivative, kind: DerivativeKind): Operation {
  return (o, emission) => {
    emission.requireFragment(o.instruction);
    emission.entry.needsQuads = true;
    return o.floats(0).map((x) => take(o.b, x, kind));
  };
}

function interpolate(pointOf: (o: Operands) => InterpolationPoint): Operation {
  return (o, emission) => {
    emission.requireFragment(o.instruction);
    const pointer = o.pointer(0);
    if (!pointer.storage.interpolate) throw o.mismatch(0, 'a pointer to an input');
    return pointer.storage.interpolate(pointer, pointOf(o));
  };
}

export const FRAGMENT: Operations = {
  DPdx: derivative(derivativeX, 'fine'),
  DPdy: derivative(derivativeY, 'fine'),
  Fwidth: derivative(width, 'fine'),
  DPdxFine: derivative(derivativeX, 'fine'),
  DPdyFine: derivative(derivativeY, 'fine'),
  FwidthFine: derivative(width, 'fine'),
  DPdxCoarse: derivative(derivativeX, 'coarse'),
  DPdyCoarse: derivative(derivativeY, 'coarse'),
  FwidthCoarse: derivative(width, 'coarse'),
  InterpolateAtCentroid: interpolate(() => 'centroid'),
  InterpolateAtSample: interpolate((o) => ({ sample: o.int(1) })),
  InterpolateAtOffset: interpolate((o) => ({ offset: o.floats(1, 2) as [Value, Value] })),
  DemoteToHelperInvocation: (o, emission) => emission.demote(o.instruction),
  IsHelperInvocationEXT(o, emission) {
    emission.requireFragment(o.instruction);
    return [readBuiltIn(emission, 'HelperInvocation', 0)];
  },
};
