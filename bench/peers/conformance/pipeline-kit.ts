// What the scenes of the pipeline groups share: random coloured vertices, drawn into a small target.
import type { Format } from 'lapilli';
import { random, target, times } from '../kit.ts';
import type { GraphicsScenePipeline, Scene, SceneCommand, Scenes } from '../scene.ts';

/** More than one tile, and not a multiple of any block size. */
export const SIZE = { width: 101, height: 75 } as const;
export const VERTEX_COUNT = 48;
export const DRAW: SceneCommand = ['draw', VERTEX_COUNT];

/** A scene for each case, named `prefix-case`. */
export function each<const T extends string>(
  prefix: string,
  cases: readonly T[],
  make: (name: T, index: number) => Scene,
): Scenes {
  return Object.fromEntries(cases.map((name, index) => [`${prefix}-${name}`, () => make(name, index)]));
}

interface Spread {
  /** How far x and y reach; the viewport ends at 1. */
  reach?: number;
  depth?: [near: number, far: number];
  /** Default: w is always 1. */
  perspective?: boolean;
}

/** Clip positions and colours. They lie on sixteenths of a pixel, which every driver's subpixel precision can hold. */
export function vertices({
  reach = 0.95,
  depth: [near, far] = [0.05, 0.95],
  perspective = false,
}: Spread = {}): Float32Array {
  const next = random(11);
  const along = (pixels: number) => (Math.round((next() * 2 - 1) * reach * pixels * 4) * 2 + 1) / (pixels * 8);
  const vertex = () => {
    const w = perspective ? 2 ** Math.floor(next() * 3) : 1;
    const position = [along(SIZE.width), along(SIZE.height), near + next() * (far - near), 1];
    return [...position.map((value) => value * w), ...times(4, next)];
  };
  return new Float32Array(times(VERTEX_COUNT, vertex).flat());
}

export const vertexShader = (declarations = '', body = '', qualifier = '') => `
layout(location=0) in vec4 position; layout(location=1) in vec4 given; layout(location=0) ${qualifier} out vec4 tint;
${declarations} void main() { gl_Position = position; gl_PointSize = 1.; tint = given; ${body} }`;

export const fragmentShader = (body = 'color = tint;', declarations = '', qualifier = '') => `
layout(location=0) ${qualifier} in vec4 tint; layout(location=0) out vec4 color; ${declarations} void main() { ${body} }`;

export const colored = (state: Partial<GraphicsScenePipeline> = {}): GraphicsScenePipeline => ({
  vert: vertexShader(),
  frag: fragmentShader(),
  buffers: [
    {
      stride: 32,
      attributes: [
        { location: 0, offset: 0, format: 'float32x4' },
        { location: 1, offset: 16, format: 'float32x4' },
      ],
    },
  ],
  ...state,
});

/** Binds the vertices and a pipeline named `main`, then runs `commands`. */
export function drawing(
  state: Partial<GraphicsScenePipeline>,
  more: Partial<Scene> = {},
  commands: SceneCommand[] = [DRAW],
): Scene {
  return {
    attachments: ['color'],
    output: 'color',
    tolerance: 2,
    ...more,
    buffers: { vertices: vertices(), ...more.buffers },
    images: { color: target(SIZE), ...more.images },
    pipelines: { main: colored(state), ...more.pipelines },
    commands: [['bindVertexBuffer', 0, 'vertices'], ['bindPipeline', 'main'], ...commands],
  };
}

/** Adds an attachment named `depth`, cleared to the middle of its range, and compares its aspects too. */
export function withDepth(format: Format = 'depth32float'): Partial<Scene> {
  const depth = format.startsWith('depth16')
    ? ({ compare: 'u16', tolerance: 1 } as const)
    : ({ compare: 'f32', tolerance: 2e-5 } as const);
  return {
    images: { depth: target(SIZE, format) },
    attachments: ['color', { image: 'depth', clear: { depth: 0.6, stencil: 2 } }],
    output: [
      'color',
      ...(format === 'stencil8' ? [] : [{ name: 'depth', ...depth, outliers: 0.002 }]),
      ...(format.endsWith('stencil8') ? [{ name: 'depth', aspect: 'stencil', tolerance: 0 } as const] : []),
    ],
  };
}
