// Cameras. View space is scaled so that the model's radius is 1, so shaders see like numbers at any scale.
import type { Camera } from '@gltf-transform/core';
import { mat4, vec3 } from 'gl-matrix';
import { fail } from '../errors.ts';
import type { OrbitCamera } from '../types.ts';
import type { Silhouette } from './bounds.ts';

export interface View {
  /** From the world to view space. */
  readonly matrix: mat4;
  readonly perspective: boolean;
  /** The first three members of the shader's `Lens` block. Depth is reversed: 1 is near. */
  readonly lens: readonly number[];
}

/** The share of the picture that the model may fill. */
const FILL = 0.9;
/** The least distance from the eye to the model, in radii. */
const CLEARANCE = 0.05;

const radians = (degrees: number) => (degrees * Math.PI) / 180;

/** `slopes` are the tangents of half the horizontal and vertical angles of view. */
function perspective(matrix: mat4, [x, y]: [number, number], near: number, far = Infinity): View {
  const share = near / (far - near);
  return { matrix, perspective: true, lens: [1 / x, -1 / y, share, near * (1 + share), -1, 0] };
}

/** Half-extents with the picture's shape that take in at least `x` and `y`. */
function containing(x: number, y: number, aspect: number): [number, number] {
  const height = Math.max(y, x / aspect);
  return [height * aspect, height];
}

/** How far along a direction, from the centre and in radii, the model goes. */
type Reach = (direction: vec3) => number;

function farthestAlong(points: Float64Array, direction: Float64Array): number {
  const x = direction[0]!;
  const y = direction[1]!;
  const z = direction[2]!;
  let farthest = -Number.MAX_VALUE;
  for (let at = 0; at < points.length; at += 3) {
    const along = x * points[at]! + y * points[at + 1]! + z * points[at + 2]!;
    if (along > farthest && along < Infinity) farthest = along;
  }
  return farthest;
}

function reachAtRest({ points, center, radius }: Silhouette): Reach {
  return (direction) => {
    const farthest = farthestAlong(points, Float64Array.from(direction));
    return farthest > -Number.MAX_VALUE ? (farthest - vec3.dot(direction, center)) / radius : 0;
  };
}

function reachWhenTurning({ rings, radius }: Silhouette): Reach {
  return ([x = 0, y = 0, z = 0]) =>
    Math.max(...rings().map((ring) => y * ring.height + Math.hypot(x, z) * ring.radius)) / radius;
}

/** The nearest eye position, in the camera's own axes, from which the model is within `slopes` and centred. */
function fitEye(reach: Reach, rotation: mat4, slopes: readonly number[]): vec3 {
  const axis = (row: number): vec3 => [rotation[row]!, rotation[4 + row]!, rotation[8 + row]!];
  // Two opposite sides of the view, each pushed against the model, meet at the eye.
  function meet(row: number, slope: number): { across: number; back: number } {
    const [high, low] = [1, -1].map((side) =>
      reach(vec3.scaleAndAdd([], vec3.scale([], axis(2), slope), axis(row), side)),
    );
    return { across: (high! - low!) / 2, back: (high! + low!) / (2 * slope) };
  }
  const fits = slopes.map((slope, row) => meet(row, slope));
  const back = Math.max(reach(axis(2)) + CLEARANCE, ...fits.map((fit) => fit.back));
  // In the direction with room to spare, the model spans a smaller angle, and is centred in that.
  const [x, y] = fits.map(
    (fit, row) => (fit.back > 0 && fit.back < back ? meet(row, (slopes[row]! * fit.back) / back) : fit).across,
  );
  return [x!, y!, back];
}

/** With a `turn`, even of 0, the view has room for a whole revolution. Otherwise it fits the model closely. */
export function orbitView(orbit: OrbitCamera, turn: number | undefined, silhouette: Silhouette, aspect: number): View {
  const { azimuth = 30, elevation = 22, zoom = 1, fov = 30 } = orbit;
  const { center, radius } = silhouette;
  const slope = Math.tan(radians(fov) / 2);
  const [x, y] = containing(slope, slope, aspect);
  const rotation = mat4.fromXRotation([], radians(elevation));
  mat4.rotateY(rotation, rotation, -radians(azimuth + (turn ?? 0)));
  const eye = fitEye((turn === undefined ? reachAtRest : reachWhenTurning)(silhouette), rotation, [x * FILL, y * FILL]);

  const matrix = mat4.multiply([], mat4.fromTranslation([], vec3.negate([], eye)), rotation);
  mat4.scale(matrix, matrix, [1 / radius, 1 / radius, 1 / radius]);
  mat4.translate(matrix, matrix, vec3.negate([], center));
  return perspective(matrix, [x / zoom, y / zoom], CLEARANCE / 10);
}

/** The picture shows all that the camera would at its own aspect ratio, and more where its shape differs. */
export function fileView(
  camera: Camera,
  placement: mat4,
  turn: number,
  { center, radius }: Silhouette,
  aspect: number,
): View {
  const eye = mat4.getTranslation([], placement);
  const axis = (column: number) =>
    vec3.normalize(
      [],
      [0, 1, 2].map((row) => placement[4 * column + row]!),
    );
  const [near, far] = [camera.getZNear() / radius, camera.getZFar() / radius];
  const matrix = mat4.fromScaling([], [1 / radius, 1 / radius, 1 / radius]);
  // Its node's scale is ignored.
  mat4.multiply(matrix, matrix, mat4.lookAt([], [0, 0, 0], vec3.negate([], axis(2)), axis(1)));
  mat4.translate(matrix, matrix, vec3.subtract([], center, eye));
  mat4.rotateY(matrix, matrix, -radians(turn));
  mat4.translate(matrix, matrix, vec3.negate([], center));

  let view: View;
  if (camera.getType() === 'perspective') {
    const slope = Math.tan(camera.getYFov() / 2);
    view = perspective(
      matrix,
      containing(slope * (camera.getAspectRatio() ?? 0), slope, aspect),
      Math.max(near, 1e-7),
      far,
    );
  } else {
    const [x, y] = containing(Math.abs(camera.getXMag()) / radius, Math.abs(camera.getYMag()) / radius, aspect);
    view = { matrix, perspective: false, lens: [1 / x, -1 / y, 1 / (far - near), far / (far - near), 0, 1] };
  }
  if (!(far > near && view.lens.every(Number.isFinite)))
    fail('The model is invalid: the camera has no extent or no depth.');
  return view;
}
