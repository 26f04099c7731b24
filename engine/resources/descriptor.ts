// One element of a descriptor set: checked from what the user gave, and written where generated code reads it.

import type { BufferBinding, ViewDimension } from '../api/resources.ts';
import { cannot, checkInteger, checkRange } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { LIMITS } from '../device/features.ts';
import { expectObject } from '../device/object-base.ts';
import type { Wrapper } from '../device/objects.ts';
import { isColor } from '../formats/table.ts';
import { Descriptor, ViewLevel } from '../layout/descriptor.ts';
import { ObjectKind } from '../layout/objects.ts';
import { packViewKind } from '../shader/texture/kinds.ts';
import type { BufferObject } from './buffer.ts';
import { type LevelPlane, requireFormat } from './image-shape.ts';
import { viewOf, viewPlane, writeViewLevel } from './image-view.ts';
import { type ResourceObject, writeFields } from './resource.ts';
import type { SamplerObject, SamplerState } from './sampler.ts';

/** All that decides whether a shader can use a descriptor, and with what code. The kinds are packed. */
export interface DescriptorType {
  readonly holds: 'buffer' | 'texel buffer' | 'image' | 'sampler';
  readonly viewKind?: number;
  readonly samplerKind?: number;
  readonly dimensions?: readonly ViewDimension[];
}

export interface CheckedDescriptor {
  readonly type: DescriptorType;
  readonly objects: readonly Wrapper[];
  readonly resource?: ResourceObject;
  readonly range?: { readonly address: number; readonly size: number };
  /** Present on a dynamic buffer: the largest offset that keeps its range inside it. */
  readonly maxDynamicOffset?: number;
  readonly levels?: readonly LevelPlane[];
  readonly sampler?: SamplerState;
}

export const BUFFER_OFFSET_ALIGNMENT = LIMITS.minStorageBufferOffsetAlignment;

function checkBufferBinding(context: DeviceContext, binding: BufferBinding, action: string): CheckedDescriptor {
  const buffer = expectObject<BufferObject>(context, binding.buffer, ObjectKind.buffer, action);
  const offset = checkInteger(binding.offset ?? 0, 0, buffer.size - 1, action, 'the offset');
  const size = checkInteger(binding.size ?? buffer.size - offset, 1, buffer.size, action, 'the size');
  checkRange(offset, size, buffer.size, action);
  if (offset % BUFFER_OFFSET_ALIGNMENT !== 0) {
    throw cannot(action, `the offset must be a multiple of ${BUFFER_OFFSET_ALIGNMENT}, but it is ${offset}.`);
  }
  const address = buffer.data + offset;
  const common = { objects: [buffer], resource: buffer };
  if (binding.format === undefined) {
    const maxDynamicOffset = binding.dynamic ? buffer.size - offset - size : undefined;
    return { ...common, type: { holds: 'buffer' }, range: { address, size }, maxDynamicOffset };
  }

  const format = requireFormat(binding.format, action);
  if (!isColor(format)) throw cannot(action, `a texel buffer needs a colour format, not ${format.name}.`);
  if (binding.dynamic) throw cannot(action, 'a texel buffer cannot take a dynamic offset.');
  const width = Math.floor(size / format.bytes);
  checkInteger(width, 1, LIMITS.maxTexelBufferElements, action, 'the number of texels');
  const viewKind = packViewKind({ format, swizzle: 'rgba', mipmapped: false, samples: 1 });
  const level = { format, address, rowPitch: 0, slicePitch: 0, width, height: 1, depth: 1 };
  return { ...common, type: { holds: 'texel buffer', viewKind }, levels: [level] };
}

function checkImage(context: DeviceContext, value: unknown, action: string): CheckedDescriptor {
  const view = viewOf(context, value, action);
  const { swizzle, samples, dimensions, levelCount } = view;
  const levels = Array.from({ length: levelCount }, (_, level) => viewPlane(view, level));
  const viewKind = packViewKind({ format: levels[0]!.format, swizzle, mipmapped: levelCount > 1, samples });
  return { type: { holds: 'image', viewKind, dimensions }, objects: [view.object], resource: view.image, levels };
}

function checkSampler(context: DeviceContext, value: unknown, action: string): CheckedDescriptor {
  const sampler = expectObject<SamplerObject>(context, value, ObjectKind.sampler, action);
  return { type: { holds: 'sampler', samplerKind: sampler.state.kind }, objects: [sampler], sampler: sampler.state };
}

export function checkDescriptor(context: DeviceContext, value: unknown, action: string): CheckedDescriptor {
  const given = Object(value) as Partial<Wrapper & BufferBinding & { image: unknown; sampler: unknown }>;
  switch (given.entry?.kind) {
    case ObjectKind.buffer:
      return checkBufferBinding(context, { buffer: value as BufferObject }, action);
    case ObjectKind.image:
    case ObjectKind['image-view']:
      return checkImage(context, value, action);
    case ObjectKind.sampler:
      return checkSampler(context, value, action);
  }
  if ('buffer' in given && !ArrayBuffer.isView(value))
    return checkBufferBinding(context, value as BufferBinding, action);
  if (!('image' in given)) {
    throw cannot(action, 'it must be a buffer, an image, a view, a sampler, { buffer, ... } or { image, sampler }.');
  }
  const image = checkImage(context, given.image, action);
  if (given.sampler === undefined) return image;
  const { type, objects, sampler } = checkSampler(context, given.sampler, action);
  return {
    ...image,
    type: { ...image.type, samplerKind: type.samplerKind },
    objects: [...image.objects, ...objects],
    sampler,
  };
}

/** Fills in a zeroed `Descriptor`, and its levels at `levels`. `dynamicIndex` counts the dynamic buffers before it. */
export function writeDescriptor(
  context: DeviceContext,
  at: { descriptor: number; levels: number; dynamicIndex: number },
  { type, resource, range, maxDynamicOffset, levels = [], sampler }: CheckedDescriptor,
): void {
  const dynamic = maxDynamicOffset !== undefined;
  writeFields(context, at.descriptor, Descriptor, {
    instanceStride: resource?.instanceStride ?? 0,
    data: range?.address ?? 0,
    size: range?.size ?? 0,
    dynamicMask: dynamic ? -1 : 0,
    dynamicSlot: dynamic ? 4 * at.dynamicIndex : 0,
    levels: at.levels,
    levelCount: levels.length,
    viewKind: type.viewKind ?? 0,
    samplerKind: type.samplerKind ?? 0,
  });
  for (const [index, level] of levels.entries()) writeViewLevel(context, at.levels + index * ViewLevel.SIZE, level);
  if (!sampler) return;
  for (const name of ['lodBias', 'minLod', 'maxLod', 'maxAnisotropy'] as const) {
    context.f32[(at.descriptor + Descriptor[name]) >>> 2] = sampler[name];
  }
}
