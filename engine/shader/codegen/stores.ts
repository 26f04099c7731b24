// Stores: whole vectors for consecutive lanes that all run and fit, a scatter otherwise.
import type { Node } from '../ir/node.ts';
import { Address, type LaneAddresses, transpose } from './address.ts';
import type { Frame } from './frame.ts';
import type { Mask, PushPart } from './mask.ts';
import { I32, V128 } from './opcodes.ts';
import type { Local, Writer } from './writer.ts';

/** The lanes that are running and in range; undefined if that is all of them. */
export function writingLanes(mask: Mask, address: Address): PushPart | undefined {
  if (!address.bounded) return mask.full ? undefined : (part) => mask.push(part);
  return (part) => {
    mask.push(part);
    address.pushOutside(part).op(V128.andNot);
  };
}

/** Pushes the address of 16 bytes that dropped writes go to. */
export const pushSink = (frame: Frame): Writer => frame.w.get(frame.stack).int(frame.sink).op(I32.add);

export function writeStore(frame: Frame, mask: Mask, store: Node): void {
  const { w } = frame;
  const address = new Address(frame, store);
  const values = store.args.slice(3);
  const write = (lanes: LaneAddresses) => frame.eachPart((part) => scatter(frame, lanes, part, values, store.imm));
  const writeEachLane = () => write(address.lanesForWrite(writingLanes(mask, address), () => pushSink(frame)));

  if (address.uniform && values.every((value) => frame.shapes.isUniform(value))) {
    writeUniform(frame, store, address, values);
    return;
  }
  if (!address.pattern) {
    writeEachLane();
    return;
  }
  const lanes = address.patternLanes();
  const consecutive = store.imm === 4 && frame.eachPart((part) => lanes.areSpaced(part * 4, 4, 4)).every(Boolean);
  const merges = !mask.full && consecutive && store.access === 'exclusive';
  const writeWhole = () => (merges ? mergeVectors(frame, mask, lanes, values[0]!) : write(lanes));
  const needsAllLanes = !mask.full && !merges;
  if (address.bounded) address.pushFits();
  if (needsAllLanes) mask.all();
  if (address.bounded && needsAllLanes) w.op(I32.and);
  if (address.bounded || needsAllLanes) w.if(writeWhole, writeEachLane);
  else writeWhole();
}

function writeUniform(
  frame: Frame,
  { imm: bytes, displacement }: Node,
  address: Address,
  values: readonly Node[],
): void {
  address.pushChecked(() => pushSink(frame));
  const start = frame.keep('i32');
  const opcode = bytes === 1 ? I32.store8 : bytes === 2 ? I32.store16 : I32.store;
  values.forEach((value, index) => {
    frame.w.get(start);
    frame.scalar(value).memory(opcode, displacement + index * 4);
  });
}

function mergeVectors(frame: Frame, mask: Mask, lanes: LaneAddresses, value: Node): void {
  frame.eachPart((part) => {
    const displacement = lanes.push(part * 4);
    frame.vector(value, part).memory(V128.load, lanes.push(part * 4));
    mask.push(part).op(V128.bitselect).memory(V128.store, displacement);
  });
}

/** Writes `bytes` for each lane of one part, lowest lane first. */
function scatter(frame: Frame, lanes: LaneAddresses, part: number, values: readonly Node[], bytes: number): void {
  const { w } = frame;
  const first = part * 4;
  const put = (lane: number, vector: Local, opcode: number, position?: number, extra = 0) => {
    const displacement = lanes.push(first + lane);
    w.get(vector).memory(opcode, displacement + extra, position);
  };
  const putHalves = (vector: Local, low: number, high: number) => {
    put(low, vector, V128.store64Lane, 0);
    put(high, vector, V128.store64Lane, 1);
  };
  const words = values.map((value) => {
    frame.vector(value, part);
    return frame.keep('v128');
  });
  const [x, y, z] = words as [Local, Local, Local];

  if (bytes > 8) {
    transpose(frame, [x, y, z, words[3] ?? z]).forEach((vector, lane) => {
      if (bytes === 16) put(lane, vector, V128.store);
      else {
        put(lane, vector, V128.store64Lane, 0);
        put(lane, vector, V128.store32Lane, 2, 8);
      }
    });
  } else if (bytes === 8) {
    for (const lane of [0, 2]) {
      w.get(x)
        .get(y)
        .shuffle([lane, lane + 4, lane + 1, lane + 5]);
      const pair = frame.keep('v128');
      if (lanes.areSpaced(first + lane, 2, 8)) put(lane, pair, V128.store);
      else putHalves(pair, lane, lane + 1);
    }
  } else if (bytes === 4 && lanes.areSpaced(first, 4, 4)) put(0, x, V128.store);
  else if (bytes === 4 && lanes.areSpaced(first, 2, 4) && lanes.areSpaced(first + 2, 2, 4)) putHalves(x, 0, 2);
  else {
    const opcode = bytes === 1 ? V128.store8Lane : bytes === 2 ? V128.store16Lane : V128.store32Lane;
    for (let lane = 0; lane < 4; lane++) put(lane, x, opcode, (lane * 4) / bytes);
  }
}
