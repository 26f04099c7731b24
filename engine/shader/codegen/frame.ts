// Where a function's values live while its code is written.
//
// A varying value takes one vector for each part of the gang (four lanes). A uniform float takes one vector with
// the same number in every lane, a uniform integer or boolean (0 or 1) a scalar, and a pattern the scalar that its
// offsets add to. Any other form is made where the value was defined, the first time that it is asked for.
import type { IrFunction, Node } from '../ir/node.ts';
import { isPerQuad, type Shapes } from '../passes/shapes.ts';
import { type DataPool, Imported } from './module.ts';
import { Core, I32, I32x4, V128, type ValueType } from './opcodes.ts';
import { type Local, Writer } from './writer.ts';

/** The start of the thread's stack belongs to the watchdog; the IR's stack memory follows. */
export const STACK_HEADER_BYTES = 64;

interface Home {
  scalars: Local[] | undefined;
  vectors: Local[] | undefined;
  /** The locals to release after the last use. */
  readonly owned: Local[];
  /** Just after the definition, and how many loops surround that. */
  position: number;
  loopDepth: number;
  scalarsPinned: boolean;
  vectorsPinned: boolean;
  /** For a scalar just read from memory: pushes it as a vector in one instruction, where it was defined. */
  broadcast?: () => unknown;
}

export class Frame {
  readonly w: Writer;
  readonly parts: number;
  readonly stack: Local;
  readonly data: Local;
  /** Displacements from `stack`: 16 bytes that dropped writes go to, and room for four values of every lane. */
  readonly sink: number;
  private readonly spill: number;
  stackBytes: number;
  loopDepth = 0;
  private readonly homes: (Home | undefined)[];
  private readonly constants = new Map<number | string, Local>();
  private readonly prologueEnd: number;
  private readonly pinSlot: number;
  private temporaries: Local[] = [];

  constructor(
    readonly fn: IrFunction,
    readonly shapes: Shapes,
    readonly pool: DataPool,
  ) {
    const w = new Writer(fn.paramCount);
    this.w = w;
    this.parts = fn.lanes / 4;
    this.homes = new Array(fn.nodeCount);
    this.stackBytes = STACK_HEADER_BYTES + fn.stackBytes;
    this.pinSlot = this.claimStack(16);
    this.sink = this.claimStack(16);
    this.spill = this.claimStack(4 * 4 * fn.lanes);
    this.stack = w.freshLocal('i32');
    this.data = w.freshLocal('i32');
    w.indexed(Core.globalGet, Imported.stackGlobal).set(this.stack);
    w.indexed(Core.globalGet, Imported.dataGlobal).set(this.data);
    this.prologueEnd = w.position;
  }

  /** Gives a displacement from `stack`. */
  claimStack(bytes: number): number {
    this.stackBytes += bytes;
    return this.stackBytes - bytes;
  }

  /** Lasts until `releaseTemporaries`, which follows each operation. */
  temporary(type: ValueType): Local {
    const local = this.w.local(type);
    this.temporaries.push(local);
    return local;
  }
  /** Moves the value on top of the operand stack into a temporary. */
  keep(type: ValueType): Local {
    const local = this.temporary(type);
    this.w.set(local);
    return local;
  }
  releaseTemporaries(): void {
    if (this.temporaries.length === 0) return;
    this.w.release(this.temporaries);
    this.temporaries = [];
  }

  eachPart<Result>(write: (part: number) => Result): Result[] {
    const results = [];
    for (let part = 0; part < this.parts; part++) results.push(write(part));
    return results;
  }

  prefersScalar(value: Node): boolean {
    return value.type !== 'f32' && this.shapes.of(value) !== 'varying';
  }

  /** Gives the value locals for its scalar or vector form. Once they are set, call `defined`. */
  allocate(value: Node, asScalar = this.prefersScalar(value)): Local[] {
    const { w } = this;
    const owned = [w.local(asScalar ? 'i32' : 'v128')];
    const differsByPart = asScalar ? isPerQuad(this.shapes.of(value)) : !this.shapes.isUniform(value);
    while (differsByPart && owned.length < this.parts) owned.push(w.local(asScalar ? 'i32' : 'v128'));
    // V8 cannot move what comes from memory or from a merge of paths.
    const fixed = value.op === 'result' || value.op === 'param' || value.op === 'argument';
    this.homes[value.id] = {
      scalars: asScalar ? owned : undefined,
      vectors: asScalar ? undefined : owned,
      owned,
      position: 0,
      loopDepth: 0,
      scalarsPinned: fixed && asScalar,
      vectorsPinned: fixed && !asScalar,
    };
    return owned;
  }
  defined(value: Node): void {
    const home = this.homes[value.id]!;
    home.position = this.w.position;
    home.loopDepth = this.loopDepth;
  }
  offerBroadcast(value: Node, broadcast: () => unknown): void {
    this.homes[value.id]!.broadcast = broadcast;
  }
  localsOf(value: Node): Local[] {
    return this.homes[value.id]!.owned;
  }
  release(value: Node): void {
    const home = this.homes[value.id];
    if (home) this.w.release(home.owned);
    this.homes[value.id] = undefined;
  }

  define(value: Node, form: 'scalar' | 'vector', push: (part: number) => unknown): void {
    const locals = this.allocate(value, form === 'scalar');
    for (let part = 0; part < locals.length; part++) {
      push(part);
      this.w.set(locals[part]!);
    }
    this.defined(value);
  }

