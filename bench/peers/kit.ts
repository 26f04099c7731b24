// Building blocks for scenes: seeded data, meshes, textures and matrices. Nothing here needs Node.
import type { Format, SamplerOptions, VertexBufferLayout } from 'lapilli';
import type { SceneImage } from './scene.ts';

export const HD = { width: 1920, height: 1080 } as const;
export const DEPTH_TEST = { compare: 'less', write: true } as const;
export const OVER = {
  color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' },
  alpha: { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' },
} as const;

export const target = (size: { width: number; height: number } = HD, format: Format = 'rgba8unorm'): SceneImage => ({
  format,
  ...size,
});

export const sampler = (filter: 'nearest' | 'linear', address: SamplerOptions['addressModeU']): SamplerOptions => ({
  magFilter: filter,
  minFilter: filter,
  mipmapFilter: filter,
  addressModeU: address,
  addressModeV: address,
});

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

export const mapValues = <T, U>(record: Record<string, T>, change: (value: T) => U): Record<string, U> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));

/** A linear congruential generator of numbers in [0, 1). */
export function random(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export const randomFloats = (length: number, seed: number): Float32Array => Float32Array.from({ length }, random(seed));

/** A vertex shader whose three vertices cover the viewport. */
export const FULL_SCREEN = `layout(location=0) out vec2 uv;
void main() { uv = vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2); gl_Position = vec4(uv * 2. - 1., 0, 1); }`;

/** Position, then normal. */
export const MESH_LAYOUT: VertexBufferLayout = {
  stride: 24,
  attributes: [
    { location: 0, offset: 0, format: 'float32x3' },
    { location: 1, offset: 12, format: 'float32x3' },
  ],
};

export type Mesh = { vertices: Float32Array; indices: Uint32Array };

/** A rippled torus of 2 * rings * sides triangles. */
export function torus(rings: number, sides: number): Mesh {
  const vertices = new Float32Array(rings * sides * 6);
  const indices = new Uint32Array(rings * sides * 6);
  const at = (ring: number, side: number) => (ring % rings) * sides + (side % sides);
  for (let i = 0; i < rings; i++) {
    for (let j = 0; j < sides; j++) {
      const u = (i / rings) * 2 * Math.PI;
      const v = (j / sides) * 2 * Math.PI;
      const radius = 0.4 + 0.06 * Math.sin(9 * u + 3 * v);
      const [x, y, z] = [Math.cos(u) * Math.cos(v), Math.sin(u) * Math.cos(v), Math.sin(v)];
      vertices.set([Math.cos(u) + radius * x, Math.sin(u) + radius * y, radius * z, x, y, z], at(i, j) * 6);
      indices.set([at(i, j), at(i + 1, j), at(i, j + 1), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)], at(i, j) * 6);
    }
  }
  return { vertices, indices };
}

/** Column-major: tilt about x, move by (x, y, -distance), project with y down and depth from 0 to 1. */
export function camera(tilt: number, distance: number, x = 0, y = 0, aspect = 16 / 9): number[] {
  const [cos, sin] = [Math.cos(tilt), Math.sin(tilt)];
  const [focal, near, far] = [1.8, 0.1, 300];
  const depthScale = far / (near - far);
  return [
    [focal / aspect, 0, 0, 0],
    [0, -focal * cos, depthScale * sin, -sin],
    [0, focal * sin, depthScale * cos, -cos],
    [(x * focal) / aspect, -y * focal, near * depthScale - depthScale * distance, distance],
  ].flat();
}

type Channel = (x: number, y: number, channel: number) => number;

export const texels = (width: number, height: number, channelAt: Channel): Uint8Array =>
  Uint8Array.from({ length: width * height * 4 }, (_, i) =>
    channelAt((i >> 2) % width, Math.floor((i >> 2) / width), i & 3),
  );

export const waves: Channel = (x, y, channel) =>
  channel === 3 ? 255 : 128 + 60 * Math.sin(x / 9 + 2 * channel) + 60 * Math.cos(y / 13 - channel);

/** A square rgba8 texture with its whole mip chain. The size is a power of two. */
export function texture(size: number, channelAt = waves): SceneImage {
  const levels = [texels(size, size, channelAt)];
  for (let side = size / 2; side >= 1; side /= 2) {
    const larger = levels.at(-1)!;
    const row = 8 * side;
    levels.push(
      texels(side, side, (x, y, channel) => {
        const at = 2 * y * row + 8 * x + channel;
        return (larger[at]! + larger[at + 4]! + larger[at + row]! + larger[at + row + 4]! + 2) >> 2;
      }),
    );
  }
  return { format: 'rgba8unorm', width: size, height: size, levels };
}
