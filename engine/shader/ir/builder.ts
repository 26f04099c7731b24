// How front ends and fixed-function stages write IR. node.ts states what the IR means.
//
// Write the program of one lane. Later passes find what is uniform, which addresses are consecutive, what can
// leave a loop and what is dead, so builders need not. Constants fold as they are built.
import { Arithmetic, type Operand, type Value } from './arithmetic.ts';
import { Emitter } from './emitter.ts';
import { type Access, type IrFunction, type Lanes, type Node, type Type, UNBOUNDED } from './node.ts';
import { ATOMIC_OPERATIONS, type AtomicOperation, LoopKind, Odds } from './ops.ts';

export type { Operand, Value };

/** Mutable storage for one scalar per lane. It starts as zero. */
export type Variable = Node & { readonly __kind?: 'variable' };
/** Mutable storage for 32-bit words per lane, indexed at run time. It starts as zeros. */
export type PrivateArray = Node & { readonly __kind?: 'array' };
export type Label = Node & { readonly __kind?: 'label' };

export interface Memory {
  readonly base: Value;
  /**
   * In bytes, below 2^31. With it, a load that does not fit gives zeros and such a store or atomic is dropped.
   * Without it the builder vouches for the address: for loads, in inactive lanes too.
   */
  readonly size?: Operand;
  readonly access: Access;
}

export class Builder extends Arithmetic {
  private readonly tables: Uint32Array[] = [];
  private stackBytes = 0;
  private watchedLoops = 0;

  private constructor(readonly lanes: Lanes) {
    super(new Emitter());
  }

  /** `body` may return a uniform integer as the function's result; it is 0 otherwise. */
  static function(
    signature: { name: string; lanes: Lanes; paramCount: number },
    // biome-ignore lint/suspicious/noConfusingVoidType: most bodies have no return statement
    body: (b: Builder, ...params: Value[]) => Value | void,
  ): IrFunction {
    const b = new Builder(signature.lanes);
    const region = b.emitter.region(() => {
      const params = Array.from({ length: signature.paramCount }, (_, index) =>
        b.emitter.pure('argument', 'i32', [], index),
      );
      b.emitter.effect('return', 'void', [body(b, ...params) ?? b.int(0)]);
    });
    return { ...signature, body: region, nodeCount: b.nodeCount, tables: b.tables, stackBytes: b.stackBytes };
  }

  /** How much has been built, for front ends that bound inlining. */
  get nodeCount(): number {
    return this.emitter.nodeCount;
  }

  /** Inside a loop of the user's shader, where more code for special cases is worth its compile time. */
  get isInShaderLoop(): boolean {
    return this.watchedLoops > 0;
  }

  // Variables

  /** Declared here: inside a loop it starts afresh in each iteration. */
  variable(initial: Type | Value): Variable {
    const variable = this.emitter.effect('variable', typeof initial === 'string' ? initial : initial.type, []);
    if (typeof initial !== 'string') this.set(variable, initial);
    return variable;
  }
  get(variable: Variable): Value {
    return this.emitter.effect('get', variable.type, [], 0, variable);
  }
  set(variable: Variable, value: Operand): void {
    this.emitter.effect('set', 'void', [this.operand(value, variable.type)], 0, variable);
  }

  /** Becomes plain variables if every index turns out constant. An index out of range is clamped. */
  array(words: number): PrivateArray {
    return this.emitter.effect('array', 'void', [], words);
  }
  arrayGet(array: PrivateArray, index: Operand, type: Type): Value {
    const word = this.emitter.effect('arrayGet', 'i32', [this.operand(index, 'i32')], 0, array);
    return type === 'bool' ? this.ne(word, 0) : this.bitcast(word, type);
  }
  arraySet(array: PrivateArray, index: Operand, value: Value): void {
    this.emitter.effect('arraySet', 'void', [this.operand(index, 'i32'), this.word(value)], 0, array);
  }

  // Control flow. A value built inside a callback is not visible after it: pass it out in a variable.

