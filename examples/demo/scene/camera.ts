import { cross, normalize, scale, subtract, type Vec3 } from './vectors.ts';

/** The size of the shaders' `Camera` block. */
export const CAMERA_BYTES = 64;

/** The `Camera` block: the eye sways slowly, low over the water. `right` and `up` reach the edges of the view. */
export function cameraAt(time: number, aspect: number): Float32Array {
  const bearing = -0.12 + 0.3 * Math.sin(time * 0.07);
  const eye: Vec3 = [48 * Math.sin(bearing), 6.4, 48 * Math.cos(bearing)];
  const forward = normalize(subtract([-6, 9, 0], eye));
  const right = normalize(cross(forward, [0, 1, 0]));
  const halfHeight = 0.39;
  return Float32Array.from([
    ...[...eye, time],
    ...[...scale(right, halfHeight * aspect), 0],
    ...[...scale(cross(right, forward), halfHeight), 0],
    ...[...forward, 0],
  ]);
}
