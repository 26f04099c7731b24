import type { DescriptorReference, ImageType } from '../../interface.ts';
import type { Value } from '../../ir/builder.ts';
import type { Type } from '../../ir/node.ts';
import type { Operands } from '../operands.ts';

const AXES = { '1d': 1, '2d': 2, '3d': 3, cube: 3, buffer: 1, subpass: 2 } as const;

/** The coordinates that are not an array layer. */
export const axesOf = (type: ImageType): number => AXES[type.dimension];
export const sizeComponents = (type: ImageType): number =>
  (type.dimension === 'cube' ? 2 : axesOf(type)) + Number(type.arrayed);

export interface ImageOperand {
  readonly image: DescriptorReference;
  readonly type: ImageType;
}

/** The instruction's first operand, which must be an image that `accepts` allows. */
export function imageOf(
  o: Operands,
  wanted: string,
  accepts: (type: ImageType, kind: string) => boolean,
): ImageOperand {
  const { image: resource, values } = o.handle(0);
  if (!resource || !accepts(resource.image!, resource.kind)) throw o.mismatch(0, wanted);
  return { image: { resource, index: values[0]! }, type: resource.image! };
}

/** The first `count` components; compilers may pass more. */
export function leading(o: Operands, index: number, type: Type, count: number): Value[] {
  const { length } = o.data(index).values;
  return o.scalars(index, type, Math.max(count, Math.min(4, length))).slice(0, count);
}

/** The index of each optional operand that is present. */
export type OptionalOperands = Partial<
  Record<'bias' | 'lod' | 'gradient' | 'offset' | 'offsets' | 'sample' | 'minLod', number>
>;

/** By bit of the mask; constant and variable offsets are alike here. The later bits are hints and memory scopes. */
const OPTIONAL = ['bias', 'lod', 'gradient', 'offset', 'offset', 'offsets', 'sample', 'minLod'] as const;
const VARIABLE_OFFSETS = 0x10000;

export function optionalOperands({ instruction }: Operands, maskIndex: number): OptionalOperands {
  const found: OptionalOperands = {};
  const mask = instruction.count > maskIndex ? instruction.word(maskIndex) : 0;
  let next = maskIndex + 1;
  OPTIONAL.forEach((name, bit) => {
    if (!(mask & (1 << bit))) return;
    found[name] = next;
    next += name === 'gradient' ? 2 : 1;
  });
  if (mask & VARIABLE_OFFSETS) found.offsets = instruction.count - 1;
  return found;
}

export function offsetOperand(o: Operands, type: ImageType, { offset }: OptionalOperands): Value[] | undefined {
  if (offset === undefined) return undefined;
  if (type.dimension === 'cube') throw o.instruction.invalid('a cube cannot be read with an offset');
  return leading(o, offset, 'i32', axesOf(type));
}
