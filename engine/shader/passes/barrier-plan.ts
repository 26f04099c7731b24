// Finds a workgroup's barriers, and the values that must outlive each.
import type { Node, Region } from '../ir/node.ts';
import { isMovable } from '../ir/ops.ts';
import type { Shapes } from './shapes.ts';

/** One step of the way from the workgroup's body down to a barrier. */
export interface Place {
  readonly region: Region;
  readonly index: number;
}

export interface Barrier {
  readonly node: Node;
  readonly path: readonly Place[];
  /** Defined before it and perhaps used after. */
  readonly live: Node[];
}

const MAX_RECOMPUTED_DEPTH = 12;

export class BarrierPlan {
  readonly barriers: Barrier[] = [];
  /** The live values that are stored when defined. The others are computed again after each barrier. */
  readonly saved = new Set<Node>();
  /** Only some of a gang's lanes may reach a barrier, as after an early return. */
  partial = false;
  /** For values inside the workgroup: the depth of the expression that recomputes each, or Infinity. */
  private readonly depths = new Map<Node, number>();
  private readonly path: Place[] = [];

  constructor(
    workgroup: Node,
    private readonly shapes: Shapes,
    private readonly lastUsers: readonly (Node | undefined)[],
  ) {
    this.region(workgroup, workgroup.regions![0]!, false);
  }

  isInside(value: Node): boolean {
    return this.depths.has(value);
  }

  private region(owner: Node, region: Region, split: boolean): void {
    /** The barriers found so far, as each value was defined and as each node ended. */
    const defined = new Map<Node, number>();
    const ended = new Map<Node | undefined, number>();
    const define = (value: Node, depth: number) => {
      defined.set(value, this.barriers.length);
      this.depths.set(value, depth);
    };
    for (const param of owner.params) define(param, Infinity);
    region.forEach((node, index) => {
      this.path.push({ region, index });
      if (node.op === 'barrier') {
        this.barriers.push({ node, path: [...this.path], live: [] });
        this.partial ||= split;
      }
      for (const inner of node.regions ?? []) this.region(node, inner, split || this.shapes.gathers(node));
      this.path.pop();
      const depth = this.recomputedDepth(node);
      for (const value of [node, ...node.results]) define(value, depth);
      ended.set(node, this.barriers.length);
    });
    for (const [value, first] of defined) {
      for (const barrier of this.barriers.slice(first, ended.get(this.lastUsers[value.id]) ?? 0)) {
        barrier.live.push(value);
        if (this.depths.get(value)! > MAX_RECOMPUTED_DEPTH) this.saved.add(value);
      }
    }
  }

  /** Index arithmetic is cheap to repeat, and keeps its known range that way. */
  private recomputedDepth(node: Node): number {
    if (node.op === 'gangIndex') return 0;
    const isCheap =
      node.op === 'load' ? this.shapes.isUniform(node.results[0]!) : node.type !== 'f32' || this.shapes.isUniform(node);
    if (!isMovable(node) || !isCheap) return Infinity;
    return 1 + Math.max(0, ...node.args.map((argument) => this.depths.get(argument) ?? 0));
  }
}
