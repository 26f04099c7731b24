import type { ResourceBinding, Stage } from '../interface.ts';
import type { Variable } from './declarations.ts';
import { entryOf } from './entry-of.ts';
import type { ImageHandleType, SpirvType } from './types.ts';

/** A variable that stands for a descriptor binding. */
export interface Descriptor {
  /** Variables that alias one buffer binding share this. */
  readonly binding: Omit<ResourceBinding, 'written'> & { written: boolean };
  /** The type of one descriptor, and how many levels of arrays are around it. */
  readonly element: SpirvType;
  readonly dimensions: number;
}

const MAX_ARRAY_LENGTH = 2 ** 31 - 1;

/** `buffers` holds the entry point's buffer bindings so far. */
export function describeDescriptor(
  variable: Variable,
  stage: Stage,
  buffers: Map<string, Descriptor['binding']>,
): Descriptor {
  const { instruction, decorations } = variable;
  let element = variable.type;
  let count = 1;
  let dimensions = 0;
  for (; element.kind === 'array'; element = element.element, dimensions++) count *= element.length;
  if (!(count <= MAX_ARRAY_LENGTH)) throw instruction.invalid('it has too many descriptors');
  const kind = kindOf(variable, element);
  if (!kind) throw instruction.invalid(`a ${variable.storageClass} variable cannot be of that type`);
  const { DescriptorSet: set = 0, Binding: binding, InputAttachmentIndex: inputAttachmentIndex } = decorations;
  if (binding === undefined) throw instruction.invalid(`${variable.name || 'the resource'} has no Binding decoration`);
  if (kind === 'input-attachment' && (inputAttachmentIndex === undefined || stage !== 'fragment')) {
    throw instruction.invalid('an input attachment needs an InputAttachmentIndex, and a fragment shader');
  }
  const name = variable.name || (element.kind === 'struct' ? element.name : '');
  const details = {
    ...(element.kind === 'image' && { image: element.image }),
    ...(kind === 'input-attachment' && { inputAttachmentIndex }),
  };
  const own = { set, binding, name, kind, count, written: false, ...details };
  const shared = element.kind === 'struct' ? entryOf(buffers, `${set} ${binding} ${kind} ${count}`, () => own) : own;
  return { binding: shared, element, dimensions };
}

function kindOf({ storageClass }: Variable, element: SpirvType): ResourceBinding['kind'] | undefined {
  if (storageClass === 'UniformConstant') {
    return element.kind === 'image' ? imageKind(element) : element.kind === 'sampler' ? 'sampler' : undefined;
  }
  if (element.kind !== 'struct') return undefined;
  return storageClass === 'StorageBuffer' || 'BufferBlock' in element.decorations ? 'storage-buffer' : 'uniform-buffer';
}

function imageKind({ image, use }: ImageHandleType): ResourceBinding['kind'] {
  if (image.dimension === 'subpass') return 'input-attachment';
  if (image.dimension === 'buffer') return use === 'storage' ? 'storage-texel-buffer' : 'uniform-texel-buffer';
  return use === 'storage' ? 'storage-image' : use === 'combined' ? 'combined-image-sampler' : 'sampled-image';
}
