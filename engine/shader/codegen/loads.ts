// Loads: one scalar access for a uniform address, whole vectors for consecutive lanes, a gather otherwise.
import { ZERO_PAGE_BYTES } from '../../layout/program.ts';
import type { Node } from '../ir/node.ts';
import { Address, type LaneAddresses, transpose } from './address.ts';
import type { Frame } from './frame.ts';
import type { Mask } from './mask.ts';
import { Core, I32, V128 } from './opcodes.ts';
import type { Local } from './writer.ts';

export function writeLoad(frame: Frame, mask: Mask, load: Node): void {
  const { w } = frame;
  const address = new Address(frame, load);
  const results = load.results.map((result) => frame.allocate(result));
  const read = (lanes: LaneAddresses) =>
    frame.eachPart((part) => {
      gather(frame, lanes, part * 4, load.imm).forEach((word, index) => void w.get(word).set(results[index]![part]!));
    });
  const readPattern = () => read(address.patternLanes());
  /** The heap has slack at both ends, so lanes near one in range may be read, and cleared afterwards. */
  const readAcrossEdge = () => {
    read(
      address.patternLanes(() => {
        address.pushScalar().int(0);
        mask.any((part) => address.pushOutside(part).op(V128.not)).op(Core.select);
      }),
    );
    for (const locals of results) {
      locals.forEach((local, part) => {
        w.get(local);
        address.pushOutside(part).op(V128.andNot).set(local);
      });
    }
  };

  if (address.uniform) readUniform(frame, load, address);
  else if (address.pattern && !address.bounded) readPattern();
  else if (address.pattern && address.span + 16 <= ZERO_PAGE_BYTES) address.pushFits().if(readPattern, readAcrossEdge);
  else read(address.lanesForLoad());
  for (const result of load.results) frame.defined(result);
}

function readUniform(frame: Frame, { type, imm: bytes, displacement, results }: Node, address: Address): void {
  const { w } = frame;
  address.pushChecked(() => w.int(0));
  const start = frame.keep('i32');
  const opcode = type === 'f32' ? V128.load32Splat : bytes === 1 ? I32.load8 : bytes === 2 ? I32.load16 : I32.load;
  results.forEach((result, index) => {
    const read = (instruction: number) => w.get(start).memory(instruction, displacement + index * 4);
    read(opcode).set(frame.localsOf(result)[0]!);
    if (opcode === I32.load) frame.offerBroadcast(result, () => read(V128.load32Splat));
  });
}

/** Reads `bytes` for each of four lanes, and gives one vector per word. */
function gather(frame: Frame, lanes: LaneAddresses, first: number, bytes: number): Local[] {
  const { w } = frame;
  const whole = (lane: number, opcode: number = V128.load) => {
    w.memory(opcode, lanes.push(first + lane));
    return frame.keep('v128');
  };
  const insert = (vector: Local, lane: number, opcode: number, position: number) => {
    const displacement = lanes.push(first + lane);
    w.get(vector).memory(opcode, displacement, position).set(vector);
    return vector;
  };
  const twoHalves = (low: number, high: number) => insert(whole(low, V128.load64Zero), high, V128.load64Lane, 1);

  if (bytes >= 4 && lanes.areSpaced(first, 4, 0)) {
    return Array.from({ length: bytes / 4 }, (_, word) => {
      w.memory(V128.load32Splat, lanes.push(first) + word * 4);
      return frame.keep('v128');
    });
  }
  if (bytes > 8)
    return transpose(
      frame,
      [0, 1, 2, 3].map((lane) => whole(lane)),
      bytes / 4,
    );
  if (bytes === 8) {
    const [low, high] = [0, 2].map((lane) =>
      lanes.areSpaced(first + lane, 2, 8) ? whole(lane) : twoHalves(lane, lane + 1),
    );
    return [[0, 2, 4, 6] as const, [1, 3, 5, 7] as const].map((picks) => {
      w.get(low!).get(high!).shuffle(picks);
      return frame.keep('v128');
    });
  }
  if (bytes === 4) {
    if (lanes.areSpaced(first, 4, 4)) return [whole(0)];

    if (lanes.areSpaced(first, 2, 4) && lanes.areSpaced(first + 2, 2, 4)) return [twoHalves(0, 2)];
    return [[1, 2, 3].reduce((vector, lane) => insert(vector, lane, V128.load32Lane, lane), whole(0, V128.load32Zero))];
  }
  w.filled(false);
  const opcode = bytes === 1 ? V128.load8Lane : V128.load16Lane;
  return [[0, 1, 2, 3].reduce((vector, lane) => insert(vector, lane, opcode, (lane * 4) / bytes), frame.keep('v128'))];
}
