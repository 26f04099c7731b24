// Subpasses, render areas, loads and clears.
import { DEPTH_TEST, FULL_SCREEN, OVER, target, texels, waves } from '../kit.ts';
import type { Scene, SceneCommand, ScenePass, Scenes } from '../scene.ts';
import { colored, DRAW, drawing, SIZE, withDepth } from './pipeline-kit.ts';

const AREA = { x: 17, y: 9, width: 70, height: 58 };
const PAINTED = { ...target(SIZE), levels: [texels(SIZE.width, SIZE.height, waves)] };

/** The scene's commands in one pass with every option. */
const inPass = (pass: ScenePass, scene: Scene): Scene => ({
  ...scene,
  attachments: undefined,
  passes: { pass },
  commands: [['beginRenderPass', 'pass'], ...scene.commands, ['endRenderPass']],
});
const WITHIN_AREA: SceneCommand[] = [
  ['setScissor', AREA.x, AREA.y, AREA.width, AREA.height],
  ['draw', 9],
];

/** Subpass 0 draws into `first` and `depth`; subpass 1 reads both, as `albedo` and `depth`, and writes `color`. */
function deferred(samples: 1 | 4, body: string): Scene {
  const type = samples > 1 ? 'subpassInputMS' : 'subpassInput';
  return drawing(
    { depth: DEPTH_TEST },
    {
      images: { first: { ...target(SIZE), samples }, depth: { ...target(SIZE, 'depth32float'), samples } },
      attachments: [{ image: 'first', storeOp: 'dont-care' }, { image: 'depth', storeOp: 'dont-care' }, 'color'],
      subpasses: [
        { color: [0], depthStencil: 1 },
        { color: [2], input: [0, 1] },
      ],
      pipelines: {
        light: {
          subpass: 1,
          vert: FULL_SCREEN,
          frag: `layout(input_attachment_index=0, binding=0) uniform ${type} albedo;
layout(input_attachment_index=1, binding=1) uniform ${type} depth; layout(location=0) out vec4 color;
void main() { ${body} }`,
          bindings: [
            { image: 'first', use: 'input' },
            { image: 'depth', use: 'input' },
          ],
        },
      },
    },
    [DRAW, ['nextSubpass'], ['bindPipeline', 'light'], ['draw', 3]],
  );
}

export default {
  load: () =>
    drawing(
      { blend: OVER },
      { images: { color: PAINTED }, attachments: [{ image: 'color', loadOp: 'load' }], tolerance: 3 },
      [['draw', 9]],
    ),
  'area-cleared': () =>
    inPass({ attachments: ['color'], renderArea: AREA }, drawing({}, { images: { color: PAINTED } }, WITHIN_AREA)),
  'area-resolved': () =>
    inPass(
      {
        attachments: ['samples', { image: 'color', loadOp: 'load' }],
        subpasses: [{ color: [0], resolve: [1] }],
        renderArea: AREA,
      },
      drawing({}, { images: { color: PAINTED, samples: { ...target(SIZE), samples: 4 } } }, WITHIN_AREA),
    ),
  'clear-attachments': () =>
    drawing(
      { depth: DEPTH_TEST, stencil: { front: { compare: 'equal', reference: 2 } } },
      withDepth('depth32float-stencil8'),
      [
        ['draw', 24],
        [
          'clearAttachments',
          [{ colorAttachment: 0, value: [0.2, 0.4, 1, 0] }, { depth: 0.9 }],
          [AREA, { x: 0, y: 0, width: 5, height: 70 }],
        ],
        ['clearAttachments', [{ stencil: 7 }], [{ x: 50, y: 3, width: 33, height: 30 }]],
        ['draw', 24, 1, 24],
      ],
    ),
  'level-and-layer': () =>
    drawing(
      {},
      {
        images: {
          color: { ...target({ width: 2 * SIZE.width, height: 2 * SIZE.height }), arrayLayers: 2, mipLevels: 2 },
        },
        views: {
          first: { image: 'color', baseMipLevel: 1, arrayLayers: 1 },
          second: { image: 'color', baseMipLevel: 1, baseArrayLayer: 1 },
        },
        attachments: ['second', { image: 'first', clear: [1, 0, 1, 0] }],
        subpasses: [{ color: [0] }, { color: [1] }],
        output: [{ name: 'color', mipLevel: 1 }],
      },
      [DRAW, ['nextSubpass']],
    ),
  'unused-slot': () =>
    drawing(
      {
        frag: 'layout(location=0) in vec4 tint; layout(location=0) out vec4 lost; layout(location=1) out vec4 color; void main() { lost = vec4(1); color = tint; }',
      },
      { subpasses: [{ color: [null, 0] }] },
    ),

  deferred: () => deferred(1, 'color = subpassLoad(albedo).bgra * (1. - subpassLoad(depth).r);'),
  'deferred-samples': () =>
    deferred(4, 'color = vec4(subpassLoad(albedo, 0).r, subpassLoad(albedo, 3).g, subpassLoad(depth, 1).r, 1);'),
  'kept-between-subpasses': () =>
    drawing(
      { depth: DEPTH_TEST },
      {
        images: { other: target(SIZE), depth: target(SIZE, 'depth32float') },
        attachments: ['color', { image: 'depth', storeOp: 'dont-care' }, 'other'],
        subpasses: [
          { color: [0], depthStencil: 1 },
          { color: [2], depthStencil: 1 },
          { color: [0], depthStencil: 1 },
        ],
        pipelines: {
          second: colored({ subpass: 1, depth: DEPTH_TEST }),
          third: colored({ subpass: 2, depth: DEPTH_TEST, blend: OVER }),
        },
        output: ['color', 'other'],
        tolerance: 3,
      },
      [
        ['draw', 15],
        ['nextSubpass'],
        ['bindPipeline', 'second'],
        ['draw', 15, 1, 15],
        ['nextSubpass'],
        ['bindPipeline', 'third'],
        ['draw', 18, 1, 30],
      ],
    ),
} satisfies Scenes;
