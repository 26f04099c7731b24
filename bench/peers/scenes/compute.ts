// Scenes with no render pass.
import { randomFloats } from '../kit.ts';
import type { Scene, SceneCommand, Scenes } from '../scene.ts';

/** One dispatch, with the buffers bound in order. The one named `result` is compared. */
export function computeScene(
  comp: string,
  buffers: NonNullable<Scene['buffers']>,
  groups: [number, number, number],
  compare: Scene['compare'],
  before: SceneCommand[] = [],
): Scene {
  return {
    buffers,
    pipelines: { kernel: { comp, bindings: Object.keys(buffers).map((buffer) => ({ buffer })) } },
    commands: [...before, ['bindPipeline', 'kernel'], ['dispatch', ...groups]],
    output: 'result',
    compare,
  };
}

const MANDELBROT = `layout(local_size_x=8, local_size_y=8) in; layout(binding=0) buffer R { uint result[]; };
void main() {
  vec2 c = vec2(gl_GlobalInvocationID.xy) * (3. / 1024.) - vec2(2, 1.5), z = vec2(0);
  uint n = 0;
  for (; n < 256 && dot(z, z) <= 4.; n++) z = vec2(z.x * z.x - z.y * z.y, 2. * z.x * z.y) + c;
  result[gl_GlobalInvocationID.y * 1024 + gl_GlobalInvocationID.x] = n;
}`;

const MATMUL = `layout(local_size_x=16, local_size_y=16) in;
layout(binding=0) readonly buffer A { float a[]; }; layout(binding=1) readonly buffer B { float b[]; }; layout(binding=2) buffer R { float result[]; };
shared float left[16][16], right[16][16];
void main() {
  uvec2 g = gl_GlobalInvocationID.xy, l = gl_LocalInvocationID.xy;
  float sum = 0.;
  for (uint t = 0; t < 512; t += 16) {
    left[l.y][l.x] = a[g.y * 512 + t + l.x]; right[l.y][l.x] = b[(t + l.y) * 512 + g.x];
    barrier();
    for (uint k = 0; k < 16; k++) sum += left[l.y][k] * right[k][l.x];
    barrier();
  }
  result[g.y * 512 + g.x] = sum;
}`;

const SAXPY = `layout(local_size_x=256) in;
layout(binding=0) readonly buffer X { float x[]; }; layout(binding=1) buffer R { float result[]; };
void main() { uint i = gl_GlobalInvocationID.x; result[i] += .5 * x[i]; }`;

const HISTOGRAM = `layout(local_size_x=256) in;
layout(binding=0) readonly buffer X { float x[]; }; layout(binding=1) buffer R { uint result[]; };
shared uint bins[256];
void main() {
  uint l = gl_LocalInvocationIndex;
  bins[l] = 0; barrier();
  for (uint k = 0; k < 16; k++) atomicAdd(bins[min(uint(x[gl_WorkGroupID.x * 4096 + k * 256 + l] * 256.), 255u)], 1u);
  barrier(); atomicAdd(result[l], bins[l]);
}`;

const REDUCTION = `layout(local_size_x=256) in;
layout(binding=0) readonly buffer X { float x[]; }; layout(binding=1) buffer R { float result[]; };
shared float partial[256];
void main() {
  uint l = gl_LocalInvocationIndex, i = gl_WorkGroupID.x * 512 + l;
  partial[l] = x[i] + x[i + 256];
  for (uint reach = 128; reach > 0; reach >>= 1) { barrier(); if (l < reach) partial[l] += partial[l + reach]; }
  if (l == 0) result[gl_WorkGroupID.x] = partial[0];
}`;

const N_BODY = `layout(local_size_x=64) in;
layout(binding=0) readonly buffer B { vec4 bodies[]; }; layout(binding=1) buffer R { vec4 result[]; };
void main() {
  vec3 here = bodies[gl_GlobalInvocationID.x].xyz, pull = vec3(0);
  for (int i = 0; i < bodies.length(); i++) {
    vec3 apart = bodies[i].xyz - here;
    float nearness = inversesqrt(dot(apart, apart) + .01);
    pull += apart * (bodies[i].w * nearness * nearness * nearness);
  }
  result[gl_GlobalInvocationID.x] = vec4(pull / bodies.length(), 0);
}`;

export default {
  /** The round trip of one tiny submission. */
  submit: () => ({
    buffers: { result: new Uint32Array(4) },
    commands: [['fillBuffer', 'result', 7]],
    output: 'result',
    compare: 'u32',
  }),

  /** Arithmetic in a divergent loop. */
  mandelbrot: () => computeScene(MANDELBROT, { result: new Uint32Array(1 << 20) }, [128, 128, 1], 'u32-chaotic'),

  /** Workgroup memory and barriers: 512 x 512. */
  matmul() {
    const buffers = { a: randomFloats(1 << 18, 2), b: randomFloats(1 << 18, 3), result: new Float32Array(1 << 18) };
    return computeScene(MATMUL, buffers, [32, 32, 1], 'f32');
  },

  /** Memory bandwidth: four million elements. */
  saxpy: () =>
    computeScene(SAXPY, { x: randomFloats(1 << 22, 4), result: randomFloats(1 << 22, 5) }, [1 << 14, 1, 1], 'f32'),

  /** Workgroup and buffer atomics. */
  histogram() {
    const buffers = { x: randomFloats(1 << 22, 6), result: new Uint32Array(256) };
    return computeScene(HISTOGRAM, buffers, [1024, 1, 1], 'u32', [['fillBuffer', 'result', 0], ['pipelineBarrier']]);
  },

  /** A tree of sums in workgroup memory, over a million elements. */
  reduction: () =>
    computeScene(REDUCTION, { x: randomFloats(1 << 20, 9), result: new Float32Array(2048) }, [2048, 1, 1], 'f32'),

  /** Every pair of 2,048 bodies. */
  nbody: () =>
    computeScene(N_BODY, { bodies: randomFloats(8192, 10), result: new Float32Array(8192) }, [32, 1, 1], 'f32'),
} satisfies Scenes;
