// Constants are kept as their 32 bits, so that NaN payloads and the sign of zero survive folding.
import type { Node } from './node.ts';

const asFloat = new Float32Array(1);
const asInt = new Int32Array(asFloat.buffer);

export function floatBits(value: number): number {
  asFloat[0] = value;
  return Number.isNaN(value) ? 0x7fc00000 : asInt[0]!;
}

export function bitsToFloat(bits: number): number {
  asInt[0] = bits;
  return asFloat[0]!;
}

export function constantValue({ type, imm }: Node): number {
  return type === 'f32' ? bitsToFloat(imm) : type === 'bool' ? imm & 1 : imm;
}
