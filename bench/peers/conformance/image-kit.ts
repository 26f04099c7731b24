// Images of noise in any format, and a kernel that evaluates one expression for many random inputs.
import type { Format } from 'lapilli';
import { findImageFormat } from '../../../engine/formats/table.ts';
import { random, randomFloats, times } from '../kit.ts';
import type { Comparison, Scene, SceneCommand, SceneDescriptor, SceneImage } from '../scene.ts';

/** Small floats get exponents that keep them between 1/8 and 1. */
function randomTexels(name: Format, count: number, seed: number): ArrayBufferView {
  const { bytes, numeric, channels } = findImageFormat(name)!;
  const next = random(seed);
  if (numeric === 'float' && channels[0]!.bits === 32) return randomFloats((count * bytes) / 4, seed);
  if (numeric === 'float' && channels[0]!.bits === 16) {
    return Uint16Array.from({ length: (count * bytes) / 2 }, () => 0x3000 + next() * 0xc00);
  }
  if (numeric === 'float')
    return Uint32Array.from({ length: count }, () => ((next() * 2 ** 32) & 0x0fc3f87f) | 0x60180300);
  if (numeric === 'shared-exponent') return Uint32Array.from({ length: count }, () => (next() * 2 ** 27) | (15 << 27));
  return Uint8Array.from({ length: count * bytes }, () => next() * 256);
}

export function noise(options: SceneImage, seed = 1): SceneImage {
  const {
    format,
    width,
    height = 1,
    depth = 1,
    mipLevels = 1,
    arrayLayers = options.dimension === 'cube' ? 6 : 1,
  } = options;
  const levels = times(mipLevels, (level) => {
    const count = [width, height, depth].reduce((texels, size) => texels * Math.max(1, size >> level), arrayLayers);
    return randomTexels(format, count, seed + level);
  });
  return { ...options, levels };
}

export const prefixOf = (format: Format): string =>
  ({ float: '', uint: 'u', sint: 'i' })[findImageFormat(format)!.kind];

/** `expression` sees `vec4 p, q, r`, each random from -1 to 1, and gives a vector of four. */
export interface Probe extends Comparison {
  /** Of bindings 2 on. */
  readonly declarations: string;
  readonly expression: string;
  readonly bindings: readonly (SceneDescriptor | readonly SceneDescriptor[])[];
}

const INVOCATIONS = 1024;

export function probeScene(
  resources: Pick<Scene, 'images' | 'views' | 'buffers'>,
  probes: Record<string, Probe>,
): Scene {
  const scene = {
    ...resources,
    buffers: {
      ...resources.buffers,
      inputs: randomFloats(INVOCATIONS * 12, 3).map((value) => value * 2 - 1),
    } as Record<string, ArrayBufferView>,
    pipelines: {} as NonNullable<Scene['pipelines']>,
    commands: [] as SceneCommand[],
    output: Object.entries(probes).map(([name, { tolerance, outliers }]) => ({
      name,
      compare: 'f32' as const,
      tolerance,
      outliers,
    })),
  };
  for (const [name, { declarations, expression, bindings }] of Object.entries(probes)) {
    const comp = `#extension GL_EXT_nonuniform_qualifier : enable
layout(local_size_x=64) in;
layout(binding=0) readonly buffer I { vec4 inputs[]; }; layout(binding=1) buffer R { vec4 results[]; };
${declarations}
void main() { uint i = gl_GlobalInvocationID.x; vec4 p = inputs[3 * i], q = inputs[3 * i + 1], r = inputs[3 * i + 2]; results[i] = vec4(${expression}); }`;
    scene.buffers[name] = new Float32Array(INVOCATIONS * 4);
    scene.pipelines[name] = { comp, bindings: [{ buffer: 'inputs' }, { buffer: name }, ...bindings] };
    scene.commands.push(['bindPipeline', name], ['dispatch', INVOCATIONS / 64, 1, 1], ['pipelineBarrier']);
  }
  return scene;
}
