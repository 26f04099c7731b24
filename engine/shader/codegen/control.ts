// Writes control flow. Uniform branches and jumps are WASM's own. Where lanes disagree the mask narrows instead,
// and the lanes that left wait at the end of their target, which "gathers" them.
import { fallsOutOf, type Node, type Region } from '../ir/node.ts';
import { findLastUsers } from '../passes/liveness.ts';
import { Costs } from './costs.ts';
import type { Frame } from './frame.ts';
import { Mask, type PushPart } from './mask.ts';
import { Imported } from './module.ts';
import { Core, I32, V128 } from './opcodes.ts';
import { writeOperation } from './operations.ts';
import { assign, Results } from './results.ts';
import type { Label, Local, Writer } from './writer.ts';

/** An arm cheaper than this runs with an empty mask rather than risk a mispredicted branch. */
const MIN_SKIPPED_COST = 14;
/** Work between polls, in the units of costs.ts: a few milliseconds. */
const FUEL = 1 << 22;

interface Target {
  end: Label;
  readonly results: Results;
  /** For a loop: where `continue` goes, and the same point by way of a poll. */
  start?: Label;
  restart?: Label;
  /** The lanes that have arrived, kept only when others may never do so. */
  arrived?: Local[];
}

export class ControlWriter {
  private readonly w: Writer;
  private readonly mask: Mask;
  private readonly costs: Costs;
  private readonly lastUsers: (Node | undefined)[];
  private readonly targets = new Map<Node, Target>();
  private readonly fuel: Local;
  /** Where to go when no lane is left: the end of the innermost construct that gathers. */
  private whenEmpty: Label = 0;

  constructor(private readonly frame: Frame) {
    this.w = frame.w;
    this.mask = new Mask(frame);
    this.costs = new Costs(frame.fn);
    this.lastUsers = findLastUsers(frame.fn);
    this.fuel = this.w.freshLocal('i32');
  }

  writeFunction(): void {
    this.w.int(FUEL).set(this.fuel);
    // Only lanes in an endless loop leave without anything to gather them, and then nothing gets here.
    this.w.block((end) => {
      this.whenEmpty = end;
      this.region(this.frame.fn.body);
    });
    this.w.op(Core.unreachable);
  }

  private region(region: Region): void {
    const { frame, mask } = this;
    const dying = new Map<Node, Node[]>();
    const dieAfterLastUse = (value: Node, definition: Node) => {
      const last = this.lastUsers[value.id] ?? definition;
      const values = dying.get(last);
      if (values) values.push(value);
      else dying.set(last, [value]);
    };
    for (let i = 0; i < region.length; i++) {
      const node = region[i]!;
      if (node.op === 'break') this.break(node, node.target!);
      else if (node.op === 'continue') this.continue(node, node.target!);
      else if (node.regions && this.isDivergentExit(node)) this.divergentExit(node);
      else if (node.regions) this.construct(node, i + 1 < region.length);
      else writeOperation(frame, mask, node, this.lastUsers[node.id] !== undefined);

      dieAfterLastUse(node, node);
      for (let k = 0; k < node.results.length; k++) dieAfterLastUse(node.results[k]!, node);
      const dead = dying.get(node);
      if (dead) for (let k = 0; k < dead.length; k++) frame.release(dead[k]!);
    }
  }

  private isDivergentExit(node: Node): boolean {
    if (node.op !== 'if' || !this.frame.shapes.gathers(node) || node.results.length > 0) return false;
    const staying = node.regions!.filter((arm) => fallsOutOf(arm, node));
    return staying.length === 1 && staying[0]!.length === 1;
  }

  /** `if (condition) { ...; break; }`. While no lane leaves, it costs one test, and the results need no registers. */
  private divergentExit(node: Node): void {
    const { mask, w, whenEmpty } = this;
    const leavingArm = fallsOutOf(node.regions![0]!, node) ? 1 : 0;
    const entered = mask.save();
    mask.any(this.lanesOfArm(node, leavingArm, entered)).if(() => {
      mask.assign(this.lanesOfArm(node, leavingArm, entered));
      w.block((armEnd) => {
        this.whenEmpty = armEnd;
        this.region(node.regions![leavingArm]!);
      });
      this.whenEmpty = whenEmpty;
      mask.assign(this.lanesOfArm(node, 1 - leavingArm, entered));
      this.leaveIfEmpty();
    });
    w.release(entered ?? []);
  }

