// Drops the deferred fragments that later ones replace. Going backwards, the first fragment to cover a sample is the one
// that is seen there, whatever the depth test was; and the survivors stay grouped by triangle and by material.
import { BLOCK_SIZE, QUAD_BYTES, QUAD_ROW_BYTES } from '../../generated/raster';
import { fillVectors } from '../simd';
import { BLOCK, bufferOf, CLAIMED, FRAGMENT_BYTES, FRAGMENTS, TILE_QUADS, Tile, VISIBLE_END } from './tile';

/** A block's row of quads is one vector of claims. */
const BLOCK_ROWS = BLOCK_SIZE / 2;
const CLAIM_ROW_BYTES = (QUAD_ROW_BYTES / QUAD_BYTES) * 2;

/** @inline */
function claimOf(tile: Tile, word: u32): usize {
  return bufferOf(tile, CLAIMED) + (word >> 19);
}

/** `out` is the slot for the next visible fragment. Gives the one after that. @inline */
function keepQuad(tile: Tile, fragment: u64, out: usize): usize {
  const word = fragment as u32;
  const claim = claimOf(tile, word);
  const claimed = load<u16>(claim) as u32;
  store<u16>(claim, claimed | word);
  const visible = fragment & ~(claimed as u64);
  store<u64>(out, visible);
  return out - ((((visible as u32) & 0xffff) + 0xffff) >> 16) * FRAGMENT_BYTES;
}

function keepBlock(tile: Tile, fragment: u64, slot: usize): usize {
  const firstQuad = fragment & ~(BLOCK as u64);
  const claims = claimOf(tile, firstQuad as u32);
  const full = i16x8.splat(fragment as i16);
  let anywhere = i32x4.splat(0);
  let everywhere = full;
  for (let row = 0; row < BLOCK_ROWS; row++) {
    anywhere = v128.or(anywhere, v128.load(claims + row * CLAIM_ROW_BYTES));
    everywhere = v128.and(everywhere, v128.load(claims + row * CLAIM_ROW_BYTES));
  }
  if (!v128.any_true(v128.xor(everywhere, full))) return slot;
  if (!v128.any_true(anywhere)) {
    for (let row = 0; row < BLOCK_ROWS; row++) v128.store(claims + row * CLAIM_ROW_BYTES, full);
    store<u64>(slot, fragment);
    return slot - FRAGMENT_BYTES;
  }
  let out = slot;
  for (let row = BLOCK_ROWS - 1; row >= 0; row--) {
    for (let column = BLOCK_ROWS - 1; column >= 0; column--) {
      out = keepQuad(tile, firstQuad + (((row * QUAD_ROW_BYTES + column * QUAD_BYTES) as u64) << 16), out);
    }
  }
  return out;
}

/** Gives the first of the visible fragments, which run up to VISIBLE_END. */
export function findVisible(tile: Tile): usize {
  fillVectors(bufferOf(tile, CLAIMED), i32x4.splat(0), 2 * TILE_QUADS);
  let out = bufferOf(tile, VISIBLE_END) - FRAGMENT_BYTES;
  const first = bufferOf(tile, FRAGMENTS);
  for (let at = tile.fragmentsEnd - FRAGMENT_BYTES; at >= first; at -= FRAGMENT_BYTES) {
    const fragment = load<u64>(at);
    out = (fragment as i32) < 0 ? keepBlock(tile, fragment, out) : keepQuad(tile, fragment, out);
  }
  return out + FRAGMENT_BYTES;
}
