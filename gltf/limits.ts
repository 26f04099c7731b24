// Each is checked against what a file declares, before the memory or time is spent. docs/gltf.md lists them.
import { fail, grouped } from './errors.ts';

const LIMITS = {
  'bytes of files': 2 ** 30,
  'bytes of JSON': 2 ** 28,
  'bytes of accessor data': 2 ** 30,
  'bytes of decompressed data': 2 ** 30,
  'bytes of vertices and indices': 2 ** 30,
  'pixels on a side': 16_384,
  'pixels in one image': 2 ** 26,
  'pixels in all images': 2 ** 28,
  'pixels in the picture': 2 ** 25,
  'entries in one list': 2 ** 19,
  draws: 2 ** 19,
  'vertices drawn': 2 ** 30,
  'morphed values': 2 ** 30,
  lights: 256,
};

export type Limit = keyof typeof LIMITS;

export function checkLimit(subject: string, count: number, limit: Limit): void {
  if (count <= LIMITS[limit]) return;
  fail(`${subject} is too large: it needs ${grouped(count)} ${limit}, and the limit is ${grouped(LIMITS[limit])}.`);
}

/** Gives a function that adds to a running total, checks it, and gives the total before. */
export function budget(limit: Limit): (count: number) => number {
  let total = 0;
  return (count) => {
    total += count;
    checkLimit('The model', total, limit);
    return total - count;
  };
}
