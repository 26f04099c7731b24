// The object table. An object is named by its slot and by the generation that the slot had when it was created.
import { aligned, array, CACHE_LINE, enumeration, struct } from './define.ts';

/** Each name, with spaces for hyphens, is also what error messages call the object. */
export const ObjectKind = enumeration([
  'none',
  'buffer',
  'image',
  'image-view',
  'sampler',
  'descriptor-set',
  'shader-module',
  'pipeline',
  'render-pass',
  'framebuffer',
  'query-pool',
  'command-pool',
  'command-buffer',
  'fence',
  'semaphore',
  'timeline-semaphore',
  'event',
  'keyed-mutex',
]);

export const MAX_OBJECT_SLOTS = 1 << 20;
/** Generations run from 1 to this and then wrap. They stay small integers in every JavaScript engine. */
export const MAX_GENERATION = (1 << 30) - 1;

export const ObjectRef = struct({ slot: 'u32', generation: 'u32' });
export const ObjectRefList = struct({ count: 'u32', refs: array(ObjectRef, 0) });

/** A link in the list of heap blocks that are freed with an object. */
export const OwnedBlock = struct({ next: 'usize', block: 'usize' });

export const ObjectSlot = struct({
  /** How many pending operations use the object. It changes together with `generation`, as one 64-bit word. */
  pins: aligned(8, 'u32'),
  /** Advances when the object is destroyed. */
  generation: 'u32',
  /** `none` while the slot is free. */
  kind: 'u32',
  /** The object's own struct; while the slot is free, the next free slot. */
  payload: 'usize',
  /** A text blob, or zero. */
  label: 'usize',
  /** An `ObjectRefList` of everything the object needs, directly or not; or zero. */
  dependencies: 'usize',
  /** The first `OwnedBlock`, or zero. */
  owned: 'usize',
  /** The slot of the keyed mutex that guards this buffer or image, or zero. */
  keyedMutex: 'u32',
  /** Set when the payload belongs to somebody else, who also tracks the object's destruction. */
  borrowed: 'u32',
});

export const ObjectTable = struct({
  slots: 'usize',
  capacity: 'u32',
  /** Random for each device, so that another device's handles do not match. */
  firstGeneration: 'u32',
  /** The low half is the first free slot, or zero. The high half counts changes, against ABA. */
  freeList: aligned(CACHE_LINE, 'u64'),
  /** The highest slot ever used. Slot zero is never used. */
  lastSlot: 'u32',
  /** Counts destroyed objects, and wraps. While it stands still, whatever was found alive is still alive. */
  destructions: aligned(CACHE_LINE, 'u32'),
});

export const Retirement = enumeration(['retired', 'stale', 'pinned']);
