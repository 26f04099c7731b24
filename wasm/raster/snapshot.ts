// Copies a draw's state, and works out what viewport, scissor and render area mean together. Any numbers are safe.
import { BufferRange, DrawState } from '../generated/draw';
import { Variant } from '../generated/pipeline';
import { DrawSnapshot, RasterInfo, RasterPolygonMode, WINDOW_BIAS } from '../generated/raster';
import { boundsOf, FAR, intersect } from './bounds';
import { Pass } from './pass-state';
import { copyVectors, lowHalves, wholeVectors } from './simd';

/** The pixels whose centres lie between two corners of the viewport. */
function viewportBounds(corner: v128, opposite: v128): v128 {
  const edges = f32x4.sub(lowHalves(f32x4.pmin(corner, opposite), f32x4.pmax(corner, opposite)), f32x4.splat(0.5));
  const near = f32x4.pmin(f32x4.pmax(edges, f32x4.splat(-FAR as f32)), f32x4.splat(FAR as f32));
  return i32x4.sub(i32x4.trunc_sat_f32x4_s(f32x4.ceil(near)), i32x4(0, 0, 1, 1));
}

/** NaN gives 0. @inline */
function unitDepth(depth: f32): f32 {
  return depth > 0 ? (depth < 1 ? depth : 1) : 0;
}

/** Takes room from the batch's extras. */
export function takeSnapshot(pass: Pass, state: DrawState): usize {
  const variant = Variant.at(state.variant);
  const info = RasterInfo.at(variant.infoAddress);
  const stateBytes = wholeVectors(state.verticesAddress - state.address + info.vertexBindings * BufferRange.SIZE);
  pass.extrasStart -= DrawSnapshot.at(0).stateAddress + stateBytes;
  const snapshot = DrawSnapshot.at(pass.extrasStart);
  copyVectors(snapshot.stateAddress, state.address, stateBytes);
  snapshot.info = info.address;
  snapshot.program = variant.program;

  const viewport = state.dynamic.viewport;
  const corner = v128.load64_zero(viewport.xAddress);
  const size = v128.load64_zero(viewport.widthAddress);
  const half = f32x4.mul(size, f32x4.splat(0.5));
  v128.store(snapshot.scaleAddress, half);
  v128.store(snapshot.offsetAddress, f32x4.add(f32x4.add(corner, half), f32x4.splat(WINDOW_BIAS as f32)));
  snapshot.setScale(2, viewport.maxDepth - viewport.minDepth);
  snapshot.setOffset(2, viewport.minDepth);
  snapshot.lowestDepth = info.clampsDepth ? unitDepth(min(viewport.minDepth, viewport.maxDepth)) : 0;
  snapshot.highestDepth = info.clampsDepth ? unitDepth(max(viewport.minDepth, viewport.maxDepth)) : 1;

  // Scissoring to the viewport stands in for clipping at its sides. A point is clipped by its centre alone.
  const bounds = intersect(pass.area, boundsOf(state.dynamic.scissor));
  const drawsPoints = info.corners === 1 || info.polygonMode === RasterPolygonMode.Point;
  const visible = drawsPoints ? bounds : intersect(bounds, viewportBounds(corner, f32x4.add(corner, size)));
  v128.store(snapshot.boundsAddress, visible);
  return snapshot.address;
}
