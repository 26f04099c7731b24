// Hands out runs of whole pages from a bitmap, lowest first, so that resident memory stays compact.
// There is no lock: a run is taken a word at a time, and given back if another thread got to part of it first.
// A thread that dies half-way leaks its run and stops nobody.
import { device } from './device';

export const NO_PAGE: u32 = u32.MAX_VALUE;

/** `length` bits from bit `first`, where 1 <= length and first + length <= 64. @inline */
export function bitRun(first: u32, length: u32): u64 {
  return (u64.MAX_VALUE >> (64 - length)) << first;
}

/** The lowest bit that starts `length` set bits, or 64. */
export function findBitRun(bits: u64, length: u32): u32 {
  for (let covered: u32 = 1; covered < length && bits !== 0; ) {
    const stride = min(covered, length - covered);
    bits &= bits >> stride;
    covered += stride;
  }
  return ctz(bits) as u32;
}

/** @inline */
function wordOf(page: u32): usize {
  return device().heap.takenPages + (page >> 6) * 8;
}

function findFreeRun(count: u32): u32 {
  let freeBefore: u32 = 0;
  for (let page: u32 = 0; page < device().heap.pageCount; page += 64) {
    const taken = atomic.load<u64>(wordOf(page));
    if (freeBefore + (ctz(taken) as u32) >= count) return page - freeBefore;
    if (count < 64) {
      const inside = findBitRun(~taken, count);
      if (inside < 64) return page + inside;
    }
    freeBefore = taken === 0 ? freeBefore + 64 : (clz(taken) as u32);
  }
  return NO_PAGE;
}

function tryToTake(first: u32, count: u32): bool {
  const end = first + count;
  for (let page = first; page < end; ) {
    const length = min(end - page, 64 - (page & 63));
    const wanted = bitRun(page & 63, length);
    const seen = atomic.load<u64>(wordOf(page));
    if ((seen & wanted) !== 0) {
      releasePages(first, page - first);
      return false;
    }
    if (atomic.cmpxchg<u64>(wordOf(page), seen, seen | wanted) === seen) page += length;
  }
  return true;
}

/** The first of `count` pages in a row, or `NO_PAGE`. */
export function takePages(count: u32): u32 {
  let first = findFreeRun(count);
  while (first !== NO_PAGE && !tryToTake(first, count)) first = findFreeRun(count);
  return first;
}

export function releasePages(first: u32, count: u32): void {
  const end = first + count;
  for (let page = first; page < end; ) {
    const length = min(end - page, 64 - (page & 63));
    atomic.and<u64>(wordOf(page), ~bitRun(page & 63, length));
    page += length;
  }
}