  if(condition: Value, then: () => void, otherwise?: () => void): void {
    this.emitter.branch(this.operand(condition, 'bool'), then, otherwise);
  }
  /** An `if` whose arms give values. Unlike `select`, it can skip an arm that no lane takes. */
  choose(
    condition: Value,
    then: () => readonly Value[],
    otherwise: () => readonly Value[],
    odds: keyof typeof Odds = 'unknown',
  ): Value[] {
    const node = this.emitter.construct('if', [this.operand(condition, 'bool')], Odds[odds]);
    const yielding = (arm: () => readonly Value[]) => () => this.emitter.jump('break', node, arm());
    return [...this.emitter.finish(node, [yielding(then), yielding(otherwise)])];
  }
  block(body: (exit: Label) => void): void {
    const node = this.emitter.construct('block', []);
    this.emitter.finish(node, [() => body(node)]);
  }
  /** Repeats until every lane has left by a `break`. Loops from users' shaders are `watched`, so they can be cancelled. */
  loop(body: (exit: Label) => void, options?: { watched?: boolean }): void {
    const node = this.emitter.construct('loop', [], options?.watched ? LoopKind.watched : LoopKind.trusted);
    const { watchedLoops } = this;
    if (options?.watched) this.watchedLoops++;
    this.emitter.finish(node, [() => body(node)]);
    this.watchedLoops = watchedLoops;
  }
  /** Leaves an enclosing block or loop. Whatever is built after it in the same callback is dropped. */
  break(label: Label): void {
    this.emitter.jump('break', label, []);
  }
  breakIf(condition: Value, label: Label): void {
    this.if(condition, () => this.break(label));
  }
  /** From `start` while below `end`, compared as signed. */
  for(start: Operand, end: Operand, step: Operand, body: (index: Value, exit: Label) => void): void {
    const counter = this.variable(this.operand(start, 'i32'));
    this.loop((exit) => {
      const index = this.get(counter);
      this.breakIf(this.ge(index, end), exit);
      body(index, exit);
      this.set(counter, this.add(index, step));
    });
  }

  /** Runs `body` for each of a workgroup's gangs, on this thread. Only inside it may `barrier` be used. */
  workgroup(gangCount: number, body: (gang: Value) => void): void {
    const node = this.emitter.construct('workgroup', [], gangCount);
    this.emitter.finish(node, [() => body(this.emitter.effect('gangIndex', 'i32', []))]);
  }
  barrier(): void {
    this.emitter.effect('barrier', 'void', []);
  }

  /** The same value, but worked out before any later access to memory, which frees the registers of its inputs. */
  settle(value: Value): Value {
    return this.emitter.effect('settle', value.type, [value]);
  }

  // Lanes

  /** 0 to `lanes` - 1. An address that grows by 4 with it becomes one vector access. */
  laneIndex(): Value {
    return this.emitter.pure('laneIndex', 'i32', []);
  }
  /** An integer that differs by lane but is known now. */
  perLane(valueInLane: (lane: number) => number): Value {
    return this.fromLanes(Array.from({ length: this.lanes }, (_, lane) => this.int(valueInLane(lane))));
  }
  /** One uniform value for each lane. */
  fromLanes(values: readonly Value[]): Value {
    return this.emitter.pure('fromLanes', values[0]!.type, values);
  }
  /** Lane i of each quad takes the value in lane `from[i]` of that quad, active or not. */
  quadSwizzle(value: Value, from: readonly [number, number, number, number]): Value {
    return this.emitter.pure(
      'quadSwizzle',
      value.type,
      [value],
      from[0] | (from[1] << 2) | (from[2] << 4) | (from[3] << 6),
    );
  }
  /** The float, less any amount that is the same in every lane. Only its differences between lanes mean anything. */
  varyingPart(value: Value): Value {
    return this.emitter.pure('varyingPart', 'f32', [value]);
  }
  /** Uniform: the value in one lane, active or not. */
  extractLane(value: Value, lane: number): Value {
    return this.emitter.pure('extractLane', value.type, [value], lane);
  }
  /** True in the lanes that are running here. */
  active(): Value {
    return this.emitter.effect('active', 'bool', []);
  }
  /** Uniform: whether the condition holds in an active lane. */
  any(condition: Value): Value {
    return this.emitter.effect('any', 'bool', [condition]);
  }
  all(condition: Value): Value {
    return this.not(this.any(this.not(condition)));
  }
  /** Uniform: bit i is set if lane i is active and the condition holds there. */
  laneMask(condition: Value): Value {
    return this.emitter.effect('laneMask', 'i32', [condition]);
  }
  /** Uniform: the value in the lowest active lane. */
  firstActive(value: Value): Value {
    return this.emitter.effect('firstActive', value.type, [value]);
  }

