// Which lanes are running: one vector of all-ones or zeros for each part of the gang.
import type { Frame } from './frame.ts';
import { I32, I32x4, V128 } from './opcodes.ts';
import type { Local, Writer } from './writer.ts';

export type PushPart = (part: number) => unknown;

export class Mask {
  /** Every lane is known to run here. The locals hold the mask either way; V8 drops what is not read. */
  full = true;
  private readonly locals: Local[];

  constructor(private readonly frame: Frame) {
    this.locals = frame.eachPart(() => frame.w.freshLocal('v128'));
    this.restore(undefined);
  }

  push(part: number): Writer {
    return this.full ? this.frame.w.filled(true) : this.frame.w.get(this.locals[part]!);
  }

  assign(push: PushPart): void {
    this.locals.forEach((local, part) => {
      push(part);
      this.frame.w.set(local);
    });
    this.full = false;
  }

  /** A copy in locals that the caller releases; undefined stands for all lanes. */
  save(): Local[] | undefined {
    return this.full ? undefined : this.copy((part) => this.push(part));
  }
  restore(saved: readonly Local[] | undefined): void {
    const { w } = this.frame;
    this.assign((part) => (saved ? w.get(saved[part]!) : w.filled(true)));
    this.full = !saved;
  }

  copy(push: PushPart): Local[] {
    const { w } = this.frame;
    return this.frame.eachPart((part) => {
      const local = w.local('v128');
      push(part);
      w.set(local);
      return local;
    });
  }

  /** Adds the running lanes to a saved mask. */
  addTo(saved: readonly Local[]): void {
    saved.forEach((local, part) => void this.push(part).get(local).op(V128.or).set(local));
  }

  /** Restricts a condition to the running lanes. */
  within(condition: PushPart): PushPart {
    return (part) => {
      condition(part);
      if (!this.full) this.push(part).op(V128.and);
    };
  }

  /** Pushes a scalar that is not zero if any lane is set. */
  any(push: PushPart = (part) => this.push(part)): Writer {
    return this.reduce(push, V128.or);
  }
  all(): Writer {
    return this.reduce((part) => this.push(part), V128.and)
      .int(0b1111)
      .op(I32.eq);
  }

  /** Pushes a scalar with one bit per lane. */
  bits(push: PushPart = (part) => this.push(part)): Writer {
    const { w } = this.frame;
    this.frame.eachPart((part) => {
      push(part);
      w.op(I32x4.bitmask);
      if (part > 0)
        w.int(part * 4)
          .op(I32.shl)
          .op(I32.or);
    });
    return w;
  }

  private reduce(push: PushPart, combine: number): Writer {
    this.frame.eachPart((part) => {
      push(part);
      if (part > 0) this.frame.w.op(combine);
    });
    return this.frame.w.op(I32x4.bitmask);
  }
}
