// Inputs that are the same at every corner are not interpolated. No input that differs may be mistaken for one.
import { createDevice } from 'lapilli';
import { afterAll, expect, test } from 'vitest';
import { differences, fragmentOf, PASS_THROUGH, renderFloats, vertexAt } from './render.ts';

const device = await createDevice({ threads: 1 });
afterAll(() => device.destroy());

const canvas = { width: 32, height: 4 };
const vertices = [0, 1, 2, 3].flatMap((i) => vertexAt(canvas, 32 * (i & 1), 4 * (i >> 1), 0, [i & 1, 0, 0, 0]));

test.each([
  ['a push constant', 'value = vec4(low);', 2, 2],
  ['the instance', 'value = vec4(high + gl_InstanceIndex);', 8, 8],
  ['an attribute', 'value = vec4(mix(low, high, given.x));', 2, 5],
  ['one component', 'value = vec4(low + given.x, low, high, 0);', 2, 3],
  ['a branch', 'value = vec4(low); if (given.x > .5) value = vec4(high);', 2, 5],
  ['an early return', 'value = vec4(low); if (given.x < .5) return; value = vec4(high);', 2, 5],
  ['a loop count', 'value = vec4(low); for (int i = 0; i < 3 * int(given.x); i++) value += high;', 2, 17],
  ['an array index', 'float a[2] = float[](low, low); a[gl_VertexIndex & 1] = high; value = vec4(a[1]);', 2, 5],
  ['a stored array word', 'float a[4]; a[int(low)] = given.x; value = vec4(a[int(high) - 3]);', 0, 1],
])('an output that depends on %s', async (_, statements, left, right) => {
  const vertex = `layout(push_constant) uniform P { float low, high; };\n${PASS_THROUGH.replace('value = given;', statements)}`;
  const record = (commands) => {
    commands.pushConstants(Float32Array.of(2, 5));
    commands.draw(4, 3, 0, 1);
  };
  const draw = { vertices, vertex, fragment: fragmentOf('color = value;'), topology: 'triangle-strip', record };
  const expected = Array.from({ length: 128 }, (_, pixel) => left + ((right - left) * ((pixel % 32) + 0.5)) / 32);
  expect(differences(await renderFloats(device, canvas, [draw]), expected, 1e-5)).toEqual([]);
});
