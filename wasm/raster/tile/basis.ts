// How a large triangle's barycentric weights change over one tile.
//
// Its corners may be thousands of pixels away and differ hugely in w, so this is worked out in doubles, around an origin
// in the tile: the corner of the triangle's box where 1/w is greatest. What is left for floats is well conditioned.
import { DrawSnapshot, TILE_SIZE, VertexHeader, WINDOW_BIAS } from '../../generated/raster';
import { biasesInTile, depthBias } from '../depth-bias';
import { doubleArea, infoOf, Triangle } from '../window';
import { PIXEL_AREA } from './setup';
import { BASIS, bufferOf, Tile } from './tile';

/** Slopes are those of the second corner's weight in x and y, then those of the third's. */
@unmanaged
export class Basis {
  /** The first two vectors of `Planes`. */
  origin: v128 = f32x4.splat(0);
  extras: v128 = f32x4.splat(0);
  linearSlopes: v128 = f32x4.splat(0);
  perspectiveSlopes: v128 = f32x4.splat(0);
  /** At the origin: the linear weights of the second and third corners, then the perspective ones. */
  weights: v128 = f32x4.splat(0);
}

/** @inline */
function floats(a: f64, b: f64, c: f64, d: f64): v128 {
  return f32x4(a as f32, b as f32, c as f32, d as f32);
}

/** The end of a triangle's extent within the tile, on a pixel's border. @inline */
function borderOf(a: f32, b: f32, c: f32, tileStart: f64, far: bool): f64 {
  const end = far ? ceil<f64>(max(max(a, b), c)) : floor<f64>(min(min(a, b), c));
  return max<f64>(tileStart, min<f64>(tileStart + TILE_SIZE, end));
}

/** Adds the depth bias to the first lane of `extras`, whose next two are the depth's slopes. @inline */
export function biasExtras(snapshot: DrawSnapshot, triangle: Triangle, extras: v128): v128 {
  const slopeX = f32x4.splat(f32x4.extract_lane(extras, 1));
  const slopeY = f32x4.splat(f32x4.extract_lane(extras, 2));
  const z0 = f32x4.splat(triangle.a.z);
  const bias = depthBias(snapshot, slopeX, slopeY, z0, f32x4.splat(triangle.b.z), f32x4.splat(triangle.c.z));
  return v128.shuffle<i32>(f32x4.add(extras, bias), extras, 0, 5, 6, 7);
}

/** @inline */
function towards(corner: VertexHeader, from: VertexHeader, field: usize): f64 {
  return (load<f32>(corner.address + field) as f64) - (load<f32>(from.address + field) as f64);
}

/** The result lasts until the next call. */
export function findBasis(tile: Tile, snapshot: DrawSnapshot, triangle: Triangle): Basis {
  const a = triangle.a;
  const b = triangle.b;
  const c = triangle.c;
  const area = doubleArea(a, b, c);
  const inverseArea = (PIXEL_AREA as f64) / (area as f64);
  const bX = towards(c, a, 4) * inverseArea;
  const bY = -towards(c, a, 0) * inverseArea;
  const cX = -towards(b, a, 4) * inverseArea;
  const cY = towards(b, a, 0) * inverseArea;

  const inverseWOnB = towards(b, a, 12);
  const inverseWOnC = towards(c, a, 12);
  const inverseWX = bX * inverseWOnB + cX * inverseWOnC;
  const inverseWY = bY * inverseWOnB + cY * inverseWOnC;
  const tileX = (tile.x + WINDOW_BIAS) as f64;
  const tileY = (tile.y + WINDOW_BIAS) as f64;
  const originX = borderOf(a.x, b.x, c.x, tileX, inverseWX > 0);
  const originY = borderOf(a.y, b.y, c.y, tileY, inverseWY > 0);
  const onB = bX * (originX - a.x) + bY * (originY - a.y);
  const onC = cX * (originX - a.x) + cY * (originY - a.y);
  const inverseW = onB * inverseWOnB + onC * inverseWOnC + a.inverseW;

  const w = 1 / inverseW;
  const weightX = inverseWX * w;
  const weightY = inverseWY * w;
  const scaleB = w * b.inverseW;
  const scaleC = w * c.inverseW;
  const depthOnB = towards(b, a, 8);
  const depthOnC = towards(c, a, 8);
  const front = area > 0 === (infoOf(snapshot).frontIsClockwise !== 0);

  const basis = changetype<Basis>(bufferOf(tile, BASIS));
  basis.origin = floats(originX - tileX - 0.5, originY - tileY - 0.5, weightX, weightY);
  basis.extras = floats(
    onB * depthOnB + onC * depthOnC + a.z,
    bX * depthOnB + cX * depthOnC,
    bY * depthOnB + cY * depthOnC,
    copysign<f64>(inverseW, front ? 1 : -1),
  );
  if (biasesInTile(infoOf(snapshot))) basis.extras = biasExtras(snapshot, triangle, basis.extras);
  basis.linearSlopes = floats(bX, bY, cX, cY);
  basis.perspectiveSlopes = floats(
    (bX - onB * weightX) * scaleB,
    (bY - onB * weightY) * scaleB,
    (cX - onC * weightX) * scaleC,
    (cY - onC * weightY) * scaleC,
  );
  basis.weights = floats(onB, onC, onB * scaleB, onC * scaleC);
  return basis;
}
