// The kernels' side of tracing; engine/layout/trace.ts has the protocol. With tracing off, each hook is one
// test of a per-thread global.
import { TRACE_TEXT_BYTES, TraceBuffer, TraceKind, TraceRecord } from '../generated/trace';
import { now } from '../runtime/host';

let traceBuffer: usize = 0;
let traceThread: u32 = 0;

/** Once per thread. `buffer` is 0 when tracing is off. */
export function attachTrace(buffer: usize, thread: u32): void {
  traceBuffer = buffer;
  traceThread = thread;
}

/** The start time for a later span. @inline */
export function traceStart(): f64 {
  return traceBuffer ? now() : 0;
}

/** A span from `start` until now, on this thread's track. @inline */
export function traceSpan(kind: TraceKind, start: f64, subject: f64, detail: u32): void {
  if (traceBuffer) writeRecord(kind, traceThread, start, subject, detail, 0, 0);
}

/** A span from `start` until now, on a queue's track. @inline */
export function traceQueueSpan(kind: TraceKind, start: f64, queue: u32, subject: f64, detail: u32): void {
  if (traceBuffer) writeRecord(kind, queue, start, subject, detail, 0, 0);
}

/** A debug label's beginning, end or insertion. @inline */
export function traceLabel(kind: TraceKind, queue: u32, text: usize, textBytes: u32): void {
  if (traceBuffer) writeRecord(kind, queue, now(), 0, 0, text, textBytes);
}

function writeRecord(
  kind: TraceKind,
  track: u32,
  start: f64,
  subject: f64,
  detail: u32,
  text: usize,
  bytes: u32,
): void {
  const end = now();
  const buffer = TraceBuffer.at(traceBuffer);
  let position: u32 = 0;
  do {
    // The tail is read first, so that it is never ahead of the head that it is compared with.
    const tail = atomic.load<u32>(buffer.tailAddress);
    position = atomic.load<u32>(buffer.headAddress);
    if (position - tail >= buffer.capacity) {
      atomic.add<u32>(buffer.droppedAddress, 1);
      return;
    }
  } while (atomic.cmpxchg<u32>(buffer.headAddress, position, position + 1) !== position);

  const record: TraceRecord = buffer.records(position & (buffer.capacity - 1));
  const textBytes = min<u32>(bytes, TRACE_TEXT_BYTES);
  record.kind = <u16>kind;
  record.textBytes = <u16>textBytes;
  record.track = track;
  record.detail = detail;
  record.subject = subject;
  record.start = start;
  record.end = end;
  memory.copy(record.textAddress, text, textBytes);
  atomic.store<u32>(record.sequenceAddress, position + 1);
}
