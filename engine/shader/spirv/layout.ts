// Explicit layouts: where the parts of a value lie in a buffer or in push constants, in bytes.
// A matrix is laid out by the decorations of the struct member that holds it, so those travel along.

import { entryOf } from './entry-of.ts';
import type { Decorations } from './enumerants.ts';
import { invalid } from './errors.ts';
import { isSequence, type Member, type SequenceType, type SpirvType, typeName } from './types.ts';

export function strideOf(type: SequenceType, decorations: Decorations): number {
  if (type.kind === 'array') return checked(type.arrayStride, 'ArrayStride', type);
  const isRowMajor = 'RowMajor' in decorations && 'MatrixStride' in decorations;
  return isRowMajor === (type.kind === 'vector') ? checked(decorations.MatrixStride, 'MatrixStride', type) : 4;
}

export const offsetOf = (member: Member): number => checked(member.decorations.Offset, 'Offset', member.type);

function checked(bytes: number | undefined, decoration: string, type: SpirvType): number {
  if (bytes === undefined) throw invalid(`a ${typeName(type)} in a buffer has no ${decoration} decoration`);
  if (bytes % 4 !== 0) throw invalid(`a ${typeName(type)} has the ${decoration} ${bytes}, not a multiple of 4`);
  return bytes;
}

/** Appends the offset of each scalar of a data type. */
export function appendOffsets(type: SpirvType, decorations: Decorations, start: number, offsets: number[]): void {
  if (type.size === 0) return;
  if (type.kind === 'struct') {
    for (const member of type.occupied)
      appendOffsets(member.type, member.decorations, start + offsetOf(member), offsets);
  } else if (isSequence(type)) {
    const stride = strideOf(type, decorations);
    for (let i = 0; i < type.length; i++) appendOffsets(type.element, decorations, start + i * stride, offsets);
  } else offsets.push(start);
}

const structExtents = new WeakMap<SpirvType, number>();

/** From the start to the end of the last scalar. An array of run-time length counts as empty. */
export function extentOf(type: SpirvType, decorations: Decorations): number {
  if (type.kind === 'struct') {
    const endOf = (member: Member) => offsetOf(member) + extentOf(member.type, member.decorations);
    return entryOf(structExtents, type, () => type.members.reduce((end, member) => Math.max(end, endOf(member)), 0));
  }
  if (!isSequence(type)) return 4;
  return type.length && (type.length - 1) * strideOf(type, decorations) + extentOf(type.element, decorations);
}