  private lanesOfArm({ args }: Node, arm: number, entered: readonly Local[] | undefined): PushPart {
    const { frame, w } = this;
    return (part) => {
      if (entered) w.get(entered[part]!);
      frame.vector(args[0]!, part);
      if (entered) w.op(arm === 0 ? V128.and : V128.andNot);
      else if (arm === 1) w.op(V128.not);
    };
  }

  private leaveIfEmpty(): void {
    this.mask.any().op(I32.eqz).brIf(this.whenEmpty);
  }

  private construct(node: Node, moreFollows: boolean): void {
    const { frame, mask, w, whenEmpty } = this;
    const gathers = frame.shapes.gathers(node);
    const leaks = frame.shapes.leaks(node);
    const wasFull = mask.full;
    const entered = gathers ? mask.save() : undefined;
    const arrived = gathers && leaks ? mask.copy(() => w.filled(false)) : undefined;
    const results = new Results(frame, mask, node);
    w.block((end) => {
      const target: Target = { end, arrived, results };
      this.targets.set(node, target);
      if (gathers) this.whenEmpty = end;
      if (node.op === 'loop') this.loop(node, target, gathers || leaks);
      else if (node.op === 'block') this.region(node.regions![0]!);
      else if (gathers) this.divergentBranch(node, target, entered);
      else this.uniformBranch(node);
    });
    this.whenEmpty = whenEmpty;
    if (gathers) mask.restore(arrived ?? entered);
    else mask.full = wasFull && !leaks;
    w.release([...(entered ?? []), ...(arrived ?? [])]);
    results.finish();
    if (leaks && moreFollows) this.leaveIfEmpty();
  }

  private uniformBranch(node: Node): void {
    const { full } = this.mask;
    const arm = (index: number) => () => {
      this.mask.full = full;
      this.region(node.regions![index]!);
    };
    this.frame.scalar(node.args[0]!).if(arm(0), arm(1));
  }

  private divergentBranch(node: Node, target: Target, entered: readonly Local[] | undefined): void {
    const { mask, w, costs } = this;
    node.regions!.forEach((arm, index) => {
      mask.assign(this.lanesOfArm(node, index, entered));
      w.block((armEnd) => {
        target.end = armEnd;
        this.whenEmpty = armEnd;
        const isWorthSkipping =
          costs.of(arm) - (fallsOutOf(arm, node) ? 2 * node.results.length : 0) >= MIN_SKIPPED_COST;
        if (costs.needsLanes(arm) || isWorthSkipping) this.leaveIfEmpty();
        this.region(arm);
      });
    });
  }

  private loop(node: Node, target: Target, losesLanes: boolean): void {
    const { frame, w } = this;
    const body = () =>
      w.loop((start) => {
        target.start = start;
        for (const param of node.params) frame.defined(param);
        this.region(node.regions![0]!);
      });
    for (const param of node.params) frame.allocate(param);
    assign(this.frame, node.params, node.args);
    frame.loopDepth++;
    if (losesLanes) this.mask.full = false;
    // The poll sits in an outer loop of its own: a call inside the hot loop would make V8 spill every register.
    if (this.costs.isWatched(node)) {
      w.loop((restart) => {
        target.restart = restart;
        body();
      });
    } else body();
    frame.loopDepth--;
    for (const param of node.params) frame.release(param);
  }

  private continue({ args }: Node, loop: Node): void {
    const { w, fuel } = this;
    const { start, restart } = this.targets.get(loop)!;
    assign(this.frame, loop.params, args);
    if (restart === undefined) w.br(start!);
    else {
      w.get(fuel).int(this.costs.of(loop.regions![0]!)).op(I32.sub).tee(fuel).int(0).op(I32.gt).brIf(start!);
      const carried = loop.params.flatMap((param) => this.frame.localsOf(param));
      this.frame.parkDuring(carried, () => w.indexed(Core.call, Imported.poll));
      w.int(FUEL).set(fuel).br(restart);
    }
  }

  private break(jump: Node, construct: Node): void {
    const { frame, mask, w } = this;
    const target = this.targets.get(construct)!;
    target.results.arrive(jump.args);
    if (target.arrived) mask.addTo(target.arrived);
    if (frame.shapes.leaks(jump)) mask.assign(() => w.filled(false));
    else w.br(target.end);
  }
}
