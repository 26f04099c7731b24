// Four samples a pixel: coverage, shading rates and resolves.
import type { Format } from 'lapilli';
import { DEPTH_TEST, FULL_SCREEN, OVER, sampler, target } from '../kit.ts';
import type { GraphicsScenePipeline, Scene, SceneCommand, Scenes } from '../scene.ts';
import { colored, DRAW, drawing, each, fragmentShader, SIZE, vertexShader } from './pipeline-kit.ts';

const fourSamples = (format: Format = 'rgba8unorm') => ({ ...target(SIZE, format), samples: 4 }) as const;

const resolved = (
  state: Partial<GraphicsScenePipeline>,
  more: Partial<Scene> = {},
  commands: SceneCommand[] = [DRAW],
) =>
  drawing(
    state,
    {
      attachments: ['samples', 'depth', 'color'],
      subpasses: [{ color: [0], depthStencil: 1, resolve: [2] }],
      tolerance: 3,
      ...more,
      images: { samples: fourSamples(), depth: fourSamples('depth32float-stencil8'), ...more.images },
    },
    commands,
  );

const qualified = (qualifier: string, body = 'color = abs(fract(tint * 3.) * 2. - 1.);') => ({
  vert: vertexShader('', '', qualifier),
  frag: fragmentShader(body, '', qualifier),
});

/** Draws into the samples in one pass, then runs `after`. */
const unresolved = (after: SceneCommand[], more: Partial<Scene> = {}): Scene => ({
  ...drawing({}, { images: { samples: fourSamples() }, pipelines: more.pipelines }),
  attachments: undefined,
  passes: { draw: { attachments: ['samples'] }, ...more.passes },
  commands: [
    ['beginRenderPass', 'draw'],
    ['bindVertexBuffer', 0, 'vertices'],
    ['bindPipeline', 'main'],
    DRAW,
    ['endRenderPass'],
    ['pipelineBarrier'],
    ...after,
  ],
});

export default {
  coverage: () => resolved({}),
  depth: () => resolved({ depth: DEPTH_TEST }),
  blend: () => resolved({ blend: OVER }),
  stencil: () => resolved({ stencil: { front: { compare: 'greater', reference: 2, passOp: 'increment-clamp' } } }),
  lines: () => resolved({ topology: 'line-list', ...qualified('flat', 'color = tint;') }, { outliers: 0.01 }),
  points: () =>
    resolved({ topology: 'point-list', vert: vertexShader('', 'gl_Position.xy *= .5; gl_PointSize = 3.;') }),
  mask: () => resolved({ multisample: { mask: 0b0110 } }),
  'mask-output': () => resolved({ frag: fragmentShader('color = tint; gl_SampleMask[0] = int(gl_FragCoord.x) & 15;') }),
  'mask-input': () =>
    resolved({ frag: fragmentShader('color = vec4(ivec4(gl_SampleMaskIn[0]) >> ivec4(0, 1, 2, 3) & 1);') }),
  // Which samples a fraction of alpha covers is the driver's choice; 0 and 1 are not.
  'alpha-to-coverage': () =>
    resolved({
      depth: DEPTH_TEST,
      multisample: { alphaToCoverage: true },
      frag: fragmentShader('color = vec4(tint.rgb, int(gl_FragCoord.y) >> 2 & 1);'),
    }),
  'alpha-to-one': () => resolved({ multisample: { alphaToOne: true } }),
  'sample-shading': () =>
    resolved({
      multisample: { sampleShading: true },
      frag: fragmentShader('color = vec4(fract(gl_FragCoord.xy) * tint.xy, 0, 1) + .01;'),
    }),
  'sample-qualifier': () => resolved(qualified('sample')),
  'sample-id': () =>
    resolved({ frag: fragmentShader('color = gl_SampleID == 1 ? vec4(gl_SamplePosition, tint.zw) : vec4(0);') }),
  // Where in a partly covered pixel the centroid lies is the driver's choice, but it is inside the triangle.
  centroid: () =>
    resolved({
      vert: vertexShader('', 'tint = vec4(equal(ivec4(gl_VertexIndex % 3), ivec4(0, 1, 2, 3)));', 'centroid'),
      frag: fragmentShader('color = vec4(lessThan(tint, vec4(-.001))) * .5 + .5;', '', 'centroid'),
    }),
  'interpolate-at': () =>
    resolved({
      frag: fragmentShader(
        'color = .5 + 16. * (interpolateAtSample(tint, 2) - interpolateAtOffset(tint, vec2(.25, -.375)));',
      ),
    }),
  ...each('resolve', ['rgba8unorm-srgb', 'bgra8unorm', 'r8unorm'], (format) =>
    resolved({}, { images: { samples: fourSamples(format), color: target(SIZE, format) } }),
  ),
  'resolve-float': () =>
    resolved(
      {},
      {
        images: { samples: fourSamples('rgba32float'), color: target(SIZE, 'rgba32float') },
        compare: 'f32',
        tolerance: 1e-3,
      },
    ),
  'resolve-command': () => unresolved([['resolveImage', 'samples', 'color']]),
  'load-samples': () =>
    unresolved([['beginRenderPass', 'again'], ['bindPipeline', 'over'], ['draw', 12], ['endRenderPass']], {
      passes: {
        again: {
          attachments: [{ image: 'samples', loadOp: 'load' }, 'color'],
          subpasses: [{ color: [0], resolve: [1] }],
        },
      },
      pipelines: { over: colored({ pass: 'again', blend: OVER }) },
    }),
  'sample-positions': () =>
    unresolved([['beginRenderPass', 'show'], ['bindPipeline', 'show'], ['draw', 3], ['endRenderPass']], {
      passes: { show: { attachments: ['color'] } },
      pipelines: {
        show: {
          pass: 'show',
          vert: FULL_SCREEN,
          frag: `layout(binding=0) uniform sampler2DMS samples; layout(location=0) out vec4 color;
void main() { for (int i = 0; i < 4; i++) color[i] = texelFetch(samples, ivec2(gl_FragCoord.xy), i).r; }`,
          bindings: [{ image: 'samples', sampler: sampler('nearest', 'clamp-to-edge') }],
        },
      },
    }),
} satisfies Scenes;
