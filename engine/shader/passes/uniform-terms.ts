// Takes the uniform terms out of each `varyingPart`, so that those of nearby points merge and leave their loops.
import { findNodes, type IrFunction, type Node } from '../ir/node.ts';
import { Rewriter } from './rewriter.ts';
import { Shapes } from './shapes.ts';

const MAX_DEPTH = 6;

const isSum = ({ op }: Node) => op === 'fadd' || op === 'fsub';
const isProduct = ({ op }: Node) => op === 'fmul' || op === 'fdiv';

export function dropUniformTerms(fn: IrFunction): IrFunction {
  const parts = findNodes(fn.body, ({ op }) => op === 'varyingPart');
  if (parts.length === 0) return fn;
  const dropper = new TermDropper(fn);
  return parts.some(({ args }) => dropper.hasUniformTerm(args[0]!)) ? dropper.run() : fn;
}

class TermDropper extends Rewriter {
  private readonly shapes = new Shapes(this.source);

  hasUniformTerm(value: Node, depth = 0): boolean {
    const varying = depth < MAX_DEPTH ? this.linearArgument(value) : undefined;
    return varying !== undefined && (isSum(value) || this.hasUniformTerm(varying, depth + 1));
  }

  protected override node(node: Node): void {
    if (node.op === 'varyingPart') this.copies[node.id] = this.withoutUniformTerms(node.args[0]!, 0);
    else super.node(node);
  }

  /** The x of x + u, x - u, x * u or x / u, where u is uniform. */
  private linearArgument(value: Node): Node | undefined {
    if (!isSum(value) && !isProduct(value)) return undefined;
    const [x, y] = value.args as [Node, Node];
    if (this.shapes.isUniform(y)) return x;
    return this.shapes.isUniform(x) && (value.op === 'fadd' || value.op === 'fmul') ? y : undefined;
  }

  private withoutUniformTerms(value: Node, depth: number): Node {
    if (!this.hasUniformTerm(value, depth)) return this.value(value);
    const varying = this.linearArgument(value)!;
    const rest = this.withoutUniformTerms(varying, depth + 1);
    if (isSum(value)) return rest;
    const args = value.args.map((argument) => (argument === varying ? rest : this.value(argument)));
    return this.e.pure(value.op, 'f32', args);
  }
}
