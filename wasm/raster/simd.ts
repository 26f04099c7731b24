// Vector idioms that the rasterizer's kernels share. Lanes are 32 bits wide.

/** (a0, b0, a1, b1) @inline */
export function interleaveLow(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 0, 4, 1, 5);
}

/** (a2, b2, a3, b3) @inline */
export function interleaveHigh(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 2, 6, 3, 7);
}

/** (a0, a1, b0, b1) @inline */
export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<i64>(a, b, 0, 2);
}

/** (a2, a3, b2, b3) @inline */
export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<i64>(a, b, 1, 3);
}

/** @inline */
export function swapHalves(a: v128): v128 {
  return v128.shuffle<i32>(a, a, 2, 3, 0, 1);
}

/** @inline */
export function swapNeighbours(a: v128): v128 {
  return v128.shuffle<i32>(a, a, 1, 0, 3, 2);
}

/** @inline */
export function least(a: v128, b: v128, c: v128): v128 {
  return i32x4.min_s(i32x4.min_s(a, b), c);
}

/** @inline */
export function greatest(a: v128, b: v128, c: v128): v128 {
  return i32x4.max_s(i32x4.max_s(a, b), c);
}

/** Float a * x + b * y. @inline */
export function combine(a: v128, x: v128, b: v128, y: v128): v128 {
  return f32x4.add(f32x4.mul(a, x), f32x4.mul(b, y));
}

/** Rounds up to whole vectors. On shared memory `memory.copy` is a call into the host, and much slower. @inline */
export function copyVectors(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
}

/** Rounds up to whole vectors. @inline */
export function fillVectors(to: usize, value: v128, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, value);
}

/** @inline */
export function wholeVectors(bytes: usize): usize {
  return (bytes + 15) & ~15;
}
