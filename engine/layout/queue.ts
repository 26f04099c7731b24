// Queues, and the submissions that they carry.
import { aligned, array, CACHE_LINE, enumeration, struct } from './define.ts';

export const QUEUE_FAMILY_COUNT = 3;
export const QUEUES_PER_FAMILY = 4;
/** A queue's number is `family * QUEUES_PER_FAMILY + index`. The scheduler's masks have room for 16. */
export const QUEUE_COUNT = QUEUE_FAMILY_COUNT * QUEUES_PER_FAMILY;

export const RING_CELLS = 64;
export const RING_CELL_BYTES = 512;

/** The least that a render pass works in. A graphics queue has twice this outside the heap: a block, and its overflow. */
export const PASS_RESERVE_BYTES = 4 << 20;

/** A submission is a flat list of steps, which the queue takes in order. Those from `retire` on never block. */
export const StepKind = enumeration([
  'wait-binary',
  'wait-timeline',
  'acquire-mutex',
  'execute',
  'retire',
  'release-mutex',
  'signal-binary',
  'signal-timeline',
  'signal-fence',
]);

export const Step = struct({
  kind: 'u32',
  /** The semaphore, mutex or fence that the step acts on. It is pinned until the step is done. */
  slot: 'u32',
  generation: 'u32',
  /** That object's struct, or the command buffer to execute. */
  target: 'usize',
  /** A timeline value or a mutex key. */
  value: 'u64',
  /** What `prepareStep` replaced, or which of a binary semaphore's waits this is. */
  saved: 'u64',
  /** For `execute`, the device mask. For `retire`, how many command buffers come just before it. */
  operand: 'u32',
  /** For `acquire-mutex`. */
  timeoutMs: 'f32',
});

/** Why a step cannot be submitted. */
export const Refusal = enumeration([
  'none',
  'destroyed',
  'fence-signaled',
  'fence-pending',
  'signaled-twice',
  'already-awaited',
  'never-signaled',
  'value-not-rising',
  'mutex-held',
  'mutex-not-held',
]);

export const Submission = struct({
  /** Set while a ring cell is in use. Zero in a submission that spilled to the heap. */
  occupiesCell: 'u32',
  /** In the inbox, the submission before this one; in the backlog, the one after. */
  link: 'usize',
  stepCount: 'u32',
  steps: array(Step, 0),
});

/** What a parked queue waits for. */
export const Blocker = enumeration(['none', 'binary', 'timeline', 'mutex', 'event']);

export const Queue = struct({
  /** The low half is the newest submission that no executor has seen. The high half counts submissions, and wraps. */
  inbox: aligned(CACHE_LINE, 'u64'),
  /** Counts cells handed out, and wraps. */
  ringCursor: 'u32',
  ring: 'usize',

  // Only the thread that has claimed the queue writes the rest.
  /** Counts finished submissions, and wraps. */
  completed: aligned(CACHE_LINE, 'u32'),
  /** The oldest unfinished submission. */
  backlog: 'usize',
  nextStep: 'u32',
  /** The command interpreter's state. */
  interpreter: 'usize',
  /** Zero unless it is a graphics queue. */
  passReserve: 'usize',
  /** Odd while the queue signals the end of a batch. */
  signalling: 'u32',
  /** For the trace: when the batch began to execute, or zero. */
  batchStart: 'f64',
  blocker: 'u32',
  /** The object that the queue waits for, and the timeline value or mutex key. */
  blockingSlot: 'u32',
  blockingTarget: 'usize',
  blockingValue: 'u64',
  /** When the wait began and when it runs out, on the device clock. */
  parkedAt: 'f64',
  deadline: 'f64',

  // The tasks that the queue has fanned out. See wasm/runtime/tasks.ts.
  /** The low half is the next task's index, and the high half is the number of tasks. */
  taskCursor: aligned(CACHE_LINE, 'u64'),
  taskKind: 'u32',
  taskArgument: 'usize',
  unfinishedTasks: aligned(CACHE_LINE, 'u32'),
  ownerSleeps: 'u32',
});
