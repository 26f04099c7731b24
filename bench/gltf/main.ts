// Usage: npm run bench:gltf -- [MODEL] [--size 1920x1080] [--samples 1|4] [--only process|frame|matched|png]
// lapilli beside poppygl, at equal size and samples per pixel. Each frames the model in its own default way,
// so they cover different numbers of pixels, except in the one row that matches them.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { encodePNG, renderSceneFromGLTF } from 'poppygl';
import { oneOf, size } from '../../cli/flags.ts';
import { formatTable } from '../../cli/table.ts';
import { bundleScript } from '../bundle-script.ts';
import { createBuiltDevice } from '../peers/lapilli-runner.ts';
import { figure, ratio, runRounds, type Sample } from '../rounds.ts';
import { generateModel } from './model.ts';
import { loadWithPoppygl } from './poppygl.ts';

/** Enough for several fast frames in a round: the first shares the cores with the other side's garbage collection. */
const SECONDS_EACH = 4;
const DEGREES_PER_FRAME = 10;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    size: { type: 'string', default: '1920x1080' },
    samples: { type: 'string', default: '1' },
    only: { type: 'string' },
  },
});
const { width, height } = size(8192)(values.size);
const samples = oneOf(['1', '4'])(values.samples) === '1' ? 1 : 4;
const supersampling = Math.sqrt(samples);

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
mkdirSync(inProject('out/bench'), { recursive: true });
const path = positionals[0] ?? inProject('out/bench/knot.glb');
if (!positionals[0]) writeFileSync(path, await generateModel());

const built: typeof import('lapilli/gltf') = await import(new URL('../../dist/node/gltf.js', import.meta.url).href);
const model = await built.createGltfRenderer(createBuiltDevice({}), { samples }).load(path);
const scene = await loadWithPoppygl(path);
let frame = 0;
const ours = (zoom = 1) =>
  model.render({ width, height, background: 'transparent', camera: { zoom }, turn: DEGREES_PER_FRAME * frame++ });
const theirs = () => renderSceneFromGLTF(scene, { width, height, supersampling }).bitmap;

const covered = ({ data }: { data: Uint8Array | Uint8ClampedArray }) =>
  data.filter((byte, at) => at % 4 === 3 && byte > 0).length;
const coverages = [covered(await ours()), covered(theirs())] as const;
const sameSize = Math.sqrt(coverages[1] / coverages[0]);

const node = (...args: (string | number)[]) => execFileSync(process.execPath, args.map(String));
const command = [inProject('dist/node/cli.js'), 'render', path, '--size', values.size, '--samples', samples];
const script = bundleScript('poppygl-render');

const MEASURES = {
  process: {
    title: 'whole process, file to PNG',
    lapilli: () => node(...command, '-o', inProject('out/bench/lapilli.png')),
    poppygl: () => node(script, path, inProject('out/bench/poppygl.png'), width, height, supersampling),
  },
  frame: { title: 'turntable frame, as pixels', lapilli: ours, poppygl: theirs },
  matched: { title: 'the same, zoomed to equal coverage', lapilli: () => ours(sameSize), poppygl: theirs },
  png: {
    title: 'turntable frame, as a PNG',
    lapilli: async () => built.encodePng(await ours()),
    poppygl: () => encodePNG(theirs()),
  },
};

const timed =
  (work: () => unknown): Sample =>
  async () => {
    const start = performance.now();
    await work();
    return performance.now() - start;
  };

const names = Object.keys(MEASURES) as (keyof typeof MEASURES)[];
const rows = [['', 'lapilli ms', 'poppygl ms', 'times faster']];
for (const name of values.only === undefined ? names : [oneOf(names)(values.only)]) {
  const { title, lapilli, poppygl } = MEASURES[name];
  const [own = [], other = []] = await runRounds([timed(lapilli), timed(poppygl)], SECONDS_EACH);
  rows.push([title, figure(own), figure(other), ratio(other, own)]);
}
rows.push(['pixels that the model covers', ...coverages.map((count) => count.toLocaleString('en-US')), '']);
console.log(formatTable(rows));
