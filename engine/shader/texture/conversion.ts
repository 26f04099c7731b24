// The programs of blits and resolves. They read their source as a shader would, and encode whole rows.
import type { Filter } from '../../api/resources.ts';
import { encodeTexel, storeTexelWords } from '../../formats/codec.ts';
import type { ImageFormat } from '../../formats/table.ts';
import { Descriptor } from '../../layout/descriptor.ts';
import { Plane } from '../../layout/image.ts';
import { Conversion, Transfer } from '../../layout/transfer.ts';
import { Builder, type Value } from '../ir/builder.ts';
import type { IrFunction } from '../ir/node.ts';
import { unpackSamplerKind } from './kinds.ts';
import { sample } from './sample.ts';
import { readTexel } from './texel.ts';
import { BoundView } from './view.ts';

export interface ConversionKind {
  readonly method: Filter | 'resolve';
  readonly source: ImageFormat;
  readonly destination: ImageFormat;
  /** The source is 3D, so a linear filter blends its slices. */
  readonly volume: boolean;
}

const LANES = 8;
const RESOLVED_SAMPLES = 4;

function sourceView(b: Builder, kind: ConversionKind, conversion: Value, deviceIndex: Value): BoundView {
  const { method, source: format, volume } = kind;
  const samples = method === 'resolve' ? RESOLVED_SAMPLES : 1;
  const descriptor = b.add(conversion, Conversion.source);
  return new BoundView(
    b,
    { dimension: volume ? '3d' : '2d', arrayed: !volume, multisampled: samples > 1, texel: format.kind },
    { format, swizzle: 'rgba', mipmapped: false, samples },
    descriptor,
    b.mul(deviceIndex, b.field(descriptor, Descriptor.instanceStride)),
  );
}

/** `texel` counts from the corner of the destination's box. */
function convertTexel(
  b: Builder,
  { method, volume }: ConversionKind,
  view: BoundView,
  conversion: Value,
  texel: Value[],
): Value[] {
  const origin = (axis: number) => b.field(conversion, Conversion.origin + 4 * axis, 'f32');
  if (method === 'resolve') {
    const coordinates = texel.map((index, axis) => b.add(index, b.roundToInt(origin(axis))));
    const samples = Array.from({ length: RESOLVED_SAMPLES }, (_, index) =>
      readTexel(b, view, { coordinates, sample: b.int(index) }),
    );
    return [0, 1, 2, 3].map((component) => {
      const [first, second, third, fourth] = samples.map((values) => values[component]!);
      return b.mul(b.add(b.add(first!, second!), b.add(third!, fourth!)), 1 / RESOLVED_SAMPLES);
    });
  }
  const [x, y, z] = texel.map((index, axis) =>
    b.mulAdd(b.add(b.toFloat(index), 0.5), b.field(conversion, Conversion.scale + 4 * axis, 'f32'), origin(axis)),
  );
  const sampler = {
    ...unpackSamplerKind(0),
    magFilter: method,
    minFilter: method,
    addressModeU: 'clamp-to-edge',
    addressModeV: 'clamp-to-edge',
    addressModeW: 'clamp-to-edge',
    unnormalizedCoordinates: true,
    descriptor: b.add(conversion, Conversion.source),
  } as const;
  return sample(b, view, sampler, { coordinates: [x!, y!, volume ? z! : b.floor(z!)], level: { kind: 'implicit' } });
}

export function buildConversion(kind: ConversionKind): IrFunction {
  const format = kind.destination;
  return Builder.function({ name: 'convert', lanes: LANES, paramCount: 5 }, (b, ...params) => {
    const [conversion, deviceIndex, slice, firstRow, endRow] = params as [Value, Value, Value, Value, Value];
    const view = sourceView(b, kind, conversion, deviceIndex);
    const destination = (field: number) => b.field(conversion, Transfer.destination + field);
    const instance = b.mulAdd(deviceIndex, destination(Plane.instanceStride), destination(Plane.data));
    const start = b.mulAdd(slice, destination(Plane.slicePitch), instance);
    const rowBytes = b.field(conversion, Transfer.rowBytes);
    b.for(firstRow, endRow, 1, (y) => {
      const row = { base: b.mulAdd(y, destination(Plane.rowPitch), start), size: rowBytes, access: 'shared' } as const;
      b.for(0, b.divU(rowBytes, format.bytes), LANES, (firstX) => {
        const x = b.add(firstX, b.laneIndex());
        const words = encodeTexel(b, format, convertTexel(b, kind, view, conversion, [x, y, slice]));
        storeTexelWords(b, format, row, b.mul(x, format.bytes), words);
      });
    });
  });
}
