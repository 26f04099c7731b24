// The base of passes that build a new function from an old one. By itself it copies, through the emitter's
// folding, and takes the known arm of a branch whose condition has become constant.
import { Emitter } from '../ir/emitter.ts';
import { type IrFunction, type Node, type Region, UNBOUNDED } from '../ir/node.ts';
import { type ConstructOp, isPure } from '../ir/ops.ts';

export type Jump = (values: readonly Node[]) => void;

export class Rewriter {
  protected readonly e = new Emitter();
  /** By source id: the new value, and what a break or continue to that construct does now. */
  protected readonly copies: Node[];
  protected readonly onBreak: Jump[] = [];
  protected readonly onContinue: Jump[] = [];
  private stackBytes: number;

  constructor(protected readonly source: IrFunction) {
    this.copies = new Array(source.nodeCount);
    this.stackBytes = source.stackBytes;
  }

  run(): IrFunction {
    const body = this.e.region(() => this.region(this.source.body));
    return { ...this.source, body, nodeCount: this.e.nodeCount, stackBytes: this.stackBytes };
  }

  protected value(node: Node): Node {
    if (node.op === 'constant' && node.type !== 'void') return this.e.constant(node.type, node.imm);
    const copy = this.copies[node.id];
    if (!copy) throw new TypeError(`An IR value (${node.op}) is used outside the region that defines it.`);
    return copy;
  }

  protected values(nodes: readonly Node[]): Node[] {
    const copies = [];
    for (let i = 0; i < nodes.length; i++) copies.push(this.value(nodes[i]!));
    return copies;
  }

  protected bind(sources: readonly Node[], values: readonly Node[]): void {
    for (let i = 0; i < sources.length; i++) this.copies[sources[i]!.id] = values[i]!;
  }

  protected region(region: Region, start = 0): void {
    for (let i = start; i < region.length && this.e.reachable; i++) this.node(region[i]!);
  }

  protected node(node: Node): void {
    const { e } = this;
    const { op, type, imm } = node;
    const args = this.values(node.args);
    if (isPure(op)) this.copies[node.id] = e.pure(op, type, args, imm);
    else if (op === 'load') this.bind(node.results, e.load(type, args, imm, node.access!));
    else if (op === 'store' || op === 'atomic') this.copies[node.id] = e.write(op, args, imm, node.access!);
    else if (op === 'break') this.onBreak[node.target!.id]!(args);
    else if (op === 'continue') this.onContinue[node.target!.id]!(args);
    else if (op === 'if') this.branch(node, args[0]!);
    else if (node.regions) this.construct(node, args);
    else this.copies[node.id] = e.effect(op, type, args, imm, node.target && this.value(node.target));
  }

  protected branch(node: Node, condition: Node): void {
    if (condition.op === 'constant') this.inline(node, node.regions![condition.imm ? 0 : 1]!);
    else this.construct(node, [condition]);
  }

  /** Emits a body in place. Only its last node may break to `construct`. */
  protected inline(construct: Node, body: Region): void {
    this.onBreak[construct.id] = (values) => this.bind(construct.results, values);
    this.region(body);
  }

  protected construct(node: Node, args: readonly Node[]): void {
    const copy = this.e.construct(node.op as ConstructOp, args, node.imm);
    this.onBreak[node.id] = (values) => this.e.jump('break', copy, values);
    this.onContinue[node.id] = (values) => this.e.jump('continue', copy, values);
    const bodies = node.regions!.map((region) => () => {
      this.enter(node, copy);
      this.region(region);
    });
    this.bind(node.results, this.e.finish(copy, bodies));
  }

  protected enter(node: Node, copy: Node): void {
    this.bind(node.params, copy.params);
  }

  /** A new block; `body` gets the jump that leaves it. */
  protected block(body: (leave: Jump) => void): readonly Node[] {
    const block = this.e.construct('block', []);
    return this.e.finish(block, [() => body((values) => this.e.jump('break', block, values))]);
  }

  protected int(value: number): Node {
    return this.e.constant('i32', value);
  }

  /** A trusted loop from 0 to below `count`. */
  protected repeat(count: number, body: (index: Node) => void): void {
    const { e } = this;
    const loop = e.construct('loop', [this.int(0)]);
    const index = loop.params[0]!;
    e.finish(loop, [
      () => {
        e.branch(e.pure('eq', 'bool', [index, this.int(count)]), () => e.jump('break', loop, []));
        body(index);
        e.jump('continue', loop, [e.pure('add', 'i32', [index, this.int(1)])]);
      },
    ]);
  }

  /** Gives the offset of new stack memory. */
  protected claimStack(bytes: number): number {
    const offset = this.stackBytes;
    this.stackBytes += Math.ceil(bytes / 16) * 16;
    return offset;
  }

  /** The offset of each lane's word in row `row` of an array with one word per lane. */
  protected laneOffset(row: Node): Node {
    const { e } = this;
    const first = e.pure('mul', 'i32', [row, this.int(this.source.lanes * 4)]);
    return e.pure('add', 'i32', [first, e.pure('shl', 'i32', [e.pure('laneIndex', 'i32', []), this.int(2)])]);
  }

  protected loadStack(type: 'f32' | 'i32', start: number, offset: Node): Node {
    return this.e.load(type, this.stackAddress(start, offset), 4, 'exclusive')[0]!;
  }

  protected storeStack(start: number, offset: Node, value: Node): void {
    this.e.write('store', [...this.stackAddress(start, offset), value], 4, 'exclusive');
  }

  private stackAddress(start: number, offset: Node): Node[] {
    return [this.e.pure('add', 'i32', [this.e.pure('stack', 'i32', []), this.int(start)]), offset, this.int(UNBOUNDED)];
  }
}
