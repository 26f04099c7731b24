// The memory that carries shaded vertices and binned triangles from geometry jobs to tiles.
//
// No job starts once most of it is taken, and the round is then rendered to free it. Jobs that are already running
// never fail or repeat: what does not fit spills to the heap, so a round needs at most one job's worst case per thread more.
import { LossReason } from '../generated/device';
import { heapAllocate, heapFree } from '../runtime/heap';
import { loseDevice } from '../runtime/loss';
import { binUsedOf, Pass, spillsOf } from './pass-state';

const SPILL_HEADER_BYTES = 64;

export function binsAreFull(pass: Pass): bool {
  return atomic.load<u64>(binUsedOf(pass)) > ((pass.binBytes - pass.binBytes / 8) as u64);
}

/** `bytes` is a multiple of the cache line. Any geometry task may call this. */
export function takeBinMemory(pass: Pass, bytes: usize): usize {
  const start = atomic.add<u64>(binUsedOf(pass), bytes as u64);
  if (start + (bytes as u64) <= (pass.binBytes as u64)) return pass.binStart + (start as usize);
  const block = heapAllocate((bytes + SPILL_HEADER_BYTES) as u32);
  if (block === 0) loseDevice(LossReason.OutOfMemory);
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
  store<usize>(spillsOf(pass), 0);
  store<u64>(binUsedOf(pass), 0);
}
