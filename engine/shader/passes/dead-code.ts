// Removes, in place, every node, result and loop parameter that no effect depends on.
import type { IrFunction, Node, Region } from '../ir/node.ts';
import { isWrite } from '../ir/ops.ts';

export function removeDeadCode(fn: IrFunction): IrFunction {
  const live = new Uint8Array(fn.nodeCount);
  const parents = new Array<Node | undefined>(fn.nodeCount);
  const breaks = new Map<Node, Node[]>();
  const work: Node[] = [];

  function mark(node: Node | undefined): void {
    if (!node || live[node.id]) return;
    live[node.id] = 1;
    work.push(node);
  }

  function findRoots(region: Region, parent: Node | undefined): void {
    for (let i = 0; i < region.length; i++) {
      const node = region[i]!;
      parents[node.id] = parent;
      // A loop stays even without effects: an endless one must still be reported.
      if (isWrite(node.op) || node.op === 'loop') mark(node);
      if (node.op === 'break') {
        breaks.get(node.target!)!.push(node);
        if (node.target !== parent) mark(parent);
      } else if (node.regions) {
        breaks.set(node, []);
        for (const inner of node.regions) findRoots(inner, node);
      }
    }
  }

  function markInputs(node: Node): void {
    const { target, imm } = node;
    mark(target);
    mark(parents[node.id]);
    if (node.op === 'result') {
      for (const jump of breaks.get(target!) ?? []) mark(jump.args[imm]);
    } else if (node.op === 'param') {
      const last = target!.regions![0]!.at(-1)!;
      mark(target!.args[imm]);
      if (last.op === 'continue') mark(last.args[imm]);
    } else if (node.op !== 'loop') {
      for (let i = 0; i < node.args.length; i++) mark(node.args[i]);
    }
  }

  const isLive = (node: Node) => live[node.id] === 1;
  const whereLive = (values: readonly Node[], receivers: readonly Node[]) =>
    values.filter((_, i) => isLive(receivers[i]!));

  function renumbered(values: readonly Node[]): Node[] {
    const kept = values.filter(isLive);
    kept.forEach((value, index) => {
      value.imm = index;
    });
    return kept;
  }

  function sweep(region: Region): void {
    let length = 0;
    for (let i = 0; i < region.length; i++) {
      const node = region[i]!;
      if (node.op === 'break') node.args = whereLive(node.args, node.target!.results);
      else if (node.op === 'continue') node.args = whereLive(node.args, node.target!.params);
      else if (!live[node.id]) continue;
      else if (node.op === 'load' && node.results.length > 1) {
        node.results = node.results.slice(0, node.results.findLastIndex(isLive) + 1);
        node.imm = node.results.length * 4;
      } else if (node.regions) {
        node.regions.forEach(sweep);
        if (node.op === 'loop') node.args = whereLive(node.args, node.params);
        node.params = renumbered(node.params);
        node.results = renumbered(node.results);
      }
      region[length++] = node;
    }
    region.length = length;
  }

  findRoots(fn.body, undefined);
  for (let node = work.pop(); node; node = work.pop()) markInputs(node);
  sweep(fn.body);
  return fn;
}
