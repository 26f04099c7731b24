// The path of primitives that need individual attention: those of a piece that crosses a clipping plane, points, lines,
// and polygons that are not filled.
import { CULL_CLOCKWISE, CULL_COUNTERCLOCKWISE, RasterPolygonMode, VertexHeader } from '../../generated/raster';
import { depthBias } from '../depth-bias';
import { doubleArea } from '../window';
import { clip, clipWordAt, makeVertex, Primitive, pointOf, Weights } from './clip';
import { queueTriangle } from './cull';
import { addLine, addPoint } from './expand';
import { ClipPlane, outcodeOf, UNDEFINED_VERTEX } from './outcodes';
import { bufferOf, CORNERS, clipWordsOf, POLYGON_VERTICES, Workspace } from './workspace';

const PRIMITIVE: usize = POLYGON_VERTICES + 192;

/** @inline */
function vertexOf(work: Workspace, index: i32): VertexHeader {
  return VertexHeader.at(load<usize>(bufferOf(work, POLYGON_VERTICES) + (index << 2)));
}

/** A point is drawn whole if its centre is in the view volume, and not at all otherwise. @inline */
function isInView(x: f64, y: f64, w: f64): bool {
  return max(abs(x), abs(y)) <= w;
}

function addWholePoint(work: Workspace, vertex: usize, words: usize, clockwise: bool): void {
  if (!isInView(load<f32>(words), load<f32>(words, 16), load<f32>(words, 48))) return;
  addPoint(work, vertex, work.info.hasPointSize ? load<f32>(words + ((work.info.clipWords - 1) << 4)) : 1, clockwise);
}

function addPointInView(work: Workspace, primitive: Primitive, point: Weights, vertex: usize, clockwise: bool): void {
  const x = clipWordAt(work, primitive, point, 0);
  if (!isInView(x, clipWordAt(work, primitive, point, 1), clipWordAt(work, primitive, point, 3))) return;
  const size = work.info.hasPointSize ? clipWordAt(work, primitive, point, work.info.clipWords - 1) : 1;
  addPoint(work, vertex, size as f32, clockwise);
}

/** Moves the polygon's vertices by the bias of the plane through three of them. */
function biasOutline(work: Workspace, count: i32, second: i32): void {
  const a = vertexOf(work, 0);
  const b = vertexOf(work, second);
  const c = vertexOf(work, second + 1);
  const area = (doubleArea(a, b, c) as f32) / 65536;
  const slopeX = f32x4.splat(((b.z - a.z) * (c.y - a.y) - (c.z - a.z) * (b.y - a.y)) / area);
  const slopeY = f32x4.splat(((c.z - a.z) * (b.x - a.x) - (b.z - a.z) * (c.x - a.x)) / area);
  const bias = depthBias(work.snapshot, slopeX, slopeY, f32x4.splat(a.z), f32x4.splat(b.z), f32x4.splat(c.z));
  for (let i = 0; i < count; i++) vertexOf(work, i).z += f32x4.extract_lane(bias, 0);
}

/** The edges or corners of a polygon, which is culled as a whole by the facing of its largest triangle. */
function addOutline(work: Workspace, primitive: Primitive): void {
  const count = primitive.pointCount;
  let area: i64 = 0;
  let largest = 1;
  for (let i = 1; i + 1 < count; i++) {
    const part = doubleArea(vertexOf(work, 0), vertexOf(work, i), vertexOf(work, i + 1));
    if (abs(part) <= abs(area)) continue;
    area = part;
    largest = i;
  }
  const clockwise = area === 0 ? !work.info.frontIsClockwise : area > 0;
  if (work.info.cull & (clockwise ? CULL_CLOCKWISE : CULL_COUNTERCLOCKWISE)) return;
  if (work.info.biasesDepth && area !== 0) biasOutline(work, count, largest);
  for (let i = 0; i < count; i++) {
    const vertex = vertexOf(work, i).address;
    if (work.info.polygonMode === RasterPolygonMode.Point) {
      addPointInView(work, primitive, pointOf(primitive.points, i), vertex, clockwise);
    } else addLine(work, vertex, vertexOf(work, i + 1 === count ? 0 : i + 1).address, clockwise);
  }
}

function addClipped(work: Workspace, primitive: Primitive, planes: i32): void {
  const info = work.info;
  clip(work, primitive, planes);
  const count = primitive.pointCount;
  if (count < info.corners) return;
  work.clippingPrimitives += count - info.corners + 1;
  for (let i = 0; i < count; i++) {
    store<usize>(
      bufferOf(work, POLYGON_VERTICES) + (i << 2),
      makeVertex(work, primitive, pointOf(primitive.points, i)),
    );
  }
  const first = vertexOf(work, 0).address;
  const front = info.frontIsClockwise !== 0;
  if (info.corners === 1) addPointInView(work, primitive, pointOf(primitive.points, 0), first, front);
  else if (info.corners === 2) addLine(work, first, vertexOf(work, 1).address, front);
  else if (info.polygonMode !== RasterPolygonMode.Fill) addOutline(work, primitive);
  else
    for (let i = 2; i < count; i++)
      queueTriangle(work, first, vertexOf(work, i - 1).address, vertexOf(work, i).address);
}

/** Adds the piece's primitives for the instance whose vertices start at number `firstVertex`. */
export function addPrimitives(work: Workspace, vertices: usize, firstVertex: i32): void {
  const info = work.info;
  const stride = info.vertexBytes;
  const base = firstVertex - work.cornerBase;
  const clipping = (1 << (ClipPlane.FirstDistance + info.clipDistances)) - 1;
  const last = (info.corners - 1) << 2;
  const middle = min(4, last);
  const primitive = changetype<Primitive>(bufferOf(work, PRIMITIVE));
  const needsNoCopies = info.polygonMode === RasterPolygonMode.Fill && info.primitiveIdOffset === 0;
  const front = info.frontIsClockwise !== 0;
  primitive.vertices = vertices;
  for (let i = 0; i < work.primitiveCount; i++) {
    const corners = bufferOf(work, CORNERS) + i * (last + 4);
    const a = base + load<i32>(corners);
    const b = base + load<i32>(corners + middle);
    const c = base + load<i32>(corners + last);
    const outside = outcodeOf(work, a) | outcodeOf(work, b) | outcodeOf(work, c);
    if ((outcodeOf(work, a) & outcodeOf(work, b) & outcodeOf(work, c)) | (outside & UNDEFINED_VERTEX)) continue;
    if (needsNoCopies && (outside & clipping) === 0) {
      work.clippingPrimitives++;
      if (info.corners === 3) queueTriangle(work, vertices + a * stride, vertices + b * stride, vertices + c * stride);
      else if (info.corners === 2) addLine(work, vertices + a * stride, vertices + b * stride, front);
      else addWholePoint(work, vertices + a * stride, clipWordsOf(work, a), front);
      continue;
    }
    primitive.a = a;
    primitive.b = b;
    primitive.c = c;
    primitive.id = work.firstPrimitiveId + i;
    addClipped(work, primitive, outside & clipping);
  }
}
