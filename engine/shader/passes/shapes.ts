// Finds how each value differs across the lanes of a gang, and where control flow splits the gang.
import type { IrFunction, Node, Region } from '../ir/node.ts';

/** An integer that equals a scalar plus a known offset in each lane. */
export interface Pattern {
  readonly offsets: readonly number[];
  /** Each quad has a scalar of its own. */
  readonly perQuad: boolean;
}
export type Shape = 'uniform' | 'varying' | Pattern;

export class Shapes {
  private readonly shapes: (Shape | undefined)[];
  private readonly flags: Uint8Array;
  private readonly enclosing: Node[] = [];
  private readonly lanes: Pattern;
  private unsettled = true;

  /** Starts from "all uniform" and widens until nothing changes. */
  constructor(fn: IrFunction) {
    this.shapes = new Array(fn.nodeCount);
    this.flags = new Uint8Array(fn.nodeCount);
    this.lanes = { offsets: Array.from({ length: fn.lanes }, (_, lane) => lane), perQuad: false };
    while (this.unsettled) {
      this.unsettled = false;
      this.region(fn.body);
    }
  }

  of(value: Node): Shape {
    return this.shapes[value.id] ?? 'uniform';
  }
  isUniform(value: Node): boolean {
    return this.of(value) === 'uniform';
  }
  /** Lanes reach this construct's end at different times, and wait there for the rest. */
  gathers(construct: Node): boolean {
    return (this.flags[construct.id]! & GATHERS) !== 0;
  }
  /** Some lanes can jump out of this node while others stay. */
  leaks(node: Node): boolean {
    return (this.flags[node.id]! & LEAKS) !== 0;
  }

  /** Of x + sign * y. */
  sum(x: Shape, y: Shape, sign = 1): Shape {
    if (x === 'varying' || y === 'varying') return 'varying';
    if (y === 'uniform') return x;
    const offsets = y.offsets.map((offset, lane) => ((x === 'uniform' ? 0 : x.offsets[lane]!) + sign * offset) | 0);
    return pattern(offsets, isPerQuad(x) || y.perQuad);
  }

  private region(region: Region): void {
    for (let i = 0; i < region.length; i++) {
      const node = region[i]!;
      if (node.regions) this.construct(node, node.regions);
      else if (node.op === 'break') this.break(node, node.target!);
      else if (node.op === 'continue') this.unsettled = this.widen(node.target!.params, node.args) || this.unsettled;
      else if (node.op === 'load') {
        const shape = this.uniformIfArgumentsAre(node);
        for (const result of node.results) this.shapes[result.id] = shape;
      } else this.shapes[node.id] = this.operation(node);
    }
  }

  private construct(node: Node, regions: readonly Region[]): void {
    if (node.op === 'if' && !this.isUniform(node.args[0]!)) this.flags[node.id]! |= GATHERS;
    this.widen(node.params, node.args);
    this.enclosing.push(node);
    for (const region of regions) this.region(region);
    this.enclosing.pop();
    if (this.gathers(node)) for (const result of node.results) this.shapes[result.id] = 'varying';
  }

  /** A break is partial if it crosses a construct in which other lanes may be waiting. */
  private break(jump: Node, target: Node): void {
    this.widen(target.results, jump.args);
    const crossed = this.enclosing.slice(this.enclosing.lastIndexOf(target) + 1);
    if (!crossed.some((construct) => this.gathers(construct))) return;
    for (const node of [...crossed, jump]) this.flags[node.id]! |= LEAKS;
    this.unsettled ||= !this.gathers(target);
    this.flags[target.id]! |= GATHERS;
  }

  private widen(receivers: readonly Node[], values: readonly Node[]): boolean {
    let changed = false;
    for (let i = 0; i < receivers.length; i++) {
      const { id } = receivers[i]!;
      const known = this.shapes[id];
      const incoming = this.of(values[i]!);
      if (known === undefined) this.shapes[id] = incoming;
      else if (known !== 'varying' && !isSame(known, incoming)) {
        this.shapes[id] = 'varying';
        changed = true;
      }
    }
    return changed;
  }

  private operation(node: Node): Shape {
    const { args } = node;
    switch (node.op) {
      case 'laneIndex':
        return this.lanes;
      case 'fromLanes':
        return node.type === 'i32' ? shapeOfLanes(args) : 'varying';
      case 'add':
      case 'sub':
        return this.sum(this.of(args[0]!), this.of(args[1]!), node.op === 'add' ? 1 : -1);
      case 'mul':
      case 'shl': {
        const shape = this.of(args[0]!);
        const { op, imm } = args[1]!;
        if (typeof shape === 'string' || op !== 'constant') return this.uniformIfArgumentsAre(node);
        const factor = node.op === 'mul' ? imm : 1 << imm;
        return pattern(
          shape.offsets.map((offset) => Math.imul(offset, factor)),
          shape.perQuad,
        );
      }
      case 'any':
      case 'laneMask':
      case 'firstActive':
      case 'extractLane':
        return 'uniform';
      case 'active':
      case 'atomic':
        return 'varying';
      default:
        return this.uniformIfArgumentsAre(node);
    }
  }

  private uniformIfArgumentsAre({ args }: Node): Shape {
    for (let i = 0; i < args.length; i++) if ((this.shapes[args[i]!.id] ?? 'uniform') !== 'uniform') return 'varying';
    return 'uniform';
  }
}

const GATHERS = 1;
const LEAKS = 2;

export const isPerQuad = (shape: Shape): boolean => typeof shape !== 'string' && shape.perQuad;

const pattern = (offsets: readonly number[], perQuad: boolean): Shape =>
  perQuad || offsets.some((offset) => offset !== 0) ? { offsets, perQuad } : 'uniform';

function isSame(x: Shape, y: Shape): boolean {
  if (typeof x === 'string' || typeof y === 'string') return x === y;
  return x.perQuad === y.perQuad && x.offsets.every((offset, lane) => offset === y.offsets[lane]);
}

function shapeOfLanes(lanes: readonly Node[]): Shape {
  const allConstant = lanes.every((value) => value.op === 'constant');
  if (!allConstant && lanes.some((value, lane) => value !== lanes[lane & ~3])) return 'varying';
  return { offsets: lanes.map((value) => (allConstant ? value.imm : 0)), perQuad: !allConstant };
}
