// Writes the `Planes` of the triangles that fragments come from. Only visible triangles ever get them.
import { DrawSnapshot, Planes, RasterInfo, VertexHeader } from '../../generated/raster';
import { biasesInTile } from '../depth-bias';
import { combine, copyVectors, lowHalves, swapHalves, swapNeighbours } from '../simd';
import { infoOf, TRIANGLE_BYTES, Triangle } from '../window';
import { biasExtras, findBasis } from './basis';
import { bufferOf, constantsOf, PLANES, Run, Tile } from './tile';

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

/** What most pipelines do without: depth, facing and linear varyings. @inline */
function finishSmall(snapshot: DrawSnapshot, triangle: Triangle, planes: Planes, slopes: v128, clockwise: bool): void {
  const info = infoOf(snapshot);
  writeVaryings(planes, triangle, info.perspectiveVectors, info.linearVectors, slopes, slopes, true);
  if (!info.needsPlaneExtras) return;
  const a = triangle.a;
  const terms = f32x4.mul(slopes, lowHalves(f32x4.splat(triangle.b.z - a.z), f32x4.splat(triangle.c.z - a.z)));
  const depthSlopes = f32x4.add(terms, swapHalves(terms));
  const inverseW = clockwise === (info.frontIsClockwise !== 0) ? a.inverseW : -a.inverseW;
  const extras = f32x4(a.z, f32x4.extract_lane(depthSlopes, 0), f32x4.extract_lane(depthSlopes, 1), inverseW);
  v128.store(planes.depthAddress, biasesInTile(info) ? biasExtras(snapshot, triangle, extras) : extras);
}

/** Writes what a small triangle needs for `vectors` of perspective varyings. Its origin is its first corner. @inline */
function writeSmall(tile: Tile, snapshot: DrawSnapshot, triangle: Triangle, planes: Planes, vectors: i32): void {
  const a = v128.load(triangle.a.address);
  const b = v128.load(triangle.b.address);
  const c = v128.load(triangle.c.address);
  const sides = i32x4.sub(lowHalves(c, b), lowHalves(a, a));
  const products = i32x4.mul(sides, v128.shuffle<i32>(sides, sides, 3, 2, 1, 0));
  // Twice the area, negated in the middle lanes, which turns the sides into their normals.
  const areas = i32x4.sub(swapNeighbours(products), products);
  const inverseAreas = f32x4.div(constantsOf(tile).pixelArea, f32x4.convert_i32x4_s(areas));
  const linear = f32x4.mul(swapNeighbours(f32x4.sub(lowHalves(c, b), lowHalves(a, a))), inverseAreas);
  const perspective = f32x4.mul(linear, f32x4.div(v128.shuffle<i32>(b, c, 3, 3, 7, 7), lane3(a)));
  const excess = f32x4.sub(perspective, linear);
  const origin = f32x4.sub(a, constantsOf(tile).firstPixel);
  v128.store(planes.originXAddress, lowHalves(origin, f32x4.add(excess, swapHalves(excess))));
  writeVaryings(planes, triangle, 0, vectors, perspective, perspective, true);
  const info = infoOf(snapshot);
  if (info.linearVectors | info.needsPlaneExtras) {
    finishSmall(snapshot, triangle, planes, linear, i32x4.extract_lane(areas, 0) > 0);
  }
  writeFlat(planes, triangle, info);
}

/** `triangles` has a bit for each of the run's batch that needs planes. */
export function writePlanes(tile: Tile, snapshot: DrawSnapshot, run: Run, triangles: u64): void {
  const info = infoOf(snapshot);
  const stride = info.planesBytes;
  for (let left = triangles & ~run.large; left !== 0; left &= left - 1) {
    const index = ctz(left) as i32;
    const planes = Planes.at(bufferOf(tile, PLANES) + index * stride);
    writeSmall(
      tile,
      snapshot,
      changetype<Triangle>(run.triangles + index * TRIANGLE_BYTES),
      planes,
      info.perspectiveVectors,
    );
  }
  for (let left = triangles & run.large; left !== 0; left &= left - 1) {
    const index = ctz(left) as i32;
    const planes = Planes.at(bufferOf(tile, PLANES) + index * stride);
    writeLarge(tile, snapshot, changetype<Triangle>(run.triangles + index * TRIANGLE_BYTES), planes);
  }
}
