// Vulkan's rasterization rules, one sample at a time. Doubles hold every product here exactly.
export type Point = readonly [number, number];
export type Triangle = readonly [Point, Point, Point];

export const SAMPLE_POSITIONS: Record<1 | 4, Point[]> = {
  1: [[0.5, 0.5]],
  4: [
    [0.375, 0.125],
    [0.875, 0.375],
    [0.125, 0.625],
    [0.625, 0.875],
  ],
};

/** Positive if the way from a through b to c turns clockwise on screen. */
export const turn = (a: Point, b: Point, c: Point) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

function isInside(from: Point, to: Point, sample: Point): boolean {
  const isTopOrLeft = to[1] < from[1] || (to[1] === from[1] && to[0] > from[0]);
  const side = turn(from, to, sample);
  return side > 0 || (side === 0 && isTopOrLeft);
}

/** Calls `visit` with the index and sample mask of each pixel that the triangle covers. */
export function forEachCovered(
  [a, first, second]: Triangle,
  { width, height, samples = 1 }: { width: number; height: number; samples?: 1 | 4 },
  visit: (pixel: number, mask: number) => void,
): void {
  if (turn(a, first, second) === 0) return;
  const [b, c] = turn(a, first, second) > 0 ? [first, second] : [second, first];
  const range = (axis: 0 | 1, size: number) => [
    Math.max(0, Math.floor(Math.min(a[axis], b[axis], c[axis]))),
    Math.min(size, Math.ceil(Math.max(a[axis], b[axis], c[axis]))),
  ];
  const [[left, right], [top, bottom]] = [range(0, width), range(1, height)] as [Point, Point];
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) {
      let mask = 0;
      SAMPLE_POSITIONS[samples].forEach(([dx, dy], index) => {
        const sample = [x + dx, y + dy] as const;
        if (isInside(a, b, sample) && isInside(b, c, sample) && isInside(c, a, sample)) mask |= 1 << index;
      });
      if (mask) visit(y * width + x, mask);
    }
  }
}

/** Triangles of about `extent` pixels near the canvas, with corners on multiples of `grid`. */
export function scatter(
  next: () => number,
  { width, height }: { width: number; height: number },
  count: number,
  extent: number,
  grid = 1 / 256,
): Triangle[] {
  return Array.from({ length: count }, () => {
    const [x, y] = [next() * width, next() * height];
    const near = (centre: number) => Math.round((centre + (next() - 0.5) * extent) / grid) * grid;
    const corner = (): Point => [near(x), near(y)];
    return [corner(), corner(), corner()];
  });
}
