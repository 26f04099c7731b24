// Primitive restart. A job that starts in the middle of a draw must know where the strip it lands in began, so the draw
// is scanned once for checkpoints, and a job scans on from the nearest.
import { DrawRecord, RasterInfo, RasterTopology } from '../../generated/raster';
import { infoOf, snapshotOf } from '../window';

const MAX_CHECKPOINTS: u32 = 1024;
const MIN_SPACING: u32 = 1024;
export const MAX_CHECKPOINT_BYTES = MAX_CHECKPOINTS * offsetof<StripCursor>();

@unmanaged
export class StripCursor {
  /** The position after the latest restart. */
  start: u32 = 0;
  /** In the strips before it. */
  primitives: u32 = 0;
  restarts: u32 = 0;
}

/** @inline */
export function isList(info: RasterInfo): bool {
  const topology = info.topology;
  return (
    topology === RasterTopology.TriangleList ||
    topology === RasterTopology.LineList ||
    topology === RasterTopology.PointList
  );
}

/** How many primitives a run of vertices completes. */
export function primitivesIn(info: RasterInfo, vertices: u32): u32 {
  const corners = info.corners as u32;
  return isList(info) ? vertices / corners : max(vertices, corners - 1) - (corners - 1);
}

/** @inline */
export function indexAt(indices: usize, indexBytes: u32, position: u32): u32 {
  if (indexBytes === 4) return load<u32>(indices + (position << 2));
  return indexBytes === 2 ? (load<u16>(indices + (position << 1)) as u32) : (load<u8>(indices + position) as u32);
}

/** @inline */
export function restartIndex(indexBytes: u32): u32 {
  return u32.MAX_VALUE >> (32 - 8 * indexBytes);
}

/** Bit i is set if byte i of the vector at `address` belongs to a restart index. @inline */
function restartBytes(address: usize, indexBytes: u32): i32 {
  const indices = v128.load(address);
  const ones = i32x4.splat(-1);
  if (indexBytes === 4) return i8x16.bitmask(i32x4.eq(indices, ones));
  return i8x16.bitmask(indexBytes === 2 ? i16x8.eq(indices, ones) : i8x16.eq(indices, ones));
}

function advance(draw: DrawRecord, cursor: StripCursor, from: u32, to: u32): void {
  const snapshot = snapshotOf(draw);
  const indexBytes = snapshot.state.indexBytes;
  const perVector: u32 = 16 / indexBytes;
  let position = from;
  while (position < to) {
    if (to - position >= perVector) {
      const found = restartBytes(draw.indices + position * indexBytes, indexBytes);
      position += found === 0 ? perVector : ctz(found) >> (indexBytes >> 1);
      if (found === 0) continue;
    }
    if (indexAt(draw.indices, indexBytes, position) === restartIndex(indexBytes)) {
      cursor.primitives += primitivesIn(infoOf(snapshot), position - cursor.start);
      cursor.start = position + 1;
      cursor.restarts++;
    }
    position++;
  }
}

/** @inline */
function spacingOf(units: u32): u32 {
  return max(MIN_SPACING, units / (MAX_CHECKPOINTS - 2) + 1);
}

/** @inline */
function checkpointOf(draw: DrawRecord, index: u32): StripCursor {
  return changetype<StripCursor>(draw.restarts + index * offsetof<StripCursor>());
}

/** @inline */
function copyCursor(to: StripCursor, from: StripCursor): void {
  to.start = from.start;
  to.primitives = from.primitives;
  to.restarts = from.restarts;
}

export function checkpointBytes(units: u32): usize {
  return (units / spacingOf(units) + 2) * offsetof<StripCursor>();
}

/** Gives the number of restarts in the draw. */
export function writeCheckpoints(draw: DrawRecord): u32 {
  const spacing = spacingOf(draw.units);
  let cursor = checkpointOf(draw, 0);
  cursor.start = 0;
  cursor.primitives = 0;
  cursor.restarts = 0;
  for (let index: u32 = 0; index * spacing < draw.units; index++) {
    const next = checkpointOf(draw, index + 1);
    copyCursor(next, cursor);
    advance(draw, next, index * spacing, min(draw.units, (index + 1) * spacing));
    cursor = next;
  }
  return cursor.restarts;
}

/** Sets `cursor` to the strip that holds `position`. */
export function seekStrip(draw: DrawRecord, position: u32, cursor: StripCursor): void {
  const spacing = spacingOf(draw.units);
  copyCursor(cursor, checkpointOf(draw, position / spacing));
  advance(draw, cursor, position - (position % spacing), position);
}
