// What a compute kernel and its dispatcher tell each other.
import { array, struct } from './define.ts';

/** In `Variant.info`. */
export const ComputeInfo = struct({
  groupInvocations: 'u32',
  /** About the work that is worth waking another thread for. */
  minGroupsPerTask: 'u32',
  /** Calls stay short, because V8 swaps in optimised code only between them. */
  maxGroupsPerTask: 'u32',
});

/** One dispatch in progress. */
export const DispatchJob = struct({
  program: 'usize',
  bindings: 'usize',
  pushConstants: 'usize',
  /** x, y, z and a spare word. */
  base: array('u32', 4),
  count: array('u32', 4),
  groupsPerTask: 'u32',
  /** Groups are numbered x first. The current tasks cover `firstGroup` to below `endGroup`. */
  firstGroup: 'u64',
  endGroup: 'u64',
});
