// Scenes whose cost is in draws, vertices and triangles.
import {
  camera,
  DEPTH_TEST,
  HD,
  MESH_LAYOUT,
  type Mesh,
  random,
  sampler,
  target,
  texture,
  times,
  torus,
} from '../kit.ts';
import type { GraphicsScenePipeline, Scene, SceneCommand, Scenes } from '../scene.ts';

const lit: GraphicsScenePipeline = {
  vert: `layout(push_constant) uniform P { mat4 mvp; vec4 tint; };
layout(location=0) in vec3 position; layout(location=1) in vec3 normal;
layout(location=0) out vec3 n; layout(location=1) out vec3 base;
void main() { n = normal; base = tint.rgb; gl_Position = mvp * vec4(position, 1); }`,
  frag: `layout(location=0) in vec3 n; layout(location=1) in vec3 base; layout(location=0) out vec4 color;
void main() {
  vec3 unit = normalize(n), light = normalize(vec3(.3, -.4, .8)), halfway = normalize(light + vec3(0, -.7, .7));
  color = vec4(base * (.15 + max(dot(unit, light), 0.)) + .4 * pow(max(dot(unit, halfway), 1e-4), 32.), 1);
}`,
  buffers: [MESH_LAYOUT],
  depth: DEPTH_TEST,
  cullMode: 'back',
};

/** Draws the mesh once for each set of push constants. */
function meshScene(mesh: Mesh, pipeline: GraphicsScenePipeline, pushes: number[][], instances = 1): Scene {
  const draws = pushes.flatMap((push): SceneCommand[] => [
    ['pushConstants', push],
    ['drawIndexed', mesh.indices.length, instances, 0, 0, 0],
  ]);
  return {
    buffers: mesh,
    images: { color: target(), depth: target(HD, 'depth32float') },
    attachments: ['color', 'depth'],
    pipelines: { lit: pipeline },
    commands: [
      ['bindPipeline', 'lit'],
      ['bindVertexBuffer', 0, 'vertices'],
      ['bindIndexBuffer', 'indices', 'uint32'],
      ...draws,
    ],
    output: 'color',
  };
}

/** Pictures that are mostly edges: lavapipe and SwiftShader differ from each other in about 1.3% of their pixels. */
const MOSTLY_EDGES = 0.015;

export default {
  /** Per-draw overhead: 20,000 draws of 24 triangles. */
  draws(count = 20000) {
    const next = random(1);
    const pushes = times(count, () => [
      ...camera(next() * 6, 90 + next() * 40, next() * 180 - 90, next() * 100 - 50),
      ...[next(), next(), next(), 1],
    ]);
    return { ...meshScene(torus(4, 3), lit, pushes), outliers: MOSTLY_EDGES };
  },

  /** Geometry: one million triangles. */
  mesh: (rings = 1000, sides = 500) => meshScene(torus(rings, sides), lit, [[...camera(-0.8, 2.9), 0.9, 0.5, 0.2, 1]]),

  /** One draw of 4,000 instances of 96 triangles, each placed by a vertex stream. */
  instancing() {
    const next = random(7);
    const placements = times(4000, () => [
      next() * 90 - 45,
      next() * 50 - 25,
      next() * -20,
      next() * 6,
      next(),
      next(),
      next(),
    ]);
    const pipeline: GraphicsScenePipeline = {
      ...lit,
      vert: `layout(push_constant) uniform P { mat4 mvp; };
layout(location=0) in vec3 position; layout(location=1) in vec3 normal;
layout(location=2) in vec4 placement; layout(location=3) in vec3 tint;
layout(location=0) out vec3 n; layout(location=1) out vec3 base;
void main() {
  float c = cos(placement.w), s = sin(placement.w);
  mat3 turn = mat3(1, 0, 0, 0, c, s, 0, -s, c);
  n = turn * normal; base = tint; gl_Position = mvp * vec4(turn * position * .6 + placement.xyz, 1);
}`,
      buffers: [
        MESH_LAYOUT,
        {
          stride: 28,
          stepMode: 'instance',
          attributes: [
            { location: 2, offset: 0, format: 'float32x4' },
            { location: 3, offset: 16, format: 'float32x3' },
          ],
        },
      ],
    };
    const scene = meshScene(torus(8, 6), pipeline, [camera(0, 45)], placements.length);
    return {
      ...scene,
      buffers: { ...scene.buffers, placements: new Float32Array(placements.flat()) },
      commands: [['bindVertexBuffer', 1, 'placements'], ...scene.commands],
      outliers: MOSTLY_EDGES,
    };
  },

  /** 24 lit, textured meshes of 4,096 triangles at four samples a pixel, resolved. */
  multisample() {
    const pipeline: GraphicsScenePipeline = {
      ...lit,
      vert: `layout(push_constant) uniform P { mat4 mvp; };
layout(location=0) in vec3 position; layout(location=1) in vec3 normal;
layout(location=0) out vec3 n; layout(location=1) out vec2 uv;
void main() { n = normal; uv = position.xy * .7 + position.z; gl_Position = mvp * vec4(position, 1); }`,
      frag: `layout(binding=0) uniform sampler2D map;
layout(location=0) in vec3 n; layout(location=1) in vec2 uv; layout(location=0) out vec4 color;
void main() { color = vec4(texture(map, uv).rgb * (.2 + max(dot(normalize(n), vec3(.32, -.42, .85)), 0.)), 1); }`,
      bindings: [{ image: 'map', sampler: sampler('linear', 'repeat') }],
    };
    const pushes = times(24, (i) => camera(i * 0.37, 9 + (i % 3), (i % 6) * 2.8 - 7, Math.floor(i / 6) * 2.4 - 3.6));
    const multisampled = { ...HD, samples: 4 } as const;
    return {
      ...meshScene(torus(64, 32), pipeline, pushes),
      images: {
        samples: { ...multisampled, format: 'rgba8unorm' },
        depth: { ...multisampled, format: 'depth32float' },
        color: target(),
        map: texture(256),
      },
      attachments: [
        { image: 'samples', storeOp: 'dont-care' },
        { image: 'depth', storeOp: 'dont-care' },
        { image: 'color', loadOp: 'dont-care' },
      ],
      subpasses: [{ color: [0], depthStencil: 1, resolve: [2] }],
      tolerance: 6,
      outliers: MOSTLY_EDGES,
    };
  },
} satisfies Scenes;
