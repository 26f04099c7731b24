// Decodes image instructions into requests; the pipeline's `ResourceAccess` builds them.
import type { GatherRequest, ImageType, SampleRequest, TexelRequest } from '../../interface.ts';
import type { Value } from '../../ir/builder.ts';
import type { Emission } from '../emission.ts';
import { type Pointer, pointerTo, type Storage } from '../items.ts';
import type { Operands } from '../operands.ts';
import { irType } from '../types.ts';
import {
  axesOf,
  type ImageOperand,
  imageOf,
  leading,
  type OptionalOperands,
  offsetOperand,
  optionalOperands,
} from './image-operands.ts';
import type { Operation, Operations } from './operation.ts';

interface Form {
  readonly compares?: boolean;
  readonly projects?: boolean;
}

const isStorage = (kind: string) => kind.startsWith('storage');
const hasLevels = (type: ImageType, kind: string) => kind.includes('sample') && !type.multisampled;
const anyImage = (o: Operands) => imageOf(o, 'an image', (type) => type.dimension !== 'subpass');

function sampledImage(o: Operands): ImageOperand & Pick<SampleRequest, 'sampler'> {
  const wanted = 'an image that can be sampled, with a sampler';
  const { sampler: resource, values } = o.handle(0);
  if (!resource) throw o.mismatch(0, wanted);
  return { ...imageOf(o, wanted, hasLevels), sampler: { resource, index: values[1]! } };
}

/** What sampling and gathering have in common. */
function filterRequest(o: Operands, optional: OptionalOperands, form: Form): Omit<GatherRequest, 'component'> {
  const { b } = o;
  const { image, sampler, type } = sampledImage(o);
  if (form.projects && (type.arrayed || type.dimension === 'cube')) throw o.mismatch(0, 'neither arrayed nor a cube');
  if (form.compares && (type.texel !== 'float' || type.dimension === '3d')) throw o.mismatch(0, 'a depth image');
  let coordinates = leading(o, 1, 'f32', axesOf(type) + Number(type.arrayed || form.projects === true));
  let reference = form.compares ? o.float(2) : undefined;
  if (form.projects) {
    const inverse = b.div(1, coordinates.pop()!);
    coordinates = coordinates.map((coordinate) => b.mul(coordinate, inverse));
    reference &&= b.mul(reference, inverse);
  }
  return { image, sampler, coordinates, reference, offset: offsetOperand(o, type, optional) };
}

function levelOf(o: Operands, emission: Emission, optional: OptionalOperands): SampleRequest['level'] {
  const { lod, gradient, bias } = optional;
  if (lod !== undefined) return { kind: 'explicit', lod: o.float(lod) };
  if (gradient !== undefined) {
    const axes = axesOf(anyImage(o).type);
    return { kind: 'gradient', dx: leading(o, gradient, 'f32', axes), dy: leading(o, gradient + 1, 'f32', axes) };
  }
  emission.requireFragment(o.instruction);
  emission.entry.needsQuads = true;
  return { kind: 'implicit', bias: bias === undefined ? undefined : o.float(bias) };
}

/** Implicit and explicit levels differ only in their optional operands. */
function sample(form: Form): Operation {
  return (o, emission) => {
    const optional = optionalOperands(o, form.compares ? 3 : 2);
    const minLod = optional.minLod === undefined ? undefined : o.float(optional.minLod);
    const request = { ...filterRequest(o, optional, form), level: levelOf(o, emission, optional), minLod };
    return emission.environment.resources.sample(request).slice(0, form.compares ? 1 : o.type.size);
  };
}

function gather(form: Form): Operation {
  return (o, { environment: { resources } }) => {
    const optional = optionalOperands(o, 3);
    const request = { ...filterRequest(o, optional, form), component: form.compares ? 0 : o.constant(2) & 3 };
    const { dimension } = request.image.resource.image!;
    if (dimension !== '2d' && (dimension !== 'cube' || optional.offsets)) throw o.mismatch(0, 'a 2D image or a cube');
    if (optional.offsets === undefined) return resources.gather(request);
    // Each offset picks the first texel of its own footprint, which a gather gives last.
    const offsets = o.scalars(optional.offsets, 'i32', 8);
    return [0, 2, 4, 6].map((i) => resources.gather({ ...request, offset: offsets.slice(i, i + 2) })[3]!);
  };
}

/** The faces of a cube array count as layers, so it has no fourth coordinate. */
const texelCoordinates = (o: Operands, type: ImageType) =>
  leading(o, 1, 'i32', Math.min(3, axesOf(type) + Number(type.arrayed)));

