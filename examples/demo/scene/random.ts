/** A number in [0, 1) that depends on its integer arguments alone, so every thread sees the same scene. */
export function random(a: number, b = 0, c = 0): number {
  let bits = Math.imul(a, 0x9e3779b1) ^ Math.imul(b + 1, 0x85ebca6b) ^ Math.imul(c + 2, 0xc2b2ae35);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 12), 0x297a2d39);
  return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
}

export const mix = (from: number, to: number, amount: number): number => from + (to - from) * amount;

export function smoothstep(from: number, to: number, value: number): number {
  const amount = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return amount * amount * (3 - 2 * amount);
}

/** Smooth noise in [0, 1) that repeats every `period` cells. */
export function noise(x: number, y: number, period: number, seed: number): number {
  const left = Math.floor(x);
  const top = Math.floor(y);
  const at = (dx: number, dy: number) => random((left + dx) & (period - 1), (top + dy) & (period - 1), seed);
  const across = smoothstep(0, 1, x - left);
  return mix(mix(at(0, 0), at(1, 0), across), mix(at(0, 1), at(1, 1), across), smoothstep(0, 1, y - top));
}
