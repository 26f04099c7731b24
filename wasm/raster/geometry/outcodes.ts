// Which clipping planes each vertex of a piece is outside of. Only pieces that may need clipping come here.
import { GUARD_HIGH, GUARD_LOW, WINDOW_BIAS } from '../../generated/raster';
import { swapHalves, swapNeighbours } from '../simd';
import { bufferOf, CLIP_WORDS, OUTCODES, Workspace } from './workspace';

/** Bit numbers in an outcode. The sides are those of the guard band. */
export const enum ClipPlane {
  /** Keeps w positive, which the others do not at the eye itself. */
  Eye,
  Near,
  Far,
  Left,
  Right,
  Top,
  Bottom,
  /** The shader's clip distances, then its cull distances. */
  FirstDistance,
}

/** A clip word is infinite or not a number, so no primitive with this vertex is drawn. */
export const UNDEFINED_VERTEX = 1 << 30;
export const LEAST_W: f32 = 1e-20;
export const LOWEST_COORDINATE: f32 = (WINDOW_BIAS + GUARD_LOW) as f32;
export const HIGHEST_COORDINATE: f32 = (WINDOW_BIAS + GUARD_HIGH) as f32;

/** @inline */
function codeIf(outside: v128, plane: i32): v128 {
  return v128.and(outside, i32x4.splat(1 << plane));
}

/** The codes for the two sides across one axis. @inline */
function sideCodes(work: Workspace, clip: v128, w: v128, axis: i32): v128 {
  const scaled = f32x4.mul(clip, f32x4.splat(work.snapshot.scale(axis)));
  const offset = work.snapshot.offset(axis);
  const below = f32x4.lt(scaled, f32x4.mul(w, f32x4.splat(LOWEST_COORDINATE - offset)));
  const above = f32x4.gt(scaled, f32x4.mul(w, f32x4.splat(HIGHEST_COORDINATE - offset)));
  return v128.or(codeIf(below, ClipPlane.Left + 2 * axis), codeIf(above, ClipPlane.Right + 2 * axis));
}

/** Rounding may leave a vertex that has no code just outside the guard band, and a wild viewport anywhere. @inline */
export function keepInGuardBand(vertex: usize): void {
  const raised = f32x4.pmax(f32x4.splat(LOWEST_COORDINATE), v128.load64_zero(vertex));
  v128.store64_lane(vertex, f32x4.pmin(raised, f32x4.splat(HIGHEST_COORDINATE)), 0);
}

/** `count` is a multiple of four. Gives false if all the vertices are outside one plane. */
export function findOutcodes(work: Workspace, vertices: usize, count: i32): bool {
  const info = work.info;
  const distances = info.clipDistances + info.cullDistances;
  const zero = f32x4.splat(0);
  const ignored = i32x4.splat(info.clampsDepth ? (1 << ClipPlane.Near) | (1 << ClipPlane.Far) : 0);
  let words = bufferOf(work, CLIP_WORDS);
  let common = i32x4.splat(-1);
  for (let vertex = 0; vertex < count; vertex += 4) {
    const x = v128.load(words);
    const y = v128.load(words, 16);
    const z = v128.load(words, 32);
    const w = v128.load(words, 48);
    let codes = v128.or(sideCodes(work, x, w, 0), sideCodes(work, y, w, 1));
    codes = v128.or(codes, codeIf(f32x4.lt(w, f32x4.splat(LEAST_W)), ClipPlane.Eye));
    codes = v128.or(codes, v128.or(codeIf(f32x4.lt(z, zero), ClipPlane.Near), codeIf(f32x4.gt(z, w), ClipPlane.Far)));
    // Zero times anything finite is zero.
    let probe = f32x4.mul(f32x4.mul(f32x4.mul(f32x4.mul(zero, x), y), z), w);
    for (let i = 0; i < distances; i++) {
      const distance = v128.load(words + (i << 4), 64);
      codes = v128.or(codes, codeIf(f32x4.lt(distance, zero), ClipPlane.FirstDistance + i));
      probe = v128.or(probe, f32x4.ne(distance, distance));
    }
    codes = v128.or(v128.andnot(codes, ignored), v128.and(f32x4.ne(probe, zero), i32x4.splat(UNDEFINED_VERTEX)));
    v128.store(bufferOf(work, OUTCODES) + (vertex << 2), codes);
    common = v128.and(common, codes);
    words += info.clipWords << 4;
  }
  common = v128.and(common, swapHalves(common));
  if (v128.any_true(v128.and(common, swapNeighbours(common)))) return false;
  for (let vertex = 0; vertex < count; vertex++) keepInGuardBand(vertices + vertex * info.vertexBytes);
  return true;
}

/** @inline */
export function outcodeOf(work: Workspace, vertex: i32): i32 {
  return load<i32>(bufferOf(work, OUTCODES) + (vertex << 2));
}
