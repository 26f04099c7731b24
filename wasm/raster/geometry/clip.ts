// Clips one line or triangle.
//
// A point of the clipped shape is kept as the weights of the primitive's corners, and an edge is always cut from its
// inner end to its outer one. Two triangles that share an edge therefore cut it at exactly the same points.
import { VertexHeader } from '../../generated/raster';
import { combine, copyVectors } from '../simd';
import { ClipPlane, HIGHEST_COORDINATE, keepInGuardBand, LEAST_W, LOWEST_COORDINATE, outcodeOf } from './outcodes';
import { allocate, bufferOf, clipWordsOf, POLYGON_BYTES, POLYGONS, Workspace } from './workspace';

export const POINT_BYTES = 24;
const MAX_POINTS = (POLYGON_BYTES as i32) / POINT_BYTES;

@unmanaged
export class Weights {
  a: f64 = 0;
  b: f64 = 0;
  c: f64 = 0;
}

/** A primitive's corners as places among the piece's vertices. A line repeats its second corner, a point its only one. */
@unmanaged
export class Primitive {
  a: i32 = 0;
  b: i32 = 0;
  c: i32 = 0;
  id: u32 = 0;
  vertices: usize = 0;
  /** After clipping, the first of `pointCount` weights. */
  points: usize = 0;
  pointCount: i32 = 0;
}

/** @inline */
export function pointOf(points: usize, index: i32): Weights {
  return changetype<Weights>(points + index * POINT_BYTES);
}

/** @inline */
function setWeights(point: Weights, a: f64, b: f64, c: f64): void {
  point.a = a;
  point.b = b;
  point.c = c;
}

/** @inline */
function clipWord(work: Workspace, vertex: i32, word: i32): f64 {
  return load<f32>(clipWordsOf(work, vertex) + (word << 4)) as f64;
}

/** @inline */
function weigh(point: Weights, a: f64, b: f64, c: f64): f64 {
  return point.a * a + point.b * b + point.c * c;
}

export function clipWordAt(work: Workspace, primitive: Primitive, point: Weights, word: i32): f64 {
  const a = clipWord(work, primitive.a, word);
  return weigh(point, a, clipWord(work, primitive.b, word), clipWord(work, primitive.c, word));
}

/** Negative outside. */
function distanceTo(work: Workspace, vertex: i32, plane: i32): f64 {
  const w = clipWord(work, vertex, 3);
  if (plane === ClipPlane.Eye) return w - LEAST_W;
  if (plane === ClipPlane.Near) return clipWord(work, vertex, 2);
  if (plane === ClipPlane.Far) return w - clipWord(work, vertex, 2);
  if (plane >= ClipPlane.FirstDistance) {
    const distance = clipWord(work, vertex, 4 + plane - ClipPlane.FirstDistance);
    return max<f64>(-f32.MAX_VALUE, min<f64>(f32.MAX_VALUE, distance));
  }
  const axis = (plane - ClipPlane.Left) >> 1;
  const window = clipWord(work, vertex, axis) * work.snapshot.scale(axis) + w * work.snapshot.offset(axis);
  return (plane - ClipPlane.Left) & 1 ? w * HIGHEST_COORDINATE - window : window - w * LOWEST_COORDINATE;
}

function cut(to: Weights, inner: Weights, innerDistance: f64, outer: Weights, outerDistance: f64): void {
  const innerShare = outerDistance / (outerDistance - innerDistance);
  const outerShare = innerDistance / (innerDistance - outerDistance);
  to.a = inner.a * innerShare + outer.a * outerShare;
  to.b = inner.b * innerShare + outer.b * outerShare;
  to.c = inner.c * innerShare + outer.c * outerShare;
}

