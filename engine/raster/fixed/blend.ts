// From a fragment shader's outputs and a target's old texel to its new texel.
import { componentBits, componentConstant, decodeTexel, encodeTexel } from '../../formats/codec.ts';
import { findImageFormat, type ImageFormat } from '../../formats/table.ts';
import { DynamicState } from '../../layout/pipeline.ts';
import type { ShaderOutputs } from '../../shader/interface.ts';
import type { Builder, Value } from '../../shader/ir/builder.ts';
import type { ColorTargetState } from '../state.ts';
import {
  ALPHA,
  type BlendColors,
  type BlendState,
  blendChannel,
  factorsRead,
  SECOND_SOURCE_LOCATION,
} from './blend-factors.ts';
import { blendsInFixedPoint, blendUnorm8 } from './blend-unorm8.ts';

export interface BlendInputs {
  readonly outputs: Pick<ShaderOutputs, 'location'>;
  /** The old texel's words. Called at most once, and only if `readsDestination`. */
  destination(): readonly Value[];
  /** The address of a `DynamicState`. */
  readonly dynamic: Value;
}

export const allChannels = (format: ImageFormat): number => (1 << format.channels.length) - 1;

export function readsDestination({ format, writeMask, blend }: ColorTargetState): boolean {
  if (writeMask !== allChannels(findImageFormat(format)!)) return true;
  return (
    blend !== undefined && (factorsRead(blend, 'dst') || [blend.color, blend.alpha].some((e) => e.dstFactor !== 'zero'))
  );
}

/** The new texel's words, with the write mask applied. The caller keeps the old ones in lanes that are not covered. */
export function blendTarget(b: Builder, target: ColorTargetState, inputs: BlendInputs): Value[] {
  const format = findImageFormat(target.format)!;
  const writtenBits = componentBits(format, target.writeMask);
  const old = readsDestination(target) ? inputs.destination() : writtenBits.map(() => b.int(0));
  const output = (location: number, channel: number) => {
    const written = channel === ALPHA && target.alphaToOne ? undefined : inputs.outputs.location(location, channel);
    return written ?? componentConstant(b, format, channel === ALPHA ? 1 : 0);
  };

  let words: Value[];
  if (target.blend) {
    const decoded = decodeTexel(b, format, old);
    words = blendTexel(b, format, target.blend, old, {
      src: (channel) => clampToFormat(b, format, output(target.location, channel)),
      src1: (channel) => clampToFormat(b, format, output(SECOND_SOURCE_LOCATION, channel)),
      constant: (channel) =>
        clampToFormat(b, format, b.field(inputs.dynamic, DynamicState.blendConstants + 4 * channel, 'f32')),
      dst: (channel) => decoded[channel]!,
    });
  } else {
    words = encodeTexel(
      b,
      format,
      format.channels.map((_, channel) => output(target.location, channel)),
    );
  }
  if (target.writeMask === allChannels(format)) return words;
  return words.map((word, i) => b.or(b.and(word, writtenBits[i]!), b.and(old[i]!, ~writtenBits[i]!)));
}

function blendTexel(
  b: Builder,
  format: ImageFormat,
  blend: BlendState,
  old: readonly Value[],
  colors: BlendColors,
): Value[] {
  const { numeric, channels } = format;
  if (
    numeric === 'unorm' &&
    channels.length === 4 &&
    format.bytes === 4 &&
    channels[0]!.bits === 8 &&
    blendsInFixedPoint(blend)
  ) {
    const channelInByte = channels.map((_, byte) => channels.findIndex(({ offset }) => offset === 8 * byte));
    return [blendUnorm8(b, blend, colors, old[0]!, channelInByte)];
  }
  return encodeTexel(
    b,
    format,
    channels.map((_, channel) => blendChannel(b, blend, channel, colors)),
  );
}

/** For a fixed-point target, Vulkan clamps what goes into the equation. */
function clampToFormat(b: Builder, { numeric }: ImageFormat, value: Value): Value {
  if (numeric === 'float') return value;
  return b.clamp(value, numeric === 'snorm' ? -1 : 0, 1);
}
