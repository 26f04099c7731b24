import type { Labelled } from '../api/object.ts';
import type { DescriptorBindings, DescriptorSet } from '../api/resources.ts';
import { checkInteger, checkOptions, show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { ObjectBase } from '../device/object-base.ts';
import { type ObjectEntry, registerWrapper } from '../device/objects.ts';
import { Descriptor, ViewLevel } from '../layout/descriptor.ts';
import { ObjectKind } from '../layout/objects.ts';
import { DescribedRecord } from '../layout/resource.ts';
import {
  BUFFER_OFFSET_ALIGNMENT,
  type CheckedDescriptor,
  checkDescriptor,
  type DescriptorType,
  writeDescriptor,
} from './descriptor.ts';
import { loadDescription, storeDescription, writeFields } from './resource.ts';

const MAX_BINDING = 65535;
const MAX_ARRAY_LENGTH = 65536;
const MAX_DYNAMIC_BUFFERS = 32;

export interface BindingType {
  readonly count: number;
  /** The distinct types of its elements. */
  readonly types: readonly DescriptorType[];
  /** One of its resources is not protected, so a protected command buffer may not write to it. */
  readonly holdsUnprotected: boolean;
}

interface SetDescription {
  readonly descriptors: number;
  readonly bindings: Readonly<Record<number, BindingType>>;
  readonly maxDynamicOffsets: readonly number[];
  readonly holdsProtected: boolean;
}

const signatures = new Map<string, number>();

export class DescriptorSetObject extends ObjectBase implements DescriptorSet {
  /** What goes in `Bindings.sets`. */
  readonly descriptors: number;
  readonly bindings: Readonly<Record<number, BindingType>>;
  /** A small positive number, on this thread only. Sets with equal signatures match every shader alike. */
  readonly signature: number;
  readonly holdsProtected: boolean;
  readonly dynamicCount: number;
  readonly #maxDynamicOffsets: readonly number[];

  constructor(entry: ObjectEntry) {
    super(entry);
    const { descriptors, bindings, maxDynamicOffsets, holdsProtected } = loadDescription<SetDescription>(entry);
    this.descriptors = descriptors;
    this.bindings = bindings;
    this.holdsProtected = holdsProtected;
    this.dynamicCount = maxDynamicOffsets.length;
    this.#maxDynamicOffsets = maxDynamicOffsets;
    const key = JSON.stringify(bindings);
    if (!signatures.has(key)) signatures.set(key, signatures.size + 1);
    this.signature = signatures.get(key)!;
  }

  isProtected(binding: number): boolean {
    return this.bindings[binding]?.holdsUnprotected === false;
  }

  /** For `dynamicCount` offsets. Generated code trusts them, so this is checked with validation off too. */
  dynamicOffsetProblem(offsets: ArrayLike<number>): string | undefined {
    for (let index = 0; index < this.dynamicCount; index++) {
      const offset = offsets[index]!;
      const max = this.#maxDynamicOffsets[index]!;
      if (typeof offset === 'number' && offset >= 0 && offset <= max && offset % BUFFER_OFFSET_ALIGNMENT === 0)
        continue;
      return (
        `dynamic offset ${index} is ${show(offset)}, but it must be a multiple of ${BUFFER_OFFSET_ALIGNMENT} from 0 to ${max} ` +
        `for its range in ${this.entry.describe()} to stay inside the buffer. The range is the binding's \`size\`.`
      );
    }
    return undefined;
  }
}

type CheckedBindings = readonly (readonly [binding: number, elements: readonly CheckedDescriptor[]])[];

/** Integer keys come in ascending order, which is the order of dynamic offsets. */
function checkBindings(context: DeviceContext, bindings: DescriptorBindings, action: string): CheckedBindings {
  return Object.entries(checkOptions(bindings, action, 'the bindings')).map(([key, value]) => {
    const binding = checkInteger(
      String(Number(key)) === key ? Number(key) : key,
      0,
      MAX_BINDING,
      action,
      'a binding number',
    );
    const values: readonly unknown[] = Array.isArray(value) ? value : [value];
    checkInteger(values.length, 1, MAX_ARRAY_LENGTH, action, `the length of binding ${binding}`);
    const where = (index: number) =>
      `set ${values === value ? `element ${index} of ` : ''}binding ${binding} of a descriptor set`;
    return [binding, Array.from(values, (element, index) => checkDescriptor(context, element, where(index)))];
  });
}

function typeOf(elements: readonly CheckedDescriptor[]): BindingType {
  const distinct = new Set(elements.map(({ type }) => JSON.stringify(type)));
  return {
    count: elements.length,
    types: [...distinct].sort().map((type) => JSON.parse(type)),
    holdsUnprotected: elements.some(({ resource }) => resource && !resource.protected),
  };
}

/** A binding's entry is a copy of its first element, so that a shader with no array there finds it in one step. */
function writeDescriptors(entry: ObjectEntry, bindings: CheckedBindings): number {
  const { context } = entry;
  const all = bindings.flatMap(([, elements]) => elements);
  const entryBytes = ((bindings.at(-1)?.[0] ?? 0) + 1) * Descriptor.SIZE;
  const elementBytes = all.length * Descriptor.SIZE;
  const levelBytes = ({ levels = [] }: CheckedDescriptor) => levels.length * ViewLevel.SIZE;
  const start = entry.allocate(
    entryBytes + elementBytes + all.reduce((sum, element) => sum + levelBytes(element), 0),
    'host',
  );

  const next = { descriptor: start + entryBytes, levels: start + entryBytes + elementBytes, dynamicIndex: 0 };
  for (const [binding, elements] of bindings) {
    const first = next.descriptor;
    for (const element of elements) {
      writeDescriptor(context, next, element);
      next.descriptor += Descriptor.SIZE;
      next.levels += levelBytes(element);
      if (element.maxDynamicOffset !== undefined) next.dynamicIndex++;
    }
    writeFields(context, first, Descriptor, { elements: first, count: elements.length });
    context.u8.copyWithin(start + binding * Descriptor.SIZE, first, first + Descriptor.SIZE);
  }
  return start;
}

export function createDescriptorSet(
  context: DeviceContext,
  bindings: DescriptorBindings,
  options: Labelled = {},
): DescriptorSetObject {
  const action = 'create a descriptor set';
  const checked = checkBindings(context, bindings, action);
  const all = checked.flatMap(([, elements]) => elements);
  const maxDynamicOffsets = all.flatMap(({ maxDynamicOffset }) => maxDynamicOffset ?? []);
  checkInteger(maxDynamicOffsets.length, 0, MAX_DYNAMIC_BUFFERS, action, 'the number of dynamic buffers');
  const dependencies = all.flatMap(({ objects }) => objects);
  const objectOptions = { size: DescribedRecord.SIZE, label: checkOptions(options, action).label, dependencies };
  return context.objects.create(ObjectKind['descriptor-set'], objectOptions, (entry) => {
    storeDescription(entry, {
      descriptors: writeDescriptors(entry, checked),
      bindings: Object.fromEntries(checked.map(([binding, elements]) => [binding, typeOf(elements)])),
      maxDynamicOffsets,
      holdsProtected: all.some(({ resource }) => resource?.protected),
    } satisfies SetDescription);
    return new DescriptorSetObject(entry);
  });
}

registerWrapper(ObjectKind['descriptor-set'], (entry) => new DescriptorSetObject(entry));
