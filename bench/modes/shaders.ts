import { compileGlsl } from 'lapilli/glsl';
import { inTurn, type Mode, withDevice } from '../mode.ts';
import { times } from '../peers/kit.ts';
import { figure, ratio, runRounds } from '../rounds.ts';

/** Each statement has a few dozen instructions, so the small shaders are the size of a lit material. */
const STATEMENTS = 16;

const mixing = (i: number) => `vec4 t${i} = v * data[at + ${i}] + v.yzwx; v = t${i} / (1. + dot(t${i}, t${i}));`;

/** One statement of a shader, and what surrounds all of them. */
const SHAPES: Record<string, [statement: (i: number) => string, around?: string]> = {
  arithmetic: [mixing],
  branches: [(i) => `if (v.x > data[${i}].x) { ${mixing(i)} } else v.y += ${i}.;`],
  loops: [(i) => `for (int k = 0; k < v.x; k++) { ${mixing(i)} }`],
  calls: [(i) => `v = shade(v, data[at + ${i}]);`],
  'exits from one loop': [(i) => `${mixing(i)} if (v.x > data[${i}].y) break;`, 'while (v.w < 9.)'],
  barriers: [(i) => `${mixing(i)} tile[at & 63] = v; barrier(); v += tile[at + ${i} & 63];`],
};

function source([statement, around = '']: (typeof SHAPES)[string], count: number): string {
  return `#version 450
layout(local_size_x=64) in; layout(binding=0) buffer B { vec4 data[]; }; shared vec4 tile[64];
vec4 shade(vec4 v, vec4 light) { if (v.w < 0.) return light; return normalize(v) * max(dot(v, light), 0.); }
void main() {
  uint at = gl_GlobalInvocationID.x; vec4 v = data[at];
  ${around} { ${times(count, statement).join('\n')} }
  data[at] = v;
}`;
}

export const shaders: Mode = {
  summary: 'from SPIR-V to a compute pipeline, and with ten times the code',
  run: ({ seconds }) =>
    withDevice({ threads: 0 }, async (device) => {
      const creating = (spirv: Uint32Array) => async () => {
        const start = performance.now();
        const shader = device.createShaderModule(spirv);
        const pipeline = await device.createComputePipeline({ shader });
        const milliseconds = performance.now() - start;
        pipeline.destroy();
        shader.destroy();
        return milliseconds;
      };
      const rows = await inTurn(Object.entries(SHAPES), async ([name, shape]) => {
        const sizes = await inTurn([STATEMENTS, 10 * STATEMENTS], (count) =>
          compileGlsl(source(shape, count), 'compute'),
        );
        const [small, large] = await runRounds(sizes.map(creating), seconds);
        return [name, (sizes[0]!.byteLength / 1024).toFixed(0), figure(small!), figure(large!), ratio(large!, small!)];
      });
      return [['shader', 'KiB', 'ms', 'ms at 10x', 'times the time'], ...rows];
    }),
};
