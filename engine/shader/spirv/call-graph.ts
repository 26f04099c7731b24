import { tooLarge } from './errors.ts';
import { checkNesting, MAX_INLINED_INSTRUCTIONS } from './limits.ts';
import type { SpirvFunction, SpirvModule } from './module.ts';

/** Refuses recursion, and growth that would only be noticed after much inlining. */
export function checkCallGraph(module: SpirvModule, entry: SpirvFunction): void {
  const IN_PROGRESS = -1;
  const sizes = new Map<SpirvFunction, number>();

  function inlinedSize(caller: SpirvFunction, depth: number): number {
    checkNesting(depth);
    sizes.set(caller, IN_PROGRESS);
    let size = caller.instructionCount;
    for (const call of caller.calls) {
      const callee = module.functions.get(call.word(0));
      if (!callee) throw call.invalid(`%${call.word(0)} is not a function`);
      if (sizes.get(callee) === IN_PROGRESS) throw call.invalid('the call is recursive');
      size += sizes.get(callee) ?? inlinedSize(callee, depth + 1);
    }
    if (size > MAX_INLINED_INSTRUCTIONS) throw tooLarge('instructions after inlining', MAX_INLINED_INSTRUCTIONS);
    sizes.set(caller, size);
    return size;
  }

  inlinedSize(entry, 0);
}
