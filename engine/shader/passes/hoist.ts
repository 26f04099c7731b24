// Moves, in place, whatever does not depend on a loop to just before it.
import type { IrFunction, Node, Region } from '../ir/node.ts';
import { isMovable, Odds } from '../ir/ops.ts';

export function hoistInvariants(fn: IrFunction): void {
  /** How many loops surround each value's definition. */
  const depths = new Uint16Array(fn.nodeCount);
  /** For each surrounding loop, the region that it will be appended to. */
  const preheaders: Region[] = [];

  function invariantDepth({ args }: Node, least: number): number {
    let depth = least;
    for (let i = 0; i < args.length; i++) depth = Math.max(depth, depths[args[i]!.id]!);
    return depth;
  }

  /** Nothing moves further out than `leastDepth`, so the work of a rare arm stays in it. */
  function visit(region: Region, leastDepth: number): void {
    for (const node of region.splice(0)) {
      if (node.op === 'loop') preheaders.push(region);
      for (const param of node.params) depths[param.id] = preheaders.length;
      node.regions?.forEach((inner, arm) => {
        const isRare = node.op === 'if' && node.imm === Odds.rare && arm === 0;
        visit(inner, isRare ? preheaders.length : leastDepth);
      });
      if (node.op === 'loop') preheaders.pop();
      const depth = isMovable(node) ? invariantDepth(node, leastDepth) : preheaders.length;
      depths[node.id] = depth;
      for (const result of node.results) depths[result.id] = depth;
      (preheaders[depth] ?? region).push(node);
    }
  }

  visit(fn.body, 0);
}
