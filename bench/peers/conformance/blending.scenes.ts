// Blend factors and operations, write masks, and the formats of colour targets.
import type { Blend, Format } from 'lapilli';
import { IMAGE_FORMATS, type ImageFormat, isColor } from '../../../engine/formats/table.ts';
import { OVER, target, times } from '../kit.ts';
import type { Comparison, GraphicsScenePipeline, Scene, SceneCommand, Scenes } from '../scene.ts';
import { DRAW, drawing, each, fragmentShader, SIZE, vertexShader } from './pipeline-kit.ts';

const FACTORS = [
  'zero',
  'one',
  'src-alpha-saturated',
  ...(['src', 'dst', 'constant', 'src1'] as const).flatMap(
    (color) => [color, `one-minus-${color}`, `${color}-alpha`, `one-minus-${color}-alpha`] as const,
  ),
] as const;
const FEW: SceneCommand = ['draw', 15];
const GREY = { attachments: [{ image: 'color', clear: [0.3, 0.6, 0.45, 0.7] }], tolerance: 3 };

function blending(color: Blend, alpha: Blend): Scene {
  const dual = JSON.stringify([color, alpha]).includes('src1');
  const frag = dual
    ? fragmentShader('color = tint; second = tint.wzxy;', 'layout(location=0, index=1) out vec4 second;')
    : fragmentShader();
  return drawing({ frag, blend: { color, alpha } }, GREY, [['setBlendConstants', 0.2, 0.9, 0.5, 0.35], FEW]);
}

function comparisonFor({ channels, kind, numeric }: ImageFormat): Comparison {
  const { bits } = channels[0]!;
  const steps = kind === 'float' ? 3 : 0;
  if (bits === 8) return { compare: 'image', tolerance: steps };
  if (bits === 16) return { compare: 'u16', tolerance: steps, outliers: 0.002 };
  if (bits === 32 && numeric === 'float') return { compare: 'f32', tolerance: 1e-5, outliers: 0.002 };
  return { compare: 'u32', tolerance: 0, outliers: 0.002 };
}

/** Flat colours in range, so that only conversion and blending can differ. */
function intoFormat(name: Format): Scene {
  const format = IMAGE_FORMATS.find((known) => known.name === name)!;
  const { kind, channels } = format;
  const type = { float: 'vec4', sint: 'ivec4', uint: 'uvec4' }[kind];
  const value = { float: 'tint', sint: 'tint * 200. - 100.', uint: 'tint * vec4(250, 250, 250, 3)' }[kind];
  // In packed formats a difference of one step cannot be told from a wrong word, so they get exact values.
  const packed = channels[0]!.bits % 8 !== 0 && kind === 'float';
  const pipeline: Partial<GraphicsScenePipeline> = {
    vert: vertexShader('', '', 'flat'),
    frag: `layout(location=0) flat in vec4 tint; layout(location=0) out ${type} color;
void main() { color = ${type}(${packed ? 'floor(tint * 8.) / 8. + 1. / 32.' : value}); }`,
    blend: kind === 'float' && !packed ? OVER : undefined,
  };
  const attachments = [{ image: 'color', clear: kind === 'float' ? [0.25, 1, 0.75, 1] : [1, 2, 3, 1] }];
  return drawing(pipeline, { images: { color: target(SIZE, name) }, attachments, ...comparisonFor(format) }, [FEW]);
}

const TARGET_FORMATS = ['rgba8unorm', 'bgra8unorm', 'rgba8unorm-srgb', 'rg8unorm', 'r8unorm', 'rgba8unorm'] as const;
/** Neither driver renders to sRGB with fewer than four channels. */
const RENDERABLE = IMAGE_FORMATS.filter(
  (format) => isColor(format) && format.numeric !== 'shared-exponent' && !/^rg?8unorm-srgb$/.test(format.name),
);

export default {
  ...each('source', FACTORS, (srcFactor) =>
    blending({ srcFactor, dstFactor: 'one-minus-src-alpha' }, { srcFactor, dstFactor: 'zero' }),
  ),
  ...each('destination', FACTORS, (dstFactor) =>
    blending({ srcFactor: 'src-alpha', dstFactor }, { srcFactor: 'zero', dstFactor }),
  ),
  ...each('operation', ['add', 'subtract', 'reverse-subtract', 'min', 'max'], (operation) => {
    const equation = { srcFactor: 'src-alpha', dstFactor: 'constant', operation } as const;
    return blending(equation, equation);
  }),
  'fixed-constants': () =>
    drawing(
      {
        blend: { ...OVER, color: { srcFactor: 'constant', dstFactor: 'one-minus-constant' } },
        blendConstants: [0.1, 2, 0.7, 1],
      },
      GREY,
      [FEW],
    ),
  ...each('mask', ['rb', 'ga', 'a'], (writeMask) => drawing({ targets: [{ writeMask, blend: OVER }] }, GREY, [FEW])),
  ...each(
    'format',
    RENDERABLE.map(({ name }) => name),
    intoFormat,
  ),

  'six-targets'() {
    const names = TARGET_FORMATS.map((_, i) => `target${i}`);
    const frag = `layout(location=0) in vec4 tint; layout(location=0) out vec4 colors[6];
void main() { ${times(6, (i) => `colors[${i}] = tint.${'xyzwxyzwx'.slice(i, i + 4)};`).join(' ')} }`;
    return drawing(
      { frag, targets: [{}, { blend: OVER }, { writeMask: 'gb' }, {}, { blend: OVER }, { writeMask: '' }] },
      {
        images: Object.fromEntries(names.map((name, i) => [name, target(SIZE, TARGET_FORMATS[i])])),
        attachments: names,
        output: names,
        tolerance: 3,
      },
      [DRAW],
    );
  },
} satisfies Scenes;
