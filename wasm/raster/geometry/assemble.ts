// Turns a piece of a draw into primitives, and lists the vertices they need so that each is shaded about once.
// Indices are copied before they are trusted, so a buffer that changes meanwhile does no harm.
import { RasterInfo, RasterTopology } from '../../generated/raster';
import { copyVectors, swapHalves, swapNeighbours } from '../simd';
import { indexAt, isList, primitivesIn, restartIndex, StripCursor, seekStrip } from './restart';
import { bufferOf, CORNERS, POLYGONS, VERTEX_CACHE, VERTEX_CACHE_SLOTS, VERTEX_LIST, Workspace } from './workspace';

/** @inline */
export function unitsArePrimitives(info: RasterInfo, indices: usize): bool {
  return isList(info) && (!info.restarts || indices === 0);
}

/** @inline */
function writeSequence(to: usize, first: u32, count: i32): void {
  let values = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (let at = to; at < to + (count << 2); at += 16) {
    v128.store(at, values);
    values = i32x4.add(values, i32x4.splat(4));
  }
}

function assembleList(work: Workspace, first: u32, primitives: i32): void {
  const corners = bufferOf(work, CORNERS);
  const indexBytes = work.snapshot.state.indexBytes;
  const indices = work.draw.indices;
  const start = first * work.info.corners;
  const count = primitives * work.info.corners;
  work.primitiveCount = primitives;
  work.firstPrimitiveId = first;
  if (indices === 0) {
    writeSequence(corners, start, count);
    return;
  }
  const source = indices + start * indexBytes;
  const whole = indexBytes === 1 ? 0 : count & ~3;
  if (indexBytes === 4) copyVectors(corners, source, whole << 2);
  else for (let i = 0; i < whole; i += 4) v128.store(corners + (i << 2), v128.load16x4_u(source + (i << 1)));
  for (let i = whole; i < count; i++) store<u32>(corners + (i << 2), indexAt(source, indexBytes, i));
}

/** @inline */
function vertexAt(indices: usize, indexBytes: u32, position: u32): u32 {
  return indices === 0 ? position : indexAt(indices, indexBytes, position);
}

/** Assembles the primitives whose last vertices are at the given positions. */
function assembleRun(work: Workspace, first: u32, count: u32): void {
  const info = work.info;
  const indices = work.draw.indices;
  const indexBytes = work.snapshot.state.indexBytes;
  const restarts = info.restarts && indices !== 0;
  const span = (info.corners - 1) as u32;
  const list = isList(info);
  let start: u32 = 0;
  let earlier: u32 = 0;
  if (restarts) {
    const cursor = changetype<StripCursor>(bufferOf(work, POLYGONS));
    seekStrip(work.draw, first, cursor);
    start = cursor.start;
    earlier = cursor.primitives;
  }
  work.firstPrimitiveId = earlier + primitivesIn(info, first - start);

  let out = bufferOf(work, CORNERS);
  for (let position = first; position < first + count; position++) {
    const last = vertexAt(indices, indexBytes, position);
    if (restarts && last === restartIndex(indexBytes)) {
      start = position + 1;
      continue;
    }
    const place = position - start;
    if (place < span || (list && place % (span + 1) !== span)) continue;
    let a = vertexAt(indices, indexBytes, position - span);
    let b = span === 2 ? vertexAt(indices, indexBytes, position - 1) : last;
    let c = last;
    if (info.topology === RasterTopology.TriangleFan) {
      a = b;
      b = last;
      c = vertexAt(indices, indexBytes, start);
    } else if (info.topology === RasterTopology.TriangleStrip && place & 1) {
      c = b;
      b = last;
    }
    store<u32>(out, a);
    store<u32>(out, b, 4);
    store<u32>(out, c, 8);
    out += (span + 1) << 2;
  }
  work.primitiveCount = (((out - bufferOf(work, CORNERS)) as u32) >> 2) / (span + 1);
}

/** Replaces each corner by its place in the vertex list. A cache entry counts only if the list bears it out. */
function listDistinctVertices(work: Workspace, cornersEnd: usize): void {
  const list = bufferOf(work, VERTEX_LIST);
  let count = 0;
  for (let at = bufferOf(work, CORNERS); at < cornersEnd; at += 4) {
    const index = load<u32>(at);
    const entry = bufferOf(work, VERTEX_CACHE) + ((index & (VERTEX_CACHE_SLOTS - 1)) << 1);
    store<u32>(list + (count << 2), index);
    const cached = min<i32>(load<u16>(entry), count);
    const place = select<i32>(cached, count, load<u32>(list + (cached << 2)) === index);
    store<u16>(entry, place);
    store<u32>(at, place);
    count += i32(place === count);
  }
  work.vertexCount = count;
  work.cornerBase = 0;
  v128.store(list + (count << 2), v128.load32_splat(list));
}

function listVertices(work: Workspace): void {
  const corners = bufferOf(work, CORNERS);
  const count = work.primitiveCount * work.info.corners;
  const end = corners + (count << 2);
  let low = v128.load32_splat(corners);
  let high = low;
  v128.store(end, low);
  for (let at = corners; at < end; at += 16) {
    low = i32x4.min_u(low, v128.load(at));
    high = i32x4.max_u(high, v128.load(at));
  }
  low = i32x4.min_u(low, swapHalves(low));
  high = i32x4.max_u(high, swapHalves(high));
  const lowest = i32x4.extract_lane(i32x4.min_u(low, swapNeighbours(low)), 0) as u32;
  const spread = (i32x4.extract_lane(i32x4.max_u(high, swapNeighbours(high)), 0) as u32) - lowest;

  // Shading a whole range needs no search, and is worth it while it can hold few vertices that go unused.
  const affordable = work.draw.indices === 0 ? count : min(count, count / 3 + 16);
  if (spread >= (affordable as u32) || work.info.vertexHasSideEffects) {
    listDistinctVertices(work, end);
    return;
  }
  work.vertexCount = spread + 1;
  work.cornerBase = lowest;
  writeSequence(bufferOf(work, VERTEX_LIST), lowest, spread + 1);
}

/** Fills the corners and the vertex list, unless they hold this piece already. @inline */
export function assemble(work: Workspace, first: u32, units: u32): void {
  const indices = work.draw.indices;
  if (work.pieceUnits === units && work.pieceFirst === first && work.pieceIndices === indices) return;
  work.pieceUnits = units;
  work.pieceFirst = first;
  work.pieceIndices = indices;
  if (unitsArePrimitives(work.info, indices)) assembleList(work, first, units);
  else assembleRun(work, first, units);
  if (work.primitiveCount > 0) listVertices(work);
}
