// The room that a model takes, for framing it.
import { type mat4, vec3 } from 'gl-matrix';
import type { Animation } from './animation.ts';
import { memoize } from './memoize.ts';
import { Pose } from './pose.ts';
import type { Deformation, Scene } from './scene.ts';
import type { Vertices } from './vertices.ts';

export type Point = [x: number, y: number, z: number];

/** Each point is the first three of `stride` numbers. */
export interface Points {
  readonly values: Float32Array | Float64Array;
  readonly stride: number;
}

export interface Box {
  readonly low: Point;
  readonly high: Point;
}

interface Ring {
  readonly height: number;
  readonly radius: number;
}

export interface Silhouette {
  /** In the world, three numbers each. Their hull holds the model. */
  readonly points: Float64Array;
  readonly center: Point;
  /** Of a sphere around it all; never 0. */
  readonly radius: number;
  /** Horizontal circles whose hull holds it however it turns about the centre, which heights are measured from. */
  rings(): readonly Ring[];
}

/** Past this many points, boxes stand in for the vertices. */
const MOST_POINTS = 500_000;
const MOST_POSES = 25;
const FEWEST_POSES = 3;
const SLICES = 32;

/** Leaves out what is not finite, which is not drawn either. */
export function boxOf({ values, stride }: Points): Box {
  const box: Box = { low: [0, 0, 0], high: [0, 0, 0] };
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < values.length; at += stride) {
      const value = values[at]!;
      if (value < low && value > -Infinity) low = value;
      if (value > high && value < Infinity) high = value;
    }
    if (low <= high) [box.low[axis], box.high[axis]] = [low, high];
  }
  return box;
}

export const centerOf = ({ low, high }: Box): Point => low.map((value, axis) => (value + high[axis]!) / 2) as Point;

function cornersOf(points: Points): Points {
  const { low, high } = boxOf(points);
  const values = Float64Array.from(
    { length: 24 },
    (_, at) => ((Math.floor(at / 3) >> (at % 3)) & 1 ? high : low)[at % 3]!,
  );
  return { values, stride: 3 };
}

const restPoints = ({ attributes, count }: Vertices): Points => ({
  values: attributes[0]!.base.values.subarray(0, 3 * count),
  stride: 3,
});

function transformInto(into: Float64Array, start: number, { values, stride }: Points, m: mat4): number {
  for (let row = 0; row < 3; row++) {
    const [x, y, z, w] = [m[row]!, m[4 + row]!, m[8 + row]!, m[12 + row]!];
    for (let from = 0, to = start + row; from < values.length; from += stride, to += 3) {
      into[to] = x * values[from]! + y * values[from + 1]! + z * values[from + 2]! + w;
    }
  }
  return start + (3 * values.length) / stride;
}

/** Points in the world whose hull holds the scene throughout the animation, as far as some moments of it show. */
function sweep(scene: Scene, animation: Animation | undefined): Float64Array {
  const { items } = scene;
  const sum = (counts: number[]) => counts.reduce((total, count) => total + count, 0);
  const vertexCount = sum(items.map(({ surface }) => surface.vertices.count));
  const costOfPose = sum(items.map(({ deformation }) => deformation?.vertices.count ?? 0)) + 8 * items.length;
  const affordable = Math.max(FEWEST_POSES, Math.min(MOST_POSES, Math.floor(MOST_POINTS / costOfPose)));
  const poseCount = animation?.duration ? affordable : 1;
  const exact = vertexCount * poseCount <= MOST_POINTS;
  const outline = (points: Points) => (exact ? points : cornersOf(points));

  const swept = new Float64Array(3 * poseCount * (exact ? vertexCount : 8 * items.length));
  const rigid = memoize((vertices: Vertices) => outline(restPoints(vertices)));
  for (let step = 0, at = 0; step < poseCount; step++) {
    const pose = new Pose(scene, animation, ((animation?.duration ?? 0) * step) / Math.max(1, poseCount - 1));
    const deformed = memoize((deformation: Deformation) => {
      const { count, layout } = deformation.vertices;
      const values = new Float32Array(count * layout.stride);
      pose.deform(values, deformation);
      return outline({ values, stride: layout.stride });
    });
    for (const item of items) {
      const points = item.deformation ? deformed(item.deformation) : rigid(item.surface.vertices);
      at = transformInto(swept, at, points, pose.placementOf(item));
    }
  }
  return swept;
}

function ringsAround(points: Float64Array, box: Box): Ring[] {
  const [middleX, middleY, middleZ] = centerOf(box);
  const bottom = box.low[1];
  const thickness = (box.high[1] - bottom) / SLICES;
  const widest = new Float64Array(SLICES);
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at]! - middleX;
    const z = points[at + 2]! - middleZ;
    const squared = x * x + z * z;
    const slice = Math.min(SLICES - 1, Math.floor((points[at + 1]! - bottom) / thickness) || 0);
    if (squared > widest[slice]! && squared < Infinity) widest[slice] = squared;
  }
  return [...widest].flatMap((squared, slice) =>
    [slice, slice + 1].map((edge) => ({ height: bottom + edge * thickness - middleY, radius: Math.sqrt(squared) })),
  );
}

/** One silhouette serves the whole animation, so that the camera stands still while the model moves. */
export function silhouetteOf(scene: Scene, animation: Animation | undefined): Silhouette {
  const points = sweep(scene, animation);
  const box = boxOf({ values: points, stride: 3 });
  const radius = vec3.distance(box.low, box.high) / 2 || 1;
  return { points, center: centerOf(box), radius, rings: memoize<void, Ring[]>(() => ringsAround(points, box)) };
}
