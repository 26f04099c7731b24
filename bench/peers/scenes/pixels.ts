// Scenes whose cost is in fragments.
import {
  camera,
  DEPTH_TEST,
  FULL_SCREEN,
  HD,
  OVER,
  random,
  sampler,
  target,
  texels,
  texture,
  times,
  waves,
} from '../kit.ts';
import type { GraphicsScenePipeline, SceneCommand, Scenes } from '../scene.ts';

const drawEach = (pushes: number[][], vertexCount: number) =>
  pushes.flatMap((push): SceneCommand[] => [
    ['pushConstants', push],
    ['draw', vertexCount, 1, 0, 0],
  ]);

/** A Gaussian of nine taps along one axis, from five bilinear samples. */
const blurOf = (image: string, pass: string): GraphicsScenePipeline => ({
  vert: FULL_SCREEN,
  frag: `layout(push_constant) uniform P { vec2 texel; }; layout(binding=0) uniform sampler2D source;
layout(location=0) in vec2 uv; layout(location=0) out vec4 color;
const float offsets[2] = float[](1.3846154, 3.2307692), weights[2] = float[](.31621622, .07027027);
void main() {
  color = texture(source, uv) * .22702703;
  for (int i = 0; i < 2; i++) color += (texture(source, uv + texel * offsets[i]) + texture(source, uv - texel * offsets[i])) * weights[i];
}`,
  bindings: [{ image, sampler: sampler('linear', 'clamp-to-edge') }],
  pass,
});

