import { expect, test } from 'vitest';
import { TraceBuffer, TraceKind } from '../../engine/layout/trace.ts';
import { createTraceBuffer, openTracer } from '../../engine/trace/tracer.ts';

const ADDRESS = 64;

function tracerOf(events, firstPosition = 0) {
  const memory = new SharedArrayBuffer(1 << 16);
  const host = { u32: new Uint32Array(memory), f64: new Float64Array(memory), heap: { allocate: () => ADDRESS } };
  createTraceBuffer(host, { events });
  const head = (ADDRESS + TraceBuffer.head) / 4;
  host.u32[head] = firstPosition;
  host.u32[(ADDRESS + TraceBuffer.tail) / 4] = firstPosition;
  const tracer = openTracer(host, ADDRESS, () => 0);
  const write = (...texts) => {
    for (const text of texts) tracer.span(TraceKind.wait, 0, text);
  };
  const drain = () => {
    const { events, dropped } = tracer.drain();
    return { texts: events.map((event) => event.text), dropped };
  };
  return { write, drain, claimAndDie: () => host.u32[head]++ };
}

test.each([0, 2 ** 31 - 2, 2 ** 32 - 2])('a full ring counts what it drops, from position %i', (position) => {
  const { write, drain } = tracerOf(4, position);
  write(...'abcdef');
  expect(drain()).toEqual({ texts: [...'abcd'], dropped: 2 });
  write(...'gh');
  expect(drain()).toEqual({ texts: [...'gh'], dropped: 0 });
  expect(drain()).toEqual({ texts: [], dropped: 0 });
});

test.each([0, 2 ** 32 - 6])('a writer that died holds the ring up for one read only, from position %i', (position) => {
  const { write, drain, claimAndDie } = tracerOf(4, position);
  write(...'lap1');
  drain();
  write('a');
  claimAndDie();
  write('b');
  expect(drain()).toEqual({ texts: ['a'], dropped: 0 });
  expect(drain()).toEqual({ texts: ['b'], dropped: 1 });
});

test('a long label is cut between characters', () => {
  const { write, drain } = tracerOf(4);
  write('影'.repeat(40));
  expect(drain().texts).toEqual(['影'.repeat(29)]);
});
