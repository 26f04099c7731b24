// Writes the `Planes` of the triangles that a chunk of fragments comes from. Only visible triangles ever get them.
import { DrawSnapshot, Planes, RasterInfo, VertexHeader, WINDOW_BIAS } from '../../generated/raster';
import { biasesInTile } from '../depth-bias';
import { combine, copyVectors, lowHalves, swapHalves } from '../simd';
import { bitsX, bitsY, infoOf, Triangle } from '../window';
import { biasExtras, findBasis } from './basis';
import { PIXEL_AREA } from './setup';
import { bufferOf, CHUNK_TRIANGLES, LARGE, PLANES, Tile } from './tile';

const VARYING_BYTES = 48;

/** @inline */
function lane0(a: v128): v128 {
  return v128.shuffle<i32>(a, a, 0, 0, 0, 0);
}

/** @inline */
function lane1(a: v128): v128 {
  return v128.shuffle<i32>(a, a, 1, 1, 1, 1);
}

/** @inline */
function lane2(a: v128): v128 {
  return v128.shuffle<i32>(a, a, 2, 2, 2, 2);
}

/** @inline */
function lane3(a: v128): v128 {
  return v128.shuffle<i32>(a, a, 3, 3, 3, 3);
}

/**
 * Writes the planes of `count` of the vertices' vectors, from number `first` on. Unless the constant `atCorner` says
 * that the origin is the first corner, `weights` starts with those of the other two there. @inline
 */
function writeVaryings(
  planes: Planes,
  triangle: Triangle,
  first: i32,
  count: i32,
  slopes: v128,
  weights: v128,
  atCorner: bool,
): void {
  const a = triangle.a.address;
  const b = triangle.b.address;
  const c = triangle.c.address;
  const end = VertexHeader.SIZE + ((first + count) << 4);
  let out = planes.varyingsAddress + first * VARYING_BYTES;
  for (let at = VertexHeader.SIZE + (first << 4); at < end; at += 16) {
    const base = v128.load(a + at);
    const towardsB = f32x4.sub(v128.load(b + at), base);
    const towardsC = f32x4.sub(v128.load(c + at), base);
    v128.store(out, atCorner ? base : f32x4.add(base, combine(towardsB, lane0(weights), towardsC, lane1(weights))));
    v128.store(out, combine(towardsB, lane0(slopes), towardsC, lane2(slopes)), 16);
    v128.store(out, combine(towardsB, lane1(slopes), towardsC, lane3(slopes)), 32);
    out += VARYING_BYTES;
  }
}

/** @inline */
function writeFlat(planes: Planes, triangle: Triangle, info: RasterInfo): void {
  const before = info.perspectiveVectors + info.linearVectors;
  const from = triangle.a.address + VertexHeader.SIZE + (before << 4);
  copyVectors(planes.varyingsAddress + before * VARYING_BYTES, from, info.flatVectors << 4);
}

function writeLarge(tile: Tile, snapshot: DrawSnapshot, triangle: Triangle, planes: Planes): void {
  const info = infoOf(snapshot);
  const basis = findBasis(tile, snapshot, triangle);
  v128.store(planes.originXAddress, basis.origin);
  v128.store(planes.depthAddress, basis.extras);
  writeVaryings(
    planes,
    triangle,
    0,
    info.perspectiveVectors,
    basis.perspectiveSlopes,
    swapHalves(basis.weights),
    false,
  );
  writeVaryings(
    planes,
    triangle,
    info.perspectiveVectors,
    info.linearVectors,
    basis.linearSlopes,
    basis.weights,
    false,
  );
  writeFlat(planes, triangle, info);
}

/** What most pipelines do without: depth, facing, and varyings that are not perspective. */
function finishSmall(snapshot: DrawSnapshot, triangle: Triangle, planes: Planes, slopes: v128, clockwise: bool): void {
  const info = infoOf(snapshot);
  writeVaryings(planes, triangle, info.perspectiveVectors, info.linearVectors, slopes, slopes, true);
  writeFlat(planes, triangle, info);
  if (!info.needsPlaneExtras) return;
  const a = triangle.a;
  const terms = f32x4.mul(slopes, lowHalves(f32x4.splat(triangle.b.z - a.z), f32x4.splat(triangle.c.z - a.z)));
  const depthSlopes = f32x4.add(terms, swapHalves(terms));
  const inverseW = clockwise === (info.frontIsClockwise !== 0) ? a.inverseW : -a.inverseW;
  const extras = f32x4(a.z, f32x4.extract_lane(depthSlopes, 0), f32x4.extract_lane(depthSlopes, 1), inverseW);
  v128.store(planes.depthAddress, biasesInTile(info) ? biasExtras(snapshot, triangle, extras) : extras);
}

/** The triangles run from CHUNK_TRIANGLES to `end`. A small one has its origin at its first corner. */
export function writePlanes(tile: Tile, snapshot: DrawSnapshot, end: usize): void {
  const info = infoOf(snapshot);
  const stride = info.planesBytes;
  const vectors = info.perspectiveVectors;
  const unfinished = (info.linearVectors | info.flatVectors | info.needsPlaneExtras) !== 0;
  const firstPixel = f32x4(((tile.x + WINDOW_BIAS) as f32) + 0.5, ((tile.y + WINDOW_BIAS) as f32) + 0.5, 0, 0);
  let address = bufferOf(tile, PLANES) - stride;
  for (let at = bufferOf(tile, CHUNK_TRIANGLES); at < end; at += 4) {
    address += stride;
    const planes = Planes.at(address);
    const source = load<usize>(at);
    if (source & LARGE) {
      writeLarge(tile, snapshot, changetype<Triangle>(source - LARGE), planes);
      continue;
    }
    const triangle = changetype<Triangle>(source);
    const a = triangle.a;
    const b = triangle.b;
    const c = triangle.c;
    const area = (bitsX(b) - bitsX(a)) * (bitsY(c) - bitsY(a)) - (bitsX(c) - bitsX(a)) * (bitsY(b) - bitsY(a));
    const first = v128.load(a.address);
    const others = lowHalves(v128.load(c.address), v128.load(b.address));
    const sides = f32x4.sub(others, lowHalves(first, first));
    const normals = f32x4.mul(v128.shuffle<i32>(sides, sides, 1, 0, 3, 2), f32x4(1, -1, -1, 1));
    const linear = f32x4.mul(normals, f32x4.splat(PIXEL_AREA / (area as f32)));
    const inverseWs = lowHalves(v128.load32_splat(b.inverseWAddress), v128.load32_splat(c.inverseWAddress));
    const perspective = f32x4.mul(linear, f32x4.div(inverseWs, v128.load32_splat(a.inverseWAddress)));
    const excess = f32x4.sub(perspective, linear);
    v128.store(address, lowHalves(f32x4.sub(first, firstPixel), f32x4.add(excess, swapHalves(excess))));
    writeVaryings(planes, triangle, 0, vectors, perspective, perspective, true);
    if (unfinished) finishSmall(snapshot, triangle, planes, linear, area > 0);
  }
}
