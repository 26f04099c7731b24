// Copies, clears, blits and mip generation.
import type { Filter, Format } from 'lapilli';
import { randomFloats } from '../kit.ts';
import type { Comparison, Scene, Scenes } from '../scene.ts';
import { noise } from './image-kit.ts';

const BARRIER = ['pipelineBarrier'] as const;

const blit = (from: Format, to: Format, filter: Filter, comparison: Comparison) => (): Scene => ({
  images: { from: noise({ format: from, width: 21, height: 16 }), to: noise({ format: to, width: 40, height: 12 }) },
  commands: [
    [
      'blitImage',
      'from',
      'to',
      { filter, source: { x: 2, width: 17, y: 15, height: -13 }, destination: { x: 3, y: 1 } },
    ],
  ],
  output: 'to',
  ...comparison,
});

const mipmaps = (format: Format, comparison: Comparison) => (): Scene => ({
  images: { map: noise({ format, width: 44, height: 24, arrayLayers: 2, mipLevels: 6 }) },
  commands: [['generateMipmaps', 'map']],
  output: [1, 3, 5].map((mipLevel) => ({ name: 'map', mipLevel })),
  ...comparison,
});

export default {
  copies: () => ({
    buffers: { from: randomFloats(1024, 1), to: randomFloats(1024, 2) },
    images: {
      layers: noise({ format: 'rgba8unorm', width: 16, height: 12, arrayLayers: 3, mipLevels: 2 }),
      other: noise({ format: 'r32uint', width: 9, height: 9, arrayLayers: 2 }),
    },
    commands: [
      ['fillBuffer', 'from', 0x01020304, 64, 32],
      ['updateBuffer', 'from', [5, 6, 7], 128],
      BARRIER,
      ['copyBuffer', 'from', 'to', 3, 2001, 555],
      [
        'copyBufferToImage',
        'from',
        'layers',
        { mipLevel: 1, x: 1, y: 2, z: 1, bufferOffset: 16, bytesPerRow: 40, rowsPerImage: 6 },
      ],
      BARRIER,
      ['copyImage', 'layers', 'other', { source: { mipLevel: 1, z: 1 }, destination: { x: 1, y: 3 } }],
      BARRIER,
      ['copyImageToBuffer', 'other', 'to', { y: 2, bufferOffset: 8, bytesPerRow: 48 }],
    ],
    output: ['to', 'other', { name: 'layers', mipLevel: 1 }],
    compare: 'u32',
  }),

  clears() {
    const formats: Format[] = [
      'bgra8unorm-srgb',
      'rg8snorm',
      'rgba16float',
      'rgb10a2unorm',
      'rg11b10ufloat',
      'rgba32float',
    ];
    const images = Object.fromEntries(
      [...formats, 'depth16unorm' as const].map((format) => [
        format,
        noise({ format, width: 6, height: 4, arrayLayers: 3 }),
      ]),
    );
    return {
      images,
      commands: [
        ...formats.map(
          (format) => ['clearColorImage', format, [0.25, 0.8125, 2, 0.6875], { baseArrayLayer: 1 }] as const,
        ),
        ['clearDepthStencilImage', 'depth16unorm', { depth: 0.4 }, { arrayLayers: 2 }],
      ],
      output: Object.keys(images),
      compare: 'u32',
    };
  },

  blitLinear: blit('rgba8unorm', 'bgra8unorm', 'linear', {}),
  blitFromSrgb: blit('rgba8unorm-srgb', 'rgba32float', 'linear', { compare: 'f32', tolerance: 0.01 }),
  blitToSrgb: blit('rgba16float', 'rgba8unorm-srgb', 'nearest', { tolerance: 1 }),
  blitIntegers: blit('rg16uint', 'rgba32uint', 'nearest', { compare: 'u32' }),
  mipmaps: mipmaps('rgba8unorm', {}),
  mipmapsSrgb: mipmaps('rgba8unorm-srgb', {}),
  mipmapsFloat: mipmaps('rg32float', { compare: 'f32' }),
} satisfies Scenes;
