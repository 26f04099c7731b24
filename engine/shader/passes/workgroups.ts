// Turns a workgroup into loops over its gangs, so that one thread runs it.
//
// Each barrier starts a phase: a copy of the code from there up to whichever barrier comes next. A gang that
// reaches a barrier notes which one and stops. When all have stopped, that barrier's phase runs for each.
import { forEachNode, type IrFunction, NO_NODES, type Node } from '../ir/node.ts';
import { LoopKind } from '../ir/ops.ts';
import { type Barrier, BarrierPlan, type Place } from './barrier-plan.ts';
import { findLastUsers } from './liveness.ts';
import { type Jump, Rewriter } from './rewriter.ts';
import { isPerQuad, Shapes } from './shapes.ts';

export function lowerWorkgroups(fn: IrFunction): IrFunction {
  let workgroup: Node | undefined;
  forEachNode(fn.body, (node) => {
    if (node.op !== 'workgroup') return;
    if (workgroup) throw new TypeError('An IR function may have only one workgroup.');
    workgroup = node;
  });
  return workgroup ? new WorkgroupLowering(fn, workgroup).run() : fn;
}

/** In place of a barrier's number, which starts at 1. */
const FINISHED = 0;

class WorkgroupLowering extends Rewriter {
  private readonly shapes: Shapes;
  private readonly plan: BarrierPlan;
  /** Stack offsets: of each saved value's array, of where each gang waits, and of the phase to run next. */
  private readonly homes = new Map<Node, number>();
  private readonly waitingAt: number;
  private readonly nextPhase: number;
  private gang: Node = this.int(0);
  private stopGang: Jump = () => {};

  constructor(
    source: IrFunction,
    private readonly workgroup: Node,
  ) {
    super(source);
    this.shapes = new Shapes(source);
    this.plan = new BarrierPlan(workgroup, this.shapes, findLastUsers(source));
    const claim = (perLane: boolean) => this.claimStack(workgroup.imm * 4 * (perLane ? source.lanes : 1));
    for (const value of this.plan.saved) this.homes.set(value, claim(this.isSavedPerLane(value)));
    this.waitingAt = claim(this.plan.partial);
    this.nextPhase = this.claimStack(4);
  }

  protected override node(node: Node): void {
    if (node === this.workgroup) this.phases();
    else if (node.op === 'gangIndex') this.copies[node.id] = this.gang;
    else if (node.op === 'barrier') this.waitAt(this.plan.barriers.findIndex((barrier) => barrier.node === node) + 1);
    else {
      super.node(node);
      this.save([node, ...node.results]);
    }
  }

  protected override enter(node: Node, copy: Node): void {
    super.enter(node, copy);
    this.save(node.params);
  }

  private phases(): void {
    const { e } = this;
    const body = this.workgroup.regions![0]!;
    const { barriers } = this.plan;
    if (barriers.length === 0) {
      this.repeat(this.workgroup.imm, (gang) => this.runGang(gang, () => this.region(body)));
      return;
    }
    const ifPhaseIs = (phase: number, then: () => void) =>
      e.branch(e.pure('eq', 'bool', [this.loadStack('i32', this.nextPhase, this.int(0)), this.int(phase)]), then);
    this.phase(FINISHED, () => this.region(body));
    const loop = e.construct('loop', NO_NODES, LoopKind.watched);
    e.finish(loop, [
      () => {
        barriers.forEach((barrier, index) => {
          ifPhaseIs(index + 1, () => this.phase(index + 1, () => this.resume(barrier)));
        });
        ifPhaseIs(FINISHED, () => e.jump('break', loop, NO_NODES));
      },
    ]);
  }

  /** Runs `body` for the lanes that wait at barrier `number`; at the start, for all. */
  private phase(number: number, body: () => void): void {
    const { e } = this;
    this.storeStack(this.nextPhase, this.int(0), this.int(FINISHED));
    this.repeat(this.workgroup.imm, (gang) =>
      this.runGang(gang, () => {
        const state = this.offset(this.plan.partial);
        const run = () => {
          this.storeStack(this.waitingAt, state, this.int(FINISHED));
          body();
        };
        if (number === FINISHED) run();
        else e.branch(e.pure('eq', 'bool', [this.loadStack('i32', this.waitingAt, state), this.int(number)]), run);
      }),
    );
  }

  private runGang(gang: Node, body: () => void): void {
    this.gang = gang;
    this.block((leave) => {
      this.stopGang = leave;
      this.onBreak[this.workgroup.id] = leave;
      body();
    });
  }

  private waitAt(number: number): void {
    this.storeStack(this.waitingAt, this.offset(this.plan.partial), this.int(number));
    this.storeStack(this.nextPhase, this.int(0), this.int(number));
    this.stopGang(NO_NODES);
  }

  private resume({ live, path }: Barrier): void {
    const restored = new Set<Node>();
    for (const value of live) this.restore(value, restored);
    this.resumeAt(path, 0);
  }

  /** Finishes the construct that holds the barrier, innermost first, then the rest of the region. */
  private resumeAt(path: readonly Place[], level: number): void {
    const { region, index } = path[level]!;
    const node = region[index]!;
    if (node.op !== 'barrier') {
      const results = this.block((leave) => {
        this.onBreak[node.id] = leave;
        // A loop finishes its current iteration, then starts afresh with the values for the next.
        let nextValues: readonly Node[] = NO_NODES;
        this.onContinue[node.id] = (values) => {
          nextValues = values;
        };
        this.resumeAt(path, level + 1);
        if (!this.e.reachable) return;
        this.construct(node, nextValues);
        if (this.e.reachable) leave(this.values(node.results));
      });
      this.bind(node.results, results);
      this.save(node.results);
    }
    this.region(region, index + 1);
  }

  private save(values: readonly Node[]): void {
    const { e } = this;
    for (const value of values) {
      const home = this.homes.get(value);
      if (home === undefined || !e.reachable) continue;
      const copy = this.value(value);
      const word = value.type === 'bool' ? e.pure('select', 'i32', [copy, this.int(1), this.int(0)]) : copy;
      const perLane = this.isSavedPerLane(value);
      this.storeStack(home, this.offset(perLane), perLane ? word : e.pure('extractLane', word.type, [word], 0));
    }
  }

  private restore(value: Node, restored: Set<Node>): void {
    if (restored.has(value) || !this.plan.isInside(value)) return;
    restored.add(value);
    const home = this.homes.get(value);
    if (home !== undefined) this.copies[value.id] = this.reload(value, home);
    else {
      const definition = value.op === 'result' ? value.target! : value;
      for (const argument of definition.args) this.restore(argument, restored);
      this.node(definition);
    }
  }

  private reload(value: Node, home: number): Node {
    const { e } = this;
    const shape = this.shapes.of(value);
    const word = this.loadStack(value.type === 'f32' ? 'f32' : 'i32', home, this.offset(this.isSavedPerLane(value)));
    if (value.type === 'bool') return e.pure('eq', 'bool', [word, this.int(1)]);
    if (typeof shape === 'string' || shape.perQuad) return word;
    const fromFirstLane = shape.offsets.map((offset) => this.int((offset - shape.offsets[0]!) | 0));
    return e.pure('add', 'i32', [word, e.pure('fromLanes', 'i32', fromFirstLane)]);
  }

  private isSavedPerLane(value: Node): boolean {
    const shape = this.shapes.of(value);
    return shape === 'varying' || isPerQuad(shape);
  }

  private offset(perLane: boolean): Node {
    return perLane ? this.laneOffset(this.gang) : this.e.pure('shl', 'i32', [this.gang, this.int(2)]);
  }
}
