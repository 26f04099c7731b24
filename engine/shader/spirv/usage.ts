// How each variable is used, which decides where it lives: in the IR's variables, in an array, or in a table.
import { entryOf } from './entry-of.ts';
import type { Instruction } from './instruction.ts';
import type { SpirvFunction, SpirvModule } from './module.ts';

const INDEXED = 1;
const WRITTEN = 2;
const FUNCTION_STORAGE = 7;

export class Usage {
  /** Whether any function has an OpKill or OpTerminateInvocation. */
  terminates = false;
  private readonly constants = new Set<number>();
  private readonly variables = new Map<number, Instruction>();
  /** The variable or parameter that each derived pointer comes from. */
  private readonly roots = new Map<number, number>();
  private readonly flags = new Map<number, number>();
  /** A constant that is stored to the whole of a variable. A second one counts as a write. */
  private readonly assigned = new Map<number, { constant: number; unconditional: boolean }>();
  /** The variables and parameters that are passed to each parameter. */
  private readonly passedTo = new Map<number, number[]>();

  constructor(private readonly module: SpirvModule) {
    for (const instruction of module.declarations) {
      if (instruction.name === 'Variable') this.declare(instruction);
      else this.constants.add(instruction.result);
    }
    for (const parsed of module.functions.values()) this.scan(parsed);
    const pending = [...this.flags.keys()];
    for (let parameter = pending.pop(); parameter !== undefined; parameter = pending.pop()) {
      for (const root of this.passedTo.get(parameter) ?? []) {
        if (this.mark(root, this.flags.get(parameter)!)) pending.push(root);
      }
    }
  }

  isIndexed(variable: number): boolean {
    return ((this.flags.get(variable) ?? 0) & INDEXED) !== 0;
  }

  /** The constant that a variable holds whenever its content is defined. */
  constantIn(variable: number): number | undefined {
    const assigned = this.assigned.get(variable);
    if (!assigned || (this.flags.get(variable) ?? 0) & WRITTEN) return undefined;
    // Plenty of shaders read variables before a conditional store, and expect zero.
    return assigned.unconditional || this.isIndexed(variable) ? assigned.constant : undefined;
  }

  private scan(parsed: SpirvFunction): void {
    let isEntryBlock = true;
    for (const { code, terminator } of parsed.blocks.values()) {
      for (const instruction of code) this.visit(instruction, isEntryBlock);
      this.terminates ||= terminator.name === 'Kill' || terminator.name === 'TerminateInvocation';
      isEntryBlock = false;
    }
  }

  private visit(instruction: Instruction, inEntryBlock: boolean): void {
    switch (instruction.name) {
      case 'Variable':
        this.declare(instruction);
        break;
      case 'AccessChain':
      case 'InBoundsAccessChain':
      case 'CopyObject':
        this.roots.set(instruction.result, this.root(instruction, 0));
        for (let i = 1; i < instruction.count; i++) {
          if (!this.constants.has(instruction.word(i))) this.mark(this.root(instruction, 0), INDEXED);
        }
        break;
      case 'Store': {
        const target = this.variables.get(instruction.word(0));
        if (!target) this.mark(this.root(instruction, 0), WRITTEN);
        else this.assign(target.result, instruction.word(1), inEntryBlock && target.word(0) === FUNCTION_STORAGE);
        break;
      }
      case 'CopyMemory':
        this.mark(this.root(instruction, 0), WRITTEN);
        break;
      case 'Modf':
      case 'Frexp':
        this.mark(this.root(instruction, 1), WRITTEN);
        break;
      case 'FunctionCall':
        this.module.functions.get(instruction.word(0))?.parameters.forEach(({ result }, i) => {
          entryOf(this.passedTo, result, () => []).push(this.root(instruction, i + 1));
        });
        break;
    }
  }

  private declare(variable: Instruction): void {
    this.variables.set(variable.result, variable);
    if (variable.count > 1) this.assign(variable.result, variable.word(1), true);
  }

  private assign(variable: number, value: number, unconditional: boolean): void {
    if (this.assigned.has(variable) || !this.constants.has(value)) this.mark(variable, WRITTEN);
    else this.assigned.set(variable, { constant: value, unconditional });
  }

  private root(instruction: Instruction, index: number): number {
    const pointer = instruction.word(index);
    return this.roots.get(pointer) ?? pointer;
  }

  /** True if that is news. */
  private mark(root: number, flags: number): boolean {
    const known = this.flags.get(root) ?? 0;
    this.flags.set(root, known | flags);
    return (known | flags) !== known;
  }
}
