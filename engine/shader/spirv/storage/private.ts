// Variables that belong to one invocation.
import type { Variable as IrVariable, Value } from '../../ir/builder.ts';
import { buildConstant, type Constant, scalarConstant } from '../constant.ts';
import type { Variable } from '../declarations.ts';
import type { Emission } from '../emission.ts';
import { entryOf } from '../entry-of.ts';
import { type Pointer, pointerTo, type Storage } from '../items.ts';
import { hasShape } from '../operands.ts';
import { type SpirvType, scalarTypes } from '../types.ts';
import { memoryStorage } from './memory.ts';
import { forEachPlace, loadSelected } from './select.ts';

/** Up to a vector's worth, selects beat going through memory. */
const MOST_SELECTED_SCALARS = 4;

const tables = new WeakMap<Constant, Uint32Array>();

/** Declares a Function or Private variable where the builder stands. */
export function declarePrivate(emission: Emission, variable: Variable): Pointer {
  const { b, entry } = emission;
  const { type, instruction } = variable;
  if (type.size === Infinity)
    throw instruction.unsupported('it holds an image, a sampler or a pointer. Legalise it with spirv-opt');
  const constantId = entry.usage.constantIn(instruction.result);
  const constant = constantId === undefined ? undefined : entry.declarations.constant(constantId, instruction);
  const isArray = type.size > MOST_SELECTED_SCALARS && entry.usage.isIndexed(instruction.result);
  const storage = constant
    ? constantStorage(emission, variable, constant)
    : isArray
      ? arrayStorage(emission, type)
      : variableStorage(emission, declareScalars(emission, type));
  return initialize(emission, variable, pointerTo(storage, type, b.int(0)));
}

export function initialize(emission: Emission, variable: Variable, pointer: Pointer): Pointer {
  const { initializer, instruction } = variable;
  if (initializer === undefined) return pointer;
  const { values } = buildConstant(emission.b, emission.entry.declarations.constant(initializer, instruction));
  if (!hasShape(values, variable.type)) throw instruction.invalid('its initializer is of another type');
  emission.spend(values.length);
  pointer.storage.store!(pointer, values);
  return pointer;
}

export function declareScalars(emission: Emission, type: SpirvType): IrVariable[] {
  const types = scalarTypes(type);
  emission.spend(types.length);
  return types.map((scalar) => emission.b.variable(scalar));
}

export function variableStorage(
  emission: Emission,
  scalars: readonly IrVariable[],
  onWrite?: (index: number) => void,
): Storage {
  const { b } = emission;
  const types = scalars.map((scalar) => scalar.type);
  const read = (index: number) => b.get(scalars[index]!);
  return {
    load: (pointer) => loadSelected(emission, pointer, types, read),
    store(pointer, values) {
      forEachPlace(emission, pointer, types, (first, isChosen) => {
        for (let i = 0; i < values.length; i++) {
          onWrite?.(first + i);
          b.set(scalars[first + i]!, isChosen ? b.select(isChosen, values[i]!, read(first + i)) : values[i]!);
        }
      });
    },
  };
}

function arrayStorage(emission: Emission, type: SpirvType): Storage {
  const { b } = emission;
  emission.claimIndexedScalars(type.size);
  const array = b.array(type.size);
  const index = ({ values, offset }: Pointer, i: number): Value => b.add(values[0]!, offset + i);
  return {
    load: (pointer) => scalarTypes(pointer.type).map((scalar, i) => b.arrayGet(array, index(pointer, i), scalar)),
    store(pointer, values) {
      for (let i = 0; i < values.length; i++) b.arraySet(array, index(pointer, i), values[i]!);
    },
  };
}

/** For a variable whose only store is of this constant. */
function constantStorage(emission: Emission, { type, instruction }: Variable, constant: Constant): Storage {
  const { b } = emission;
  if (constant.bits.length !== type.size) throw instruction.invalid('it is given a constant of another type');
  const table = memoryStorage(emission, () =>
    b.table(entryOf(tables, constant, () => Uint32Array.from(constant.bits))),
  );
  return {
    load(pointer) {
      if (pointer.span > 0) return table.load(pointer);
      return scalarTypes(pointer.type).map((scalar, i) =>
        scalarConstant(b, scalar, constant.bits[pointer.offset + i]!),
      );
    },
    store() {},
  };
}
