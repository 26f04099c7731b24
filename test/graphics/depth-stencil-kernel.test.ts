import { expect, test } from 'vitest';
import { random, times } from '../../bench/peers/kit.ts';
import { testDepthStencil, writesDepthStencil } from '../../engine/raster/fixed/depth-stencil.ts';
import { COMPARES, STENCIL_OPERATIONS, stencilTest } from './reference.ts';
import { dynamicState, runLanes } from './run-lanes.ts';

const next = random(2);
const pick = (list) => list[Math.floor(next() * list.length)];
const floatWord = (value) => new Uint32Array(Float32Array.of(value).buffer)[0];
const depthWord = (format, depth) => (format.startsWith('depth16') ? Math.round(depth * 65535) : floatWord(depth));

const DEPTHS = [0, 0.25, 0.2500001, 0.75, 1];
const SAMPLES = times(256, () => ({
  depth: pick(DEPTHS),
  storedDepth: pick(DEPTHS),
  stencil: pick([0, 1, 0x35, 0x3c, 0x7f, 0xfe, 0xff]),
  frontFacing: next() < 0.5,
  covered: next() < 0.8,
}));

function run(state) {
  const { format, stencil } = state;
  const pair = (key) => Uint32Array.of(stencil?.front[key], stencil?.back[key]);
  const dynamic = dynamicState({
    stencilReference: pair('reference'),
    stencilCompareMask: pair('compareMask'),
    stencilWriteMask: pair('writeMask'),
  });
  const words = (read) => Uint32Array.from(SAMPLES, read);
  const columns = [Float32Array.from(SAMPLES, (s) => s.depth), words((s) => s.frontFacing), words((s) => s.covered)];
  if (format.startsWith('depth')) columns.push(words((s) => depthWord(format, s.storedDepth)));
  if (format.endsWith('stencil8')) columns.push(words((s) => s.stencil));
  const rows = runLanes(columns, (b, [depth, front, covered, ...stored]) => {
    const inputs = { depth, frontFacing: b.ne(front, 0), covered: b.ne(covered, 0), stored, dynamic: b.int(dynamic) };
    const result = testDepthStencil(b, state, inputs);
    return [result.passed, ...result.words];
  });
  return rows.map((row) => [...row]);
}

function expected({ format, depthCompare, depthWrite, stencil: faces }, sample) {
  const [incoming, stored] = [depthWord(format, sample.depth), depthWord(format, sample.storedDepth)];
  const depthPassed = COMPARES[depthCompare](incoming, stored);
  const stencil = stencilTest(faces?.[sample.frontFacing ? 'front' : 'back'] ?? {}, sample.stencil, depthPassed);
  const passed = sample.covered && depthPassed && stencil.passed;
  const row = [Number(passed)];
  if (format.startsWith('depth')) row.push(passed && depthWrite ? incoming : stored);
  if (format.endsWith('stencil8')) row.push(sample.covered ? stencil.value : sample.stencil);
  return row;
}

const check = (state) =>
  expect(run(state), JSON.stringify(state)).toEqual(SAMPLES.map((sample) => expected(state, sample)));

test.each(['depth16unorm', 'depth32float', 'depth24plus-stencil8'])('every depth compare on %s', (format) => {
  for (const depthCompare of Object.keys(COMPARES)) check({ format, depthCompare, depthWrite: true });
  check({ format, depthCompare: 'less', depthWrite: false });
});

test.each(['stencil8', 'depth16unorm-stencil8', 'depth32float-stencil8'])(
  'every stencil compare and operation on %s',
  (format) => {
    const operations = Object.keys(STENCIL_OPERATIONS);
    const face = (i) => ({
      compare: Object.keys(COMPARES)[i % 8],
      failOp: operations[(i + 1) % 8],
      depthFailOp: operations[(i + 3) % 8],
      passOp: operations[(i + 6) % 8],
      reference: pick([0x35, 0x7f, 0xff]),
      compareMask: pick([0xff, 0xff, 0xf0]),
      writeMask: pick([0xff, 0xff, 0x5a]),
    });
    for (let i = 0; i < 8; i++) {
      const depth =
        format === 'stencil8'
          ? { depthCompare: 'always', depthWrite: false }
          : { depthCompare: 'less', depthWrite: true };
      check({ format, ...depth, stencil: { front: face(i), back: face(i + 5) } });
    }
  },
);

test('a state writes if its depth or either face does', () => {
  const keep = { compare: 'equal', failOp: 'keep', depthFailOp: 'keep', passOp: 'keep' };
  const writes = (depthWrite, back) => writesDepthStencil({ depthWrite, stencil: { front: keep, back } });
  expect([writes(false, keep), writes(true, keep), writes(false, { ...keep, failOp: 'zero' })]).toEqual([
    false,
    true,
    true,
  ]);
});
