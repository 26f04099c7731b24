// Window coordinates and triangles, as geometry and tiles both see them. layout/raster.ts explains the bias.
import { DrawRecord, DrawSnapshot, RasterInfo, VertexHeader, WINDOW_BIAS } from '../generated/raster';

export const SUBPIXEL_BITS = 8;
export const TILE_BITS = 6;
/** In subpixels. A triangle of smaller extent has an area and edge functions that fit in 32 bits. */
export const LARGE_EXTENT = 1 << 14;
export const TRIANGLE_BYTES = 16;

/** Its vertices wind either way. The first is the provoking one. */
@unmanaged
export class Triangle {
  a: VertexHeader;
  b: VertexHeader;
  c: VertexHeader;
  material: DrawRecord;
}

/** @inline */
export function snapshotOf(draw: DrawRecord): DrawSnapshot {
  return DrawSnapshot.at(draw.snapshot);
}

/** @inline */
export function infoOf(snapshot: DrawSnapshot): RasterInfo {
  return RasterInfo.at(snapshot.info);
}

/** The bits of the coordinate of a pixel's centre. @inline */
export function centreBits(pixel: i32): i32 {
  return reinterpret<i32>((WINDOW_BIAS as f32) + 0.5) + (pixel << SUBPIXEL_BITS);
}

/** @inline */
export function bitsX(vertex: VertexHeader): i32 {
  return load<i32>(vertex.xAddress);
}

/** @inline */
export function bitsY(vertex: VertexHeader): i32 {
  return load<i32>(vertex.address, 4);
}

/** Twice the area in square subpixels: positive when the corners run clockwise on screen. @inline */
export function doubleArea(a: VertexHeader, b: VertexHeader, c: VertexHeader): i64 {
  const x = bitsX(a);
  const y = bitsY(a);
  return i64(bitsX(b) - x) * i64(bitsY(c) - y) - i64(bitsX(c) - x) * i64(bitsY(b) - y);
}

/** How far from its centre, in subpixels along either axis, a pixel has samples. @inline */
export function sampleReach(samples: i32): i32 {
  return samples === 1 ? 0 : 96;
}

// The top-left rule includes a sample on a triangle's least coordinate, and excludes one on its greatest.

/** Subtracted from the bits of a least coordinate, this leaves the first pixel it can reach above the subpixel bits. @inline */
export function firstPixelBase(origin: i32, reach: i32): i32 {
  return centreBits(origin) + reach - ((1 << SUBPIXEL_BITS) - 1);
}

/** The same for a greatest coordinate and the last pixel. @inline */
export function lastPixelBase(origin: i32, reach: i32): i32 {
  return centreBits(origin) - reach + 1;
}
