// Atomics, lane by lane. Memory that only this thread uses needs no locked instruction.
import type { Node } from '../ir/node.ts';
import { ATOMIC_OPERATIONS, type AtomicOperation } from '../ir/ops.ts';
import { Address } from './address.ts';
import type { Frame } from './frame.ts';
import type { Mask } from './mask.ts';
import { Atomic, Core, I32, I32x4, V128 } from './opcodes.ts';
import { EXTREME_TESTS } from './scalar-ops.ts';
import { pushSink, writingLanes } from './stores.ts';
import type { Local, Writer } from './writer.ts';

interface Operands {
  readonly operation: AtomicOperation;
  readonly address: Local;
  readonly value: Local;
  readonly expected: Local;
  /** Receives what was in memory. */
  readonly old: Local;
}

export function writeAtomic(frame: Frame, mask: Mask, node: Node, resultIsUsed: boolean): void {
  const operands: Operands = {
    operation: ATOMIC_OPERATIONS[node.imm]!,
    address: frame.temporary('i32'),
    value: frame.temporary('i32'),
    expected: frame.temporary('i32'),
    old: frame.temporary('i32'),
  };
  if (node.access === 'exclusive' && !resultIsUsed) updateUnrolled(frame, mask, node, operands);
  else updateInLoop(frame, mask, node, operands);
}

function updateUnrolled(frame: Frame, mask: Mask, node: Node, operands: Operands): void {
  const address = new Address(frame, node);
  const lanes = address.lanesForWrite(writingLanes(mask, address), () => pushSink(frame));
  for (let lane = 0; lane < frame.fn.lanes; lane++) {
    lanes.push(lane);
    frame.w.int(~3).op(I32.and).set(operands.address);
    frame.lane(node.args[3]!, lane).set(operands.value);
    frame.lane(node.args[4]!, lane).set(operands.expected);
    updatePlainly(frame.w, operands);
  }
}

function updateInLoop(frame: Frame, mask: Mask, node: Node, operands: Operands): void {
  const { w } = frame;
  const address = new Address(frame, node);
  const writing = writingLanes(mask, address) ?? (() => w.filled(true));
  const addresses = frame.spillRow(0, (part) => {
    address.pushVector(part);
    frame.splat(~3).op(V128.and);
  });
  const values = frame.spillRow(1, (part) => frame.vector(node.args[3]!, part));
  const expected = frame.spillRow(2, (part) => frame.vector(node.args[4]!, part));
  const results = frame.spillRow(3, () => w.filled(false));
  // Lanes that add to one shared counter sum up first, and then take one turn at its cache line.
  const combines = node.access !== 'exclusive' && address.uniform && operands.operation === 'add';
  const total = frame.temporary('i32');
  const counterBefore = frame.temporary('i32');
  w.int(0).tee(total).set(counterBefore);

  mask.bits(writing);
  const remaining = frame.keep('i32');
  const row = frame.temporary('i32');
  w.get(remaining).if(() => {
    w.loop((nextLane) => {
      w.get(remaining);
      frame.lowestLaneAddress().set(row);
      w.get(row).memory(I32.load, addresses).set(operands.address);
      w.get(row).memory(I32.load, values).set(operands.value);
      if (operands.operation === 'compareExchange') w.get(row).memory(I32.load, expected).set(operands.expected);
      if (combines) w.get(total).tee(operands.old).get(operands.value).op(I32.add).set(total);
      else if (node.access === 'exclusive') updatePlainly(w, operands);
      else updateAtomically(w, operands);
      w.get(row).get(operands.old).memory(I32.store, results);
      w.get(remaining).get(remaining).int(1).op(I32.sub).op(I32.and).tee(remaining).brIf(nextLane);
    });
    if (combines) w.get(operands.address).get(total).memory(Atomic.add).set(counterBefore);
  });
  frame.define(node, 'vector', (part) => {
    w.get(frame.stack).memory(V128.load, results + part * 16);
    if (combines) w.get(counterBefore).op(I32x4.splat).op(I32x4.add);
  });
}

function updatePlainly(w: Writer, operands: Operands): void {
  w.get(operands.address).memory(I32.load).set(operands.old).get(operands.address);
  pushUpdated(w, operands).memory(I32.store);
}

function updateAtomically(w: Writer, operands: Operands): void {
  const { operation, address, value, expected, old } = operands;
  w.get(address);
  if (operation === 'load') w.memory(Atomic.load).set(old);
  else if (operation === 'compareExchange') w.get(expected).get(value).memory(Atomic.compareExchange).set(old);
  else if (operation in Atomic)
    w.get(value)
      .memory(Atomic[operation as keyof typeof Atomic])
      .set(old);
  else {
    // WASM has no atomic minimum or maximum. Most calls change nothing, and those only read.
    w.memory(Atomic.load).set(old);
    w.loop((retry) => {
      pushUpdated(w, operands)
        .get(old)
        .op(I32.ne)
        .if(() => {
          w.get(old).get(address).get(old).get(value).memory(Atomic.compareExchange).tee(old).op(I32.ne).brIf(retry);
        });
    });
  }
}

function pushUpdated(w: Writer, { operation, value, expected, old }: Operands): Writer {
  switch (operation) {
    case 'load':
      return w.get(old);
    case 'exchange':
      return w.get(value);
    case 'compareExchange':
      return w.get(value).get(old).get(old).get(expected).op(I32.eq).op(Core.select);
    case 'min':
    case 'max':
    case 'minU':
    case 'maxU':
      return w.get(old).get(value).get(old).get(value).op(EXTREME_TESTS[operation]).op(Core.select);
    default:
      return w.get(old).get(value).op(I32[operation]);
  }
}