  /** Pushes a uniform value's bits, or the scalar of a pattern. */
  scalar(value: Node, part = 0): Writer {
    const { w } = this;
    if (value.op === 'constant') return w.int(value.type === 'bool' ? value.imm & 1 : value.imm);
    const home = this.homes[value.id]!;
    if (!home.scalars) {
      const local = w.freshLocal('i32');
      w.insertAt(home.position, () => {
        w.get(home.vectors![0]!).extract(0);
        if (value.type === 'bool') w.int(1).op(I32.and);
        w.set(local);
      });
      home.scalars = [local];
    }
    if (!home.scalarsPinned && home.loopDepth < this.loopDepth) {
      this.pin(home, home.scalars, I32.store, I32.load);
      home.scalarsPinned = true;
    }
    return w.get(home.scalars[part] ?? home.scalars[0]!);
  }

  vector(value: Node, part: number): Writer {
    if (value.op === 'constant') return this.splat(value.imm);
    const home = this.homes[value.id]!;
    home.vectors ??= this.spread(value, home);
    if (!home.vectorsPinned && home.loopDepth < this.loopDepth) {
      this.pin(home, home.vectors, V128.store, V128.load);
      home.vectorsPinned = true;
    }
    return this.w.get(home.vectors[part] ?? home.vectors[0]!);
  }

  /** Pushes the bits of any value in one lane. */
  lane(value: Node, lane: number): Writer {
    const shape = this.shapes.of(value);
    if (shape === 'uniform') return this.scalar(value);
    if (shape !== 'varying')
      return this.scalar(value, lane >> 2)
        .int(shape.offsets[lane]!)
        .op(I32.add);
    this.vector(value, lane >> 2).extract(lane & 3);
    return value.type === 'bool' ? this.w.int(1).op(I32.and) : this.w;
  }

  /** Stores a value of every lane in a row of the spill area, and gives the row's displacement. */
  spillRow(row: number, push: (part: number) => unknown): number {
    const displacement = this.spill + row * 4 * this.fn.lanes;
    this.eachPart((part) => {
      this.w.get(this.stack);
      push(part);
      this.w.memory(V128.store, displacement + part * 16);
    });
    return displacement;
  }

  /** Turns the lane bits on the operand stack into the address of the lowest one's words, for use with `spillRow`. */
  lowestLaneAddress(): Writer {
    return this.w.op(I32.ctz).int(2).op(I32.shl).get(this.stack).op(I32.add);
  }

  /** V8 spills whatever lives across a call wherever it is set, however rare the call. This keeps them from doing so. */
  parkDuring(locals: readonly Local[], call: () => void): void {
    const { w, stack } = this;
    const start = this.claimStack(locals.length * 16);
    locals.forEach(
      (local, index) =>
        void w
          .get(stack)
          .get(local)
          .memory(w.isScalar(local) ? I32.store : V128.store, start + index * 16),
    );
    call();
    locals.forEach(
      (local, index) =>
        void w
          .get(stack)
          .memory(w.isScalar(local) ? I32.load : V128.load, start + index * 16)
          .set(local),
    );
  }

  splat(word: number): Writer {
    if (word === 0 || word === -1) return this.w.filled(word === -1);
    return this.w.get(this.constants.get(word) ?? this.loadConstant(word, [word, word, word, word]));
  }
  words(words: readonly number[]): Writer {
    return this.w.get(this.constantLocal(words));
  }

  private constantLocal(words: readonly number[]): Local {
    const key = words.join();
    return this.constants.get(key) ?? this.loadConstant(key, words);
  }

  /** V8 builds a `v128.const` from four instructions at every use, so constants are loaded once, on entry. */
  private loadConstant(key: number | string, words: readonly number[]): Local {
    const { w } = this;
    const local = w.freshLocal('v128');
    const offset = this.pool.add(Uint32Array.from(words));
    w.insertAt(this.prologueEnd, () => w.get(this.data).memory(V128.load, offset).set(local));
    this.constants.set(key, local);
    return local;
  }

  private spread(value: Node, home: Home): Local[] {
    const { w } = this;
    const shape = this.shapes.of(value);
    home.vectorsPinned = home.broadcast !== undefined;
    const offsetsOf = (part: number) => {
      const offsets = typeof shape === 'string' ? [] : shape.offsets.slice(part * 4, part * 4 + 4);
      return offsets.some((offset) => offset !== 0) ? this.constantLocal(offsets) : undefined;
    };
    return (shape === 'uniform' ? [undefined] : this.eachPart(offsetsOf)).map((offset, part) => {
      const scalar = home.scalars![part] ?? home.scalars![0]!;
      const local = w.freshLocal('v128');
      w.insertAt(home.position, () => {
        if (home.broadcast) home.broadcast();
        else if (value.type === 'bool') w.int(0).get(scalar).op(I32.sub).op(I32x4.splat);
        else w.get(scalar).op(I32x4.splat);
        if (offset !== undefined) w.get(offset).op(I32x4.add);
        w.set(local);
      });
      return local;
    });
  }

  /** V8 sinks arithmetic to its use, even into a loop. A trip through memory keeps a hoisted value outside. */
  private pin(home: Home, locals: readonly Local[], store: number, load: number): void {
    const { w, stack, pinSlot } = this;
    w.insertAt(home.position, () => {
      for (const local of locals)
        w.get(stack).get(local).memory(store, pinSlot).get(stack).memory(load, pinSlot).set(local);
    });
  }
}
