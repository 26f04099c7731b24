// Where each value is needed for the last time.
import type { IrFunction, Node, Region } from '../ir/node.ts';

/**
 * By value id: the last node of the value's own region that uses it, directly or in a nested region.
 * A loop's parameters belong to its body.
 */
export function findLastUsers(fn: IrFunction): (Node | undefined)[] {
  const lastUsers = new Array<Node | undefined>(fn.nodeCount);
  const depths = new Uint16Array(fn.nodeCount);
  const path: Node[] = [];

  function visit(region: Region, depth: number): void {
    for (let i = 0; i < region.length; i++) {
      const node = region[i]!;
      const { args, results } = node;
      path[depth] = node;
      for (let k = 0; k < args.length; k++) lastUsers[args[k]!.id] = path[depths[args[k]!.id]!];
      if (node.regions) {
        for (const param of node.params) depths[param.id] = depth + 1;
        for (const inner of node.regions) visit(inner, depth + 1);
      }
      depths[node.id] = depth;
      for (let k = 0; k < results.length; k++) depths[results[k]!.id] = depth;
    }
  }

  visit(fn.body, 0);
  return lastUsers;
}
