// The scene's shapes, in one vertex buffer and one index buffer.
import { mix, random } from './random.ts';
import { add, cross, normalize, scale, subtract, type Vec3 } from './vectors.ts';

/** A convex polygon, counter-clockwise from outside. */
type Face = readonly Vec3[];

export const SHAPES = ['column', 'crystal', 'gem', 'bead', 'chip', 'shard', 'boulder'] as const;
export type Shape = (typeof SHAPES)[number];
export type ShapeRanges = Record<Shape, { firstIndex: number; indexCount: number }>;

/** Position, then normal. */
export const VERTEX_BYTES = 24;

/** Turns a profile of [radius, height] pairs, bottom first, about the y axis. */
function lathe(sides: number, profile: readonly (readonly [number, number])[]): Face[] {
  const rings = profile.map(([radius, y]) =>
    Array.from({ length: sides }, (_, side): Vec3 => {
      const angle = (side / sides) * 2 * Math.PI;
      return [radius * Math.sin(angle), y, radius * Math.cos(angle)];
    }),
  );
  const walls = rings.slice(1).flatMap((above, level) =>
    above.map((corner, side) => {
      const below = rings[level]!;
      const next = (side + 1) % sides;
      if (profile[level]![0] === 0) return [below[side]!, above[next]!, corner];
      if (profile[level + 1]![0] === 0) return [below[side]!, below[next]!, corner];
      return [below[side]!, below[next]!, above[next]!, corner];
    }),
  );
  return profile.at(-1)![0] === 0 ? walls : [...walls, rings.at(-1)!];
}

function icosahedron(): Face[] {
  const corner = (step: number): Vec3 =>
    normalize([Math.sin(((step % 10) * Math.PI) / 5), step % 2 ? -0.5 : 0.5, Math.cos(((step % 10) * Math.PI) / 5)]);
  return [0, 2, 4, 6, 8].flatMap((step): Face[] => {
    const [a, b, c, d] = [corner(step), corner(step + 1), corner(step + 2), corner(step + 3)];
    return [
      [[0, 1, 0], a, c],
      [a, b, c],
      [b, d, c],
      [[0, -1, 0], d, b],
    ];
  });
}

const subdivide = (faces: Face[]): Face[] =>
  faces.flatMap((face) => {
    const middles = face.map((corner, index) => normalize(add(corner, face[(index + 1) % 3]!)));
    return [middles, ...face.map((corner, index) => [corner, middles[index]!, middles[(index + 2) % 3]!])];
  });

/** Moves each corner in or out by an amount that depends on where it is, so that faces stay joined. */
const roughen = (faces: Face[], least: number, seed: number): Face[] =>
  faces.map((face) =>
    face.map((corner) => {
      const [x, y, z] = corner.map((coordinate) => Math.round(coordinate * 97)) as [number, number, number];
      return scale(corner, mix(least, 1.15, random(x + seed * 1000, y, z)));
    }),
  );

const FACES: Record<Shape, () => Face[]> = {
  column: () =>
    lathe(6, [
      [1, -0.5],
      [1, 0.38],
      [0.86, 0.5],
    ]),
  crystal: () =>
    lathe(6, [
      [0, -1],
      [0.55, -0.3],
      [0.55, 0.3],
      [0, 1],
    ]),
  gem: () =>
    lathe(4, [
      [0, -1.2],
      [1, 0],
      [0, 1.2],
    ]),
  bead: () => subdivide(icosahedron()),
  chip: () => roughen(icosahedron(), 0.7, 1),
  shard: () => roughen(icosahedron(), 0.5, 2),
  boulder: () => roughen(subdivide(icosahedron()), 0.85, 3),
};

export function buildShapes(): { vertices: Float32Array; indices: Uint16Array; ranges: ShapeRanges } {
  const vertices: number[] = [];
  const indices: number[] = [];
  const ranges = {} as ShapeRanges;
  for (const shape of SHAPES) {
    const firstIndex = indices.length;
    for (const face of FACES[shape]()) {
      const first = (vertices.length * 4) / VERTEX_BYTES;
      const flat = normalize(cross(subtract(face[1]!, face[0]!), subtract(face[2]!, face[0]!)));
      for (const corner of face) vertices.push(...corner, ...(shape === 'bead' ? corner : flat));
      for (let corner = 2; corner < face.length; corner++) indices.push(first, first + corner - 1, first + corner);
    }
    ranges[shape] = { firstIndex, indexCount: indices.length - firstIndex };
  }
  return { vertices: new Float32Array(vertices), indices: new Uint16Array(indices), ranges };
}
