// Moves, in place, whatever does not depend on a loop to just before it.
import type { IrFunction, Node, Region } from '../ir/node.ts';
import { isMovable } from '../ir/ops.ts';

export function hoistInvariants(fn: IrFunction): void {
  /** How many loops surround each value's definition. */
  const depths = new Uint16Array(fn.nodeCount);
  /** For each surrounding loop, the region that it will be appended to. */
  const preheaders: Region[] = [];

  function invariantDepth({ args }: Node): number {
    let depth = 0;
    for (let i = 0; i < args.length; i++) depth = Math.max(depth, depths[args[i]!.id]!);
    return depth;
  }

  function visit(region: Region): void {
    for (const node of region.splice(0)) {
      if (node.op === 'loop') preheaders.push(region);
      for (const param of node.params) depths[param.id] = preheaders.length;
      node.regions?.forEach(visit);
      if (node.op === 'loop') preheaders.pop();
      const depth = isMovable(node) ? invariantDepth(node) : preheaders.length;
      depths[node.id] = depth;
      for (const result of node.results) depths[result.id] = depth;
      (preheaders[depth] ?? region).push(node);
    }
  }

  visit(fn.body);
}
