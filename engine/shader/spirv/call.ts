// Builds one call of a function where the builder stands.
import type { Builder, Variable as IrVariable, Label, Value } from '../ir/builder.ts';
import type { Emission } from './emission.ts';
import type { Instruction } from './instruction.ts';
import { OPERATIONS } from './instructions/index.ts';
import { type Item, MAX_REFERENCE_VALUES } from './items.ts';
import { checkNesting } from './limits.ts';
import type { Block, SpirvFunction } from './module.ts';
import { hasShape, Operands, type Scope } from './operands.ts';
import type { Conditional, Statement, Target } from './statements.ts';
import { declareScalars } from './storage/private.ts';
import { type SpirvType, typeName, VOID } from './types.ts';

export class Call implements Scope {
  readonly b: Builder;
  private readonly items = new Map<number, Item>();
  private readonly labels = new Map<Target, Label>();
  private readonly phis = new Map<Instruction, readonly IrVariable[]>();
  /** Results that outlive their region are set when defined, and got when used. */
  private readonly carried = new Map<number, readonly IrVariable[]>();
  private readonly returned: readonly IrVariable[];

  constructor(
    private readonly emission: Emission,
    private readonly callee: SpirvFunction,
    args: readonly Item[],
  ) {
    const { parameters, definition } = callee;
    if (args.length !== parameters.length) {
      throw definition.invalid(`it has ${parameters.length} parameters, but gets ${args.length} arguments`);
    }
    this.b = emission.b;
    for (let i = 0; i < args.length; i++) this.items.set(parameters[i]!.result, args[i]!);
    this.returned = this.variablesFor(definition);
  }

  run(): Value[] {
    const { b } = this;
    const { statements, phis, escaping } = this.emission.entry.bodyOf(this.callee);
    for (const phi of phis) this.phis.set(phi, this.variablesFor(phi));
    for (const instruction of escaping) {
      const variables =
        this.typeOf(instruction).size === Infinity
          ? Array.from({ length: MAX_REFERENCE_VALUES }, () => b.variable('i32'))
          : this.variablesFor(instruction);
      this.carried.set(instruction.result, variables);
    }
    this.build(statements);
    return this.returned.map((variable) => b.get(variable));
  }

  item(id: number, user: Instruction): Item {
    const item = this.items.get(id) ?? this.emission.global(id, user);
    const variables = this.carried.get(id);
    if (!variables) return item;
    // Constants are visible everywhere, and some operands have to stay constant.
    const values = item.values.map((value, i) => (value.op === 'constant' ? value : this.b.get(variables[i]!)));
    return { ...item, values };
  }

  private define(instruction: Instruction, item: Item): void {
    this.items.set(instruction.result, item);
    // A large value takes time even when it builds nothing.
    if (item.values.length >= 16) this.emission.spend(item.values.length >> 4);
    const variables = this.carried.get(instruction.result);
    if (variables) this.assign(variables, item.values);
  }

  private build(statements: readonly Statement[]): void {
    const { b, emission } = this;
    checkNesting(emission.depth++);
    for (const statement of statements) {
      emission.spend(1);
      switch (statement.kind) {
        case 'code':
          this.code(statement.block);
          break;
        case 'edge':
          this.edge(statement.from, statement.to);
          break;
        case 'if':
          this.conditional(statement);
          break;
        case 'block':
        case 'loop': {
          const body = (exit: Label) => {
            this.labels.set(statement.target, exit);
            this.build(statement.body);
          };
          if (statement.kind === 'block') b.block(body);
          else b.loop(body, { watched: true });
          emission.entry.hasLoops ||= statement.kind === 'loop';
          break;
        }
        case 'break':
          b.break(this.labels.get(statement.target)!);
          break;
        case 'result':
          this.assign(
            this.returned,
            new Operands(this, statement.instruction, this.typeOf(this.callee.definition)).shaped(0),
          );
          break;
        case 'kill':
          emission.kill(statement.instruction);
          break;
      }
    }
    emission.depth--;
  }

  private code({ phis, code }: Block): void {
    for (const { instruction } of phis) {
      const values = this.phis.get(instruction)!.map((variable) => this.b.get(variable));
      this.define(instruction, { kind: 'data', type: this.typeOf(instruction), values });
    }
    for (const instruction of code) {
      const operation = OPERATIONS[instruction.name];
      if (!operation) throw instruction.unsupported('it is not implemented inside a function');
      const operands = new Operands(this, instruction, this.typeOf(instruction));
      const result = operation(operands, this.emission);
      if (result) this.define(instruction, 'kind' in result ? operands.reference(result) : operands.result(result));
      this.emission.spend(1);
    }
  }

  private edge(from: number, to: Block): void {
    for (const { instruction, valueFrom } of to.phis) {
      const id = valueFrom.get(from);
      if (id === undefined) throw instruction.invalid(`it has no value for the branch from %${from}`);
      const type = this.typeOf(instruction);
      const { values } = this.item(id, instruction);
      if (!hasShape(values, type)) throw instruction.invalid(`%${id} must be of type ${typeName(type)}`);
      this.assign(this.phis.get(instruction)!, values);
    }
  }

  private conditional({ instruction, literals, ifTrue, ifFalse }: Conditional): void {
    const { b } = this;
    const operands = new Operands(this, instruction, VOID);
    const selector = literals ? operands.int(0) : operands.bool(0);
    this.emission.spend(literals?.length ?? 0);
    const condition = literals?.reduce((any, literal) => b.or(any, b.eq(selector, literal)), b.bool(false)) ?? selector;
    const [buildTrue, buildFalse] = [() => this.build(ifTrue), () => this.build(ifFalse)];
    if (ifTrue.length > 0) b.if(condition, buildTrue, buildFalse);
    else if (ifFalse.length > 0) b.if(b.not(condition), buildFalse);
  }

  private assign(variables: readonly IrVariable[], values: readonly Value[]): void {
    for (let i = 0; i < values.length; i++) this.b.set(variables[i]!, values[i]!);
  }

  private variablesFor(instruction: Instruction): IrVariable[] {
    const type = this.typeOf(instruction);
    if (type.size === Infinity) throw instruction.unsupported('its result is a pointer, an image or a sampler');
    return declareScalars(this.emission, type);
  }

  private typeOf(instruction: Instruction): SpirvType {
    return instruction.result === 0 ? VOID : this.emission.entry.declarations.type(instruction.type, instruction);
  }
}
