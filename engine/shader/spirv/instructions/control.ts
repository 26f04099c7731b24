import type { Operations } from './operation.ts';

const SCOPE_WORKGROUP = 2;

export const CONTROL: Operations = {
  FunctionCall(o, emission) {
    const { instruction } = o;
    const callee = emission.entry.declarations.module.functions.get(instruction.word(0))!;
    const args = Array.from({ length: instruction.count - 1 }, (_, i) => o.item(i + 1));
    emission.spend(args.length);
    return emission.call(callee, args);
  },
  // A subgroup runs in lockstep, so only a wider scope has anything to wait for.
  ControlBarrier(o, { entry }) {
    if (o.constant(0) <= SCOPE_WORKGROUP && entry.stage === 'compute') o.b.barrier();
  },
  // Accesses to memory that can change stay in program order, and atomics are sequentially consistent.
  MemoryBarrier() {},
  AssumeTrueKHR() {},
};
