// The device's header, at a fixed address: everything else in the memory is found from it.
import { aligned, array, CACHE_LINE, enumeration, struct } from './define.ts';
import { Heap } from './heap.ts';
import { ObjectTable } from './objects.ts';
import { ZERO_PAGE_BYTES } from './program.ts';
import { QUEUE_COUNT, Queue } from './queue.ts';

export const DEVICE_ADDRESS = ZERO_PAGE_BYTES;
export const MAX_THREADS = 64;
export const MAX_DEVICE_GROUP_SIZE = 8;

/** Per-thread memory for kernels, apart from the stack of generated code. Pages cost nothing until they are touched. */
export const THREAD_SCRATCH_BYTES = 4 << 20;

/** What `parallelFor` can run. */
export const TaskKind = enumeration(['compute', 'geometry', 'tiles', 'transfer']);

export const LossReason = enumeration([
  'none',
  'destroyed',
  'watchdog',
  'trap',
  'executor-exited',
  'executor-stalled',
  'event-timeout',
  'mutex-timeout',
  'invalid-generated-command',
  'out-of-memory',
  'draw-too-large',
]);

export const LOSS_MESSAGE_UNITS = 1024;

export const Loss = struct({
  /** The first reason wins. */
  reason: 'u32',
  /** A number whose meaning depends on the reason. */
  detail: 'u32',
  /** One more than the number of the queue at fault, or zero. */
  queue: 'u32',
  /** More about the cause, in UTF-16. It has room of its own because the heap may be full. */
  messageLength: 'u32',
  message: array('u16', LOSS_MESSAGE_UNITS),
});

/** A place for one thread to execute in. Each worker has one, and so has the host thread that helps while it waits. */
export const Seat = struct({
  /** One more than the number of the queue whose work it is doing, or zero. */
  queue: aligned(CACHE_LINE, 'u32'),
  /** Advances whenever the thread shows that it is alive. */
  heartbeat: 'u32',
  stack: 'usize',
  scratch: 'usize',
});

/** See wasm/runtime/scheduler.ts for the protocol. */
export const Scheduler = struct({
  /** The low half has a bit for each queue that may have work. The high half has one for each that is claimed. */
  queueBits: aligned(CACHE_LINE, 'u32'),
  /** A bit for each queue that has fanned out tasks. */
  fannedOut: 'u32',
  /** A bit for each queue that waits for a semaphore, event or mutex. */
  parked: aligned(CACHE_LINE, 'u32'),
  /** A bit for each parked queue that needs a look even if nothing is signalled. */
  timed: 'u32',
  /** Threads that execute, or spin for work. Never more than the device has executors. */
  running: aligned(CACHE_LINE, 'u32'),
  /** Workers that will look for work soon without being woken. */
  lookouts: 'u32',
  /** Workers that are blocked on `wakeUps`, or about to be. */
  sleeping: 'u32',
  wakeUps: 'u32',
  /** Host threads sleep on this, once they have set `hostSleeps`. */
  hostSignals: aligned(CACHE_LINE, 'u32'),
  hostSleeps: 'u32',
});

export const Device = struct({
  threads: 'u32',
  deviceGroupSize: 'u32',
  validation: 'u32',
  watchdogMs: 'f64',
  /** The platform's time at creation: the zero of the device clock. */
  epoch: 'f64',
  /** For stress tests. When it is not zero, it seeds random pauses at the scheduler's delicate points. */
  jitterSeed: 'u32',
  /** The tracer's state, or zero. */
  trace: 'usize',
  /** For device-wide caches: each word is zero at first, and belongs to the module that claims it in `Root`. */
  roots: array('usize', 8),
  lastThreadId: aligned(CACHE_LINE, 'u32'),
  lastProgramSerial: 'u32',
  loss: aligned(CACHE_LINE, Loss),
  heap: Heap,
  objects: ObjectTable,
  scheduler: Scheduler,
  queues: array(Queue, QUEUE_COUNT),
  seats: array(Seat, MAX_THREADS + 1),
});

/** Indices into `Device.roots`. */
export const Root = enumeration(['transfer-programs']);
