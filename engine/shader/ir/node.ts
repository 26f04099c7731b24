// The IR: typed scalar SSA in structured control flow, written as the program of one lane.
//
// Invariants
// - A function runs a gang of 4, 8 or 16 lanes in lockstep. Each four consecutive lanes are a quad.
// - A value is one 32-bit scalar per lane. Composites are the front end's business.
// - A value is visible from its definition to the end of its region, nested regions included.
//   It leaves a region only as an argument of a `break`, which makes it a result of the target.
// - A region ends in a `break`, in a construct that nothing breaks out of, or, if it is a loop's body, in the
//   loop's only `continue`. Only the last node of an arm breaks to its `if`.
// - Pure operations and loads run on every lane, active or not. Stores and atomics run on active lanes.
//   In a lane that was inactive, a result or loop parameter holds an arbitrary value.
// - No operation traps.
import type { Op } from './ops.ts';

export type Type = 'f32' | 'i32' | 'bool';

/** How a piece of memory may change while a function runs. */
export type Access =
  /** Never: loads may be merged and hoisted, so they must be safe wherever their address can be computed. */
  | 'constant'
  /** Only through this thread: masked stores may rewrite inactive lanes' words, and atomics need no lock. */
  | 'exclusive'
  /** Through any thread. */
  | 'shared';

export type Region = Node[];

/** An access's arguments are base, offset, limit, then values. It happens if offset < limit, or the limit is this. */
export const UNBOUNDED = -1;

export const NO_NODES: readonly Node[] = [];

export class Node {
  /** A construct's bodies: one for a block or loop, then and else for an if. */
  regions: Region[] | undefined = undefined;
  /** The values of a construct or of a load of several words. */
  results: readonly Node[] = NO_NODES;
  /** A loop's carried values; `args` holds their initial ones. */
  params: readonly Node[] = NO_NODES;
  /** What a jump goes to, what a result or parameter belongs to, or the variable or array accessed. */
  target: Node | undefined = undefined;
  access: Access | undefined = undefined;
  /** Added to an unbounded access's address, without wrapping. */
  displacement = 0;

  constructor(
    /** Unique and dense within a function, so passes keep their facts in arrays. */
    readonly id: number,
    public op: Op,
    readonly type: Type | 'void',
    public args: readonly Node[],
    /** A constant's bits, a result's index, an access's width in bytes, a lane pattern. */
    public imm: number,
  ) {}
}

export type Lanes = 4 | 8 | 16;

export interface IrFunction {
  readonly name: string;
  readonly lanes: Lanes;
  /** All parameters are uniform 32-bit integers. */
  readonly paramCount: number;
  readonly body: Region;
  nodeCount: number;
  /** Tables that `table` nodes index. */
  readonly tables: readonly Uint32Array[];
  /** Bytes of the thread's stack that the function has claimed so far. */
  readonly stackBytes: number;
}

export const isBounded = ({ args }: Node): boolean => args[2]!.op !== 'constant' || args[2]!.imm !== UNBOUNDED;

/** Whether the region ends by leaving `construct` normally. */
export function fallsOutOf(region: Region, construct: Node): boolean {
  const last = region[region.length - 1]!;
  return last.op === 'break' && last.target === construct;
}

/** Visits constructs before their contents. */
export function forEachNode(region: Region, visit: (node: Node) => void): void {
  for (let i = 0; i < region.length; i++) {
    const node = region[i]!;
    visit(node);
    if (node.regions) for (const inner of node.regions) forEachNode(inner, visit);
  }
}

export function findNodes(region: Region, matches: (node: Node) => boolean): Node[] {
  const found: Node[] = [];
  forEachNode(region, (node) => {
    if (matches(node)) found.push(node);
  });
  return found;
}

/** At any depth. */
export const containsOp = (region: Region, op: Op): boolean =>
  region.some((node) => node.op === op || node.regions?.some((inner) => containsOp(inner, op)));
