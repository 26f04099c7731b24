// Depth compares, bias and clamping, and the stencil test.
import { DEPTH_TEST } from '../kit.ts';
import type { Scenes } from '../scene.ts';
import { colored, DRAW, drawing, each, fragmentShader, SIZE, vertices, withDepth } from './pipeline-kit.ts';

const COMPARES = ['never', 'less', 'equal', 'less-equal', 'greater', 'not-equal', 'greater-equal', 'always'] as const;
const OPERATIONS = [
  'keep',
  'zero',
  'replace',
  'invert',
  'increment-clamp',
  'decrement-clamp',
  'increment-wrap',
  'decrement-wrap',
] as const;
const WITH_STENCIL = withDepth('depth32float-stencil8');
const COUNTING = {
  front: { passOp: 'increment-wrap', depthFailOp: 'invert' },
  back: { passOp: 'decrement-wrap' },
} as const;

export default {
  // The first pipeline lays down depths that the second meets exactly.
  ...each('depth', COMPARES, (compare) =>
    drawing(
      { depth: DEPTH_TEST, targets: [{ writeMask: 'r' }] },
      { ...withDepth(), pipelines: { second: colored({ depth: { compare, write: true } }) } },
      [['draw', 24], ['bindPipeline', 'second'], DRAW],
    ),
  ),
  ...each('format', ['depth16unorm', 'depth24plus', 'depth32float-stencil8'], (format) =>
    drawing({ depth: DEPTH_TEST }, withDepth(format)),
  ),
  'read-only': () => drawing({ depth: { compare: 'greater', write: false } }, withDepth()),
  'no-fragment-shader': () =>
    drawing({ depth: DEPTH_TEST, frag: undefined, targets: [{ writeMask: '' }] }, withDepth()),
  'frag-depth': () =>
    drawing({ depth: DEPTH_TEST, frag: fragmentShader('color = tint; gl_FragDepth = tint.x;') }, withDepth()),
  'early-tests': () =>
    drawing(
      {
        depth: DEPTH_TEST,
        frag: fragmentShader('if (tint.x < .5) discard; color = tint;', 'layout(early_fragment_tests) in;'),
      },
      withDepth(),
    ),

  // A fixed-point format's step of bias is the driver's choice, within a factor of two. A float's is not.
  'bias-constant': () => drawing({ depth: DEPTH_TEST, depthBias: { constant: 20000 } }, withDepth()),
  'bias-slope': () => drawing({ depth: DEPTH_TEST, depthBias: { slope: 0.25, clamp: 0.03 } }, withDepth()),
  'bias-dynamic': () =>
    drawing({ depth: DEPTH_TEST, depthBias: 'dynamic' }, withDepth(), [['setDepthBias', 0, -0.02, -1], DRAW]),
  clamp: () =>
    drawing(
      { depth: DEPTH_TEST, depthClamp: true },
      { ...withDepth(), buffers: { vertices: vertices({ depth: [-0.7, 1.7] }) } },
      [['setViewport', 0, 0, SIZE.width, SIZE.height, 0.25, 0.75], DRAW],
    ),

  ...each('stencil-compare', COMPARES, (compare) =>
    drawing(
      {
        stencil: {
          front: { compare, reference: 3, passOp: 'increment-wrap', failOp: 'increment-clamp', compareMask: 7 },
        },
      },
      WITH_STENCIL,
    ),
  ),
  ...each('stencil', OPERATIONS, (passOp, index) => {
    const front = { reference: 0x5c, passOp, depthFailOp: OPERATIONS[(index + 3) % 8] };
    return drawing(
      { depth: DEPTH_TEST, stencil: { front, back: { reference: 1, passOp: 'decrement-wrap', writeMask: 0xf3 } } },
      WITH_STENCIL,
    );
  }),
  'stencil-alone': () => drawing({ stencil: COUNTING }, withDepth('stencil8'), [['setStencilReference', 0], DRAW]),
  'stencil-discard': () =>
    drawing(
      {
        depth: DEPTH_TEST,
        stencil: COUNTING,
        frag: fragmentShader('if (gl_FragCoord.x > 60.) discard; color = tint;'),
      },
      WITH_STENCIL,
      [['setStencilReference', 0], DRAW],
    ),
  'stencil-dynamic': () =>
    drawing(
      {
        stencil: {
          front: { compare: 'less', passOp: 'invert', failOp: 'replace', compareMask: 'dynamic', writeMask: 'dynamic' },
        },
      },
      WITH_STENCIL,
      [
        ['setStencilReference', 0x21, 'front'],
        ['setStencilReference', 0x94, 'back'],
        ['setStencilCompareMask', 0x0f],
        ['setStencilWriteMask', 0xfd, 'front'],
        ['setStencilWriteMask', 0x7e, 'back'],
        DRAW,
      ],
    ),
} satisfies Scenes;
