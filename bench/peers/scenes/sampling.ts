// Scenes whose cost is in sampling other than 8-bit linear colour, and in transfers.
import type { SamplerOptions } from 'lapilli';
import { DEPTH_TEST, FULL_SCREEN, HD, sampler, target, texels, texture, times, waves } from '../kit.ts';
import type { Scene, SceneImage, Scenes } from '../scene.ts';

const TRILINEAR = sampler('linear', 'repeat');

/** One layer over the whole screen, in which `p` runs over a floor in perspective. */
const floorOf = (map: SceneImage, type: string, options: SamplerOptions, statements: string): Scene => ({
  images: { color: target(), map },
  attachments: ['color'],
  pipelines: {
    floor: {
      vert: FULL_SCREEN,
      frag: `layout(binding=0) uniform ${type} map; layout(location=0) in vec2 uv; layout(location=0) out vec4 color;
void main() { vec2 p = vec2(uv.x - .5, .6) * (1.5 / (uv.y + .3)); ${statements} }`,
      bindings: [{ image: 'map', sampler: options }],
    },
  },
  commands: [
    ['bindPipeline', 'floor'],
    ['draw', 3, 1, 0, 0],
  ],
  output: 'color',
  tolerance: 6,
});
const SAMPLE = 'color = texture(map, p);';

/** Bytes become halves from 1/4 to 1, which rise with them. */
function halfTexture(size: number): SceneImage {
  const image = texture(size);
  const levels = image.levels!.map((level) => Uint16Array.from(level as Uint8Array, (byte) => 0x3400 + 8 * byte));
  return { ...image, format: 'rgba16float', levels };
}

export default {
  /** Trilinear sampling of sRGB texels. */
  srgb: () => floorOf({ ...texture(1024), format: 'rgba8unorm-srgb' }, 'sampler2D', TRILINEAR, SAMPLE),

  /** Trilinear sampling of half floats. */
  hdr: () => floorOf(halfTexture(1024), 'sampler2D', TRILINEAR, SAMPLE),

  /** Up to eight samples along the footprint. */
  anisotropic: () => ({
    ...floorOf(texture(1024), 'sampler2D', { ...TRILINEAR, maxAnisotropy: 8 }, SAMPLE),
    tolerance: 12,
    outliers: 0.02,
  }),

  /** Nine filtered depth comparisons for each pixel. */
  shadow() {
    const depths = Float32Array.from({ length: 1 << 20 }, (_, i) => waves(i & 1023, i >> 10, 0) / 256);
    return {
      ...floorOf(
        { format: 'depth32float', width: 1024, height: 1024, levels: [depths] },
        'sampler2DShadow',
        { ...sampler('linear', 'clamp-to-edge'), compare: DEPTH_TEST.compare },
        `float lit = 0.;
for (int y = -1; y <= 1; y++) for (int x = -1; x <= 1; x++) lit += texture(map, vec3(p * .2 + vec2(.5, 0) + vec2(x, y) / 1024., uv.x));
color = vec4(lit / 9.);`,
      ),
    };
  },

  /** A cube map all around. */
  skybox() {
    const { levels, ...shape } = texture(256);
    const faces = levels!.map((level) => Uint8Array.from(times(6, () => [...(level as Uint8Array)]).flat()));
    const direction = 'vec3(sin(uv.x * 4.), uv.y * 2.4 - 1.2, cos(uv.x * 4.))';
    return floorOf(
      { ...shape, dimension: 'cube', levels: faces },
      'samplerCube',
      TRILINEAR,
      `color = texture(map, ${direction});`,
    );
  },

  /** A compute shader that reads nine texels of a storage image for each that it writes. */
  sharpen: () => ({
    images: { photo: { ...target(), levels: [texels(HD.width, HD.height, waves)] }, color: target() },
    pipelines: {
      filter: {
        comp: `layout(local_size_x=8, local_size_y=8) in;
layout(binding=0, rgba8) readonly uniform image2D photo; layout(binding=1, rgba8) writeonly uniform image2D color;
void main() {
  ivec2 at = ivec2(gl_GlobalInvocationID.xy);
  vec4 sum = vec4(0);
  for (int y = -1; y <= 1; y++) for (int x = -1; x <= 1; x++) sum += imageLoad(photo, at + ivec2(x, y));
  imageStore(color, at, imageLoad(photo, at) * 2. - sum / 9.);
}`,
        bindings: [
          { image: 'photo', use: 'storage' },
          { image: 'color', use: 'storage' },
        ],
      },
    },
    commands: [
      ['bindPipeline', 'filter'],
      ['dispatch', HD.width / 8, HD.height / 8, 1],
    ],
    output: 'color',
    // Without robust access, a driver may read anything past the edges.
    outliers: 0.004,
  }),

  /** The whole mip chain of a 2048 x 2048 sRGB image. */
  mipmaps: () => ({
    images: { map: { ...texture(2048), format: 'rgba8unorm-srgb' } },
    commands: [['generateMipmaps', 'map']],
    output: [{ name: 'map', mipLevel: 2 }],
  }),
} satisfies Scenes;
