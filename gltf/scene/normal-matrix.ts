/** Writes nine floats at `at`: the inverse transpose of the 3x3 part of `m`, up to a positive factor. */
export function writeNormalMatrix(into: Float32Array, at: number, columnStride: number, m: Float64Array): void {
  const [ax, ay, az, bx, by, bz, cx, cy, cz] = [m[0]!, m[1]!, m[2]!, m[4]!, m[5]!, m[6]!, m[8]!, m[9]!, m[10]!];
  const [x, y, z] = [by * cz - bz * cy, bz * cx - bx * cz, bx * cy - by * cx];
  // Cofactors exist even where a scale is zero. They grow with the square of the scale, so that is divided out.
  const size = ax * ax + ay * ay + az * az + bx * bx + by * by + bz * bz + cx * cx + cy * cy + cz * cz;
  const factor = (ax * x + ay * y + az * z < 0 ? -1 : 1) / (size || 1);
  const [second, third] = [at + columnStride, at + 2 * columnStride];
  into[at] = x * factor;
  into[at + 1] = y * factor;
  into[at + 2] = z * factor;
  into[second] = (cy * az - cz * ay) * factor;
  into[second + 1] = (cz * ax - cx * az) * factor;
  into[second + 2] = (cx * ay - cy * ax) * factor;
  into[third] = (ay * bz - az * by) * factor;
  into[third + 1] = (az * bx - ax * bz) * factor;
  into[third + 2] = (ax * by - ay * bx) * factor;
}
