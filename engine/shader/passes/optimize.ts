// The order of the passes.
import type { IrFunction } from '../ir/node.ts';
import { tightenAddresses } from './addresses.ts';
import { lowerArrays } from './arrays.ts';
import { speculateConsecutive } from './consecutive.ts';
import { removeDeadCode } from './dead-code.ts';
import { hoistInvariants } from './hoist.ts';
import { restructure } from './restructure.ts';
import { preferSigned } from './signs.ts';
import { Survey } from './survey.ts';
import { dropUniformTerms } from './uniform-terms.ts';
import { lowerWorkgroups } from './workgroups.ts';

/** SSA reveals trip counts, unrolling reveals constant indices, and promoted arrays are variables again. */
const MAX_ROUNDS = 4;

/** Leaves no variable, array, workgroup or barrier, and does not change `built`. */
export function optimize(built: IrFunction): IrFunction {
  let fn = built;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const survey = new Survey(fn);
    if (round > 0 && !survey.findsWork) break;
    fn = removeDeadCode(restructure(fn, survey));
  }
  const lowered = lowerWorkgroups(lowerArrays(fn));
  if (lowered !== fn) fn = restructure(lowered, new Survey(lowered));
  fn = speculateConsecutive(dropUniformTerms(fn));
  tightenAddresses(fn);
  preferSigned(fn);
  hoistInvariants(removeDeadCode(fn));
  return fn;
}
