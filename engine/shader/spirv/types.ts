// SPIR-V's types. A value of any data type is a flat list of scalars, matrices column by column.
import type { ImageType, ScalarKind } from '../interface.ts';
import type { Type } from '../ir/node.ts';
import type { Decorations } from './enumerants.ts';
import { tooLarge } from './errors.ts';
import { MAX_VALUE_SCALARS } from './limits.ts';

interface Shape {
  /** The number of scalars; infinite for what cannot be held as data, such as images and run-time arrays. */
  readonly size: number;
  readonly depth: number;
  /** Filled in by `scalarTypes`. */
  flat?: readonly Type[];
}

export interface ScalarType extends Shape {
  readonly kind: 'scalar';
  readonly scalar: ScalarKind | 'bool';
}

export interface SequenceType extends Shape {
  readonly kind: 'vector' | 'matrix' | 'array';
  readonly element: SpirvType;
  /** Zero for an array of run-time length. */
  readonly length: number;
  readonly arrayStride?: number | undefined;
}

export interface StructType extends Shape {
  readonly kind: 'struct';
  readonly name: string;
  readonly decorations: Decorations;
  readonly members: readonly Member[];
  /** Those that are not empty structs, so that walking a value costs no more than its size. */
  readonly occupied: readonly Member[];
}

export interface Member {
  readonly name: string;
  readonly type: SpirvType;
  readonly decorations: Decorations;
  /** The index of its first scalar in the struct. */
  readonly first: number;
}

export interface ImageHandleType extends Shape {
  readonly kind: 'image';
  readonly image: ImageType;
  readonly use: 'sampled' | 'combined' | 'storage';
}

export interface PointerType extends Shape {
  readonly kind: 'pointer';
  readonly pointee: SpirvType;
}

export interface PlainType extends Shape {
  readonly kind: 'void' | 'sampler' | 'function';
}

export type SpirvType = ScalarType | SequenceType | StructType | ImageHandleType | PointerType | PlainType;

export const VOID: PlainType = { kind: 'void', size: 0, depth: 0 };

export const isSequence = (type: SpirvType): type is SequenceType => 'element' in type;

export function irType(scalar: ScalarType['scalar']): Type {
  return scalar === 'float' ? 'f32' : scalar === 'bool' ? 'bool' : 'i32';
}

/** The IR type of each scalar in a value. */
export function scalarTypes(type: SpirvType): readonly Type[] {
  if (type.flat) return type.flat;
  if (type.size > MAX_VALUE_SCALARS) throw tooLarge('scalars in one value or variable', MAX_VALUE_SCALARS);
  const flat: Type[] = [];
  appendScalarTypes(type, flat);
  type.flat = flat;
  return flat;
}

function appendScalarTypes(type: SpirvType, flat: Type[]): void {
  if (type.size === 0) return;
  if (type.kind === 'scalar') flat.push(irType(type.scalar));
  else if (type.kind === 'struct') for (const member of type.occupied) appendScalarTypes(member.type, flat);
  else if (isSequence(type)) for (let i = 0; i < type.length; i++) appendScalarTypes(type.element, flat);
}

const PREFIXES = { float: '', sint: 'i', uint: 'u', bool: 'b' } as const;
const DIMENSIONS = { '1d': '1D', '2d': '2D', '3d': '3D', cube: 'Cube', buffer: 'Buffer' } as const;
const IMAGE_NOUNS = { sampled: 'texture', combined: 'sampler', storage: 'image' } as const;

/** As GLSL spells it. */
export function typeName(type: SpirvType): string {
  switch (type.kind) {
    case 'scalar':
      return type.scalar === 'sint' ? 'int' : type.scalar;
    case 'vector':
      return `${PREFIXES[(type.element as ScalarType).scalar]}vec${type.length}`;
    case 'matrix':
      return `mat${type.length}${type.element.size === type.length ? '' : `x${type.element.size}`}`;
    case 'array':
      return typeName(type.element).replace(/\[|$/, `[${type.length || ''}]$&`);
    case 'struct':
      return type.name || 'struct';
    case 'image': {
      const { texel, dimension, multisampled, arrayed } = type.image;
      const noun = dimension === 'subpass' ? 'subpassInput' : IMAGE_NOUNS[type.use] + DIMENSIONS[dimension];
      return `${PREFIXES[texel]}${noun}${multisampled ? 'MS' : ''}${arrayed ? 'Array' : ''}`;
    }
    default:
      return type.kind;
  }
}
