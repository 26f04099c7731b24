// Sorts the triangles that survived culling into lists per tile. A counting sort keeps their order and wastes no memory.
import {
  Bins,
  columnsOf,
  firstColumnOf,
  firstRowOf,
  indexInBox,
  lastRowOf,
  MAX_LISTED_TILES,
  tilesOf,
  uniteBoxes,
  WIDE_BYTES,
  WideTriangle,
} from '../bins';
import { copyVectors, fillVectors, swapHalves, swapNeighbours, wholeVectors } from '../simd';
import { TRIANGLE_BYTES } from '../window';
import { allocate, bufferOf, PAIRS, SURVIVOR_BOXES, SURVIVORS, TILE_COUNTS, WIDE, Workspace } from './workspace';

function boxOfAll(boxes: usize, count: i32): u32 {
  const end = boxes + (count << 2);
  let union = v128.load32_splat(boxes);
  v128.store(end, union);
  for (let at = boxes; at < end; at += 16) union = uniteBoxes(union, v128.load(at));
  union = uniteBoxes(union, swapHalves(union));
  return i32x4.extract_lane(uniteBoxes(union, swapNeighbours(union)), 0);
}

/** Notes that a triangle reaches a tile, and gives the new end of the pairs. @inline */
function addPair(work: Workspace, pairsEnd: usize, tile: i32, triangle: i32): usize {
  const counter = changetype<usize>(work) + (tile << 2);
  store<u32>(counter, load<u32>(counter, TILE_COUNTS) + TRIANGLE_BYTES, TILE_COUNTS);
  store<u32>(pairsEnd, (tile << 16) | triangle);
  return pairsEnd + 4;
}

/** @inline */
function copyToBins(work: Workspace, from: usize, bytes: usize): usize {
  const to = allocate(work, wholeVectors(bytes));
  copyVectors(to, from, bytes);
  return to;
}

/** @inline */
function survivorOf(work: Workspace, triangle: i32): v128 {
  return v128.load(changetype<usize>(work) + triangle * TRIANGLE_BYTES, SURVIVORS);
}

/** Turns each tile's count into the start of its list, and deals the pairs out. */
function writeLists(work: Workspace, bins: Bins, pairsEnd: usize): void {
  const counts = bufferOf(work, TILE_COUNTS);
  const countsBytes = ((tilesOf(bins.box) + 1) << 2) as usize;
  let total: u32 = 0;
  for (let at = counts; at < counts + countsBytes; at += 4) {
    const count = load<u32>(at);
    store<u32>(at, total);
    total += count;
  }
  bins.starts = copyToBins(work, counts, countsBytes);
  const lists = allocate(work, total);
  const numbers: usize = bins.wide === bins.wideEnd ? 0 : allocate(work, wholeVectors(total / (TRIANGLE_BYTES / 2)));
  bins.lists = lists;
  bins.numbers = numbers;
  for (let at = bufferOf(work, PAIRS); at < pairsEnd; at += 4) {
    const triangle = load<u16>(at) as u32;
    const cursor = changetype<usize>(work) + ((load<u16>(at, 2) as u32) << 2);
    const place = load<u32>(cursor, TILE_COUNTS);
    store<u32>(cursor, place + TRIANGLE_BYTES, TILE_COUNTS);
    v128.store(lists + place, survivorOf(work, triangle));
    if (numbers !== 0) store<u16>(numbers + place / (TRIANGLE_BYTES / 2), triangle);
  }
}

export function binSurvivors(work: Workspace): void {
  const count = work.survivorCount;
  if (count === 0) return;
  const boxes = bufferOf(work, SURVIVOR_BOXES);
  const whole = boxOfAll(boxes, count);
  const columns = columnsOf(whole);
  const origin = indexInBox(whole, 0, 0);
  fillVectors(bufferOf(work, TILE_COUNTS), i32x4.splat(0), (tilesOf(whole) + 1) << 2);

  let pairsEnd = bufferOf(work, PAIRS);
  let wideEnd = bufferOf(work, WIDE);
  for (let triangle = 0; triangle < count; triangle++) {
    const box = load<u32>(boxes + (triangle << 2));
    let tile = origin + firstRowOf(box) * columns + firstColumnOf(box);
    if (box >> 16 === (box & 0xffff)) {
      pairsEnd = addPair(work, pairsEnd, tile, triangle);
    } else if (tilesOf(box) > MAX_LISTED_TILES) {
      const wide = changetype<WideTriangle>(wideEnd);
      wide.triangle = survivorOf(work, triangle);
      wide.box = box;
      wide.number = triangle;
      wideEnd += WIDE_BYTES;
    } else {
      for (let row = firstRowOf(box); row <= lastRowOf(box); row++) {
        for (let i = 0; i < columnsOf(box); i++) pairsEnd = addPair(work, pairsEnd, tile + i, triangle);
        tile += columns;
      }
    }
  }

  const bins = changetype<Bins>(allocate(work, wholeVectors(offsetof<Bins>())));
  const wideBytes = wideEnd - bufferOf(work, WIDE);
  bins.next = 0;
  bins.box = whole;
  bins.wide = copyToBins(work, bufferOf(work, WIDE), wideBytes);
  bins.wideEnd = bins.wide + wideBytes;
  writeLists(work, bins, pairsEnd);

  store<usize>(work.link, changetype<usize>(bins));
  work.link = changetype<usize>(bins) + offsetof<Bins>('next');
  work.result.box = i32x4.extract_lane(uniteBoxes(i32x4.splat(work.result.box), i32x4.splat(whole)), 0);
  work.survivorCount = 0;
}
