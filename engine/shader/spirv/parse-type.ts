import type { ImageType } from '../interface.ts';
import type { Declarations } from './declarations.ts';
import { tooLarge } from './errors.ts';
import type { Instruction } from './instruction.ts';
import { MAX_TYPE_DEPTH } from './limits.ts';
import { NO_ANNOTATION } from './module.ts';
import { numbered } from './numbered.ts';
import { type Member, type SequenceType, type SpirvType, VOID } from './types.ts';

/** By SPIR-V's `Dim`; 4 is the rectangle, which Vulkan lacks. */
const DIMENSIONS = ['1d', '2d', '3d', 'cube', undefined, 'buffer', 'subpass'] as const;
const USED_WITHOUT_SAMPLER = 2;

const IMAGE_FORMATS = numbered({
  1: 'rgba32float rgba16float r32float rgba8unorm rgba8snorm rg32float rg16float rg11b10ufloat r16float rgba16unorm',
  11: 'rgb10a2unorm rg16unorm rg8unorm r16unorm r8unorm rgba16snorm rg16snorm rg8snorm r16snorm r8snorm',
  21: 'rgba32sint rgba16sint rgba8sint r32sint rg32sint rg16sint rg8sint r16sint r8sint',
  30: 'rgba32uint rgba16uint rgba8uint r32uint rgb10a2uint rg32uint rg16uint rg8uint r16uint r8uint',
});

const OPAQUE = { size: Infinity, depth: 0 };

/** Undefined if the instruction declares no type. */
export function parseType(instruction: Instruction, known: Declarations): SpirvType | undefined {
  switch (instruction.name) {
    case 'TypeVoid':
      return VOID;
    case 'TypeBool':
      return { kind: 'scalar', scalar: 'bool', size: 1, depth: 0 };
    case 'TypeInt':
    case 'TypeFloat': {
      if (instruction.word(0) !== 32) throw instruction.unsupported(`it has ${instruction.word(0)} bits, not 32`);
      const scalar = instruction.name === 'TypeFloat' ? 'float' : instruction.word(1) ? 'sint' : 'uint';
      return { kind: 'scalar', scalar, size: 1, depth: 0 };
    }
    case 'TypeVector':
    case 'TypeMatrix':
      return parseVectorOrMatrix(instruction, known);
    case 'TypeArray': {
      const length = known.integer(instruction, 1);
      if (length < 1) throw instruction.invalid(`the array's length is ${length}`);
      return sequence('array', instruction, length, known);
    }
    case 'TypeRuntimeArray':
      return sequence('array', instruction, 0, known);
    case 'TypeStruct':
      return parseStruct(instruction, known);
    case 'TypeImage':
      return parseImage(instruction, known);
    case 'TypeSampledImage': {
      const image = known.type(instruction.word(0), instruction);
      if (image.kind !== 'image' || image.use !== 'sampled') throw instruction.invalid('it needs an image to sample');
      return { ...image, use: 'combined' };
    }
    case 'TypeSampler':
      return { kind: 'sampler', ...OPAQUE };
    case 'TypePointer':
      return { kind: 'pointer', pointee: known.type(instruction.word(1), instruction), ...OPAQUE };
    case 'TypeFunction':
      return { kind: 'function', ...OPAQUE };
    default:
      return undefined;
  }
}

function parseVectorOrMatrix(instruction: Instruction, known: Declarations): SequenceType {
  const type = sequence(
    instruction.name === 'TypeVector' ? 'vector' : 'matrix',
    instruction,
    instruction.word(1),
    known,
  );
  if (type.length < 2 || type.length > 4) throw instruction.invalid(`it has ${type.length} parts, not 2, 3 or 4`);
  const part = type.kind === 'vector' ? 'scalar' : 'vector';
  if (type.element.kind !== part) throw instruction.invalid(`its parts must be ${part}s`);
  return type;
}

function sequence(
  kind: SequenceType['kind'],
  instruction: Instruction,
  length: number,
  known: Declarations,
): SequenceType {
  const element = partType(instruction, 0, known);
  const arrayStride = known.annotation(instruction.result).decorations.ArrayStride;
  const size = length === 0 ? Infinity : length * element.size;
  return { kind, element, length, arrayStride, size, depth: element.depth + 1 };
}

function parseStruct(instruction: Instruction, known: Declarations): SpirvType {
  const annotation = known.annotation(instruction.result);
  const members: Member[] = [];
  let size = 0;
  let depth = 0;
  for (let i = 0; i < instruction.count; i++) {
    const type = partType(instruction, i, known);
    const { name, decorations } = annotation.members?.get(i) ?? NO_ANNOTATION;
    members.push({ name, type, decorations, first: size });
    size += type.size;
    depth = Math.max(depth, type.depth + 1);
  }
  const occupied = members.filter(({ type }) => type.size > 0);
  return { kind: 'struct', name: annotation.name, decorations: annotation.decorations, members, occupied, size, depth };
}

function partType(instruction: Instruction, index: number, known: Declarations): SpirvType {
  const type = known.type(instruction.word(index), instruction);
  if (type.kind === 'void') throw instruction.invalid('a part of it is void');
  if (type.depth >= MAX_TYPE_DEPTH) throw tooLarge('levels of nested types', MAX_TYPE_DEPTH);
  return type;
}

function parseImage(instruction: Instruction, known: Declarations): SpirvType {
  const texel = known.type(instruction.word(0), instruction);
  if (texel.kind !== 'scalar' || texel.scalar === 'bool') throw instruction.invalid('its texels must be numbers');
  const dimension = DIMENSIONS[instruction.word(1)];
  if (!dimension) throw instruction.unsupported(`its dimension is number ${instruction.word(1)}`);
  const [arrayed, multisampled] = [instruction.word(3) !== 0, instruction.word(4) !== 0];
  const canBeArrayed = dimension === '1d' || dimension === '2d' || dimension === 'cube';
  if ((arrayed && !canBeArrayed) || (multisampled && dimension !== '2d' && dimension !== 'subpass')) {
    throw instruction.invalid(
      `a ${dimension} image cannot be ${arrayed && !canBeArrayed ? 'arrayed' : 'multisampled'}`,
    );
  }
  const isStorage = instruction.word(5) === USED_WITHOUT_SAMPLER || dimension === 'subpass';
  // On a sampled image the format is only a hint, and compilers of HLSL guess it.
  const format = isStorage && dimension !== 'subpass' ? IMAGE_FORMATS.get(instruction.word(6)) : undefined;
  const image: ImageType = { dimension, arrayed, multisampled, texel: texel.scalar, ...(format && { format }) };
  return { kind: 'image', image, use: isStorage ? 'storage' : 'sampled', ...OPAQUE };
}
