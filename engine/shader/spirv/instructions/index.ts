import { ARITHMETIC } from './arithmetic.ts';
import { ATOMICS } from './atomic.ts';
import { BITS } from './bits.ts';
import { COMPOSITES } from './composite.ts';
import { CONTROL } from './control.ts';
import { EXTENDED } from './extended.ts';
import { FRAGMENT } from './fragment.ts';
import { GEOMETRY } from './geometry.ts';
import { IMAGES } from './image.ts';
import { MEMORY } from './memory.ts';
import type { Operations, PureOperations } from './operation.ts';
import { PACKING } from './packing.ts';
import { SUBGROUPS } from './subgroup.ts';

/** What an OpSpecConstantOp may apply. All of them fold when their operands are constants. */
export const CONSTANT_OPERATIONS: PureOperations = { ...ARITHMETIC, ...BITS, ...COMPOSITES };

export const OPERATIONS: Operations = {
  ...CONSTANT_OPERATIONS,
  ...ATOMICS,
  ...CONTROL,
  ...EXTENDED,
  ...FRAGMENT,
  ...GEOMETRY,
  ...IMAGES,
  ...MEMORY,
  ...PACKING,
  ...SUBGROUPS,
};
