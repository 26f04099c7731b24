// Drops, in place, the bounds checks that cannot fail, and moves constant terms of addresses into displacements.
import { ZERO_PAGE_BYTES } from '../../layout/program.ts';
import { forEachNode, type IrFunction, isBounded, NO_NODES, Node, UNBOUNDED } from '../ir/node.ts';
import { Ranges } from './ranges.ts';

export function tightenAddresses(fn: IrFunction): void {
  const ranges = new Ranges(fn.lanes, 'accesses');
  const constant = (value: number) => new Node(fn.nodeCount++, 'constant', 'i32', NO_NODES, value);
  const unbounded = constant(UNBOUNDED);
  const zero = constant(0);

  function fits(offset: Node, limit: Node): boolean {
    const [low, high] = ranges.of(offset);
    return low >= 0 && high < ranges.of(limit)[0];
  }

  /** A displacement does not wrap, so what remains of the address must not be negative. Nothing lives in the zero page. */
  function withoutConstant(access: Node, term: Node): Node {
    const [rest, added] = term.op === 'add' ? term.args : [zero, term];
    if (added!.op !== 'constant' || added!.imm < 0) return term;
    const isSafe =
      access.displacement + added!.imm < ZERO_PAGE_BYTES || rest!.op === 'stack' || ranges.of(rest!)[0] >= 0;
    if (!isSafe) return term;
    access.displacement += added!.imm;
    return rest!;
  }

  forEachNode(fn.body, (node) => {
    if (node.op !== 'load' && node.op !== 'store' && node.op !== 'atomic') return;
    const [base, offset, limit, ...values] = node.args as [Node, Node, Node];
    if (isBounded(node) && !fits(offset, limit)) return;
    if (node.op === 'atomic') node.args = [base, offset, unbounded, ...values];
    else {
      const shortOffset = withoutConstant(node, offset);
      const onStack = base.args[0]?.op === 'stack' && (shortOffset === offset || ranges.of(shortOffset)[0] >= 0);
      node.args = [onStack ? withoutConstant(node, base) : base, shortOffset, unbounded, ...values];
    }
  });
}
