// Vectors of floats to and from one word, with the first component in the lowest bits.
import { decodeSmallFloat, encodeHalves } from '../../../formats/small-float.ts';
import type { Builder, Value } from '../../ir/builder.ts';
import type { PureOperation, PureOperations } from './operation.ts';

/** Gives the field in the low `bits`, with zeros above. */
type Encode = (b: Builder, x: Value, bits: number) => Value;
type Decode = (b: Builder, word: Value, offset: number, bits: number) => Value;

const largest = (bits: number) => 2 ** bits - 1;

const encodeUnorm: Encode = (b, x, bits) => b.roundToInt(b.mul(b.clamp(x, 0, 1), largest(bits)));
const encodeSnorm: Encode = (b, x, bits) =>
  b.and(b.roundToInt(b.mul(b.clamp(x, -1, 1), largest(bits - 1))), largest(bits));
const decodeUnorm: Decode = (b, word, offset, bits) =>
  b.div(b.toFloat(b.and(b.shrU(word, offset), largest(bits))), largest(bits));
const decodeSnorm: Decode = (b, word, offset, bits) =>
  b.max(b.div(b.toFloat(b.shr(b.shl(word, 32 - bits - offset), 32 - bits)), largest(bits - 1)), -1);

function pack(bits: number, encode: Encode): PureOperation {
  return (o) => {
    const fields = o.floats(0, 32 / bits).map((x, i) => o.b.shl(encode(o.b, x, bits), i * bits));
    return [fields.reduce((word, field) => o.b.or(word, field))];
  };
}

function unpack(bits: number, decode: Decode): PureOperation {
  return (o) => {
    const word = o.int(0);
    return Array.from({ length: 32 / bits }, (_, i) => decode(o.b, word, i * bits, bits));
  };
}

export const PACKING: PureOperations = {
  PackUnorm4x8: pack(8, encodeUnorm),
  PackSnorm4x8: pack(8, encodeSnorm),
  PackUnorm2x16: pack(16, encodeUnorm),
  PackSnorm2x16: pack(16, encodeSnorm),
  PackHalf2x16: (o) => [encodeHalves(o.b, ...(o.floats(0, 2) as [Value, Value]))],
  UnpackUnorm4x8: unpack(8, decodeUnorm),
  UnpackSnorm4x8: unpack(8, decodeSnorm),
  UnpackUnorm2x16: unpack(16, decodeUnorm),
  UnpackSnorm2x16: unpack(16, decodeSnorm),
  UnpackHalf2x16: unpack(16, decodeSmallFloat),
};
