// A module's types, constants and global variables, with specialisation constants applied.
import type { ConstantReflection, SpecializationConstants } from '../../api/shader.ts';
import { Builder, type Value } from '../ir/builder.ts';
import { buildConstant, type Constant } from './constant.ts';
import { BUILT_INS, type Decorations, STORAGE_CLASSES, type StorageClass } from './enumerants.ts';
import { tooLarge } from './errors.ts';
import type { Instruction } from './instruction.ts';
import { CONSTANT_OPERATIONS } from './instructions/index.ts';
import { MAX_CONSTANT_SCALARS } from './limits.ts';
import { type Annotation, NO_ANNOTATION, type SpirvModule } from './module.ts';
import { Operands } from './operands.ts';
import { parseType } from './parse-type.ts';
import { Specializer } from './specializer.ts';
import { type SpirvType, scalarTypes } from './types.ts';

export interface Variable {
  readonly instruction: Instruction;
  readonly storageClass: StorageClass;
  /** What it holds. */
  readonly type: SpirvType;
  readonly name: string;
  readonly decorations: Decorations;
  readonly initializer: number | undefined;
}

export class Declarations {
  readonly constants = new Map<number, Constant>();
  readonly variables = new Map<number, Variable>();
  readonly specializable: readonly ConstantReflection[];
  /** The constant that overrides every entry point's workgroup size. */
  workgroupSize: Constant | undefined;
  private readonly types = new Map<number, SpirvType>();
  private readonly specializer: Specializer;
  private constantScalars = 0;

  constructor(
    readonly module: SpirvModule,
    values: SpecializationConstants = {},
  ) {
    this.specializer = new Specializer(values);
    for (const instruction of module.declarations) {
      const type = parseType(instruction, this);
      if (type) this.types.set(instruction.result, type);
      else if (instruction.name === 'Variable') this.variables.set(instruction.result, this.variable(instruction));
      else this.declareConstant(instruction);
    }
    this.specializable = this.specializer.finish();
  }

  annotation(id: number): Readonly<Annotation> {
    return this.module.annotations.get(id) ?? NO_ANNOTATION;
  }

  type(id: number, user: Instruction): SpirvType {
    const type = this.types.get(id);
    if (!type) throw user.invalid(`%${id} is not a type`);
    return type;
  }

  constant(id: number, user: Instruction): Constant {
    const constant = this.constants.get(id);
    if (!constant) throw user.invalid(`%${id} is not a constant`);
    return constant;
  }

  /** The signed value of an operand that must be a constant integer. */
  integer(user: Instruction, index: number): number {
    const { type, bits } = this.constant(user.word(index), user);
    if (type.kind !== 'scalar' || scalarTypes(type)[0] !== 'i32') {
      throw user.invalid(`%${user.word(index)} is not an integer`);
    }
    return bits[0]! | 0;
  }

  /** Reads an OpVariable, global or not. */
  variable(instruction: Instruction): Variable {
    const pointer = this.type(instruction.type, instruction);
    if (pointer.kind !== 'pointer') throw instruction.invalid('its type must be a pointer');
    const storageClass = STORAGE_CLASSES.get(instruction.word(0));
    if (!storageClass) throw instruction.unsupported(`its storage class is number ${instruction.word(0)}`);
    const { name, decorations } = this.annotation(instruction.result);
    const initializer = instruction.count > 1 ? instruction.word(1) : undefined;
    return { instruction, storageClass, type: pointer.pointee, name, decorations, initializer };
  }

  private declareConstant(instruction: Instruction): void {
    if (instruction.type === 0) throw instruction.invalid('it cannot stand outside a function');
    const type = this.type(instruction.type, instruction);
    // Optimisers leave these behind for pointers and images. Using one is an error.
    if ((instruction.name === 'Undef' || instruction.name === 'ConstantNull') && type.size === Infinity) return;
    this.count(type);
    const constant = { type, bits: this.evaluate(instruction, type) };
    this.constants.set(instruction.result, constant);
    const { BuiltIn } = this.annotation(instruction.result).decorations;
    if (BuiltIn !== undefined && BUILT_INS.get(BuiltIn) === 'WorkgroupSize') this.workgroupSize = constant;
  }

  private count(type: SpirvType): void {
    this.constantScalars += type.size;
    if (this.constantScalars > MAX_CONSTANT_SCALARS) throw tooLarge('scalars in constants', MAX_CONSTANT_SCALARS);
  }

  private evaluate(instruction: Instruction, type: SpirvType): number[] {
    switch (instruction.name) {
      case 'Constant':
      case 'SpecConstant':
        return [this.scalar(instruction, type, instruction.word(0))];
      case 'ConstantTrue':
      case 'SpecConstantTrue':
        return [this.scalar(instruction, type, true)];
      case 'ConstantFalse':
      case 'SpecConstantFalse':
        return [this.scalar(instruction, type, false)];
      case 'ConstantNull':
      case 'Undef':
        return scalarTypes(type).map(() => 0);
      case 'ConstantComposite':
      case 'SpecConstantComposite':
        return this.concatenate(instruction, type);
      default:
        return this.fold(instruction, type);
    }
  }

  private scalar(instruction: Instruction, type: SpirvType, value: number | boolean): number {
    if (type.kind !== 'scalar' || (type.scalar === 'bool') !== (typeof value === 'boolean')) {
      throw instruction.invalid('its value does not fit its type');
    }
    const { name, decorations } = this.annotation(instruction.result);
    if (decorations.SpecId === undefined || !instruction.name.startsWith('Spec')) return Number(value);
    return this.specializer.apply(decorations.SpecId, name, type, Number(value));
  }

  private concatenate(instruction: Instruction, type: SpirvType): number[] {
    const { length } = scalarTypes(type);
    const bits: number[] = [];
    for (let i = 0; i < instruction.count && bits.length <= length; i++) {
      for (const scalar of this.constant(instruction.word(i), instruction).bits) bits.push(scalar);
    }
    if (bits.length !== length) throw instruction.invalid('its parts do not fill its type');
    return bits;
  }

  /** An OpSpecConstantOp is built like any instruction, and the builder folds it. */
  private fold(instruction: Instruction, type: SpirvType): number[] {
    const operation = CONSTANT_OPERATIONS[instruction.name];
    if (!operation) throw instruction.invalid('it cannot stand outside a function');
    let values: readonly Value[] = [];
    Builder.function({ name: 'constant', lanes: 4, paramCount: 0 }, (b) => {
      const item = (id: number) => {
        const constant = this.constant(id, instruction);
        this.count(constant.type);
        return buildConstant(b, constant);
      };
      const operands = new Operands({ b, item }, instruction, type);
      values = operands.result(operation(operands)).values;
    });
    return values.map((value) => (value.type === 'bool' ? value.imm & 1 : value.imm));
  }
}
