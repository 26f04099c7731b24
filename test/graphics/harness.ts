// Draws tiny pictures through the public API, from vertices given in pixels.
import { createDevice } from 'lapilli';
import { afterAll } from 'vitest';
import { drawing } from '../../bench/peers/conformance/pipeline-kit.ts';
import { times } from '../../bench/peers/kit.ts';
import { loadScene } from '../../bench/peers/player.ts';
import { prepareScene } from '../../bench/peers/prepare.ts';

export { colored, fragmentShader, vertexShader } from '../../bench/peers/conformance/pipeline-kit.ts';
export { FULL_SCREEN, random, times } from '../../bench/peers/kit.ts';

export const device = await createDevice({ threads: 1 });
afterAll(() => device.destroy());

export const SIDE = 8;
export const image = (format = 'rgba8unorm', more = {}) => ({ format, width: SIDE, height: SIDE, ...more });

export const [RED, GREEN, BLUE, WHITE] = [
  [1, 0, 0, 1],
  [0, 1, 0, 1],
  [0, 0, 1, 1],
  [1, 1, 1, 1],
];

export const vertex = (x, y, color = WHITE, z = 0.5) => [(2 * x) / SIDE - 1, (2 * y) / SIDE - 1, z, 1, ...color];

/** Two front-facing triangles; swapping left and right turns them over. `z` may be a function of x. */
export function rectangle(left, top, right, bottom, color = WHITE, z = 0.5) {
  const corner = (x, y) => vertex(x, y, color, typeof z === 'function' ? z(x) : z);
  return [
    corner(left, top),
    corner(left, bottom),
    corner(right, top),
    corner(right, top),
    corner(left, bottom),
    corner(right, bottom),
  ];
}
export const whole = (color = WHITE, z = 0.5) => rectangle(0, 0, SIDE, SIDE, color, z);

/** Runs a scene, and gives the bytes of its outputs. */
export async function play(scene) {
  const player = await loadScene(device, await prepareScene(scene));
  player.record();
  player.execute();
  return player.readOutputs();
}

/** By default one draw of all the vertices into an rgba8unorm image named `color`. `more` is part of a scene. */
export function render(vertices, state = {}, more = {}) {
  const scene = {
    ...more,
    buffers: { vertices: new Float32Array(vertices.flat()), ...more.buffers },
    images: { color: image(), ...more.images },
  };
  return play(drawing(state, scene, more.commands ?? [['draw', vertices.length]]));
}

export const rows = (values) => times(SIDE, (y) => [...values].slice(y * SIDE, (y + 1) * SIDE));
export const pixels = (values) => times(values.length / 4, (i) => [...values.subarray(4 * i, 4 * i + 4)]);
export const floats = (bytes) => new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);

/** One letter a pixel: `.` is black, `#` white, the primary and secondary colours their initials, and `?` the rest. */
export function picture([bytes]) {
  const letter = ([r, g, b]) => ([r, g, b].every((x) => x % 255 === 0) ? '.rgybmc#'[(r & 1) | (g & 2) | (b & 4)] : '?');
  return rows(pixels(bytes).map(letter)).map((row) => row.join(''));
}

/** The picture whose letter at each pixel `letterAt(x, y)` gives. */
export const pictureOf = (letterAt) => times(SIDE, (y) => times(SIDE, (x) => letterAt(x, y)).join(''));

export const inside = (x, y, left, top, right, bottom) => x >= left && x < right && y >= top && y < bottom;

/** Whether a point is strictly inside a triangle of [x, y] corners. */
export function inTriangle(x, y, corners) {
  const sides = corners.map(([ax, ay], i) => {
    const [bx, by] = corners[(i + 1) % 3];
    return Math.sign((bx - ax) * (y - ay) - (by - ay) * (x - ax));
  });
  return Math.abs(sides[0] + sides[1] + sides[2]) === 3;
}
