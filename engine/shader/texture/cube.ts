// Cube maps: choosing a face, and following a filter's footprint over its edges.
import type { Builder, Value } from '../ir/builder.ts';
import { flipSign } from '../math/float-bits.ts';

export interface CubePoint {
  readonly face: Value;
  readonly coordinates: [Value, Value];
  /** Carries a derivative of the direction onto the face. */
  derivative(ofDirection: readonly Value[]): Value[];
}

export function projectOnCube(b: Builder, direction: readonly Value[]): CubePoint {
  const [x, y, z] = direction.slice(0, 3).map((component) => b.abs(component)) as [Value, Value, Value];
  const isZ = b.ge(z, b.max(x, y));
  const isY = b.and(b.not(isZ), b.ge(y, x));
  const pick = (onX: Value, onY: Value, onZ: Value) => b.select(isZ, onZ, b.select(isY, onY, onX));
  const major = pick(direction[0]!, direction[1]!, direction[2]!);
  const signed = (value: Value) => flipSign(b, value, major);
  const toFace = ([dx, dy, dz]: readonly Value[]) => ({
    across: [pick(signed(b.neg(dz!)), dx!, signed(dx!)), b.select(isY, signed(dz!), b.neg(dy!))],
    outward: signed(pick(dx!, dy!, dz!)),
  });

  const { across, outward } = toFace(direction);
  const halfInverse = b.div(0.5, outward);
  const centred = across.map((value) => b.mul(value, halfInverse));
  return {
    face: b.add(pick(b.int(0), b.int(2), b.int(4)), b.shrU(b.bitcast(major, 'i32'), 31)),
    coordinates: [b.add(centred[0]!, 0.5), b.add(centred[1]!, 0.5)],
    derivative(ofDirection) {
      const change = toFace(ofDirection);
      const growth = b.add(change.outward, change.outward);
      return centred.map((value, axis) => b.mul(b.sub(change.across[axis]!, b.mul(value, growth)), halfInverse));
    },
  };
}

/** Each face's outward, s and t directions, as 1 + the axis, negated for the negative half of it. */
const FACE_AXES = [
  [1, -3, -2],
  [-1, 3, -2],
  [2, 1, 3],
  [-2, 1, -3],
  [3, 1, -2],
  [-3, -1, -2],
] as const;
const SIDES = 9;

/**
 * For each face, and each of the 3 x 3 regions in and around it: the face that holds the texel, then for each of its
 * coordinates two 16-bit factors of the clamped x and y, then how often each adds the last index.
 */
function sideEntry(face: number, stepX: number, stepY: number): number[] {
  const [outward, s, t] = FACE_AXES[face]!;
  const crossed = stepX !== 0 && stepY !== 0 ? 0 : stepX * s + stepY * t;
  if (crossed === 0) return [face, 1, 1 << 16, 0];
  const next = FACE_AXES.findIndex(([axis]) => axis === crossed);
  const [x, y] = FACE_AXES[next]!.slice(1).map((axis) => {
    if (Math.abs(axis) === Math.abs(outward)) return { factors: 0, fromEnd: axis === outward };
    const sign = axis / (stepX === 0 ? s : t);
    return { factors: stepX === 0 ? sign & 0xffff : sign << 16, fromEnd: sign < 0 };
  });
  return [next, x!.factors, y!.factors, Number(x!.fromEnd) | (Number(y!.fromEnd) << 16)];
}

let sideTable: Uint32Array | undefined;

/** For x and y up to one texel off the face. Off a corner there is no texel: it gives the face's own corner. */
export function crossCubeEdge(b: Builder, face: Value, x: Value, y: Value, last: Value) {
  sideTable ??= Uint32Array.from(
    Array.from({ length: FACE_AXES.length * SIDES }, (_, index) =>
      sideEntry(Math.floor(index / SIDES), (index % 3) - 1, (Math.floor(index / 3) % 3) - 1),
    ).flat(),
  );
  const [insideX, insideY] = [b.clamp(x, 0, last), b.clamp(y, 0, last)];
  const [stepX, stepY] = [b.clamp(b.sub(x, insideX), -1, 1), b.clamp(b.sub(y, insideY), -1, 1)];
  const side = b.add(b.mulAdd(face, SIDES, 4), b.mulAdd(stepY, 3, stepX));
  const [next, factorsX, factorsY, fromEnd] = b.loadWords(b.table(sideTable), b.shl(side, 4), 4);
  const inside = b.or(insideX, b.shl(insideY, 16));
  const ends = b.mul(fromEnd!, last);
  return {
    face: next!,
    x: b.add(b.packed('dot16', inside, factorsX!), b.and(ends, 0xffff)),
    y: b.add(b.packed('dot16', inside, factorsY!), b.shrU(ends, 16)),
    isCorner: b.ne(b.and(stepX, stepY), 0),
  };
}
