// The object table: slots, generations and pins. Lock-free; any thread may call at any time.
// A pinned object cannot be destroyed, and a destroyed one cannot be pinned: one compare-and-swap decides.
import { MAX_GENERATION, ObjectKind, ObjectRefList, ObjectSlot, OwnedBlock, Retirement } from '../generated/objects';
import { device, highHalf, pack } from './device';
import { allocationFails, heapAllocate, heapFree } from './heap';
import { settleSignals } from './settle';

/** @inline */
export function objectSlot(slot: u32): ObjectSlot {
  return ObjectSlot.at(device().objects.slots + slot * ObjectSlot.SIZE);
}

function takeUnusedSlot(): u32 {
  const table = device().objects;
  let last = atomic.load<u32>(table.lastSlotAddress);
  while (last + 1 < table.capacity) {
    const found = atomic.cmpxchg<u32>(table.lastSlotAddress, last, last + 1);
    if (found === last) {
      objectSlot(last + 1).generation = table.firstGeneration;
      return last + 1;
    }
    last = found;
  }
  return 0;
}

/** A free slot, or zero when the table is full. */
export function takeSlot(): u32 {
  if (allocationFails()) return 0;
  const list = device().objects.freeListAddress;
  let seen = atomic.load<u64>(list);
  while ((seen as u32) !== 0) {
    const next = objectSlot(seen as u32).payload as u32;
    const found = atomic.cmpxchg<u64>(list, seen, pack(highHalf(seen) + 1, next));
    if (found === seen) return seen as u32;
    seen = found;
  }
  return takeUnusedSlot();
}

/** Frees `block` with the object. False when the heap has no room to note that. */
export function ownBlock(slot: u32, block: usize): bool {
  const link = OwnedBlock.at(heapAllocate(OwnedBlock.SIZE));
  if (link.address === 0) return false;
  const head = objectSlot(slot).ownedAddress;
  link.block = block;
  do link.next = atomic.load<usize>(head);
  while (atomic.cmpxchg<usize>(head, link.next, link.address) !== link.next);
  return true;
}

function tryToRetire(slot: u32, generation: u32): Retirement {
  const unpinned = pack(generation, 0);
  const found = atomic.cmpxchg<u64>(objectSlot(slot).pinsAddress, unpinned, pack((generation % MAX_GENERATION) + 1, 0));
  if (found !== unpinned) return highHalf(found) === generation ? Retirement.Pinned : Retirement.Stale;
  if (objectSlot(slot).borrowed === 0) atomic.add<u32>(device().objects.destructionsAddress, 1);
  return Retirement.Retired;
}

/** Makes every reference to the object stale, unless it is pinned. Only one caller gets `Retired`. */
export function retireObject(slot: u32, generation: u32): Retirement {
  const outcome = tryToRetire(slot, generation);
  if (outcome !== Retirement.Pinned) return outcome;
  settleSignals();
  return tryToRetire(slot, generation);
}

/** Frees a retired object's memory and its slot. */
export function releaseSlot(slot: u32): void {
  const record = objectSlot(slot);
  for (let link = OwnedBlock.at(record.owned); link.address !== 0; ) {
    const next = link.next;
    // A program's first word is its serial: clearing it lets threads drop their instances.
    store<u32>(link.block, 0);
    heapFree(link.block);
    heapFree(link.address);
    link = OwnedBlock.at(next);
  }
  if (record.borrowed === 0) heapFree(record.payload);
  heapFree(record.label);
  heapFree(record.dependencies);
  record.kind = ObjectKind.None;
  record.label = 0;
  record.dependencies = 0;
  record.owned = 0;
  record.keyedMutex = 0;
  const list = device().objects.freeListAddress;
  let seen: u64;
  do {
    seen = atomic.load<u64>(list);
    record.payload = seen as u32;
  } while (atomic.cmpxchg<u64>(list, seen, pack(highHalf(seen) + 1, slot)) !== seen);
}

/** @inline */
function dependencyCount(list: ObjectRefList): u32 {
  return list.address === 0 ? 0 : list.count;
}

function pinAlone(slot: u32, generation: u32): bool {
  const word = objectSlot(slot).pinsAddress;
  let seen = atomic.load<u64>(word);
  while (highHalf(seen) === generation) {
    const found = atomic.cmpxchg<u64>(word, seen, seen + 1);
    if (found === seen) return true;
    seen = found;
  }
  return false;
}

function unpinWith(slot: u32, dependencies: u32): void {
  const list = ObjectRefList.at(objectSlot(slot).dependencies);
  for (let i: u32 = 0; i < dependencies; i++) atomic.sub<u64>(objectSlot(list.refs(i).slot).pinsAddress, 1);
  atomic.sub<u64>(objectSlot(slot).pinsAddress, 1);
}

/** Pins the object and everything it depends on. If any of them is destroyed it pins none, and gives false. */
export function pinObject(slot: u32, generation: u32): bool {
  if (!pinAlone(slot, generation)) return false;
  const list = ObjectRefList.at(objectSlot(slot).dependencies);
  for (let i: u32 = 0; i < dependencyCount(list); i++) {
    if (!pinAlone(list.refs(i).slot, list.refs(i).generation)) {
      unpinWith(slot, i);
      return false;
    }
  }
  return true;
}

export function unpinObject(slot: u32): void {
  unpinWith(slot, dependencyCount(ObjectRefList.at(objectSlot(slot).dependencies)));
}
