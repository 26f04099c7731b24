// The one table of image and vertex formats. Everything else derives from where a format's channels lie.
import type { Format, VertexFormat } from '../api/resources.ts';
import type { ScalarKind } from '../shader/interface.ts';

/** `srgb` leaves alpha as `unorm`. A `float` of fewer than 16 bits has no sign. */
export type Numeric =
  'unorm' | 'snorm' | 'srgb' | 'uint' | 'sint' | 'uscaled' | 'sscaled' | 'float' | 'shared-exponent';

export interface Channel {
  /** In bits from the start of the texel. No channel crosses a 32-bit word. */
  readonly offset: number;
  readonly bits: number;
}

export interface TexelFormat {
  readonly name: string;
  readonly bytes: number;
  readonly numeric: Numeric;
  /** What a shader sees. */
  readonly kind: ScalarKind;
  /** Red first, whatever their order in memory. */
  readonly channels: readonly Channel[];
}

/** With both depth and stencil, the texel is the depth; stencil is a plane of its own, of format `stencil8`. */
export interface ImageFormat extends TexelFormat {
  readonly name: Format;
  /** Its index in `IMAGE_FORMATS`. */
  readonly id: number;
  readonly hasDepth: boolean;
  readonly hasStencil: boolean;
}

function texel(name: string, numeric: Numeric, widths: readonly number[], blueFirst = false): TexelFormat {
  let end = 0;
  const channels = widths.map((bits) => {
    end += bits;
    return { offset: end - bits, bits };
  });
  if (blueFirst) channels.splice(0, 3, channels[2]!, channels[1]!, channels[0]!);
  const kind = numeric === 'uint' || numeric === 'sint' ? numeric : 'float';
  return { name, bytes: Math.ceil(end / 8), numeric, kind, channels };
}

const repeated = (bits: number, count: number) => Array<number>(count).fill(bits);
const INTEGERS = ['uint', 'sint'] as const;
const FIXED_POINT = ['unorm', 'snorm', ...INTEGERS] as const;
const SCALED = ['uscaled', 'sscaled'] as const;
const TEN_BIT = [10, 10, 10, 2];

const colorFormats = (orders: readonly string[], bits: number, numerics: readonly Numeric[]) =>
  orders.flatMap((order) =>
    numerics.map((numeric) => {
      const name = `${order}${bits}${numeric === 'srgb' ? 'unorm-srgb' : numeric}`;
      return texel(name, numeric, repeated(bits, order.length), order === 'bgra');
    }),
  );

const vertexFormats = (bits: number, numerics: readonly Numeric[]) =>
  numerics.flatMap((numeric) =>
    [1, 2, 3, 4].map((count) =>
      texel(`${numeric}${bits}${count > 1 ? `x${count}` : ''}`, numeric, repeated(bits, count)),
    ),
  );

export const IMAGE_FORMATS: readonly ImageFormat[] = [
  ...colorFormats(['r', 'rg', 'rgba', 'bgra'], 8, [...FIXED_POINT, 'srgb']),
  ...colorFormats(['r', 'rg', 'rgba'], 16, [...FIXED_POINT, 'float']),
  ...colorFormats(['r', 'rg', 'rgba'], 32, [...INTEGERS, 'float']),
  texel('rgb10a2unorm', 'unorm', TEN_BIT),
  texel('rgb10a2uint', 'uint', TEN_BIT),
  texel('rg11b10ufloat', 'float', [11, 11, 10]),
  texel('rgb9e5ufloat', 'shared-exponent', [9, 9, 9]),
  ...['', '-stencil8'].flatMap((stencil) => [
    texel(`depth16unorm${stencil}`, 'unorm', [16]),
    texel(`depth24plus${stencil}`, 'float', [32]),
    texel(`depth32float${stencil}`, 'float', [32]),
  ]),
  texel('stencil8', 'uint', [8]),
].map((format, id) => ({
  ...format,
  name: format.name as Format,
  id,
  hasDepth: format.name.startsWith('depth'),
  hasStencil: format.name.endsWith('stencil8'),
}));

export const VERTEX_FORMATS: readonly TexelFormat[] = [
  ...vertexFormats(8, [...FIXED_POINT, ...SCALED]),
  ...vertexFormats(16, [...FIXED_POINT, ...SCALED, 'float']),
  ...vertexFormats(32, [...INTEGERS, 'float']),
  texel('unorm8x4-bgra', 'unorm', repeated(8, 4), true),
  ...FIXED_POINT.map((numeric) => texel(`${numeric}10-10-10-2`, numeric, TEN_BIT)),
];

const byName = <T extends TexelFormat>(formats: readonly T[]) => new Map<string, T>(formats.map((f) => [f.name, f]));
const imageFormats = byName(IMAGE_FORMATS);
const attributeFormats = byName(VERTEX_FORMATS);

/** Undefined for a name that users made up; the caller says what it was for. */
export const findImageFormat = (name: Format | string): ImageFormat | undefined => imageFormats.get(name);
export const findVertexFormat = (name: VertexFormat | string): TexelFormat | undefined => attributeFormats.get(name);

export const STENCIL_FORMAT = findImageFormat('stencil8')!;
export const isColor = (format: ImageFormat): boolean => !format.hasDepth && !format.hasStencil;
export const wordCount = (format: TexelFormat): number => Math.ceil(format.bytes / 4);
export const channelNumeric = ({ numeric }: TexelFormat, component: number): Numeric =>
  numeric === 'srgb' && component === 3 ? 'unorm' : numeric;
