// What the restructuring pass needs to know about a function before it starts.
import { fallsOutOf, forEachNode, type IrFunction, isBounded, type Node, type Region } from '../ir/node.ts';
import { LoopKind } from '../ir/ops.ts';
import { countTrips } from './trips.ts';

/** Unrolled sizes in nodes. Keeping an array out of memory is worth much more than saving a loop's overhead. */
const UNROLL_BUDGET = 160;
const UNROLL_BUDGET_WITH_ARRAYS = 3000;
/** Once a row of taps is unrolled, its coordinates can leave the loop over the rows. */
const UNROLL_BUDGET_WITH_SAMPLES = 480;
const MAX_PROMOTED_ARRAY_WORDS = 256;

export class Survey {
  /** By id: the first slot of a variable, or of an array whose indices are all constant. */
  readonly firstSlot: number[] = [];
  /** By construct id: the slots declared outside it and assigned inside. */
  readonly assigned: number[][] = [];
  /** Blocks and loops that only their own last node leaves normally, and that never repeat. */
  readonly straight = new Set<Node>();
  /** Loops to unroll, with their trip counts. */
  readonly unrolled = new Map<Node, number>();
  /** Those of them that sample images, whose trips must be kept apart. */
  readonly settled = new Set<Node>();
  private slotCount = 0;
  private hasConstantParam = false;
  /** Exits of the form `counter test && other test`, with the two tests in that order. */
  readonly splitExits = new Map<Node, readonly [Node, Node]>();
  private readonly indexedDynamically = new Set<Node>();
  private readonly breakCounts: number[] = [];
  private dynamicAccesses = 0;
  private barriers = 0;
  private sampledLoads = 0;

  constructor(fn: IrFunction) {
    forEachNode(fn.body, (node) => {
      if (node.op === 'break') this.breakCounts[node.target!.id] = (this.breakCounts[node.target!.id] ?? 0) + 1;
      else if (isDynamicAccess(node)) this.indexedDynamically.add(node.target!);
    });
    this.region(fn.body, new Set());
  }

  get findsWork(): boolean {
    return (
      this.slotCount > 0 ||
      this.straight.size > 0 ||
      this.unrolled.size > 0 ||
      this.splitExits.size > 0 ||
      this.hasConstantParam
    );
  }

  /** Undefined for an array that stays in memory. */
  slotOf({ op, target, args }: Node): number | undefined {
    const first = this.firstSlot[target!.id];
    if (first === undefined || op === 'get' || op === 'set') return first;
    return first + Math.min(args[0]!.imm >>> 0, target!.imm - 1);
  }

  /** Gives the region's size once unrolled. */
  private region(region: Region, assigned: Set<number>): number {
    let size = region.length;
    for (const node of region) {
      if (node.regions) size += this.construct(node, assigned);
      else if (node.op === 'variable') this.declare(node, 1);
      else if (node.op === 'barrier') this.barriers++;
      else if (isSampledLoad(node)) this.sampledLoads++;
      else if (isDynamicAccess(node)) this.dynamicAccesses += node.target!.imm <= MAX_PROMOTED_ARRAY_WORDS ? 1 : 0;
      else if (node.op === 'array') {
        if (!this.indexedDynamically.has(node) && node.imm <= MAX_PROMOTED_ARRAY_WORDS) this.declare(node, node.imm);
      } else if (node.op === 'set' || node.op === 'arraySet') {
        const slot = this.slotOf(node);
        if (slot !== undefined) assigned.add(slot);
      }
    }
    return size;
  }

  /** The counter's test is usually uniform, and apart from the other it stays scalar. */
  private findSplitExit(branch: Node): void {
    const [then, otherwise] = branch.regions as [Region, Region];
    const { op, args } = branch.args[0]!;
    if ((op !== 'and' && op !== 'or') || then.length + otherwise.length > 2 || branch.results.length > 0) return;
    const [staying, leaving] = op === 'and' ? [then, otherwise] : [otherwise, then];
    const counterTest = args.findIndex((test) => testsCounter(test.op === 'not' ? test.args[0]! : test));
    if (counterTest >= 0 && fallsOutOf(staying, branch) && leaving[0]!.target?.op === 'loop') {
      this.splitExits.set(branch, [args[counterTest]!, args[1 - counterTest]!]);
    }
  }

  private declare(node: Node, slots: number): void {
    this.firstSlot[node.id] = this.slotCount;
    this.slotCount += slots;
  }

  private construct(node: Node, assignedOutside: Set<number>): number {
    const { slotCount, dynamicAccesses, barriers, sampledLoads } = this;
    const assigned = new Set<number>();
    let size = 0;
    for (const region of node.regions!) size += this.region(region, assigned);
    const outerSlots = [...assigned].filter((slot) => slot < slotCount);
    this.assigned[node.id] = outerSlots;
    for (const slot of outerSlots) assignedOutside.add(slot);
    if (node.op === 'if') this.findSplitExit(node);
    if (node.op !== 'block' && node.op !== 'loop') return size;

    const body = node.regions![0]!;
    const last = body[body.length - 1]!;
    if (last.op !== 'continue') {
      if ((this.breakCounts[node.id] ?? 0) === (fallsOutOf(body, node) ? 1 : 0)) this.straight.add(node);
      return size;
    }
    this.hasConstantParam ||= node.params.some((param, index) => last.args[index] === param);
    const trips = node.imm === LoopKind.watched && this.barriers === barriers ? countTrips(node) : undefined;
    if (!trips) return size;
    const samples = this.sampledLoads > sampledLoads;
    const isPlain = trips.exact && this.breakCounts[node.id] === 1;
    const plainBudget = !isPlain ? 0 : samples ? UNROLL_BUDGET_WITH_SAMPLES : UNROLL_BUDGET;
    const budget = this.dynamicAccesses > dynamicAccesses ? UNROLL_BUDGET_WITH_ARRAYS : plainBudget;
    if (trips.count > 1 && trips.count * size > budget) return size;
    this.unrolled.set(node, trips.count);
    if (samples) this.settled.add(node);
    return trips.count * size;
  }
}

const isDynamicAccess = ({ op, args }: Node) => (op === 'arrayGet' || op === 'arraySet') && args[0]!.op !== 'constant';
/** As built, no other load of shared memory goes without a bounds check. */
const isSampledLoad = (node: Node) => node.op === 'load' && node.access === 'shared' && !isBounded(node);
const testsCounter = ({ op, args }: Node) => (op === 'lt' || op === 'ltU') && args.some((side) => side.op === 'param');
