// One build of an entry point's body: its global variables, and the state that all its functions share.
import { type ResourceBinding, type ShaderEnvironment, type ShaderOutputs, SUBGROUP_SIZE } from '../interface.ts';
import type { Builder, Variable as IrVariable, Label, Value } from '../ir/builder.ts';
import { readBuiltIn } from './built-ins.ts';
import { Call } from './call.ts';
import { buildConstant } from './constant.ts';
import type { Variable } from './declarations.ts';
import type { Entry } from './entry.ts';
import { tooLarge } from './errors.ts';
import type { Instruction } from './instruction.ts';
import type { Item, Pointer } from './items.ts';
import { MAX_INDEXED_SCALARS } from './limits.ts';
import type { SpirvFunction } from './module.ts';
import { declareInput, declareOutput, type Output, outputKey } from './storage/interface.ts';
import { declareDescriptor, declarePushConstants, declareWorkgroup } from './storage/memory.ts';
import { declarePrivate } from './storage/private.ts';

export class Emission {
  /** How deep in control flow and calls the builder stands. */
  depth = 0;
  private readonly globals = new Map<number, Item>();
  private readonly outputs = new Map<string, Output>();
  private readonly discarded: IrVariable | undefined;
  private exit: Label | undefined;
  private indexedScalars = 0;

  /** `spend` is told of work as it is done, and may throw to stop it. */
  constructor(
    readonly b: Builder,
    readonly entry: Entry,
    readonly environment: ShaderEnvironment,
    readonly spend: (operations: number) => void = () => {},
  ) {
    this.discarded = entry.stage === 'fragment' ? b.variable('bool') : undefined;
  }

  run(): ShaderOutputs {
    const { b, entry, outputs } = this;
    this.declareEagerGlobals();
    if (!entry.usage.terminates) this.call(entry.main, []);
    else {
      b.block((exit) => {
        this.exit = exit;
        this.call(entry.main, []);
      });
    }
    const output = (key: string) => {
      const found = outputs.get(key);
      return found && entry.outputs.has(found.scalar) ? b.get(found.variable) : undefined;
    };
    return {
      location: (location, component) => output(outputKey(location, component)),
      builtIn: (name, index) => output(outputKey(name, index)),
      discarded: entry.discards ? this.isDiscarded() : b.bool(false),
    };
  }

  /** Gives the returned scalars. */
  call(callee: SpirvFunction, args: readonly Item[]): Value[] {
    return new Call(this, callee, args).run();
  }

  global(id: number, user: Instruction): Item {
    let item = this.globals.get(id);
    if (item) return item;
    const { constants, variables } = this.entry.declarations;
    if (constants.has(id)) item = buildConstant(this.b, constants.get(id)!);
    else if (variables.has(id)) item = this.declareLazily(variables.get(id)!);
    else throw user.invalid(`%${id} is not a value that is defined before it`);
    this.globals.set(id, item);
    return item;
  }

  requireFragment(instruction: Instruction): void {
    if (this.entry.stage !== 'fragment') throw instruction.invalid(`a ${this.entry.stage} shader cannot use it`);
  }

  demote(instruction: Instruction): void {
    this.requireFragment(instruction);
    this.entry.discards = true;
    this.b.set(this.discarded!, this.b.bool(true));
  }

  kill(instruction: Instruction): void {
    this.demote(instruction);
    this.b.break(this.exit!);
  }

  isDiscarded(): Value {
    return this.b.get(this.discarded!);
  }

  /** Builds a write to a resource, which helper invocations must skip. */
  write(binding: ResourceBinding, build: () => void): void {
    const isHelper = this.noteWrite(binding);
    if (isHelper) this.b.if(this.b.not(isHelper), build);
    else build();
  }

  /** The same for a write that gives an integer. */
  exchange(binding: ResourceBinding, build: () => Value): Value {
    const { b } = this;
    const isHelper = this.noteWrite(binding);
    const [skip, run] = [() => [b.int(0)], () => [build()]];
    return isHelper ? b.choose(isHelper, skip, run)[0]! : build();
  }

  perSubgroupLane(valueInLane: (lane: number) => number): Value {
    this.entry.needsQuads = true;
    return this.b.perLane((lane) => valueInLane(lane % SUBGROUP_SIZE));
  }

  claimIndexedScalars(count: number): void {
    this.indexedScalars += count;
    if (this.indexedScalars > MAX_INDEXED_SCALARS) {
      throw tooLarge('scalars in variables that are indexed at run time', MAX_INDEXED_SCALARS);
    }
  }

  /** Gives whether the invocation is a helper, in the stage that has them. */
  private noteWrite(binding: { written: boolean }): Value | undefined {
    binding.written = true;
    this.entry.hasSideEffects = true;
    return this.entry.stage === 'fragment' ? readBuiltIn(this, 'HelperInvocation', 0) : undefined;
  }

  /** Those that hold state must be declared outside all control flow. */
  private declareEagerGlobals(): void {
    const { declarations, point } = this.entry;
    for (const [id, variable] of declarations.variables) {
      if (variable.storageClass === 'Private' && variable.type.size !== Infinity) {
        this.globals.set(id, declarePrivate(this, variable));
      } else if (variable.storageClass === 'Output' && point.variables.has(id)) {
        this.globals.set(id, declareOutput(this, variable, this.outputs));
      }
    }
  }

  private declareLazily(variable: Variable): Pointer {
    switch (variable.storageClass) {
      case 'Input':
        return declareInput(this, variable);
      case 'UniformConstant':
      case 'Uniform':
      case 'StorageBuffer':
        return declareDescriptor(this, variable);
      case 'PushConstant':
        return declarePushConstants(this, variable);
      case 'Workgroup':
        return declareWorkgroup(this, variable);
      case 'Output':
        throw variable.instruction.invalid("it is not in the entry point's interface");
      default:
        throw variable.instruction.unsupported(
          `a global of its type cannot be in storage class ${variable.storageClass}`,
        );
    }
  }
}
