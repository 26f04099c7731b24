// Bounds on integers, valid in every lane, worked out on demand.
import type { Node } from '../ir/node.ts';
import { countTrips, type Trips } from './trips.ts';

/** Signed and inclusive. */
export type Range = readonly [low: number, high: number];

const ANY: Range = [-(2 ** 31), 2 ** 31 - 1];
const MAX_DEPTH = 24;

const between = (...ends: number[]): Range => {
  const range: Range = [Math.min(...ends), Math.max(...ends)];
  return range[0] >= ANY[0] && range[1] <= ANY[1] ? range : ANY;
};

export class Ranges {
  private readonly known = new Map<Node, Range>();
  private readonly loops = new Map<Node, Trips | undefined>();

  /** For `accesses`, which stand past a loop's test, a counter's range leaves out the value that fails it. */
  constructor(
    private readonly lanes: number,
    private readonly purpose: 'accesses' | 'values',
  ) {}

  private trips(loop: Node): Trips | undefined {
    if (!this.loops.has(loop)) this.loops.set(loop, countTrips(loop));
    return this.loops.get(loop);
  }

  of(value: Node, depth = 0): Range {
    if (value.type !== 'i32' || depth === MAX_DEPTH) return ANY;
    let range = this.known.get(value);
    if (!range) {
      range = this.compute(value, (index) => this.of(value.args[index]!, depth + 1));
      this.known.set(value, range);
    }
    return range;
  }

  private compute({ op, imm, args, target }: Node, argument: (index: number) => Range): Range {
    switch (op) {
      case 'constant':
        return [imm, imm];
      case 'laneIndex':
        return [0, this.lanes - 1];
      case 'param': {
        const trips = this.trips(target!);
        const range = trips?.ranges[imm] ?? ANY;
        return this.purpose === 'accesses' ? range : between(...range, trips?.last[imm] ?? Infinity);
      }
      case 'result':
        return target!.op === 'load' && target!.imm < 4 ? [0, 256 ** target!.imm - 1] : ANY;
      case 'fromLanes':
        return between(...args.flatMap((_, lane) => argument(lane)));
      case 'select':
        return between(...argument(1), ...argument(2));
      case 'add':
      case 'sub':
      case 'mul':
      case 'shl':
      case 'shr':
      case 'shrU':
      case 'and':
      case 'min':
      case 'max':
      case 'minU':
        return combine(op, argument(0), argument(1));
      default:
        return ANY;
    }
  }
}

function combine(op: Node['op'], [xLow, xHigh]: Range, [yLow, yHigh]: Range): Range {
  const shift = yLow === yHigh ? yLow & 31 : undefined;
  switch (op) {
    case 'add':
      return between(xLow + yLow, xHigh + yHigh);
    case 'sub':
      return between(xLow - yHigh, xHigh - yLow);
    case 'mul':
      return between(xLow * yLow, xLow * yHigh, xHigh * yLow, xHigh * yHigh);
    case 'shl':
      return shift === undefined ? ANY : between(xLow * 2 ** shift, xHigh * 2 ** shift);
    case 'shr':
      return shift === undefined ? ANY : [xLow >> shift, xHigh >> shift];
    case 'shrU':
      if (shift === undefined) return ANY;
      return xLow >= 0 ? [xLow >> shift, xHigh >> shift] : between(0, -1 >>> shift);
    case 'min':
      return [Math.min(xLow, yLow), Math.min(xHigh, yHigh)];
    case 'max':
      return [Math.max(xLow, yLow), Math.max(xHigh, yHigh)];
    default:
      // `and` and `minU`: an operand that is not negative caps the result.
      return between(0, Math.min(xLow >= 0 ? xHigh : Infinity, yLow >= 0 ? yHigh : Infinity));
  }
}
