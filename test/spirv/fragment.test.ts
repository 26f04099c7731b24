import { expect, test } from 'vitest';
import { device } from './compute.ts';
import { drawTriangle } from './draw.ts';

const SIDE = 4;
/** One triangle that covers the pixels with x + y < 4, so that the quads on its long edge have helpers. */
const CORNER = 'gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.25 - 1., 0, 1);';
const BACKGROUND = -9;

/** Gives the rows of a one-channel picture, and the first word of the buffer `counter`. */
async function draw(fragment, vertex = `void main() { ${CORNER} }`) {
  const counter = device.createBuffer({ size: 4 });
  const header = `#extension GL_EXT_demote_to_helper_invocation : require
layout(location = 0) out float color; layout(binding = 0) buffer C { uint counter; };
#define X floor(gl_FragCoord.x)
#define Y floor(gl_FragCoord.y)
`;
  const target = { format: 'r32float', width: SIDE, height: SIDE, background: BACKGROUND };
  const pixels = new Float32Array(
    await drawTriangle(device, { ...target, vertex, fragment: header + fragment, bindings: { 0: counter } }),
  );
  const rows = [0, 1, 2, 3].map((y) => [...pixels.subarray(y * SIDE, y * SIDE + SIDE - y)]);
  return { rows, counter: new Uint32Array(counter.bytes.slice().buffer)[0] };
}

const picture = (at) => [0, 1, 2, 3].map((y) => Array.from({ length: SIDE - y }, (_, x) => at(x, y)));

test.each([
  ['dFdxFine(v)', (_, y) => y + 1],
  ['dFdyFine(v)', (x) => x + 1],
  ['dFdxCoarse(v)', (_, y) => (y & 2) + 1],
  ['dFdyCoarse(v)', (x) => (x & 2) + 1],
  ['fwidth(-v)', (x, y) => x + y + 2],
])('%s, with helpers on the edge', async (expression, expected) => {
  const { rows } = await draw(`void main() { float v = (X + 1.) * (Y + 1.); color = ${expression}; }`);
  expect(rows).toEqual(picture(expected));
});

test('helpers and discarded fragments write nothing, even from inside a call in a loop', async () => {
  const { rows, counter } = await draw(`void check(float i) { if (i == X && Y == 0.) discard; }
void main() { for (float i = 1.; i < 3.; i++) check(i); atomicAdd(counter, 1); color = 1.; }`);
  expect(rows).toEqual(picture((x, y) => (y === 0 && (x === 1 || x === 2) ? BACKGROUND : 1)));
  expect(counter).toBe(8);
});

test('a demoted fragment goes on as a helper', async () => {
  const { rows, counter } = await draw(`void main() {
  if (X == 0.) demote;
  atomicAdd(counter, 1);
  color = dFdxFine(helperInvocationEXT() ? 5. : 0.);
}`);
  expect(rows[0]).toEqual([BACKGROUND, -5, 0, 0]);
  expect(rows[1]).toEqual([BACKGROUND, -5, 5]);
  expect(counter).toBe(6);
});

test('blocks, arrays, matrices and components pass between stages, and an unwritten output is zero', async () => {
  const variables = (direction) => `layout(location = 1) ${direction} B { flat ivec2 pair; flat mat2 m; } block;
layout(location = 4, component = 1) flat ${direction} float items[4]; layout(location = 5, component = 3) flat ${direction} float beside;
layout(location = 9) ${direction} float unwritten;`;
  const { rows } = await draw(
    `${variables('in')} void main() { color = items[int(X)] + block.m[int(Y) & 1].y * block.pair.y + beside + unwritten; }`,
    `${variables('out')} void main() {
  ${CORNER} block.pair = ivec2(0, 10); block.m = mat2(1, 2, 3, 4); beside = .5;
  for (int i = 0; i < 4; i++) items[i + gl_InstanceIndex] = float(i * i);
}`,
  );
  expect(rows).toEqual(picture((x, y) => x * x + (y & 1 ? 40 : 20) + 0.5));
});

test('interpolateAtOffset moves within the pixel', async () => {
  const { rows } = await draw(
    'layout(location = 0) in vec2 at; void main() { color = round(8. * interpolateAtOffset(at, vec2(.25, -.375))[int(X) & 1]); }',
    `layout(location = 0) out vec2 at; void main() { ${CORNER} at = (gl_Position.xy + 1.) * 2.; }`,
  );
  expect(rows).toEqual(picture((x, y) => (x & 1 ? 8 * y + 1 : 8 * x + 6)));
});
