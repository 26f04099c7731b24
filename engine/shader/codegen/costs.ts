// Rough run-time costs, in nodes, for deciding what is worth a branch and how often a loop looks at the watchdog.
import type { IrFunction, Node, Region } from '../ir/node.ts';
import { isWrite, LoopKind } from '../ir/ops.ts';
import { countTrips } from '../passes/trips.ts';

/** A counted loop that costs less than this in all needs no watching. */
const MAX_UNWATCHED_COST = 1 << 18;
const SLOW_OPERATIONS: Partial<Record<Node['op'], number>> = {
  fdiv: 4,
  sqrt: 4,
  div: 16,
  divU: 16,
  load: 6,
  store: 6,
  atomic: 200,
};

export class Costs {
  private readonly regions = new Map<Region, number>();
  private readonly needingLanes = new Set<Region>();
  private readonly watched = new Set<Node>();

  constructor(fn: IrFunction) {
    this.measure(fn.body);
  }

  of(region: Region): number {
    return this.regions.get(region)!;
  }
  /** It writes or loops, so it must not run with an empty mask. */
  needsLanes(region: Region): boolean {
    return this.needingLanes.has(region);
  }
  isWatched(loop: Node): boolean {
    return this.watched.has(loop);
  }

  private measure(region: Region): number {
    let cost = 0;
    for (const node of region) {
      if (node.op === 'loop') cost += this.measureLoop(node);
      else if (node.regions) for (const inner of node.regions) cost += this.measure(inner);
      else cost += node.op === 'break' ? node.args.length * 2 : (SLOW_OPERATIONS[node.op] ?? 1);
      if (node.op === 'loop' || isWrite(node.op) || node.regions?.some((inner) => this.needsLanes(inner))) {
        this.needingLanes.add(region);
      }
    }
    this.regions.set(region, cost);
    return cost;
  }

  private measureLoop(loop: Node): number {
    const once = this.measure(loop.regions![0]!);
    const total = once * (countTrips(loop)?.count ?? Infinity);
    if (total < MAX_UNWATCHED_COST) return total + once;
    if (loop.imm === LoopKind.watched) this.watched.add(loop);
    return once;
  }
}
