import type { ConstantReflection, SpecializationConstants } from '../../api/shader.ts';
import { ValidationError } from '../../device/errors.ts';
import { bitsToFloat, floatBits } from '../ir/constants.ts';
import { type ScalarType, typeName } from './types.ts';

type ConstantType = ConstantReflection['type'];

const RANGES = { int: [-(2 ** 31), 2 ** 31 - 1], uint: [0, 2 ** 32 - 1], bool: [0, 1] } as const;

/** Matches a user's values with a module's specialisation constants. */
export class Specializer {
  private readonly declared: ConstantReflection[] = [];
  /** Several constants may share an ID, and then a value given by name holds for those that follow too. */
  private readonly values: Map<string, unknown>;

  constructor(values: SpecializationConstants) {
    if (typeof values !== 'object' || values === null) {
      throw new ValidationError('Cannot specialise the shader: constants must be an object of values by ID or name.');
    }
    this.values = new Map(Object.entries(values));
  }

  /** The bits that the constant takes. */
  apply(id: number, name: string, scalarType: ScalarType, defaultBits: number): number {
    const type = typeName(scalarType) as ConstantType;
    this.declared.push({ id, name, type, defaultValue: decode(type, defaultBits) });
    const value = this.values.get(String(id)) ?? this.values.get(name);
    if (value === undefined) return defaultBits;
    this.values.set(String(id), value);
    const bits = encode(type, value);
    if (bits !== undefined) return bits;
    const constant = `constant ${id}${name && ` "${name}"`}`;
    throw new ValidationError(
      `Cannot specialise the shader: ${constant} is of type ${type}, but was given ${String(value)}.`,
    );
  }

  finish(): ConstantReflection[] {
    const names = new Set(this.declared.map(({ name }) => name));
    for (const key of this.values.keys()) {
      if (/^\d+$/.test(key) || names.has(key)) continue;
      const known = this.declared.map(({ id, name }) => (name ? `"${name}"` : id)).join(', ') || 'none';
      throw new ValidationError(`Cannot specialise the shader: it has no constant "${key}". It has: ${known}.`);
    }
    return this.declared.sort((a, b) => a.id - b.id);
  }
}

function decode(type: ConstantType, bits: number): number | boolean {
  return type === 'float' ? bitsToFloat(bits) : type === 'bool' ? bits !== 0 : type === 'int' ? bits | 0 : bits >>> 0;
}

function encode(type: ConstantType, value: unknown): number | undefined {
  if (typeof value === 'boolean') return type === 'float' ? undefined : Number(value);
  if (typeof value !== 'number') return undefined;
  if (type === 'float') return floatBits(value);
  const [low, high] = RANGES[type];
  return Number.isInteger(value) && value >= low && value <= high ? value : undefined;
}
