// Hands fragments to the generated kernels, in chunks of one material and one kind whose planes stay in cache.
import { CHUNK_FRAGMENTS, DrawRecord, MAX_FRAGMENT_LANES, PIXEL_SOURCES, RasterFunction } from '../../generated/raster';
import { programEntry } from '../../runtime/programs';
import { infoOf, snapshotOf, Triangle } from '../window';
import { writePlanes } from './planes';
import {
  BLOCK,
  bufferOf,
  CHUNK,
  CHUNK_TRIANGLES,
  FRAGMENT_BYTES,
  FRAME,
  LARGE,
  PIXEL_TABLE,
  PIXELS,
  PLANES,
  Tile,
} from './tile';

const COVERAGE: u32 = 0xffff;

/** @inline */
function materialOf(source: usize): DrawRecord {
  return changetype<Triangle>(source & ~LARGE).material;
}

export function writePixelTable(tile: Tile): void {
  for (let coverage = 1; coverage < 16; coverage++) {
    const entry = bufferOf(tile, PIXEL_TABLE) + (coverage << 4);
    const rest =
      coverage === (coverage & -coverage) ? i32x4.splat(0) : v128.load(entry - ((coverage & -coverage) << 4));
    v128.store(entry, i32x4.replace_lane(v128.shuffle<i32>(rest, rest, 0, 0, 1, 2), 0, ctz(coverage) << 2));
  }
}

/** Lists the chunk's covered pixels, and pads them with the last, which is harmless to shade twice. Gives their end. */
function splitQuads(tile: Tile, chunkEnd: usize): usize {
  let out = bufferOf(tile, PIXELS);
  for (let at = bufferOf(tile, CHUNK); at < chunkEnd; at += FRAGMENT_BYTES) {
    const coverage = load<u16>(at) as u32;
    const offsets = v128.load(changetype<usize>(tile) + (coverage << 4), PIXEL_TABLE);
    v128.store(out, i32x4.add(i32x4.shr_u(v128.load32_splat(at), 16), offsets));
    v128.store(out, v128.load32_splat(at, 4), PIXEL_SOURCES);
    out += popcnt(coverage) << 2;
  }
  for (let padding = out; padding < out + 4 * MAX_FRAGMENT_LANES; padding += 16) {
    v128.store(padding, v128.load32_splat(out - 4));
    v128.store(padding, v128.load32_splat(out - 4, PIXEL_SOURCES), PIXEL_SOURCES);
  }
  return out;
}

/** Repeats the fragment before `out` with no coverage. @inline */
function padAt(out: usize): usize {
  store<u64>(out, load<u64>(out - FRAGMENT_BYTES) & ~(COVERAGE as u64));
  return out + FRAGMENT_BYTES;
}

/** Gives the fragment after the last that it shaded. */
function shadeChunk(tile: Tile, first: usize, end: usize): usize {
  const material = materialOf(load<usize>(first, 4));
  const snapshot = snapshotOf(material);
  const info = infoOf(snapshot);
  const stride = info.planesBytes as usize;
  const kind = load<u32>(first) & BLOCK;
  const stop = min(end, first + CHUNK_FRAGMENTS * FRAGMENT_BYTES);
  const chunk = bufferOf(tile, CHUNK);
  let out = chunk;
  let triangles = bufferOf(tile, CHUNK_TRIANGLES);
  let planes = bufferOf(tile, PLANES) - stride;
  let previousSource: usize = 0;
  let previousWord: u32 = 0;
  let samples: u32 = 0;
  let at = first;
  for (; at < stop; at += FRAGMENT_BYTES) {
    const word = load<u32>(at) ^ kind;
    const source = load<usize>(at, 4);
    if (word & BLOCK || materialOf(source) !== material) break;
    // The two quads of a gang read their destinations together, so they must not share a sample.
    const shared = select<u32>(word & previousWord & COVERAGE, 0, (word ^ previousWord) <= COVERAGE);
    if (shared !== 0 && !kind && (out - chunk) & FRAGMENT_BYTES) out = padAt(out);
    const isNew = -i32(source !== previousSource) as usize;
    store<usize>(triangles, source);
    triangles += isNew & 4;
    planes += isNew & stride;
    store<u32>(out, word);
    store<usize>(out, planes, 4);
    out += FRAGMENT_BYTES;
    samples += popcnt(word & COVERAGE);
    previousSource = source;
    previousWord = word;
  }
  writePlanes(tile, snapshot, triangles);

  const quads = ((out - chunk) / FRAGMENT_BYTES) as u32;
  const split = !kind && samples * 4 < quads * info.packingThreshold;
  padAt(out);
  const kernel = programEntry(snapshot.program, kind ? RasterFunction.Blocks : RasterFunction.Quads);
  const list = split ? bufferOf(tile, PIXELS) : chunk;
  const listEnd = split ? splitQuads(tile, out) : out;
  tile.samplesPassed += call_indirect<u32>(kernel, material.address, bufferOf(tile, FRAME), list, listEnd, i32(split));
  return at;
}

export function shade(tile: Tile, first: usize, end: usize): void {
  let at = first;
  while (at < end) at = shadeChunk(tile, at, end);
}
