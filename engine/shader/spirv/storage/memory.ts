// Variables that have addresses: buffers, push constants, workgroup memory and tables.
import type { Memory, Value } from '../../ir/builder.ts';
import type { Variable } from '../declarations.ts';
import type { Emission } from '../emission.ts';
import { type Pointer, pointerTo, type Storage } from '../items.ts';
import { appendOffsets, extentOf } from '../layout.ts';
import { scalarTypes } from '../types.ts';

/** Up to four adjacent words. */
interface Run {
  readonly offset: number;
  /** Which scalar of the value each word holds. */
  readonly scalars: number[];
}

type MemoryStorage = Required<Pick<Storage, 'explicit' | 'load' | 'store' | 'atomically'>>;

export function memoryStorage(
  { b }: Emission,
  memoryOf: (pointer: Pointer) => Memory,
  explicit = false,
): MemoryStorage {
  const address = ({ values, offset }: Pointer, within: number): Value =>
    explicit ? b.add(values[0]!, offset + within) : b.add(b.mul(values[0]!, 4), 4 * offset + within);
  return {
    explicit,
    load(pointer) {
      const memory = memoryOf(pointer);
      const types = scalarTypes(pointer.type);
      const values = new Array<Value>(types.length);
      for (const { offset, scalars } of runsOf(pointer, explicit)) {
        const wordType = types[scalars[0]!] === 'f32' ? 'f32' : 'i32';
        b.loadWords(memory, address(pointer, offset), scalars.length, wordType).forEach((word, i) => {
          const type = types[scalars[i]!]!;
          values[scalars[i]!] = type === 'bool' ? b.ne(b.bitcast(word, 'i32'), 0) : b.bitcast(word, type);
        });
      }
      return values;
    },
    store(pointer, values) {
      const memory = memoryOf(pointer);
      for (const { offset, scalars } of runsOf(pointer, explicit)) {
        const words = scalars.map((scalar) => values[scalar]!);
        b.storeWords(memory, address(pointer, offset), words);
      }
    },
    atomically: (pointer, operate) => operate(memoryOf(pointer), address(pointer, 0)),
  };
}

function runsOf({ type, decorations }: Pointer, explicit: boolean): Run[] {
  const order = scalarTypes(type).map((_, i) => i);
  const offsets = explicit ? [] : order.map((i) => 4 * i);
  if (explicit) {
    appendOffsets(type, decorations, 0, offsets);
    order.sort((i, j) => offsets[i]! - offsets[j]!);
  }
  const runs: Run[] = [];
  for (const scalar of order) {
    const offset = offsets[scalar]!;
    const run = runs.at(-1);
    if (run && run.scalars.length < 4 && offset === run.offset + 4 * run.scalars.length) run.scalars.push(scalar);
    else runs.push({ offset, scalars: [scalar] });
  }
  return runs;
}

export function declareDescriptor(emission: Emission, variable: Variable): Pointer {
  const { b, entry, environment } = emission;
  const { binding, element, dimensions } = entry.descriptorOf(variable);
  if (element.kind !== 'struct') return pointerTo({ binding }, variable.type, b.int(0), dimensions);
  const mayChange = [variable, ...element.members].some(
    ({ decorations }) => 'Aliased' in decorations || 'Coherent' in decorations || 'Volatile' in decorations,
  );
  const memoryOf = ({ values }: Pointer): Memory => {
    const memory = environment.resources.buffer({ resource: binding, index: values[1]! });
    return mayChange ? { ...memory, access: 'shared' } : memory;
  };
  const { load, store, atomically } = memoryStorage(emission, memoryOf, true);
  const writes: Storage = {
    store: (pointer, values) => emission.write(binding, () => store(pointer, values)),
    atomically: (pointer, operate) => emission.exchange(binding, () => atomically(pointer, operate)),
  };
  const storage = { binding, explicit: true, load, ...(binding.kind === 'storage-buffer' && writes) };
  return pointerTo(storage, variable.type, b.int(0), dimensions);
}

export function declarePushConstants(emission: Emission, variable: Variable): Pointer {
  const { b, entry, environment } = emission;
  entry.pushConstants = variable;
  const memoryOf = ({ type, decorations, offset, span }: Pointer): Memory => {
    const end = offset + span + extentOf(type, decorations);
    entry.pushConstantBytes = Math.max(entry.pushConstantBytes, end);
    // An indexed array may be filled only in part, and a vector or struct is loaded whole even if a part is used.
    const required = span > 0 ? 4 : type.kind === 'matrix' ? end : offset + 4;
    entry.requiredPushBytes = Math.max(entry.requiredPushBytes, required);
    // What lies further on may be left from other commands.
    return { ...environment.resources.pushConstants(), size: entry.pushConstantBytes };
  };
  return pointerTo({ explicit: true, load: memoryStorage(emission, memoryOf, true).load }, variable.type, b.int(0));
}

/** Workgroup memory starts as zeros, which is the only initializer that Vulkan allows it. */
export function declareWorkgroup(emission: Emission, variable: Variable): Pointer {
  const { b, entry, environment } = emission;
  if (entry.stage !== 'compute') throw variable.instruction.invalid('only compute shaders have workgroup memory');
  const storage = memoryStorage(emission, () => environment.workgroupMemory!);
  return { ...pointerTo(storage, variable.type, b.int(0)), offset: entry.workgroupOffsetOf(variable) };
}
