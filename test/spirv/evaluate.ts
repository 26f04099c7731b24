import { run } from './compute.ts';

/**
 * Evaluates GLSL expressions in one shader, each on its own rows of four words: `x`, `y`, `z`, `w` as floats and
 * `i`, `j`, `k`, `m` as unsigned integers. Gives each expression's results, in the array type of `View`.
 */
export async function evaluate(View, cases, count, prelude = '') {
  const inputs = new View(cases.length * count * 4);
  cases.forEach(({ rows }, c) => {
    for (let row = 0; row < count; row++) inputs.set(rows[row % rows.length], (c * count + row) * 4);
  });
  const type = View === Float32Array ? 'float' : 'uint';
  const source = `layout(local_size_x = 4) in;
layout(binding = 0) readonly buffer I { uvec4 inputs[]; }; layout(binding = 1) buffer O { ${type} outputs[]; };
uint i, j, k, m, at; float x, y, z, w;
void next(uint c) {
  at = c * ${count} + gl_GlobalInvocationID.x;
  uvec4 row = inputs[at];
  i = row.x; j = row.y; k = row.z; m = row.w;
  x = uintBitsToFloat(i); y = uintBitsToFloat(j); z = uintBitsToFloat(k); w = uintBitsToFloat(m);
}
${prelude}
void main() { ${cases.map(({ expression }, c) => `next(${c}); outputs[at] = ${type}(${expression});`).join('\n')} }`;
  const [, outputs] = await run(source, [inputs, new View(cases.length * count)], { groups: [count / 4] });
  return cases.map(({ rows }, c) => outputs.subarray(c * count, c * count + rows.length));
}
