// Texels addressed by integers, and the queries of size. Outside the image a read gives zeros and a write is dropped.
import { decodeTexel, encodeTexel, loadTexelWords, storeTexelWords } from '../../formats/codec.ts';
import type { TexelRequest } from '../interface.ts';
import type { Builder, Memory, Value } from '../ir/builder.ts';
import type { BoundView } from './view.ts';

type Request = Omit<TexelRequest, 'image'>;

/** The memory is the texel's row, so lanes that walk along a row make one vector access with one bounds check. */
export function locateTexel(b: Builder, view: BoundView, request: Request): { memory: Memory; offset: Value } {
  const { type, kind, axes } = view;
  const { coordinates, lod, sample } = request;
  const level = view.level(lod);
  const y = axes > 1 ? coordinates[1] : undefined;
  const layer = axes === 3 || type.dimension === 'cube' ? coordinates[2] : type.arrayed ? coordinates[axes] : undefined;

  let exists = b.bool(true);
  const checked = (index: Value | undefined, count: () => Value): Value => {
    if (!index || b.constantOf(index) === 0) return b.int(0);
    exists = b.and(exists, b.ltU(index, count()));
    return index;
  };
  checked(lod, () => view.levelCount);
  const row = checked(y, () => level.size(1));
  const firstSlice = b.mul(
    checked(layer, () => level.size(2)),
    kind.samples,
  );
  const slice = b.add(
    firstSlice,
    checked(sample, () => b.int(kind.samples)),
  );
  const memory: Memory = {
    base: b.add(b.add(level.address, b.mul(slice, level.slicePitch)), b.mul(row, level.rowPitch)),
    size: b.select(exists, b.mul(level.size(0), kind.format.bytes), 0),
    access: 'shared',
  };
  return { memory, offset: b.mul(coordinates[0]!, kind.format.bytes) };
}

export function readTexel(b: Builder, view: BoundView, request: Request): Value[] {
  const { memory, offset } = locateTexel(b, view, request);
  const { format } = view.kind;
  return view.swizzle(decodeTexel(b, format, loadTexelWords(b, format, memory, offset)));
}

export function writeTexel(b: Builder, view: BoundView, request: Request, texel: readonly Value[]): void {
  const { memory, offset } = locateTexel(b, view, request);
  const { format } = view.kind;
  const type = format.kind === 'float' ? 'f32' : 'i32';
  const components = format.channels.map((_, component) => b.bitcast(texel[component] ?? b.int(0), type));
  storeTexelWords(b, format, memory, offset, encodeTexel(b, format, components));
}

export function querySize(b: Builder, view: BoundView, lod: Value | undefined): Value[] {
  const level = view.level(lod);
  const sizes = Array.from({ length: view.axes }, (_, axis) => level.size(axis));
  return view.type.arrayed ? [...sizes, b.divU(level.size(2), view.type.dimension === 'cube' ? 6 : 1)] : sizes;
}
