// Finds descriptors in the bound sets, and turns an array index that may differ by lane into uniform ones.
import { cannot, show } from '../../device/checks.ts';
import { Bindings, Descriptor } from '../../layout/descriptor.ts';
import type { DescriptorReference, ResourceBinding } from '../interface.ts';
import type { Builder, Memory, Value } from '../ir/builder.ts';
import {
  type BindingKinds,
  bindingKey,
  decodeKinds,
  type KindPair,
  type SamplerKind,
  unpackSamplerKind,
  unpackViewKind,
  type ViewKind,
} from './kinds.ts';
import { BoundView, fieldAt } from './view.ts';

export interface BoundSampler extends SamplerKind {
  readonly descriptor: Value;
}

/** Each combination of kinds takes its own copy of every access to the binding. */
const MAX_COMBINATIONS = 128;

function limitCombinations({ set, binding, name }: ResourceBinding, count: number): void {
  if (count <= MAX_COMBINATIONS) return;
  throw cannot(
    `specialise a shader for set ${set}, binding ${binding} (${show(name)})`,
    `its views and samplers make ${count} combinations of kinds, and the limit is ${MAX_COMBINATIONS}. ` +
      'Use fewer formats, swizzles or sampler settings in one array.',
  );
}

const distinct = <T>(values: readonly T[]) => [...new Set(values)];

export class BoundDescriptors {
  private readonly kinds: Readonly<Record<string, readonly KindPair[]>>;

  constructor(
    private readonly b: Builder,
    private readonly bindings: Value,
    kinds: BindingKinds,
  ) {
    this.kinds = decodeKinds(kinds);
  }

  buffer(reference: DescriptorReference): Memory {
    const { b } = this;
    const { set, written } = reference.resource;
    const descriptor = this.locate(reference);
    // Without a dynamic offset the mask sends this load to the zero page.
    const offsets = b.and(
      b.field(this.bindings, Bindings.dynamicOffsets + 4 * set),
      fieldAt(b, descriptor, Descriptor.dynamicMask),
    );
    const dynamicOffset = fieldAt(b, offsets, fieldAt(b, descriptor, Descriptor.dynamicSlot));
    const start = b.add(fieldAt(b, descriptor, Descriptor.data), this.instanceOffset(descriptor));
    return {
      base: b.add(start, dynamicOffset),
      size: fieldAt(b, descriptor, Descriptor.size),
      access: written ? 'shared' : 'constant',
    };
  }

  /** Builds `use` once for each kind of view in the binding. The descriptor that it is given is uniform. */
  withView(image: DescriptorReference, use: (view: BoundView) => Value[]): Value[] {
    const words = this.viewKindsAt(image.resource);
    limitCombinations(image.resource, words.length);
    return this.eachDescriptor(image, (descriptor) =>
      this.eachKind(
        words,
        (word) => this.holds(descriptor, Descriptor.viewKind, word),
        (word) => use(this.view(image.resource, descriptor, unpackViewKind(word))),
      ),
    );
  }

  withSampledView(
    { image, sampler }: { image: DescriptorReference; sampler: DescriptorReference },
    use: (view: BoundView, sampler: BoundSampler) => Value[],
  ): Value[] {
    const bound = (descriptor: Value, word: number) => ({ ...unpackSamplerKind(word), descriptor });
    if (image.resource === sampler.resource && image.index === sampler.index) {
      limitCombinations(image.resource, this.pairsAt(image.resource).length);
      return this.eachDescriptor(image, (descriptor) =>
        this.eachKind(
          this.pairsAt(image.resource),
          ([view, filter]) =>
            this.b.and(
              this.holds(descriptor, Descriptor.viewKind, view),
              this.holds(descriptor, Descriptor.samplerKind, filter),
            ),
          ([view, filter]) =>
            use(this.view(image.resource, descriptor, unpackViewKind(view)), bound(descriptor, filter)),
        ),
      );
    }
    const words = distinct(this.pairsAt(sampler.resource).map(([, filter]) => filter));
    limitCombinations(image.resource, words.length * this.viewKindsAt(image.resource).length);
    return this.withView(image, (view) =>
      this.eachDescriptor(sampler, (descriptor) =>
        this.eachKind(
          words,
          (word) => this.holds(descriptor, Descriptor.samplerKind, word),
          (word) => use(view, bound(descriptor, word)),
        ),
      ),
    );
  }

  anySamplerCompares(resource: ResourceBinding): boolean {
    return this.pairsAt(resource).some(([, sampler]) => unpackSamplerKind(sampler).compare);
  }

  private pairsAt(resource: ResourceBinding): readonly KindPair[] {
    const pairs = this.kinds[bindingKey(resource)];
    if (!pairs) throw new Error(`No kinds were given for the resource "${resource.name}".`);
    return pairs;
  }

  private viewKindsAt(resource: ResourceBinding): number[] {
    return distinct(this.pairsAt(resource).map(([view]) => view));
  }

  private view(resource: ResourceBinding, descriptor: Value, kind: ViewKind): BoundView {
    return new BoundView(this.b, resource.image!, kind, descriptor, this.instanceOffset(descriptor));
  }

  private holds(descriptor: Value, field: number, word: number): Value {
    return this.b.eq(this.b.field(descriptor, field), word);
  }

  private instanceOffset(descriptor: Value): Value {
    const { b } = this;
    return b.mul(b.field(this.bindings, Bindings.deviceIndex), fieldAt(b, descriptor, Descriptor.instanceStride));
  }

  /** An index out of range takes the last element. The recorder has checked that `count` elements are bound. */
  private locate({ resource, index }: DescriptorReference): Value {
    const { b } = this;
    const entry = b.add(b.field(this.bindings, Bindings.sets + 4 * resource.set), resource.binding * Descriptor.SIZE);
    if (resource.count === 1) return entry;
    const last = b.sub(resource.count || b.field(entry, Descriptor.count), 1);
    return b.add(b.field(entry, Descriptor.elements), b.mul(b.minU(index, last), Descriptor.SIZE));
  }

  /** Runs `use` once for each distinct index among the active lanes, with only those lanes active. */
  private eachDescriptor({ resource, index }: DescriptorReference, use: (descriptor: Value) => Value[]): Value[] {
    const { b } = this;
    if (resource.count === 1 || b.constantOf(index) !== undefined) return use(this.locate({ resource, index }));
    const results = b.array(4);
    let types: Value['type'][] = [];
    b.loop((exit) => {
      const current = b.firstActive(index);
      b.if(b.eq(index, current), () => {
        const values = use(this.locate({ resource, index: current }));
        types = values.map((value) => value.type);
        for (const [slot, value] of values.entries()) b.arraySet(results, slot, value);
        b.break(exit);
      });
    });
    return types.map((type, slot) => b.arrayGet(results, slot, type === 'f32' ? type : 'i32'));
  }

  private eachKind<Kind>(kinds: readonly Kind[], holds: (kind: Kind) => Value, use: (kind: Kind) => Value[]): Value[] {
    const [first, ...others] = kinds as readonly [Kind, ...Kind[]];
    if (others.length === 0) return use(first);
    return this.b.choose(
      holds(first),
      () => use(first),
      () => this.eachKind(others, holds, use),
    );
  }
}
