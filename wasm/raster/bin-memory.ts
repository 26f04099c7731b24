// The memory that carries shaded vertices and binned triangles from geometry jobs to tiles.
//
// No job starts once most of it is taken, and the round is then rendered to free it. Jobs that are already running
// never fail or repeat: what does not fit spills to the heap, so a round needs at most one job's worst case per thread more.
// A full heap must not stop a pass: spills then go to the queue's reserve, and jobs shrink so that they fit there.
import { LossReason } from '../generated/device';
import { GRANULE_BYTES, PAGE_BYTES } from '../generated/heap';
import { PASS_RESERVE_BYTES } from '../generated/queue';
import { device } from '../runtime/device';
import { heapAllocate, heapFree } from '../runtime/heap';
import { loseDevice } from '../runtime/loss';
import { executorCount, seat } from '../runtime/thread';
import { binUsedOf, overflowUsedOf, Pass, spillsOf } from './pass-state';

const SPILL_HEADER_BYTES = 64;
/** A triangle with every varying, a few clipped corners and the longest list of tiles. Most take a fortieth of this. */
const LARGE_UNIT_BYTES: u32 = 4096;

/** The running queue's own block, or zero: with validation off, a pass can reach a queue that has none. */
export function passReserve(): usize {
  return device().queues(seat().queue - 1).passReserve;
}

/** The most units for a job, such that one job on every thread has room to spill. */
export function affordableJobWork(pass: Pass): u32 {
  const heap = device().heap;
  const freeBytes =
    (heap.pageCount as u64) * PAGE_BYTES - (atomic.load<u32>(heap.usedGranulesAddress) as u64) * GRANULE_BYTES;
  // A heap that had no block for the pass may have its free memory in pieces too small to use.
  const spare = changetype<usize>(pass) === passReserve() ? 0 : freeBytes;
  return ((spare + PASS_RESERVE_BYTES) / (executorCount() * LARGE_UNIT_BYTES)) as u32;
}

function takeOverflow(pass: Pass, bytes: usize): usize {
  const start = atomic.add<u64>(overflowUsedOf(pass), bytes as u64);
  if (passReserve() === 0 || start + (bytes as u64) > (PASS_RESERVE_BYTES as u64)) loseDevice(LossReason.OutOfMemory);
  return passReserve() + PASS_RESERVE_BYTES + (start as usize);
}

export function binsAreFull(pass: Pass): bool {
  return atomic.load<u64>(binUsedOf(pass)) > ((pass.binBytes - pass.binBytes / 8) as u64);
}

/** `bytes` is a multiple of the cache line. Any geometry task may call this. */
export function takeBinMemory(pass: Pass, bytes: usize): usize {
  const start = atomic.add<u64>(binUsedOf(pass), bytes as u64);
  if (start + (bytes as u64) <= (pass.binBytes as u64)) return pass.binStart + (start as usize);
  const block = heapAllocate((bytes + SPILL_HEADER_BYTES) as u32);
  if (block === 0) return takeOverflow(pass, bytes);
  store<usize>(block, atomic.xchg<u32>(spillsOf(pass), block as u32) as usize);
  return block + SPILL_HEADER_BYTES;
}

/** Between rounds. */
export function releaseBinMemory(pass: Pass): void {
  let block = load<usize>(spillsOf(pass));
  while (block !== 0) {
    const next = load<usize>(block);
    heapFree(block);
    block = next;
  }
  emptyBinMemory(pass);
}

export function emptyBinMemory(pass: Pass): void {
  store<usize>(spillsOf(pass), 0);
  store<u64>(binUsedOf(pass), 0);
  store<u64>(overflowUsedOf(pass), 0);
}
