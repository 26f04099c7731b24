// Decides whether two runners' outputs agree.
import { readFileSync } from 'node:fs';
import type { Comparison, SceneOutput } from './scene.ts';
import { outputPath } from './scene-folder.ts';

export interface Difference {
  /** The share of elements that differ by more than the tolerance. */
  readonly share: number;
  readonly agrees: boolean;
  /** The first of them, in words. */
  readonly example: string;
}

const READINGS = {
  image: { View: Uint8Array, perElement: 4, tolerance: 3, outliers: 0.002 },
  u16: { View: Uint16Array, perElement: 1, tolerance: 0, outliers: 0 },
  u32: { View: Uint32Array, perElement: 1, tolerance: 0, outliers: 0 },
  'u32-chaotic': { View: Uint32Array, perElement: 1, tolerance: 0, outliers: 0.002 },
  f32: { View: Float32Array, perElement: 1, tolerance: 1e-4, outliers: 0 },
};

export function compareBytes(actual: Uint8Array, expected: Uint8Array, comparison: Comparison): Difference {
  if (actual.length !== expected.length || expected.length === 0) {
    return { share: 1, agrees: false, example: `${actual.length} bytes against ${expected.length}` };
  }
  const reading = READINGS[comparison.compare ?? 'image'];
  const { View, perElement } = reading;
  const tolerance = comparison.tolerance ?? reading.tolerance;
  const ours = new View(new Uint8Array(actual).buffer);
  const theirs = new View(new Uint8Array(expected).buffer);
  const close = (x: number, y: number) =>
    Object.is(x, y) ||
    (Number.isFinite(y) && Math.abs(x - y) <= tolerance * (View === Float32Array ? Math.max(1, Math.abs(y)) : 1));

  let differing = 0;
  let example = '';
  for (let start = 0; start < theirs.length; start += perElement) {
    const end = Math.min(start + perElement, theirs.length);
    let at = start;
    while (at < end && close(ours[at]!, theirs[at]!)) at++;
    if (at === end) continue;
    differing++;
    example ||= `element ${start / perElement} is ${ours.subarray(start, end)} against ${theirs.subarray(start, end)}`;
  }
  const share = differing / Math.ceil(theirs.length / perElement);
  return { share, agrees: share <= (comparison.outliers ?? reading.outliers), example };
}

const worstFirst = (a: Difference, b: Difference) => Number(a.agrees) - Number(b.agrees) || b.share - a.share;

/** The worst of a scene's outputs. Each is compared with whichever of the `peers` it is closest to. */
export function compareOutputs(
  folder: string,
  outputs: readonly SceneOutput[],
  subject: string,
  peers: readonly string[],
): Difference {
  const differences = outputs.map((output, index) => {
    const read = (runner: string) => readFileSync(outputPath(folder, runner, index));
    const againstEach = peers.map((peer) => {
      const difference = compareBytes(read(subject), read(peer), output);
      return { ...difference, example: `in ${output.name}, ${difference.example} from ${peer}` };
    });
    return againstEach.sort(worstFirst).at(-1)!;
  });
  return differences.sort(worstFirst)[0]!;
}

export const formatDifference = ({ share, agrees }: Difference): string =>
  `${agrees ? 'ok' : 'WRONG'} ${(share * 100).toFixed(3)}%`;
