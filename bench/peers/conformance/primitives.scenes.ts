// Topologies, clipping, culling, viewports and interpolation.
import { DEPTH_TEST, target, times } from '../kit.ts';
import type { GraphicsScenePipeline, Scene, SceneCommand, Scenes } from '../scene.ts';
import {
  DRAW,
  drawing,
  each,
  fragmentShader,
  SIZE,
  VERTEX_COUNT,
  vertexShader,
  vertices,
  withDepth,
} from './pipeline-kit.ts';

const TOPOLOGIES = [
  'point-list',
  'line-list',
  'line-strip',
  'triangle-list',
  'triangle-strip',
  'triangle-fan',
] as const;
const qualified = (qualifier: string) => ({
  vert: vertexShader('', '', qualifier),
  frag: fragmentShader(undefined, '', qualifier),
});
const IN_PERSPECTIVE = { buffers: { vertices: vertices({ perspective: true }) } };
const STEEP = { vertices: vertices({ depth: [-0.7, 1.7] }) };

/** Vulkan leaves the ends of lines open, and lets attributes vary across their width. */
const LINES: Partial<Scene> = { tolerance: 8, outliers: 0.02 };
/** Clipping makes new vertices, which drivers round differently. */
const CLIPPED: Partial<Scene> = { outliers: 0.006 };
const leeway = ({ topology, polygonMode }: Partial<GraphicsScenePipeline>) =>
  `${topology}${polygonMode}`.includes('line') ? LINES : {};

function restarting(topology: GraphicsScenePipeline['topology'], type: 'uint16' | 'uint32'): Scene {
  const order = times(VERTEX_COUNT, (i) => ([5, 6, 9, 17, 19, 30].includes(i) ? -1 : (i * 7) % (VERTEX_COUNT - 2)));
  const indices = type === 'uint16' ? new Uint16Array(order) : new Uint32Array(order);
  return drawing(
    { topology, primitiveRestart: true, cullMode: 'back', ...qualified('flat') },
    { buffers: { indices }, ...leeway({ topology }) },
    [
      ['bindIndexBuffer', 'indices', type],
      ['drawIndexed', order.length - 1, 1, 1, 2],
    ],
  );
}

const viewed = (...setting: SceneCommand) => drawing({ cullMode: 'back' }, {}, [setting, DRAW]);
const withDistances = (builtIn: string) =>
  vertexShader(
    `out float ${builtIn}[2];`,
    `${builtIn}[0] = position.x + .3; ${builtIn}[1] = .4 - position.y - position.x * .5;`,
  );

export default {
  ...each('smooth', TOPOLOGIES, (topology) => drawing({ topology }, leeway({ topology }))),
  ...each('flat', TOPOLOGIES, (topology) => drawing({ topology, ...qualified('flat') }, leeway({ topology }))),
  ...each('restart16', ['line-strip', 'triangle-strip', 'triangle-fan'], (topology) => restarting(topology, 'uint16')),
  restart32: () => restarting('triangle-strip', 'uint32'),
  ...each('cull', ['front', 'back', 'front-and-back'], (cullMode) => drawing({ cullMode, topology: 'triangle-strip' })),
  clockwise: () => drawing({ cullMode: 'back', frontFace: 'cw' }),
  ...each('polygon', ['line', 'point'], (polygonMode) =>
    drawing({ polygonMode, cullMode: 'back' }, leeway({ polygonMode })),
  ),
  'wide-lines': () =>
    drawing({ topology: 'line-list', lineWidth: 'dynamic', ...qualified('flat') }, LINES, [
      ['setLineWidth', 3],
      ['draw', 12],
    ]),
  'point-sprites': () =>
    drawing(
      {
        topology: 'point-list',
        vert: vertexShader('', 'gl_PointSize = 1. + floor(given.x * 9.);'),
        frag: fragmentShader('color = vec4(gl_PointCoord, tint.zw);'),
      },
      { buffers: { vertices: vertices({ reach: 0.8 }) } },
    ),

  perspective: () => drawing({}, IN_PERSPECTIVE),
  noperspective: () => drawing(qualified('noperspective'), IN_PERSPECTIVE),
  'frag-coord': () =>
    drawing(
      { frag: fragmentShader('color = gl_FragCoord;') },
      { ...IN_PERSPECTIVE, images: { color: target(SIZE, 'rgba32float') }, compare: 'f32', tolerance: 1e-3 },
    ),
  'front-facing': () => drawing({ frag: fragmentShader('color = gl_FrontFacing ? tint : vec4(1, 0, 0, 1);') }),
  derivatives: () => drawing({ frag: fragmentShader('color = .5 + 8. * vec4(dFdx(tint.xy), dFdy(tint.zw));') }),
  discard: () =>
    drawing(
      { depth: DEPTH_TEST, frag: fragmentShader('if (fract(gl_FragCoord.x / 7.) < tint.x) discard; color = tint;') },
      withDepth(),
    ),

  'clip-sides': () => drawing({}, { ...CLIPPED, buffers: { vertices: vertices({ reach: 3, perspective: true }) } }),
  'clip-depth': () => drawing({}, { ...CLIPPED, buffers: STEEP }),
  'clip-behind-eye': () =>
    drawing(
      { vert: vertexShader('', 'gl_Position.w = position.z * 2. - .5; gl_Position.z = gl_Position.w * .9 - .1;') },
      CLIPPED,
    ),
  'clip-lines': () => drawing({ topology: 'line-list' }, { ...LINES, buffers: STEEP }),
  'clip-distance': () => drawing({ vert: withDistances('gl_ClipDistance') }, CLIPPED),
  'cull-distance': () => drawing({ vert: withDistances('gl_CullDistance') }),

  'viewport-flipped': () => viewed('setViewport', 0, SIZE.height, SIZE.width, -SIZE.height),
  'viewport-offset': () => viewed('setViewport', -20, 11, SIZE.width, SIZE.height),
  'viewport-clips': () => ({
    ...drawing({}, CLIPPED, [['setViewport', 10, 9, 64, 32], DRAW]),
    buffers: { vertices: vertices({ reach: 2 }) },
  }),
  'viewport-depth-reversed': () =>
    drawing({ depth: DEPTH_TEST }, withDepth(), [['setViewport', 0, 0, SIZE.width, SIZE.height, 0.9, 0.2], DRAW]),
  scissor: () => viewed('setScissor', 13, 7, 58, 61),
  'fixed-viewport': () =>
    drawing({ viewport: { x: 8, y: 4, ...SIZE }, scissor: { x: 3, y: 20, width: 80, height: 41 } }),
} satisfies Scenes;