function texelRequest(o: Operands, { image, type }: ImageOperand, maskIndex: number): TexelRequest {
  const optional = optionalOperands(o, maskIndex);
  const offset = offsetOperand(o, type, optional) ?? [];
  if (type.multisampled && optional.sample === undefined) throw o.instruction.invalid('it needs a Sample operand');
  return {
    image,
    coordinates: texelCoordinates(o, type).map((coordinate, axis) => o.b.add(coordinate, offset[axis] ?? 0)),
    lod: optional.lod !== undefined && hasLevels(type, image.resource.kind) ? o.int(optional.lod) : undefined,
    sample: type.multisampled ? o.int(optional.sample!) : undefined,
  };
}

const read: Operation = (o, { environment }) => {
  const image = imageOf(o, 'an image', () => true);
  return environment.resources.read(texelRequest(o, image, 2)).slice(0, o.type.size);
};

function texelPointer(o: Operands, emission: Emission): Pointer {
  const { storage: imageStorage, type: imageType, values } = o.pointer(0);
  const resource = imageStorage.binding;
  if (imageType.kind !== 'image' || !resource || !isStorage(resource.kind) || o.type.kind !== 'pointer') {
    throw o.mismatch(0, 'a pointer to a storage image');
  }
  const { multisampled, format } = imageType.image;
  if (format && !format.startsWith('r32')) throw o.instruction.invalid(`an image of ${format} cannot take atomics`);
  if (o.type.pointee.kind !== 'scalar') throw o.instruction.invalid('its result must point at a scalar');
  const storage: Storage = {
    atomically: ({ values: [, index, sample, ...coordinates] }, operate) =>
      emission.exchange(resource, () => {
        const request = { image: { resource, index: index! }, coordinates, sample: multisampled ? sample : undefined };
        const { memory, offset } = emission.environment.resources.texelPointer(request);
        return operate(memory, offset);
      }),
  };
  const texel = [o.int(2), ...texelCoordinates(o, imageType.image)];
  return { ...pointerTo(storage, o.type.pointee, o.b.int(0)), values: [...values, ...texel] };
}

export const IMAGES: Operations = {
  SampledImage(o) {
    const { resource, index } = anyImage(o).image;
    const { sampler, values } = o.handle(1);
    if (!sampler) throw o.mismatch(1, 'a sampler');
    return { kind: 'handle', image: resource, sampler, values: [index, values[1]!] };
  },
  Image: (o) => ({ ...o.handle(0), sampler: undefined }),
  ImageSampleImplicitLod: sample({}),
  ImageSampleExplicitLod: sample({}),
  ImageSampleDrefImplicitLod: sample({ compares: true }),
  ImageSampleDrefExplicitLod: sample({ compares: true }),
  ImageSampleProjImplicitLod: sample({ projects: true }),
  ImageSampleProjExplicitLod: sample({ projects: true }),
  ImageSampleProjDrefImplicitLod: sample({ projects: true, compares: true }),
  ImageSampleProjDrefExplicitLod: sample({ projects: true, compares: true }),
  ImageGather: gather({}),
  ImageDrefGather: gather({ compares: true }),
  ImageFetch: read,
  ImageRead: read,
  ImageWrite(o, emission) {
    const target = imageOf(o, 'a storage image', (_, kind) => isStorage(kind));
    const request = texelRequest(o, target, 3);
    const type = irType(target.type.texel);
    const given = o.vector(2, type);
    const zero = type === 'f32' ? o.b.float(0) : o.b.int(0);
    const texel = [0, 1, 2, 3].map((i): Value => given[i] ?? zero);
    emission.write(target.image.resource, () => emission.environment.resources.write(request, texel));
  },
  ImageTexelPointer: texelPointer,
  ImageQuerySize: (o, { environment }) => environment.resources.size(anyImage(o).image),
  ImageQuerySizeLod: (o, { environment }) => environment.resources.size(anyImage(o).image, o.int(1)),
  ImageQueryLevels: (o, { environment }) => [environment.resources.levels(anyImage(o).image)],
  ImageQuerySamples: (o, { environment }) => [environment.resources.samples(anyImage(o).image)],
  ImageQueryLod(o, emission) {
    const { image, sampler, type } = sampledImage(o);
    const coordinates = leading(o, 1, 'f32', axesOf(type));
    if (type.arrayed) coordinates.push(o.b.float(0));
    return emission.environment.resources.queryLod({ image, sampler, coordinates, level: levelOf(o, emission, {}) });
  },
};
