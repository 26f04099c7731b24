import { DrawSnapshot, RasterInfo, RasterPolygonMode } from '../generated/raster';
import { infoOf } from './window';

const EXPONENT_BITS = 0x7f800000;

/** The offsets of four polygons, from their depth slopes per pixel and their corners' depths. @inline */
export function depthBias(snapshot: DrawSnapshot, slopeX: v128, slopeY: v128, z0: v128, z1: v128, z2: v128): v128 {
  const dynamic = snapshot.state.dynamic;
  const deepest = f32x4.pmax(f32x4.pmax(f32x4.abs(z0), f32x4.abs(z1)), f32x4.abs(z2));
  const resolution = infoOf(snapshot).depthIsUnorm16
    ? f32x4.splat(1.0 / 65535.0)
    : f32x4.mul(v128.and(deepest, i32x4.splat(EXPONENT_BITS)), f32x4.splat(f32.EPSILON));
  const slope = f32x4.pmax(f32x4.abs(slopeX), f32x4.abs(slopeY));
  const bias = f32x4.add(
    f32x4.mul(slope, f32x4.splat(dynamic.depthBiasSlope)),
    f32x4.mul(resolution, f32x4.splat(dynamic.depthBiasConstant)),
  );
  const limit = dynamic.depthBiasClamp;
  if (limit > 0) return f32x4.pmin(bias, f32x4.splat(limit));
  return limit < 0 ? f32x4.pmax(bias, f32x4.splat(limit)) : bias;
}

/** The edges and corners of a polygon take its bias before they become triangles of their own. @inline */
export function biasesInTile(info: RasterInfo): bool {
  return info.biasesDepth !== 0 && info.polygonMode === RasterPolygonMode.Fill;
}
