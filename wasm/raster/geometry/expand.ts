// Points and lines become pairs of triangles, so tiles know one kind of primitive and one fill rule.
import { VertexHeader, WINDOW_BIAS } from '../../generated/raster';
import { copyVectors } from '../simd';
import { queueTriangle } from './cull';
import { allocate, Workspace } from './workspace';

const MAX_WIDTH: f32 = 1024;

/** To whole subpixels, so that opposite sides stay parallel. @inline */
function snap(distance: f32): f32 {
  return distance + (WINDOW_BIAS as f32) - (WINDOW_BIAS as f32);
}

/** @inline */
function moveCopy(work: Workspace, from: usize, x: f32, y: f32): usize {
  const vertex = VertexHeader.at(allocate(work, work.info.vertexBytes));
  copyVectors(vertex.address, from, work.info.vertexBytes);
  vertex.x += x;
  vertex.y += y;
  return vertex.address;
}

/** The corners run clockwise. The triangles' winding is all that tells the fragments which way they face. */
function queueQuad(work: Workspace, a: usize, b: usize, c: usize, d: usize, clockwise: bool): void {
  queueTriangle(work, a, clockwise ? b : c, clockwise ? c : b);
  queueTriangle(work, a, clockwise ? c : d, clockwise ? d : c);
}

function pointCorner(work: Workspace, centre: usize, half: f32, s: f32, t: f32): usize {
  const vertex = moveCopy(work, centre, (2 * s - 1) * half, (2 * t - 1) * half);
  const coordinate = work.info.pointCoordOffset;
  if (coordinate !== 0) {
    store<f32>(vertex + coordinate, s);
    store<f32>(vertex + coordinate, t, 4);
  }
  return vertex;
}

export function addPoint(work: Workspace, centre: usize, size: f32, clockwise: bool): void {
  const half = snap((size > 1 ? min(size, MAX_WIDTH) : 1) * 0.5);
  const a = pointCorner(work, centre, half, 0, 0);
  const b = pointCorner(work, centre, half, 1, 0);
  const c = pointCorner(work, centre, half, 1, 1);
  queueQuad(work, a, b, c, pointCorner(work, centre, half, 0, 1), clockwise);
}

/** A rectangle centred on the segment. Both of its triangles start at `from`, the provoking end. */
export function addLine(work: Workspace, from: usize, to: usize, clockwise: bool): void {
  const alongX = VertexHeader.at(to).x - VertexHeader.at(from).x;
  const alongY = VertexHeader.at(to).y - VertexHeader.at(from).y;
  const length = sqrt(alongX * alongX + alongY * alongY);
  const width = work.snapshot.state.dynamic.lineWidth;
  if (length === 0 || !(width > 0)) return;
  const half = min(width, MAX_WIDTH) * 0.5;
  const x = snap((alongY / length) * half);
  const y = snap((-alongX / length) * half);
  const a = moveCopy(work, from, x, y);
  const b = moveCopy(work, to, x, y);
  const c = moveCopy(work, to, -x, -y);
  queueQuad(work, a, b, c, moveCopy(work, from, -x, -y), clockwise);
}
