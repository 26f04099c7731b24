// The IR: typed scalar SSA in structured control flow, written as the program of one lane.
//
// Invariants
// - A function runs a gang of 4, 8 or 16 lanes in lockstep. Each four consecutive lanes are a quad.
// - A value is one 32-bit scalar per lane. Composites are the front end's business.
// - A value is visible from its definition to the end of its region, nested regions included.
//   It leaves a region only as an argument of a `break`, which makes it a result of the target.
// - Every region ends in one `break`, except that a loop's body may end in its `continue`.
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

  constructor(
    /** Unique and dense within a function, so passes keep their facts in arrays. */
    readonly id: number,
    readonly op: Op,
    readonly type: Type | 'void',
    public args: readonly Node[],
    /** A constant's bits, a result's index, an access's width in bytes, a lane pattern. */
    readonly imm: number,
  ) {}
}

export type Lanes = 4 | 8 | 16;

export interface IrFunction {
  readonly name: string;
  readonly lanes: Lanes;
  /** All parameters are uniform 32-bit integers. */
  readonly paramCount: number;
  readonly body: Region;
  readonly nodeCount: number;
  /** Tables that `table` nodes index. */
  readonly tables: readonly Uint32Array[];
  /** Bytes of the thread's stack that the function has claimed so far. */
  readonly stackBytes: number;
}
