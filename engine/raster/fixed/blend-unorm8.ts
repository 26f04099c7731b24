// Blending into four 8-bit unorm channels without turning the destination into floats.
//
// A lane's word is split into its even and its odd bytes, each widened to 16 bits, so one instruction works on two
// channels. Both terms are 8.8 fixed point: the source's is exact to 1/512 of a step, and the destination's factor is
// rounded to a multiple of 1/256, which moves its term by less than half a step. The result is therefore always one
// of the two steps next to the exact value, and is exact for factors of 0 and 1.
import type { BlendFactor } from '../../api/graphics.ts';
import type { Builder, Value } from '../../shader/ir/builder.ts';
import { type BlendColors, type BlendState, equationOf, factorsRead, factorValue } from './blend-factors.ts';

const STEP = 256;
const HALF_STEPS = 0x00800080;
/** Adding this to a float below 2^16 rounds it and leaves the integer in the sum's low 16 bits. */
const ROUNDER = 2 ** 23;
const ROUNDER_HIGH_BITS = 0x4b00;

export function blendsInFixedPoint(blend: BlendState): boolean {
  const { operation } = blend.color;
  return (
    operation === blend.alpha.operation && operation !== 'min' && operation !== 'max' && !factorsRead(blend, 'dst')
  );
}

/** `colors` are clamped to [0, 1]. `channelInByte` says which channel each byte of the word holds. */
export function blendUnorm8(
  b: Builder,
  blend: BlendState,
  colors: BlendColors,
  destination: Value,
  channelInByte: readonly number[],
): Value {
  const { operation } = blend.color;
  const factor = (name: BlendFactor, channel: number) => factorValue(b, name, channel, colors);
  const sourceTerm = (channel: number) => {
    const { srcFactor } = equationOf(blend, channel);
    return srcFactor === 'zero'
      ? b.float(0)
      : b.mul(colors.src(channel), b.mul(factor(srcFactor, channel), 255 * STEP));
  };
  const destinationFactor = (channel: number) => b.mul(factor(equationOf(blend, channel).dstFactor, channel), STEP);

  const blendPair = (low: number, high: number, bytes: Value) => {
    const weighted = b.packed('mul16', bytes, roundToPair(b, destinationFactor(low), destinationFactor(high)));
    // The half step that rounds the result joins whichever term is positive.
    if (operation === 'reverse-subtract') {
      return b.packed('subSaturate16', b.add(weighted, HALF_STEPS), roundToPair(b, sourceTerm(low), sourceTerm(high)));
    }
    const source = roundToPair(b, sourceTerm(low), sourceTerm(high), STEP / 2);
    return b.packed(operation === 'add' ? 'addSaturate16' : 'subSaturate16', source, weighted);
  };
  const even = blendPair(channelInByte[0]!, channelInByte[2]!, b.and(destination, 0x00ff00ff));
  const odd = blendPair(channelInByte[1]!, channelInByte[3]!, b.packedShift('shrU16', destination, 8));
  return b.or(b.packedShift('shrU16', even, 8), b.and(odd, 0xff00ff00));
}

/** Two floats, each plus `bias`, as the 16-bit halves of a word. */
function roundToPair(b: Builder, low: Value, high: Value, bias = 0): Value {
  const rounded = (x: Value, extra = 0) => b.bitcast(b.add(x, ROUNDER + bias + extra), 'i32');
  if (low === high && b.constantOf(low) === undefined) return b.permuteBytes(rounded(low), rounded(low), [0, 1, 0, 1]);
  // The low half brings its exponent bits along, so the high half is made that much smaller, modulo 2^16.
  return b.add(rounded(low), b.shl(rounded(high, 0x10000 - ROUNDER_HIGH_BITS), 16));
}
