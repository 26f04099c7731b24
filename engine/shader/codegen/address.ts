// The addresses of one load, store or atomic, in the cheapest form that their shape allows.
import { isBounded, type Node } from '../ir/node.ts';
import type { Pattern } from '../passes/shapes.ts';
import type { Frame } from './frame.ts';
import { Core, I32, I32x4, I64, V128 } from './opcodes.ts';
import type { Local, Writer } from './writer.ts';

export interface LaneAddresses {
  /** Pushes a lane's address, and gives the displacement that goes with it. */
  push(lane: number): number;
  /** Whether `count` lanes from `first` are known to lie `stride` bytes apart. */
  areSpaced(first: number, count: number, stride: number): boolean;
}

/** Beyond this, a pattern is more likely a wrapped negative stride than a real layout. */
const MAX_SPAN = 1 << 24;

export class Address {
  readonly bounded: boolean;
  readonly uniform: boolean;
  /** Set when the lanes lie at known distances from one scalar address. */
  readonly pattern: Pattern | undefined;
  /** From the lowest lane's address to the highest one's. */
  readonly span: number = 0;
  private readonly lowest: number = 0;
  private readonly base: Node;
  private readonly offset: Node;
  private readonly limit: Node;

  constructor(
    private readonly frame: Frame,
    private readonly access: Node,
  ) {
    const { shapes } = frame;
    [this.base, this.offset, this.limit] = access.args as [Node, Node, Node];
    this.bounded = isBounded(access);
    const hasUniformBounds = shapes.isUniform(this.base) && shapes.isUniform(this.limit);
    this.uniform = hasUniformBounds && shapes.isUniform(this.offset);
    const shape = shapes.sum(shapes.of(this.base), shapes.of(this.offset));
    if (typeof shape === 'string' || (this.bounded && !hasUniformBounds)) return;
    if (this.bounded && shape.perQuad) return;
    this.lowest = Math.min(...shape.offsets);
    this.span = Math.max(...shape.offsets) - this.lowest;
    if (this.span < MAX_SPAN) this.pattern = shape;
  }

  /** Pushes the lowest lane's address, unchecked. */
  pushScalar(part = 0): Writer {
    this.frame.scalar(this.base, part);
    return this.pushLowestOffset(part).op(I32.add);
  }

  /** Pushes a uniform address, or `outside` if it is out of range. */
  pushChecked(outside: () => unknown): Writer {
    this.pushScalar();
    if (!this.bounded) return this.frame.w;
    outside();
    return this.pushFits().op(Core.select);
  }

  /** Pushes whether every lane of a uniform address or a pattern is in range. */
  pushFits(): Writer {
    const { frame } = this;
    this.pushLowestOffset();
    if (this.span === 0) return frame.scalar(this.limit).op(I32.ltU);
    // In 64 bits the sum cannot wrap, so one comparison covers both ends.
    frame.w.op(I64.extendU).int(this.span).op(I64.extendU).op(I64.add);
    return frame.scalar(this.limit).op(I64.extendU).op(I64.ltU);
  }

  /** Pushes the mask of the lanes that are out of range. */
  pushOutside(part: number): Writer {
    this.frame.vector(this.offset, part);
    return this.frame.vector(this.limit, part).op(I32x4.geU);
  }

  pushVector(part: number): Writer {
    const { frame, offset } = this;
    frame.vector(this.base, part);
    return offset.op === 'constant' && offset.imm === 0 ? frame.w : frame.vector(offset, part).op(I32x4.add);
  }

  patternLanes(pushLowest: (part: number) => unknown = (part) => this.pushScalar(part)): LaneAddresses {
    const { frame } = this;
    const { offsets: pattern, perQuad } = this.pattern!;
    const starts = Array.from({ length: perQuad ? frame.parts : 1 }, (_, part) => {
      pushLowest(part);
      return frame.keep('i32');
    });
    return {
      push: (lane) => {
        frame.w.get(starts[lane >> 2] ?? starts[0]!);
        return pattern[lane]! - this.lowest + this.access.displacement;
      },
      areSpaced: (start, count, stride) =>
        pattern.slice(start, start + count).every((offset, index) => offset === pattern[start]! + index * stride),
    };
  }

  /** Lanes that are out of range get the zero page. */
  lanesForLoad(): LaneAddresses {
    const { frame, base } = this;
    if (!this.bounded && frame.shapes.isUniform(base)) {
      // A scalar addition replaces the move that zero-extends each lane, and loads at one offset share its extraction.
      const push = (lane: number) => {
        frame.lane(this.offset, lane);
        frame.scalar(base).op(I32.add);
        return this.access.displacement;
      };
      return { push, areSpaced: () => false };
    }
    return this.vectorLanes(this.access.displacement, (part) => {
      this.pushVector(part);
      if (this.bounded) this.pushOutside(part).op(V128.andNot);
    });
  }

  /** Lanes that must not write get `sink`, so that no lane needs a branch. */
  lanesForWrite(pushWriting: ((part: number) => unknown) | undefined, sink: () => unknown): LaneAddresses {
    const { displacement } = this.access;
    if (!pushWriting) return this.vectorLanes(displacement, (part) => this.pushVector(part));
    return this.vectorLanes(0, (part) => {
      const w = this.pushVector(part);
      if (displacement !== 0) this.frame.splat(displacement).op(I32x4.add);
      sink();
      w.op(I32x4.splat);
      pushWriting(part);
      w.op(V128.bitselect);
    });
  }

  private vectorLanes(displacement: number, push: (part: number) => unknown): LaneAddresses {
    const { frame } = this;
    const vectors: Local[] = frame.eachPart((part) => {
      push(part);
      return frame.keep('v128');
    });
    return {
      push: (lane) => {
        frame.w.get(vectors[lane >> 2]!).extract(lane & 3);
        return displacement;
      },
      areSpaced: () => false,
    };
  }

  private pushLowestOffset(part = 0): Writer {
    const w = this.frame.scalar(this.offset, part);
    return this.lowest === 0 ? w : w.int(this.lowest).op(I32.add);
  }
}

/** Turns four vectors of four words into the vectors of their first, second, third and fourth words. */
export function transpose(frame: Frame, rows: readonly Local[], columns = 4): Local[] {
  const interleave = (x: Local, y: Local, picks: readonly [number, number, number, number]) => {
    frame.w.get(x).get(y).shuffle(picks);
    return frame.keep('v128');
  };
  const result: Local[] = [];
  for (const picks of [[0, 4, 1, 5] as const, [2, 6, 3, 7] as const]) {
    const upper = interleave(rows[0]!, rows[1]!, picks);
    const lower = interleave(rows[2]!, rows[3]!, picks);
    result.push(interleave(upper, lower, [0, 1, 4, 5]));
    if (result.length < columns) result.push(interleave(upper, lower, [2, 3, 6, 7]));
  }
  return result;
}
