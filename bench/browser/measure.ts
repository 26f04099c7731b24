// Times one scene on both APIs, in turns. It is a worker, so that both can block until a frame is complete.
import { expose } from 'comlink';
import { Bench } from 'tinybench';
import type { Comparison, Scenes } from '../peers/scene.ts';
import scenes from '../peers/scenes/index.ts';
import { loadIntoLapilli } from './lapilli.ts';
import type { Renderer } from './renderer.ts';
import { loadIntoWebGl } from './webgl.ts';

export interface Measurement {
  readonly name: string;
  /** The best round's median. */
  frameMs: number;
  /** In base64, which leaves the page far faster than an array. */
  readonly pixels: string;
}
export type Measure = typeof measure;

async function medianFrameMs(renderer: Renderer, seconds: number): Promise<number> {
  const bench = new Bench({ time: seconds * 1000, iterations: 3, warmupTime: 0, warmupIterations: 2, throws: true });
  const [task] = await bench.add('frame', renderer.frame, { async: false }).run();
  if (task?.result.state !== 'completed') throw new Error(`${renderer.name} did not finish.`);
  return task.result.latency.p50;
}

const toBase64 = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));

async function measure(name: string, rounds: number, seconds: number) {
  const scene = (scenes as Scenes)[name]!();
  const renderers = [loadIntoWebGl(scene), await loadIntoLapilli(scene)];
  const best = renderers.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [index, renderer] of renderers.entries()) {
      best[index] = Math.min(best[index]!, await medianFrameMs(renderer, seconds));
    }
  }
  const [webgl, lapilli] = renderers.map(
    (renderer, index): Measurement => ({
      name: renderer.name,
      frameMs: best[index]!,
      pixels: toBase64(renderer.read()),
    }),
  );
  const comparison: Comparison = { tolerance: scene.tolerance, outliers: scene.outliers };
  return { webgl: webgl!, lapilli: lapilli!, comparison };
}

expose(measure);
