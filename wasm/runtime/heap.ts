// The device heap: the one allocator behind JavaScript and the kernels. Any thread may call at any time.
// It is lock-free, and keeps its records outside the blocks, so no overrun of a block can damage them.
import { GRANULE_BYTES, PAGE_BYTES, Page } from '../generated/heap';
import { atomicMax, device } from './device';
import { bitRun, findBitRun, NO_PAGE, releasePages, takePages } from './pages';

const GRANULES_PER_PAGE: u32 = PAGE_BYTES / GRANULE_BYTES;
const MAX_SMALL_BYTES: u32 = PAGE_BYTES / 2;

/** @inline */
function recordOf(page: u32): Page {
  return Page.at(device().heap.pages + page * Page.SIZE);
}

/** @inline */
function addressOf(page: u32): usize {
  return device().heap.start + page * PAGE_BYTES;
}

/** The word of the hint bitmap that covers `page`, in the size class of `granules`. @inline */
function roomyWord(granules: u32, page: u32): usize {
  const sizeClass = 32 - clz(granules - 1);
  return device().heap.roomyPages + sizeClass * device().heap.bitmapBytes + (page >> 6) * 8;
}

/** @inline */
function pageBit(page: u32): u64 {
  return bitRun(page & 63, 1);
}

/** Counts down to an injected failure. */
export function allocationFails(): bool {
  const countdown = device().heap.failureCountdownAddress;
  return atomic.load<u32>(countdown) !== 0 && atomic.sub<u32>(countdown, 1) === 1;
}

function allocateInPage(page: u32, granules: u32): usize {
  const record = recordOf(page);
  let seen = atomic.load<u64>(record.granulesAddress);
  // A page that has emptied has gone back to the page bitmap, and is no longer ours to divide.
  while (seen !== 0) {
    const first = findBitRun(~seen, granules);
    if (first === 64) break;
    const found = atomic.cmpxchg<u64>(record.granulesAddress, seen, seen | bitRun(first, granules));
    if (found === seen) {
      atomic.or<u64>(record.endsAddress, bitRun(first + granules - 1, 1));
      return addressOf(page) + first * GRANULE_BYTES;
    }
    seen = found;
  }
  return 0;
}

function allocateInRoomyPage(granules: u32): usize {
  const end = atomic.load<u32>(device().heap.firstFreshPageAddress);
  for (let base: u32 = 0; base < end; base += 64) {
    const word = roomyWord(granules, base);
    for (let roomy = atomic.load<u64>(word); roomy !== 0; roomy &= roomy - 1) {
      const page = base + (ctz(roomy) as u32);
      const block = allocateInPage(page, granules);
      if (block !== 0) return block;
      atomic.and<u64>(word, ~pageBit(page));
    }
  }
  return 0;
}

/** The last resort of a full heap: ignore size classes and hints. */
function allocateInAnyPage(granules: u32): usize {
  let block: usize = 0;
  for (let page: u32 = 0; page < device().heap.pageCount && block === 0; page++) block = allocateInPage(page, granules);
  return block;
}

function allocateInNewPage(granules: u32): usize {
  const page = takePages(1);
  if (page === NO_PAGE) return allocateInAnyPage(granules);
  atomicMax<u32>(device().heap.firstFreshPageAddress, page + 1);
  atomic.store<u64>(recordOf(page).endsAddress, bitRun(granules - 1, 1));
  atomic.store<u64>(recordOf(page).granulesAddress, bitRun(0, granules));
  atomic.or<u64>(roomyWord(granules, page), pageBit(page));
  return addressOf(page);
}

function allocateSmall(bytes: u32, zeroed: bool): usize {
  const granules = max<u32>(1, (bytes + GRANULE_BYTES - 1) / GRANULE_BYTES);
  let block = allocateInRoomyPage(granules);
  if (block === 0) block = allocateInNewPage(granules);
  if (block === 0) return 0;
  atomic.add<u32>(device().heap.usedGranulesAddress, granules);
  if (zeroed) memory.fill(block, 0, granules * GRANULE_BYTES);
  return block;
}

function allocateLarge(bytes: u32, zeroed: bool): usize {
  const count = (bytes - 1) / PAGE_BYTES + 1;
  const first = takePages(count);
  if (first === NO_PAGE) return 0;
  recordOf(first).ends = count;
  atomic.add<u32>(device().heap.usedGranulesAddress, count * GRANULES_PER_PAGE);
  const firstFresh = atomicMax<u32>(device().heap.firstFreshPageAddress, first + count);
  // Fresh pages are left alone: clearing them would make them resident.
  if (zeroed && firstFresh > first) memory.fill(addressOf(first), 0, min(count, firstFresh - first) * PAGE_BYTES);
  return addressOf(first);
}

function allocate(bytes: u32, zeroed: bool): usize {
  if (allocationFails()) return 0;
  return bytes <= MAX_SMALL_BYTES ? allocateSmall(bytes, zeroed) : allocateLarge(bytes, zeroed);
}

/** A block with unspecified contents, aligned to 64 bytes; or zero when the heap has no room. */
export function heapAllocate(bytes: u32): usize {
  return allocate(bytes, false);
}

export function heapAllocateZeroed(bytes: u32): usize {
  return allocate(bytes, true);
}

/** The bytes that a live block really has: at least what was asked for. */
export function heapBlockSize(block: usize): u32 {
  const offset = (block - device().heap.start) as u32;
  const record = recordOf(offset / PAGE_BYTES);
  const ends = atomic.load<u64>(record.endsAddress);
  if (atomic.load<u64>(record.granulesAddress) === 0) return (ends as u32) * PAGE_BYTES;
  return ((ctz(ends >> ((offset % PAGE_BYTES) / GRANULE_BYTES)) as u32) + 1) * GRANULE_BYTES;
}

/** Freeing zero does nothing. */
export function heapFree(block: usize): void {
  if (block === 0) return;
  const offset = (block - device().heap.start) as u32;
  const page = offset / PAGE_BYTES;
  const granules = heapBlockSize(block) / GRANULE_BYTES;
  atomic.sub<u32>(device().heap.usedGranulesAddress, granules);
  if (granules >= GRANULES_PER_PAGE) {
    releasePages(page, granules / GRANULES_PER_PAGE);
    return;
  }
  const first = (offset % PAGE_BYTES) / GRANULE_BYTES;
  const run = bitRun(first, granules);
  atomic.and<u64>(recordOf(page).endsAddress, ~run);
  if (atomic.and<u64>(recordOf(page).granulesAddress, ~run) === run) releasePages(page, 1);
  else atomic.or<u64>(roomyWord(granules, page), pageBit(page));
}
