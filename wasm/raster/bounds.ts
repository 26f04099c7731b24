// Rectangles of pixels as vectors: first x, first y, last x, last y. An empty one has a last below its first.
import { Rectangle } from '../generated/pipeline';
import { swapHalves } from './simd';

/** Beyond any framebuffer, and far from overflowing. */
export const FAR = 1 << 20;

/** @inline */
export function intersect(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(i32x4.max_s(a, b), i32x4.min_s(a, b), 0, 1, 6, 7);
}

/** @inline */
export function isEmpty(bounds: v128): bool {
  return (i32x4.bitmask(i32x4.gt_s(bounds, swapHalves(bounds))) & 3) !== 0;
}

/** @inline */
function nearby(coordinate: i64): i32 {
  return max<i64>(-FAR, min<i64>(FAR, coordinate)) as i32;
}

/** Any four numbers will do. */
export function boundsOf(rectangle: Rectangle): v128 {
  const x = rectangle.x as i64;
  const y = rectangle.y as i64;
  return i32x4(nearby(x), nearby(y), nearby(x + rectangle.width - 1), nearby(y + rectangle.height - 1));
}
