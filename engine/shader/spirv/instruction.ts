import type { ShaderError } from '../../device/errors.ts';
import { invalid, unsupported } from './errors.ts';
import { type InstructionName, WITH_RESULT, WITH_TYPE_AND_RESULT, WITHOUT_RESULT } from './opcodes.ts';

const decoder = new TextDecoder();

/** A view of one instruction. Operands are numbered from the first after the type and result. */
export class Instruction {
  name: InstructionName;
  /** IDs, or 0 where the instruction has none. */
  readonly type: number = 0;
  readonly result: number = 0;
  /** Where its operands lie in `words`. */
  first: number;
  readonly end: number;

  constructor(
    readonly words: Uint32Array,
    readonly position: number,
  ) {
    const opcode = words[position]! & 0xffff;
    this.first = position + 1;
    this.end = position + (words[position]! >>> 16);
    if (this.end === position) throw invalid(`the instruction at word ${position} has a length of zero`);
    if (this.end > words.length) throw invalid(`the module ends inside the instruction at word ${position}`);
    let name: InstructionName | undefined = WITH_TYPE_AND_RESULT.get(opcode);
    if (name) this.type = words[this.first++]!;
    name ??= WITH_RESULT.get(opcode);
    if (name) this.result = words[this.first++]!;
    const hasResult = name !== undefined;
    name ??= WITHOUT_RESULT.get(opcode);
    if (!name) throw unsupported(`the instruction at word ${position} has the unknown opcode ${opcode}`);
    this.name = name;
    if (this.first > this.end || (hasResult && this.result === 0)) throw this.invalid('it has no result');
  }

  get count(): number {
    return this.end - this.first;
  }

  word(index: number): number {
    if (this.first + index >= this.end) throw this.invalid('it has too few operands');
    return this.words[this.first + index]!;
  }

  text(index: number): string {
    const { buffer, byteOffset } = this.words;
    this.word(index);
    const bytes = new Uint8Array(buffer, byteOffset + 4 * (this.first + index), 4 * (this.count - index));
    const length = bytes.indexOf(0);
    if (length < 0) throw this.invalid('its string has no end');
    return decoder.decode(bytes.subarray(0, length));
  }

  /** The index of the operand after the string that starts at `index`. */
  afterText(index: number): number {
    let last = index;
    while (this.word(last) >>> 24 !== 0) last++;
    return last + 1;
  }

  /** Becomes the instruction that it carries, as OpExtInst and OpSpecConstantOp do. */
  unwrap(name: InstructionName, skippedOperands: number): void {
    this.name = name;
    this.first += skippedOperands;
  }

  invalid(problem: string): ShaderError {
    return invalid(`${this.describe()}: ${problem}`);
  }

  unsupported(problem: string): ShaderError {
    return unsupported(`${this.describe()}: ${problem}`);
  }

  private describe(): string {
    const prefix = WITH_TYPE_AND_RESULT.get(this.words[this.position]! & 0xffff) === 'ExtInst' ? 'OpExtInst ' : 'Op';
    return `${this.result ? `%${this.result} = ` : ''}${prefix}${this.name} at word ${this.position}`;
  }
}
