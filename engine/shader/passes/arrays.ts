// Moves the private arrays that are still indexed at run time to the stack. Lanes are interleaved, so that a
// uniform index is one vector access.
import { containsOp, type IrFunction, type Node } from '../ir/node.ts';
import { Rewriter } from './rewriter.ts';

export function lowerArrays(fn: IrFunction): IrFunction {
  return containsOp(fn.body, 'array') ? new ArrayLowering(fn).run() : fn;
}

class ArrayLowering extends Rewriter {
  private readonly starts = new Map<Node, number>();
  /** Gangs that take turns between barriers each need their own copy. */
  private gangCount = 1;

  protected override node(node: Node): void {
    if (node.op === 'array') this.declare(node);
    else if (node.op === 'arrayGet' || node.op === 'arraySet') this.access(node, node.target!);
    else super.node(node);
  }

  protected override construct(node: Node, args: readonly Node[]): void {
    const { gangCount } = this;
    if (node.op === 'workgroup' && containsOp(node.regions![0]!, 'barrier')) this.gangCount = node.imm;
    super.construct(node, args);
    this.gangCount = gangCount;
  }

  private declare(array: Node): void {
    const start = this.claimStack(array.imm * this.gangCount * this.source.lanes * 4);
    this.starts.set(array, start);
    this.repeat(array.imm, (index) => this.storeStack(start, this.offset(array, index), this.int(0)));
  }

  private access(node: Node, array: Node): void {
    const start = this.starts.get(array)!;
    const offset = this.offset(array, this.e.pure('minU', 'i32', [this.value(node.args[0]!), this.int(array.imm - 1)]));
    if (node.op === 'arraySet') this.storeStack(start, offset, this.value(node.args[1]!));
    else this.copies[node.id] = this.loadStack('i32', start, offset);
  }

  private offset(array: Node, index: Node): Node {
    const { e } = this;
    const gang = this.gangCount > 1 ? e.effect('gangIndex', 'i32', []) : this.int(0);
    return this.laneOffset(e.pure('add', 'i32', [e.pure('mul', 'i32', [gang, this.int(array.imm)]), index]));
  }
}
