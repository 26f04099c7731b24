// The host's side of tracing; engine/layout/trace.ts has the protocol. A device without tracing has no Tracer,
// so a hook written as `tracer?.span(...)` is one branch, and its arguments are never evaluated.
import type { StrategyHeap } from '../api/arena.ts';
import type { TraceOptions } from '../api/trace.ts';
import { DeviceError, ValidationError } from '../device/errors.ts';
import { TRACE_FIRST_HOST_THREAD, TRACE_TEXT_BYTES, TraceBuffer, TraceRecord } from '../layout/trace.ts';

export interface TraceHost {
  readonly u32: Uint32Array;
  readonly f64: Float64Array;
}

/** One event, as it was written. Times are milliseconds since the device was created. */
export interface RawEvent {
  kind: number;
  track: number;
  start: number;
  end: number;
  subject: number;
  detail: number;
  text: string;
}

const DEFAULT_EVENTS = 1 << 17;
const MOST_EVENTS = 1 << 23;

/** The address of a new trace buffer, or 0 when `option` asks for none. */
export function createTraceBuffer(host: TraceHost & { heap: StrategyHeap }, option: TraceOptions['trace']): number {
  if (!option) return 0;
  const events = option === true ? DEFAULT_EVENTS : option.events;
  if (!Number.isInteger(events) || events < 1 || events > MOST_EVENTS) {
    throw new ValidationError(`Cannot create a device: trace.events is ${events}. Use 1 to ${MOST_EVENTS}.`);
  }
  const capacity = 2 ** Math.ceil(Math.log2(events));
  const bytes = TraceBuffer.records + capacity * TraceRecord.SIZE;
  const address = host.heap.allocate(bytes);
  if (address === 0) {
    const advice = 'Raise `memory` or lower `trace.events`.';
    throw new DeviceError('out-of-host-memory', `Cannot create a device: its trace needs ${bytes} bytes. ${advice}`);
  }
  host.u32.fill(0, address >>> 2, (address + bytes) >>> 2);
  host.u32[(address + TraceBuffer.capacity) >>> 2] = capacity;
  return address;
}

/** This thread's tracer, or undefined when `address` is 0. `now` is the device's clock. */
export function openTracer(host: TraceHost, address: number, now: () => number): Tracer | undefined {
  return address === 0 ? undefined : new Tracer(host, address, now);
}

export class Tracer {
  /** This thread's track. Kernels that run on a host thread are attached with it. */
  readonly thread: number;
  private readonly u8: Uint8Array;
  private readonly u16: Uint16Array;
  private readonly u32: Uint32Array;
  private readonly f64: Float64Array;
  private readonly capacity: number;
  private readonly encoder = new TextEncoder();
  private readonly decoder = new TextDecoder();
  /** Browsers encode only into unshared memory. */
  private readonly text = new Uint8Array(TRACE_TEXT_BYTES);
  /** A position that was claimed but unfinished at the last `drain`. */
  private stalledAt = -1;

  constructor(
    host: TraceHost,
    readonly address: number,
    readonly now: () => number,
  ) {
    this.u32 = host.u32;
    this.f64 = host.f64;
    this.u8 = new Uint8Array(host.u32.buffer);
    this.u16 = new Uint16Array(host.u32.buffer);
    this.capacity = this.u32[this.index(TraceBuffer.capacity)]!;
    this.thread = TRACE_FIRST_HOST_THREAD + Atomics.add(this.u32, this.index(TraceBuffer.hostThreads), 1);
  }

  /** A span from `start` until now, on this thread's track. `kind` is a TraceKind. */
  span(kind: number, start: number, text = '', subject = 0, detail = 0): void {
    const { u16, u32, f64 } = this;
    const end = this.now();
    const position = this.claim();
    if (position === undefined) return;
    const record = this.recordAt(position);
    const { written } = this.encoder.encodeInto(text, this.text);
    this.u8.set(this.text, record + TraceRecord.text);
    u16[(record + TraceRecord.kind) >>> 1] = kind;
    u16[(record + TraceRecord.textBytes) >>> 1] = written;
    u32[(record + TraceRecord.track) >>> 2] = this.thread;
    u32[(record + TraceRecord.detail) >>> 2] = detail;
    f64[(record + TraceRecord.subject) >>> 3] = subject;
    f64[(record + TraceRecord.start) >>> 3] = start;
    f64[(record + TraceRecord.end) >>> 3] = end;
    Atomics.store(u32, (record + TraceRecord.sequence) >>> 2, position + 1);
  }

  /** Takes the finished events, oldest first. Two threads that drain at once each get some of them. */
  drain(): { events: RawEvent[]; dropped: number } {
    const { u32 } = this;
    const tail = this.index(TraceBuffer.tail);
    const events: RawEvent[] = [];
    const last = Atomics.load(u32, this.index(TraceBuffer.head));
    let abandoned = 0;
    for (let position = Atomics.load(u32, tail); ((last - position) | 0) > 0; position = Atomics.load(u32, tail)) {
      const record = this.recordAt(position);
      const next = (position + 1) >>> 0;
      const isFinished = Atomics.load(u32, (record + TraceRecord.sequence) >>> 2) === next;
      // A writer gets until the next drain to finish. After that it is taken for dead, and its slot is passed.
      if (!isFinished && this.stalledAt !== position) {
        this.stalledAt = position;
        break;
      }
      const event = isFinished ? this.read(record) : undefined;
      if (Atomics.compareExchange(u32, tail, position, next) !== position) continue;
      if (event) events.push(event);
      else abandoned++;
    }
    return { events, dropped: abandoned + Atomics.exchange(u32, this.index(TraceBuffer.dropped), 0) };
  }

  private claim(): number | undefined {
    const { u32 } = this;
    const head = this.index(TraceBuffer.head);
    for (;;) {
      // The tail is read first, so that it is never ahead of the head that it is compared with.
      const tail = Atomics.load(u32, this.index(TraceBuffer.tail));
      const position = Atomics.load(u32, head);
      if ((position - tail) >>> 0 >= this.capacity) {
        Atomics.add(u32, this.index(TraceBuffer.dropped), 1);
        return undefined;
      }
      if (Atomics.compareExchange(u32, head, position, position + 1) === position) return position;
    }
  }

  private read(record: number): RawEvent {
    const { u16, u32, f64 } = this;
    const text = record + TraceRecord.text;
    const textBytes = u16[(record + TraceRecord.textBytes) >>> 1]!;
    // A long label can be cut inside a character.
    const decoded = textBytes === 0 ? '' : this.decoder.decode(this.u8.slice(text, text + textBytes));
    return {
      kind: u16[(record + TraceRecord.kind) >>> 1]!,
      track: u32[(record + TraceRecord.track) >>> 2]!,
      start: f64[(record + TraceRecord.start) >>> 3]!,
      end: f64[(record + TraceRecord.end) >>> 3]!,
      subject: f64[(record + TraceRecord.subject) >>> 3]!,
      detail: u32[(record + TraceRecord.detail) >>> 2]!,
      text: decoded.replace(/\uFFFD$/, ''),
    };
  }

  private index(offset: number): number {
    return (this.address + offset) >>> 2;
  }

  private recordAt(position: number): number {
    return this.address + TraceBuffer.records + (position & (this.capacity - 1)) * TraceRecord.SIZE;
  }
}
