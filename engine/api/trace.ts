export interface TraceOptions {
  /**
   * Keep a timeline of what every thread does, for `readTrace`. `events` is how many fit between two reads:
   * 131,072 by default, at 128 bytes of the heap each. Default: off, which costs nothing.
   */
  trace?: boolean | { events: number };
}

export interface TraceReader {
  /**
   * Takes the events that have finished since the last call, from any thread. Saved with `JSON.stringify`, the
   * result opens in Perfetto and chrome://tracing. Throws unless the device was created with `trace`.
   */
  readTrace(): Trace;
}

/** The object form of Chrome's Trace Event Format. */
export interface Trace {
  traceEvents: TraceEvent[];
  displayTimeUnit: 'ms';
  otherData: {
    format: 'lapilli-trace';
    version: 1;
    /** Events that were lost because the buffer was full. */
    droppedEvents: number;
  };
}

export interface TraceEvent {
  name: string;
  /** The kind of event, such as 'record', 'submit', 'wait', 'task' or 'label'. */
  cat: string;
  /** X: a span. B and E: the two ends of a debug label. i: an instant. M: the name of a track. */
  ph: 'X' | 'B' | 'E' | 'i' | 'M';
  /** Microseconds since the device was created. */
  ts: number;
  dur?: number;
  /** The group of tracks: 1 threads, 2 queues, 3 debug labels. */
  pid: number;
  /** The track in that group. */
  tid: number;
  args?: Record<string, string | number>;
}
