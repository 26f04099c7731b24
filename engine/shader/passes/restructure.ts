// Turns variables into SSA values, unrolls short loops and removes needless nesting.
//
// Variables live in numbered slots. The slots that a construct assigns travel as extra values on its jumps.
import { fallsOutOf, type IrFunction, NO_NODES, type Node, type Region } from '../ir/node.ts';
import type { ConstructOp } from '../ir/ops.ts';
import { type Jump, Rewriter } from './rewriter.ts';
import type { Survey } from './survey.ts';

export const restructure = (fn: IrFunction, survey: Survey): IrFunction => new Restructurer(fn, survey).run();

class Restructurer extends Rewriter {
  private readonly slots: Node[] = [];

  constructor(
    source: IrFunction,
    private readonly survey: Survey,
  ) {
    super(source);
  }

  protected override node(node: Node): void {
    const { op } = node;
    if (op === 'variable' || op === 'array') {
      const first = this.survey.firstSlot[node.id];
      if (first === undefined) super.node(node);
      else if (node.type !== 'void') this.slots[first] = this.e.constant(node.type, 0);
      else for (let word = 0; word < node.imm; word++) this.slots[first + word] = this.int(0);
    } else if (op === 'get' || op === 'set' || op === 'arrayGet' || op === 'arraySet') {
      const slot = this.survey.slotOf(node);
      if (slot === undefined) super.node(node);
      else if (node.type === 'void') this.slots[slot] = this.value(node.args[node.args.length - 1]!);
      else this.copies[node.id] = this.slots[slot]!;
    } else super.node(node);
  }

  protected override branch(node: Node, condition: Node): void {
    const tests = this.survey.splitExits.get(node);
    for (const test of tests ? this.values(tests) : [condition]) if (this.e.reachable) this.branchOn(node, test);
  }

  /** An arm that never comes back makes the other one plain code after the branch. */
  private branchOn(node: Node, condition: Node): void {
    const [first, second] = node.regions as [Region, Region];
    const inverted = condition.op === 'not';
    const test = inverted ? condition.args[0]! : condition;
    const arms = inverted ? [second, first] : [first, second];
    const staying = arms.filter((arm) => fallsOutOf(arm, node));
    if (test.op === 'constant') super.branch(node, condition);
    else if (staying.length === 1) {
      const before = this.assigned(node);
      const bodies = arms.map((arm) => () => (arm === staying[0] ? undefined : this.region(arm)));
      this.e.finish(this.e.construct('if', [test]), bodies);
      this.receive(node, NO_NODES, before);
      this.inline(node, staying[0]!);
    } else this.carry(node, 'if', [test], arms);
  }

  protected override construct(node: Node, args: readonly Node[]): void {
    const body = node.regions![0]!;
    const trips = this.survey.unrolled.get(node);
    if (trips !== undefined) this.unroll(node, args, trips);
    else if (node.op === 'loop' && body[body.length - 1]!.op === 'continue') this.loop(node, args);
    else {
      this.bind(node.params, args);
      if (this.survey.straight.has(node)) this.inline(node, body);
      else this.carry(node, node.op === 'workgroup' ? 'workgroup' : 'block', NO_NODES, [body]);
    }
  }

  private carry(node: Node, op: ConstructOp, args: readonly Node[], regions: readonly Region[]): void {
    const before = this.assigned(node);
    const copy = this.e.construct(op, args, node.imm);
    this.onBreak[node.id] = this.carrying(node, (values) => this.e.jump('break', copy, values));
    const bodies = regions.map((region) => () => {
      this.receive(node, NO_NODES, before);
      this.region(region);
    });
    this.receive(node, node.results, this.e.finish(copy, bodies));
  }

  private loop(node: Node, args: readonly Node[]): void {
    const body = node.regions![0]!;
    const next = body[body.length - 1]!.args;
    const changes = (_: Node, index: number) => next[index] !== node.params[index];
    const copy = this.e.construct('loop', [...args.filter(changes), ...this.assigned(node)], node.imm);
    const repeat = this.carrying(node, (values) => this.e.jump('continue', copy, values));
    this.onContinue[node.id] = (values) => repeat(values.filter(changes));
    this.onBreak[node.id] = this.carrying(node, (values) => this.e.jump('break', copy, values));
    this.bind(node.params, args);
    this.receive(node, node.params.filter(changes), copy.params);
    this.receive(node, node.results, this.e.finish(copy, [() => this.region(body)]));
  }

  private unroll(node: Node, args: readonly Node[], trips: number): void {
    const body = node.regions![0]!;
    const results = this.block((leave) => {
      this.onBreak[node.id] = this.carrying(node, leave);
      const settle = (value: Node) =>
        value.type === 'f32' && value.op !== 'constant' ? this.e.effect('settle', 'f32', [value]) : value;
      this.onContinue[node.id] = (values) =>
        this.bind(node.params, this.survey.settled.has(node) ? values.map(settle) : values);
      this.bind(node.params, args);
      for (let trip = 0; trip <= trips; trip++) this.region(body);
      // No lane gets past the last copy's exit test. Where that test did not fold, the block still needs an end.
      if (this.e.reachable) this.e.finish(this.e.construct('loop', NO_NODES, node.imm), [() => {}]);
    });
    this.receive(node, node.results, results);
  }

  private assigned(construct: Node): Node[] {
    return this.survey.assigned[construct.id]!.map((slot) => this.slots[slot]!);
  }

  private carrying(construct: Node, jump: Jump): Jump {
    return (values) => jump([...values, ...this.assigned(construct)]);
  }

  /** Takes the values of `own`, followed by those of the construct's slots. */
  private receive(construct: Node, own: readonly Node[], values: readonly Node[]): void {
    this.bind(own, values);
    this.survey.assigned[construct.id]!.forEach((slot, index) => {
      this.slots[slot] = values[own.length + index]!;
    });
  }
}
