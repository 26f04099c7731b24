// Skinning is done on the host, where framing needs the result too, and a pose serves any number of pictures.
import { fail } from '../errors.ts';
import { writeNormalMatrix } from './normal-matrix.ts';
import type { Vertices } from './vertices.ts';

export function checkJoints({ influences, count }: Vertices, jointCount: number, subject: string): void {
  for (const { joints, weights } of influences) {
    for (let at = 0; at < 4 * count; at++) {
      const joint = joints[at]!;
      if (weights[at] === 0 || (Number.isInteger(joint) && joint >= 0 && joint < jointCount)) continue;
      fail(`The model is invalid: ${subject} is bound to joint ${joint} of a skin that has ${jointCount}.`);
    }
  }
}

function transform(data: Float32Array, at: number, m: Float32Array | Float64Array, w: number): void {
  const x = data[at]!;
  const y = data[at + 1]!;
  const z = data[at + 2]!;
  for (let row = 0; row < 3; row++) data[at + row] = m[row]! * x + m[4 + row]! * y + m[8 + row]! * z + m[12 + row]! * w;
}

/** Moves the vertices in `data` by `palette`, which has 16 numbers for each joint. */
export function skinVertices(data: Float32Array, { count, layout, influences }: Vertices, palette: Float64Array): void {
  const blended = new Float64Array(16);
  const forNormals = new Float32Array(16);
  for (let vertex = 0, at = 0; vertex < count; vertex++, at += layout.stride) {
    blended.fill(0);
    let total = 0;
    for (const { joints, weights } of influences) {
      for (let slot = 4 * vertex; slot < 4 * vertex + 4; slot++) {
        const weight = weights[slot]!;
        if (weight === 0) continue;
        const start = 16 * joints[slot]!;
        for (let entry = 0; entry < 15; entry++) blended[entry]! += weight * palette[start + entry]!;
        total += weight;
      }
    }
    // Quantised weights seldom add up to exactly 1, and a vertex without any follows the first joint.
    for (let entry = 0; entry < 15; entry++) blended[entry] = total === 0 ? palette[entry]! : blended[entry]! / total;
    transform(data, at, blended, 1);
    if (layout.tangent > 0) transform(data, at + layout.tangent, blended, 0);
    if (layout.normal > 0) {
      writeNormalMatrix(forNormals, 0, 4, blended);
      transform(data, at + layout.normal, forNormals, 0);
    }
  }
}
