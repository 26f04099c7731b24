// What sampling and gathering share: where in an image a request falls, and how its texels are read.
import type { AddressMode } from '../../api/resources.ts';
import { decodeTexel } from '../../formats/codec.ts';
import { compare } from '../../raster/fixed/compare.ts';
import type { SampleRequest } from '../interface.ts';
import type { Builder, Value } from '../ir/builder.ts';
import { type AxisPosition, axisPosition, canFold, isBorder, wrapIndex } from './addressing.ts';
import { type CubePoint, projectOnCube } from './cube.ts';
import type { BoundSampler } from './descriptors.ts';
import { componentReader, type TexelReader } from './filter.ts';
import type { Slice } from './footprint.ts';
import type { BoundView, Level } from './view.ts';

type Request = Pick<SampleRequest, 'coordinates' | 'offset' | 'reference'>;

export class Lookup {
  readonly cube: CubePoint | undefined;
  /** Within a layer, or a cube's face. */
  readonly coordinates: readonly Value[];
  readonly reader: TexelReader;
  private readonly modes: readonly [AddressMode, AddressMode, AddressMode];
  private readonly layer: Value;

  constructor(
    private readonly b: Builder,
    private readonly view: BoundView,
    private readonly sampler: BoundSampler,
    private readonly request: Request,
  ) {
    this.cube = view.type.dimension === 'cube' ? projectOnCube(b, request.coordinates) : undefined;
    this.coordinates = this.cube?.coordinates ?? request.coordinates.slice(0, view.axes);
    const mode = (axis: number, wanted: AddressMode) => (this.cube || axis >= view.axes ? 'clamp-to-edge' : wanted);
    this.modes = [mode(0, sampler.addressModeU), mode(1, sampler.addressModeV), mode(2, sampler.addressModeW)];
    this.layer = view.type.arrayed ? this.arrayLayer(request.coordinates[this.cube ? 3 : view.axes]!) : b.int(0);
    this.reader = request.reference ? this.comparison(request.reference) : componentReader(b, view.kind.format);
  }

  /** At least two: a 1D image is a 2D one of a single row. */
  positions(level: Level, coordinates = this.coordinates): AxisPosition[] {
    const { b, modes } = this;
    const inTexels = (axis: number, value: Value) => ({
      mode: modes[axis]!,
      size: level.floatSize(axis),
      value,
      scale: b.float(1),
    });
    const positions = coordinates.map((coordinate, axis) => {
      if (this.cube) return axisPosition(b, 'clamp-to-edge', b.clamp(coordinate, 0, 1), level.floatSize(axis));
      if (this.sampler.unnormalizedCoordinates) return inTexels(axis, coordinate);
      return axisPosition(b, modes[axis]!, coordinate, level.floatSize(axis), this.request.offset?.[axis]);
    });
    return positions.length > 1 ? positions : [...positions, inTexels(1, b.float(0.5))];
  }

  /** `z` is given for a 3D image, and is not yet wrapped. */
  slice(level: Level, z?: Value, mayFold = false): Slice {
    const { b, modes } = this;
    return {
      level,
      format: this.view.kind.format,
      modes: [modes[0], modes[1]],
      borderColor: this.sampler.borderColor,
      index: z ? wrapIndex(b, modes[2], z, level.size(2)) : this.layer,
      face: this.cube?.face,
      inBorder: z ? isBorder(b, modes[2], z, level.size(2)) : b.bool(false),
      folded: mayFold && !this.cube && canFold(modes[0]) && canFold(modes[1]) && !(z && modes[2] === 'clamp-to-border'),
    };
  }

  private arrayLayer(coordinate: Value): Value {
    const { b } = this;
    const faces = this.cube ? 6 : 1;
    const last = b.sub(b.div(this.view.level().floatSize(2), faces), 1);
    return b.mul(b.roundToInt(b.clamp(coordinate, 0, last)), faces);
  }

  private comparison(reference: Value): TexelReader {
    const { b } = this;
    const { format } = this.view.kind;
    const wanted = format.numeric === 'unorm' ? b.clamp(reference, 0, 1) : reference;
    return {
      componentCount: 1,
      type: 'f32',
      finite: true,
      read: (words) => {
        const passes = compare(b, this.sampler.compare ?? 'never', wanted, decodeTexel(b, format, words)[0]!);
        return [b.select(passes, b.float(1), 0)];
      },
    };
  }
}
