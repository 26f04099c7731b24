// The trace is a bounded ring that any thread writes to. A writer claims a slot by advancing `head`, fills it,
// and then stores its `sequence`. When the ring is full, new events are counted and dropped.
import { aligned, array, CACHE_LINE, enumeration, struct } from './define.ts';

export const TRACE_TEXT_BYTES = 88;
/** A queue id is family * this + index. */
export const TRACE_QUEUES_PER_FAMILY = 256;
/** Executors take the thread ids below this, by their index. */
export const TRACE_FIRST_HOST_THREAD = 0x10000;

export const TraceKind = enumeration([
  // On the track of the thread that does it:
  /** begin() to end(). Text: the buffer's label. Subject: its handle. Detail: bytes recorded. */
  'record',
  /** Text: the pool's label. */
  'poolReset',
  'poolTrim',
  /** One submit(). Subject: the queue id. Detail: the number of command buffers. */
  'submit',
  /** A host wait that did not return at once. Text: what was waited for. */
  'wait',
  /** Text: the pipeline's label. */
  'compile',
  /** One parallelFor, on the thread that called it. Subject: the task kind. Detail: the number of tasks. */
  'parallel',
  /** Subject: the task kind. Detail: the task's index. */
  'task',
  // On a queue's track:
  /** One batch of a submission, from its start to its signals. */
  'batch',
  /** The queue held no thread while it waited for a semaphore or an event. */
  'parked',
  /** One command buffer, until it ends or parks. Subject: its handle. Detail: the device index. */
  'execute',
  /** One heavy command. Subject: a TraceCommand. */
  'command',
  /** Text: the debug label. */
  'labelBegin',
  'labelEnd',
  'labelInsert',
]);

export const TraceCommand = enumeration(['dispatch', 'render-pass', 'transfer']);

export const TraceRecord = struct({
  /** The position that claimed this slot, plus one. Stored last. */
  sequence: 'u32',
  kind: 'u16',
  textBytes: 'u16',
  /** A thread id or a queue id, by kind. */
  track: 'u32',
  detail: 'u32',
  subject: 'f64',
  start: 'f64',
  end: 'f64',
  /** UTF-8, possibly cut short. */
  text: array('u8', TRACE_TEXT_BYTES),
});

export const TraceBuffer = struct({
  /** A power of two. */
  capacity: 'u32',
  hostThreads: 'u32',
  dropped: 'u32',
  tail: 'u32',
  head: aligned(CACHE_LINE, 'u32'),
  records: aligned(CACHE_LINE, array(TraceRecord, 0)),
});
