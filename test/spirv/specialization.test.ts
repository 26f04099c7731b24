import { ValidationError } from 'lapilli';
import { expect, test } from 'vitest';
import { run } from './compute.ts';

const SOURCE = `layout(local_size_x_id = 0) in;
layout(constant_id = 1) const int COUNT = 2;
layout(constant_id = 2) const float SCALE = 1.5;
layout(constant_id = 3) const bool NEGATE = false;
layout(constant_id = 7) const uint MASK = 0xffffffffu;
const int LENGTH = (COUNT * 3 + 1) / 2 % 100;
const ivec2 PAIR = ivec2(COUNT, 9).yx;
const uint CHOSEN = NEGATE && COUNT > 2 ? MASK >> 28 : gl_WorkGroupSize.x;
layout(binding = 0) buffer R { float result[]; };
shared float group[gl_WorkGroupSize.x];
void main() {
  float own[LENGTH];
  for (int i = 0; i < LENGTH; i++) own[i] = i * SCALE;
  group[gl_LocalInvocationIndex] = own[LENGTH - 1];
  barrier();
  float sum = 0.;
  for (int i = 0; i < group.length(); i++) sum += group[i];
  if (NEGATE) sum = -sum;
  switch (COUNT) { case 1: sum += 1000.; case 2: sum += 100.; break; default: sum += .25; }
  result[0] = sum; result[1] = PAIR.x * 10 + PAIR.y; result[2] = CHOSEN;
}`;
const specialized = async (constants) => [...(await run(SOURCE, [new Float32Array(3)], { constants }))[0]];

test.each([
  [{}, [103, 92, 1]],
  [{ 0: 5, 1: 1, 99: 4 }, [1107.5, 91, 5]],
  [{ 0: 3, COUNT: 5, SCALE: 2, NEGATE: true }, [-41.75, 95, 15]],
  [{ 1: 3, 3: 1, MASK: 0x80000000 }, [-5.75, 93, 8]],
])('constants %j set sizes, expressions and branches', async (constants, expected) => {
  expect(await specialized(constants)).toEqual(expected);
});

test.each([
  [{ COUNT: 1.5 }, /constant 1 "COUNT" is of type int, but was given 1.5/],
  [{ MASK: -1 }, /"MASK" is of type uint/],
  [{ SCALE: true }, /"SCALE" is of type float/],
  [{ NEGATE: 2 }, /"NEGATE" is of type bool/],
  [{ count: 1 }, /has no constant "count". It has: .*"COUNT"/],
])('constants %j are refused', async (constants, message) => {
  const error = await specialized(constants).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ValidationError);
  expect(error.message).toMatch(message);
});

test('a value that makes the shader invalid is a ShaderError', async () => {
  await expect(specialized({ COUNT: 0 })).rejects.toThrow(/OpTypeArray.*length is/);
});

test('a binding that a constant rules out need not be bound', async () => {
  const source = `layout(constant_id = 0) const bool EXTRA = false;
layout(binding = 0) buffer R { uint result; }; layout(binding = 1) buffer E { uint extra; };
void main() { result = 1; if (EXTRA) result = extra; }`;
  expect((await run(source, [new Uint32Array(1)]))[0][0]).toBe(1);
  await expect(run(source, [new Uint32Array(1)], { constants: { EXTRA: true } })).rejects.toThrow(/binding 1/);
});