function clipToPlane(work: Workspace, primitive: Primitive, plane: i32, closed: bool): void {
  const a = distanceTo(work, primitive.a, plane);
  const b = distanceTo(work, primitive.b, plane);
  const c = distanceTo(work, primitive.c, plane);
  const from = primitive.points;
  const first = bufferOf(work, POLYGONS);
  const to = from === first ? first + POLYGON_BYTES : first;
  let count = 0;
  for (let i = 0; i < primitive.pointCount && count + 2 <= MAX_POINTS; i++) {
    const last = i + 1 === primitive.pointCount;
    const point = pointOf(from, i);
    const next = pointOf(from, last ? 0 : i + 1);
    const distance = weigh(point, a, b, c);
    const nextDistance = weigh(next, a, b, c);
    if (distance >= 0) setWeights(pointOf(to, count++), point.a, point.b, point.c);
    if (last && !closed) break;
    if (distance > 0 && nextDistance < 0) cut(pointOf(to, count++), point, distance, next, nextDistance);
    else if (distance < 0 && nextDistance > 0) cut(pointOf(to, count++), next, nextDistance, point, distance);
  }
  primitive.points = to;
  primitive.pointCount = count;
}

/** Sets the primitive's points to what is inside the planes that `planes` has bits for. */
export function clip(work: Workspace, primitive: Primitive, planes: i32): void {
  const corners = work.info.corners;
  primitive.points = bufferOf(work, POLYGONS);
  primitive.pointCount = corners;
  for (let i = 0; i < corners; i++) setWeights(pointOf(primitive.points, i), f64(i === 0), f64(i === 1), f64(i === 2));
  for (let left = planes; left !== 0; left &= left - 1) clipToPlane(work, primitive, ctz(left), corners === 3);
}

/** @inline */
function mixVectors(to: usize, a: usize, b: usize, c: usize, from: usize, end: usize, onB: f64, onC: f64): void {
  for (let at = from; at < end; at += 16) {
    const base = v128.load(a + at);
    const towardsB = f32x4.sub(v128.load(b + at), base);
    const towardsC = f32x4.sub(v128.load(c + at), base);
    v128.store(to + at, f32x4.add(base, combine(towardsB, f32x4.splat(onB as f32), towardsC, f32x4.splat(onC as f32))));
  }
}

function project(work: Workspace, primitive: Primitive, point: Weights, header: VertexHeader, w: f64): void {
  for (let axis = 0; axis < 3; axis++) {
    const normalised = clipWordAt(work, primitive, point, axis) / w;
    const window = normalised * work.snapshot.scale(axis) + work.snapshot.offset(axis);
    store<f32>(header.address + (axis << 2), window as f32);
  }
  header.inverseW = (1 / w) as f32;
  keepInGuardBand(header.address);
}

/** A new shaded vertex at a point of the primitive. Flat varyings come from the provoking corner. */
export function makeVertex(work: Workspace, primitive: Primitive, point: Weights): usize {
  const info = work.info;
  const bytes = info.vertexBytes;
  const vertex = allocate(work, bytes);
  const a = primitive.vertices + primitive.a * bytes;
  const linear = (VertexHeader.SIZE + (info.perspectiveVectors << 4)) as usize;
  const flat = linear + (info.linearVectors << 4);
  const corner = point.a === 1 ? primitive.a : point.b === 1 ? primitive.b : primitive.c;
  const atCorner = i32(point.a === 0) + i32(point.b === 0) + i32(point.c === 0) === 2;
  if (atCorner && (outcodeOf(work, corner) & ((1 << ClipPlane.FirstDistance) - 1)) === 0) {
    // Neighbours that need no clipping use this position, so it must not be worked out again.
    copyVectors(vertex, primitive.vertices + corner * bytes, flat);
  } else {
    const b = primitive.vertices + primitive.b * bytes;
    const c = primitive.vertices + primitive.c * bytes;
    const w = max<f64>(LEAST_W, clipWordAt(work, primitive, point, 3));
    project(work, primitive, point, VertexHeader.at(vertex), w);
    mixVectors(vertex, a, b, c, VertexHeader.SIZE, linear, point.b, point.c);
    const onB = (point.b * clipWord(work, primitive.b, 3)) / w;
    mixVectors(vertex, a, b, c, linear, flat, onB, (point.c * clipWord(work, primitive.c, 3)) / w);
  }
  copyVectors(vertex + flat, a + flat, (bytes as usize) - flat);
  if (info.primitiveIdOffset !== 0) store<u32>(vertex + info.primitiveIdOffset, primitive.id);
  return vertex;
}
