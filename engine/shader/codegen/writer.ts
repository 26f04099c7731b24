// Writes one function's instructions, and keeps track of its locals and labels.
import { Bytes } from './bytes.ts';
import { Core, I32, I32x4, V128, ValueType } from './opcodes.ts';

export type Local = number;
/** The nesting depth of a block or loop that is open. */
export type Label = number;
export type LanePicks = readonly [number, number, number, number];

const NO_RESULT = 0x40;

export class Writer {
  private out = new Bytes(8192);
  private readonly inserted = new Bytes();
  private readonly insertions: { at: number; start: number; end: number }[] = [];
  private readonly localTypes: number[] = [];
  private readonly released: Record<ValueType, Local[]> = { i32: [], v128: [] };
  private depth = 0;

  constructor(private readonly paramCount: number) {}

  get position(): number {
    return this.out.length;
  }
  get localCount(): number {
    return this.localTypes.length;
  }

  /** One that no earlier code has used, as inserted code needs. */
  freshLocal(type: ValueType): Local {
    return this.paramCount + this.localTypes.push(ValueType[type]) - 1;
  }
  local(type: ValueType): Local {
    return this.released[type].pop() ?? this.freshLocal(type);
  }
  isScalar(local: Local): boolean {
    return this.localTypes[local - this.paramCount] === ValueType.i32;
  }
  release(locals: readonly Local[]): void {
    for (let i = 0; i < locals.length; i++) this.released[this.isScalar(locals[i]!) ? 'i32' : 'v128'].push(locals[i]!);
  }

  /** Adds straight-line code at an earlier position, after any added there before. Calls must not nest. */
  insertAt(at: number, write: () => void): void {
    const { out } = this;
    const start = this.inserted.length;
    this.out = this.inserted;
    write();
    this.out = out;
    this.insertions.push({ at, start, end: this.inserted.length });
  }

  op(opcode: number): this {
    if (opcode > 0xff) this.out.byte(opcode >> 8).unsigned(opcode & 0xff);
    else this.out.byte(opcode);
    return this;
  }
  indexed(opcode: number, index: number): this {
    this.op(opcode).out.unsigned(index);
    return this;
  }
  get(local: Local): this {
    this.out.byte(Core.localGet).unsigned(local);
    return this;
  }
  set(local: Local): this {
    this.out.byte(Core.localSet).unsigned(local);
    return this;
  }
  tee(local: Local): this {
    return this.indexed(Core.localTee, local);
  }
  int(value: number): this {
    this.out.byte(I32.const).signed(value);
    return this;
  }
  /** All bits clear or all set: the only vector constants that V8 makes in one instruction. */
  filled(ones: boolean): this {
    this.op(V128.const);
    for (let i = 0; i < 16; i++) this.out.byte(ones ? 0xff : 0);
    return this;
  }
  memory(opcode: number, displacement = 0, lane?: number): this {
    const isAtomic = opcode >> 8 === 0xfe;
    this.op(opcode)
      .out.byte(isAtomic ? 2 : 0)
      .unsigned(displacement);
    if (lane !== undefined) this.out.byte(lane);
    return this;
  }
  extract(lane: number): this {
    return this.indexed(I32x4.extractLane, lane);
  }
  shuffleBytes(picks: readonly number[]): this {
    this.op(V128.shuffle).out.append(picks);
    return this;
  }
  /** Picks 32-bit lanes from two vectors; the second one's are 4 to 7. */
  shuffle(picks: LanePicks): this {
    this.op(V128.shuffle);
    for (let byte = 0; byte < 16; byte++) this.out.byte(picks[byte >> 2]! * 4 + (byte & 3));
    return this;
  }

  block(body: (end: Label) => void): void {
    this.nested(Core.block, body);
  }
  loop(body: (start: Label) => void): void {
    this.nested(Core.loop, body);
  }
  if(then: () => void, otherwise?: () => void): void {
    this.nested(Core.if, () => {
      then();
      if (otherwise) this.op(Core.else);
      otherwise?.();
    });
  }
  br(label: Label): this {
    return this.indexed(Core.br, this.depth - label);
  }
  brIf(label: Label): this {
    return this.indexed(Core.brIf, this.depth - label);
  }

  finish(): Uint8Array {
    const body = new Bytes(this.out.length + this.inserted.length + 2 * this.localCount + 8).unsigned(this.localCount);
    for (const type of this.localTypes) body.byte(1).byte(type);
    let copied = 0;
    for (const { at, start, end } of this.insertions.sort((a, b) => a.at - b.at)) {
      body.append(this.out.view(copied, at)).append(this.inserted.view(start, end));
      copied = at;
    }
    return body.append(this.out.view(copied)).byte(Core.end).view();
  }

  private nested(opcode: number, body: (label: Label) => void): void {
    this.out.byte(opcode).byte(NO_RESULT);
    body(++this.depth);
    this.depth--;
    this.op(Core.end);
  }
}
