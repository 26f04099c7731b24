// Indexing at run time into scalars that have no address: every place that the pointer could reach is tried.
import type { Value } from '../../ir/builder.ts';
import type { Emission } from '../emission.ts';
import type { Pointer } from '../items.ts';
import { scalarTypes } from '../types.ts';

/** `holder` has the types of the whole variable's scalars. `isChosen` is undefined if there is only one place. */
export function forEachPlace(
  emission: Emission,
  pointer: Pointer,
  holder: readonly string[],
  visit: (first: number, isChosen: Value | undefined) => void,
): void {
  const { offset, step, span, values } = pointer;
  if (span === 0) {
    visit(offset, undefined);
    return;
  }
  const types = scalarTypes(pointer.type);
  for (let distance = 0; distance <= span; distance += step) {
    emission.spend(types.length + 1);
    // With several indices, not every multiple of the step is a part of this type.
    const first = offset + distance;
    if (types.every((type, i) => holder[first + i] === type)) visit(first, emission.b.eq(values[0]!, distance));
  }
}

/** An index out of range gives the first place. */
export function loadSelected(
  emission: Emission,
  pointer: Pointer,
  holder: readonly string[],
  read: (index: number) => Value,
): Value[] {
  const values: Value[] = [];
  forEachPlace(emission, pointer, holder, (first, isChosen) => {
    for (let i = 0; i < pointer.type.size; i++) {
      const value = read(first + i);
      values[i] = values[i] ? emission.b.select(isChosen!, value, values[i]!) : value;
    }
  });
  return values;
}
