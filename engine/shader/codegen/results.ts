// How values travel on jumps: to a loop's parameters, and to the results of the construct that lanes leave.
import type { Node } from '../ir/node.ts';
import type { Frame } from './frame.ts';
import type { Mask } from './mask.ts';
import { V128 } from './opcodes.ts';
import type { Local } from './writer.ts';

/** All values are read before any is written, since a parameter may be another's next value. */
export function assign(frame: Frame, receivers: readonly Node[], values: readonly Node[]): void {
  const locals = receivers.flatMap((receiver, index) =>
    frame.localsOf(receiver).map((local, part) => {
      if (frame.prefersScalar(receiver)) frame.scalar(values[index]!, part);
      else frame.vector(values[index]!, part);
      return local;
    }),
  );
  for (const local of locals.reverse()) frame.w.set(local);
}

/** Made just before a construct's code, and finished just after. */
export class Results {
  private readonly values: readonly Node[];
  private readonly gathers: boolean;
  private readonly loopDepth: number;
  /** A loop that gathers collects its results on the stack, here, and leaves the registers to its body. */
  private readonly onStack: number | undefined;
  private hasArrivals = false;

  constructor(
    private readonly frame: Frame,
    private readonly mask: Mask,
    construct: Node,
  ) {
    const { w } = frame;
    this.values = construct.results;
    this.gathers = frame.shapes.gathers(construct);
    this.loopDepth = frame.loopDepth;
    this.onStack =
      this.gathers && construct.op === 'loop' ? frame.claimStack(this.values.length * frame.parts * 16) : undefined;
    // Setting them now keeps V8 from carrying whatever their locals held before.
    for (const value of this.values) {
      for (const local of frame.allocate(value)) (frame.prefersScalar(value) ? w.int(0) : w.filled(false)).set(local);
    }
    if (this.onStack !== undefined)
      this.eachVector((local, slot) => w.get(frame.stack).get(local).memory(V128.store, slot));
  }

  /** The running lanes arrive. Those that came earlier keep what they brought. */
  arrive(brought: readonly Node[]): void {
    const { frame, mask } = this;
    const { w, stack } = frame;
    const mayFollowOthers = this.hasArrivals || frame.loopDepth > this.loopDepth;
    this.hasArrivals = true;
    if (this.onStack !== undefined) {
      this.eachVector((_, slot, index, part) => {
        w.get(stack);
        frame.vector(brought[index]!, part).get(stack).memory(V128.load, slot);
        mask.push(part).op(V128.bitselect).memory(V128.store, slot);
      });
    } else if (this.gathers && mayFollowOthers && !mask.full) {
      this.eachVector((local, _, index, part) => {
        frame.vector(brought[index]!, part).get(local);
        mask.push(part).op(V128.bitselect).set(local);
      });
    } else assign(frame, this.values, brought);
  }

  finish(): void {
    const { frame } = this;
    if (this.onStack !== undefined)
      this.eachVector((local, slot) => frame.w.get(frame.stack).memory(V128.load, slot).set(local));
    for (const value of this.values) frame.defined(value);
  }

  private eachVector(visit: (local: Local, slot: number, index: number, part: number) => unknown): void {
    const { frame, onStack = 0 } = this;
    this.values.forEach((value, index) => {
      frame
        .localsOf(value)
        .forEach((local, part) => void visit(local, onStack + (index * frame.parts + part) * 16, index, part));
    });
  }
}