export default {
  /** Fill rate: 16 blended full-screen layers. */
  blend: () => ({
    images: { color: target() },
    attachments: ['color'],
    pipelines: {
      layer: {
        vert: FULL_SCREEN,
        frag: `layout(push_constant) uniform P { vec4 tint; };
layout(location=0) in vec2 uv; layout(location=0) out vec4 color;
void main() { color = tint * vec4(uv, 1. - uv.x, 1); }`,
        blend: OVER,
      },
    },
    commands: [
      ['bindPipeline', 'layer'],
      ...drawEach(
        times(16, (i) => [(i % 3) / 2, (i % 5) / 4, i % 2, 0.3]),
        3,
      ),
    ],
    output: 'color',
  }),

  /** Trilinear sampling in perspective, clipped by the near plane, drawn back to front. */
  texture: () => ({
    images: { color: target(), depth: target(HD, 'depth32float'), map: texture(1024) },
    attachments: ['color', 'depth'],
    pipelines: {
      floor: {
        vert: `layout(push_constant) uniform P { mat4 mvp; }; layout(location=0) out vec2 uv;
void main() { vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2. - 1.; uv = corner * 5.; gl_Position = mvp * vec4(corner * 30., 0, 1); }`,
        frag: `layout(binding=0) uniform sampler2D map; layout(location=0) in vec2 uv; layout(location=0) out vec4 color;
void main() { color = texture(map, uv); }`,
        topology: 'triangle-strip',
        depth: DEPTH_TEST,
        bindings: [{ image: 'map', sampler: sampler('linear', 'repeat') }],
      },
    },
    commands: [
      ['bindPipeline', 'floor'],
      ...drawEach(
        times(4, (i) => camera(-0.9, 7 - i)),
        4,
      ),
    ],
    output: 'color',
    tolerance: 6,
  }),

  /** A heavy, divergent fragment shader with function calls. */
  raymarch: () => ({
    images: { color: target({ width: 960, height: 540 }) },
    attachments: ['color'],
    pipelines: {
      march: {
        vert: FULL_SCREEN,
        frag: `layout(location=0) in vec2 uv; layout(location=0) out vec4 color;
float field(vec3 p) {
  vec3 cell = vec3(mod(p.x, 2.) - 1., p.y, mod(p.z, 2.) - 1.);
  return min(length(cell) - .55, p.y + .6 + .05 * sin(3. * p.x));
}
void main() {
  vec3 eye = vec3(0, 1.6, 0), ray = normalize(vec3((uv.x - .5) * 1.78, .15 - uv.y, 1));
  float t = 0.;
  for (int i = 0; i < 64; i++) { float d = field(eye + ray * t); if (d < .002 || t > 30.) break; t += d; }
  vec3 p = eye + ray * t; vec2 e = vec2(.01, 0);
  vec3 n = normalize(vec3(field(p + e.xyy), field(p + e.yxy), field(p + e.yyx)) - field(p));
  color = vec4(mix(vec3(.5, .7, .9), n * .5 + .5, t > 30. ? 0. : exp(-.12 * t)), 1);
}`,
      },
    },
    commands: [
      ['bindPipeline', 'march'],
      ['draw', 3, 1, 0, 0],
    ],
    output: 'color',
  }),

  /** Post-processing: a separable blur in two passes. */
  blur: () => ({
    images: {
      photo: { ...target(), levels: [texels(HD.width, HD.height, (x, y, k) => waves(x, y, k) ^ ((x ^ y) & 16))] },
      halfway: target(),
      color: target(),
    },
    passes: {
      across: { attachments: [{ image: 'halfway', loadOp: 'dont-care' }] },
      down: { attachments: [{ image: 'color', loadOp: 'dont-care' }] },
    },
    pipelines: { across: blurOf('photo', 'across'), down: blurOf('halfway', 'down') },
    commands: [
      ['beginRenderPass', 'across'],
      ['bindPipeline', 'across'],
      ...drawEach([[1 / HD.width, 0]], 3),
      ['endRenderPass'],
      ['pipelineBarrier'],
      ['beginRenderPass', 'down'],
      ['bindPipeline', 'down'],
      ...drawEach([[0, 1 / HD.height]], 3),
      ['endRenderPass'],
    ],
    output: 'color',
  }),

  /** 10,000 turned, tinted and blended sprites of about 30 pixels a side. */
  sprites() {
    const next = random(8);
    const sprites = times(10000, () => [
      next() * 2 - 1,
      next() * 2 - 1,
      0.015 + next() * 0.025,
      next() * 6,
      next(),
      next(),
      next(),
      0.9,
    ]);
    const fadingDisc = (x: number, y: number, channel: number) =>
      channel === 3 ? Math.max(0, 255 - (Math.hypot(x - 31.5, y - 31.5) / 2) ** 2) : waves(x, y, channel);
    return {
      buffers: { sprites: new Float32Array(sprites.flat()) },
      images: { color: target(), map: texture(64, fadingDisc) },
      attachments: ['color'],
      pipelines: {
        sprite: {
          vert: `layout(location=0) in vec4 placement; layout(location=1) in vec4 spriteTint;
layout(location=0) out vec2 uv; layout(location=1) out vec4 tint;
void main() {
  uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1); tint = spriteTint;
  float c = cos(placement.w), s = sin(placement.w);
  gl_Position = vec4(placement.xy + mat2(c, s, -s, c) * (uv * 2. - 1.) * placement.z * vec2(9. / 16., 1), 0, 1);
}`,
          frag: `layout(binding=0) uniform sampler2D map;
layout(location=0) in vec2 uv; layout(location=1) in vec4 tint; layout(location=0) out vec4 color;
void main() { color = texture(map, uv) * tint; }`,
          buffers: [
            {
              stride: 32,
              stepMode: 'instance',
              attributes: [
                { location: 0, offset: 0, format: 'float32x4' },
                { location: 1, offset: 16, format: 'float32x4' },
              ],
            },
          ],
          topology: 'triangle-strip',
          blend: OVER,
          bindings: [{ image: 'map', sampler: sampler('linear', 'clamp-to-edge') }],
        },
      },
      commands: [
        ['bindPipeline', 'sprite'],
        ['bindVertexBuffer', 0, 'sprites'],
        ['draw', 4, sprites.length, 0, 0],
      ],
      output: 'color',
      tolerance: 6,
    };
  },
} satisfies Scenes;