  // Memory. Offsets are in bytes and unsigned. A uniform address is accessed once, in scalar code.

  load(memory: Memory, offset: Operand, type: 'f32' | 'i32' = 'i32'): Value {
    return this.loadWords(memory, offset, 1, type)[0]!;
  }
  /** One to four adjacent words, far cheaper than as many loads where lanes are scattered. Bounds are checked for the whole. */
  loadWords(memory: Memory, offset: Operand, count: number, type: 'f32' | 'i32' = 'i32'): Value[] {
    return [...this.emitter.load(type, this.address(memory, offset, 4 * count), 4 * count, memory.access)];
  }
  /** Zero-extended. */
  loadNarrow(memory: Memory, offset: Operand, bytes: 1 | 2): Value {
    return this.emitter.load('i32', this.address(memory, offset, bytes), bytes, memory.access)[0]!;
  }
  /** A field of an engine struct that does not change while the function runs. */
  field(struct: Value, offset: Operand, type: 'f32' | 'i32' = 'i32'): Value {
    return this.load({ base: struct, access: 'constant' }, offset, type);
  }
  /** Where lanes store to one address, the highest active lane wins. */
  store(memory: Memory, offset: Operand, value: Value): void {
    this.storeWords(memory, offset, [value]);
  }
  /** One to four adjacent words. */
  storeWords(memory: Memory, offset: Operand, values: readonly Value[]): void {
    const words = values.map((value) => (value.type === 'bool' ? this.word(value) : value));
    this.emitter.write(
      'store',
      [...this.address(memory, offset, 4 * words.length), ...words],
      4 * words.length,
      memory.access,
    );
  }
  storeNarrow(memory: Memory, offset: Operand, value: Value, bytes: 1 | 2): void {
    this.emitter.write(
      'store',
      [...this.address(memory, offset, bytes), this.operand(value, 'i32')],
      bytes,
      memory.access,
    );
  }
  /** On a 32-bit integer, lane by lane in order; gives the old value. The address is rounded down to a multiple of 4. */
  atomic(operation: AtomicOperation, memory: Memory, offset: Operand, value: Operand, expected: Operand = 0): Value {
    const operands = [...this.address(memory, offset, 4), this.operand(value, 'i32'), this.operand(expected, 'i32')];
    return this.emitter.write('atomic', operands, ATOMIC_OPERATIONS.indexOf(operation), memory.access);
  }

  /** Read-only words that travel with the program. Passing the same array again gives the same table. */
  table(words: Uint32Array): Memory {
    if (!this.tables.includes(words)) this.tables.push(words);
    const base = this.emitter.pure('table', 'i32', [], this.tables.indexOf(words));
    return { base, size: words.byteLength, access: 'constant' };
  }
  /** A piece of this thread's stack, 16-byte aligned and shared by the lanes. Its contents start arbitrary. */
  stackMemory(bytes: number): Memory {
    const base = this.add(this.emitter.pure('stack', 'i32', []), this.stackBytes);
    this.stackBytes += Math.ceil(bytes / 16) * 16;
    return { base, size: bytes, access: 'exclusive' };
  }
  /** Tells the watchdog that a unit of work is done. */
  progress(): void {
    this.emitter.effect('progress', 'void', []);
  }

  private word(value: Value): Value {
    return value.type === 'bool' ? this.select(value, this.int(1), 0) : this.bitcast(value, 'i32');
  }
  private address({ base, size }: Memory, offset: Operand, bytes: number): Value[] {
    const limit = size === undefined ? this.int(UNBOUNDED) : this.max(this.sub(size, bytes - 1), 0);
    return [this.operand(base, 'i32'), this.operand(offset, 'i32'), limit];
  }
}
