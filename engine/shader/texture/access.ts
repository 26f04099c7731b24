// Gives a shader its resources. All of it is inlined, and specialised on the kinds of the bound descriptors.
import { cannot, show } from '../../device/checks.ts';
import { LIMITS } from '../../device/features.ts';
import type { TexelFormat } from '../../formats/table.ts';
import type { GatherRequest, ResourceAccess, ResourceBinding, SampleRequest } from '../interface.ts';
import type { Builder, Value } from '../ir/builder.ts';
import { BoundDescriptors } from './descriptors.ts';
import type { BindingKinds } from './kinds.ts';
import { gather, queryLod, sample } from './sample.ts';
import { locateTexel, querySize, readTexel, writeTexel } from './texel.ts';

export interface ResourceAddresses {
  /** Of a `Bindings` struct, whose sets `matchBindings` has accepted. */
  readonly bindings: Value;
  readonly pushConstants: Value;
  /** How many bytes may be read there. */
  readonly pushConstantBytes?: number;
}

const describe = ({ set, binding, name }: ResourceBinding) => `set ${set}, binding ${binding} as ${show(name)}`;

function requireWordTexels(resource: ResourceBinding, format: TexelFormat): void {
  if (format.bytes === 4) return;
  throw cannot(
    `use ${describe(resource)}`,
    `the shader's atomics need 32-bit texels, but the format there is ${format.name}.`,
  );
}

/** An input attachment is read as a 2D image, so the rasterizer adds the fragment's position to its coordinates. */
export function bindResources(b: Builder, addresses: ResourceAddresses, kinds: BindingKinds): ResourceAccess {
  const descriptors = new BoundDescriptors(b, addresses.bindings, kinds);

  function requireComparison({ reference, sampler: { resource } }: SampleRequest | GatherRequest): void {
    if (!reference || descriptors.anySamplerCompares(resource)) return;
    throw cannot(
      `use the sampler at ${describe(resource)}`,
      'the shader compares depths with it. Create the sampler with the `compare` option.',
    );
  }

  return {
    pushConstants: () => ({
      base: addresses.pushConstants,
      size: addresses.pushConstantBytes ?? LIMITS.maxPushConstantsSize,
      access: 'constant',
    }),
    buffer: (descriptor) => descriptors.buffer(descriptor),
    sample(request) {
      requireComparison(request);
      return descriptors.withSampledView(request, (view, sampler) => sample(b, view, sampler, request));
    },
    gather(request) {
      requireComparison(request);
      return descriptors.withSampledView(request, (view, sampler) => gather(b, view, sampler, request));
    },
    queryLod: (request) =>
      descriptors.withSampledView(request, (view, sampler) => queryLod(b, view, sampler, request)) as [Value, Value],
    read: (request) => descriptors.withView(request.image, (view) => readTexel(b, view, request)),
    write(request, texel) {
      descriptors.withView(request.image, (view) => {
        writeTexel(b, view, request, texel);
        return [];
      });
    },
    texelPointer(request) {
      const [base, size, offset] = descriptors.withView(request.image, (view) => {
        requireWordTexels(request.image.resource, view.kind.format);
        const { memory, offset } = locateTexel(b, view, request);
        return [memory.base, memory.size as Value, offset];
      });
      // A value that has left a branch is arbitrary in the lanes that were not running.
      return { memory: { base: base!, size: b.select(b.active(), size!, 0), access: 'shared' }, offset: offset! };
    },
    size: (image, lod) => descriptors.withView(image, (view) => querySize(b, view, lod)),
    levels: (image) => descriptors.withView(image, (view) => [view.levelCount])[0]!,
    samples: (image) => descriptors.withView(image, (view) => [b.int(view.kind.samples)])[0]!,
  };
}
