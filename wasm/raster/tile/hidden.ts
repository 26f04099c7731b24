// Shades deferred runs from the last to the first, dropping the fragments that later ones replace. Going backwards, the
// first fragment to cover a sample is the one that is seen there, whatever the depth test was.
import { BLOCK_SIZE, FRAGMENT_TRIANGLE_SHIFT, TILE_SIZE } from '../../generated/raster';
import { fillVectors } from '../simd';
import { listQuadsOfBlock, shadeBlocks, shadeQuads } from './shade';
import { BLOCK_QUADS, bufferOf, CLAIMED, COVERAGE, quadOf, RUN_BYTES, RUNS, Run, TILE_QUADS, Tile } from './tile';

/** A block's row of quads is one vector of claims. */
const CLAIM_ROW_BYTES = TILE_SIZE;
const BLOCK_CLAIM_BYTES = (BLOCK_SIZE / 2) * CLAIM_ROW_BYTES;

/** @inline */
function claimOf(tile: Tile, fragment: u32): usize {
  return changetype<usize>(tile) + (quadOf(fragment) << 1);
}

/** Packs the visible quads from `start` to `end` against the end, and shades them. */
export function shadeVisibleQuads(tile: Tile, run: Run, start: usize, end: usize): void {
  let out = end - 4;
  let triangles: u64 = 0;
  let samples: u32 = 0;
  let at = end;
  do {
    at -= 4;
    const fragment = load<u32>(at);
    const claim = claimOf(tile, fragment);
    const claimed = load<u16>(claim, CLAIMED) as u32;
    store<u16>(claim, claimed | fragment, CLAIMED);
    const visible = fragment & ~claimed;
    store<u32>(out, visible);
    const kept = ((visible & COVERAGE) + COVERAGE) >> 16;
    out -= kept << 2;
    triangles |= (kept as u64) << (fragment >> FRAGMENT_TRIANGLE_SHIFT);
    samples += popcnt(visible & COVERAGE);
  } while (at !== start);
  if (triangles !== 0) shadeQuads(tile, run, out + 4, end, triangles, samples);
}

/** A block that is partly hidden is shaded as quads. */
function shadeVisibleBlocks(tile: Tile, run: Run): void {
  let blocksEnd = run.start;
  let quadsEnd = bufferOf(tile, BLOCK_QUADS);
  for (let at = run.start; at < run.end; at += 4) {
    const block = load<u32>(at);
    const claims = claimOf(tile, block) + CLAIMED;
    const full = i16x8.splat(block as i16);
    let anywhere = i32x4.splat(0);
    let everywhere = full;
    for (let row = claims; row < claims + BLOCK_CLAIM_BYTES; row += CLAIM_ROW_BYTES) {
      anywhere = v128.or(anywhere, v128.load(row));
      everywhere = v128.and(everywhere, v128.load(row));
    }
    if (!v128.any_true(anywhere)) {
      for (let row = claims; row < claims + BLOCK_CLAIM_BYTES; row += CLAIM_ROW_BYTES) v128.store(row, full);
      store<u32>(blocksEnd, block);
      blocksEnd += 4;
    } else if (v128.any_true(v128.xor(everywhere, full))) quadsEnd = listQuadsOfBlock(block, quadsEnd);
  }
  if (quadsEnd !== bufferOf(tile, BLOCK_QUADS)) shadeVisibleQuads(tile, run, bufferOf(tile, BLOCK_QUADS), quadsEnd);
  if (blocksEnd !== run.start) shadeBlocks(tile, run, blocksEnd);
}

export function shadeVisible(tile: Tile): void {
  fillVectors(bufferOf(tile, CLAIMED), i32x4.splat(0), 2 * TILE_QUADS);
  for (let at = changetype<usize>(tile.run) - RUN_BYTES; at >= bufferOf(tile, RUNS); at -= RUN_BYTES) {
    const run = changetype<Run>(at);
    if (run.areBlocks) shadeVisibleBlocks(tile, run);
    else shadeVisibleQuads(tile, run, run.start, run.end);
  }
}
