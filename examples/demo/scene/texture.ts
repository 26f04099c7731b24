// One tiling texture serves stone, cloud and water.
import { noise, random, smoothstep } from './random.ts';

export const TEXTURE_SIZE = 256;
const CELLS = 8;

function fractal(u: number, v: number, octaves: number, seed: number): number {
  let sum = 0.5;
  for (let octave = 0, period = 4, weight = 0.6; octave < octaves; octave++, period *= 2, weight *= 0.58) {
    sum += weight * (noise(u * period, v * period, period, seed + octave) - 0.5);
  }
  return sum;
}

/** 1 on the borders between randomly placed cells, and 0 inside them. */
function cracks(u: number, v: number): number {
  const x = u * CELLS;
  const y = v * CELLS;
  let nearest = Infinity;
  let second = Infinity;
  for (let row = Math.floor(y) - 1; row <= y + 1; row++) {
    for (let column = Math.floor(x) - 1; column <= x + 1; column++) {
      const dx = column + random(column & (CELLS - 1), row & (CELLS - 1), 1) - x;
      const dy = row + random(column & (CELLS - 1), row & (CELLS - 1), 2) - y;
      const distance = Math.sqrt(dx * dx + dy * dy);
      second = Math.min(second, Math.max(nearest, distance));
      nearest = Math.min(nearest, distance);
    }
  }
  return smoothstep(0.2, 0, second - nearest);
}

/** Red: grain. Green: cracks. Blue and alpha: the slope of the grain along u and v. */
export function buildTexture(): Uint8ClampedArray {
  const size = TEXTURE_SIZE;
  const heights = new Float32Array(size * size);
  for (let index = 0; index < heights.length; index++) {
    heights[index] = fractal((index % size) / size, Math.floor(index / size) / size, 6, 10);
  }
  const height = (x: number, y: number) => heights[(y & (size - 1)) * size + (x & (size - 1))]!;
  const texels = new Uint8ClampedArray(size * size * 4);
  for (let y = 0, at = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      texels[at++] = 255 * height(x, y);
      texels[at++] = 255 * cracks(x / size, y / size);
      texels[at++] = 128 + 700 * (height(x + 2, y) - height(x - 2, y));
      texels[at++] = 128 + 700 * (height(x, y + 2) - height(x, y - 2));
    }
  }
  return texels;
}
