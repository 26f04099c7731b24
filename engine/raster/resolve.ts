// The resolve kernel: `(planes)` averages a tile's four samples of one colour attachment into the first one's planes.
import type { Format } from '../api/resources.ts';
import { decodeTexel, encodeTexel } from '../formats/codec.ts';
import { findImageFormat, type ImageFormat, wordCount } from '../formats/table.ts';
import { PLANE_BYTES, SAMPLE_STRIDE, WORD_STRIDE } from '../layout/raster.ts';
import { type CompiledProgram, compile } from '../shader/compile.ts';
import { Builder, type Memory, type Value } from '../shader/ir/builder.ts';

const SAMPLES = [0, 1, 2, 3];
const EVEN_BYTES = 0x00ff00ff;

/** Two bytes at a time, each widened to 16 bits. */
function averageBytes(b: Builder, words: readonly Value[]): Value {
  const quarterOfSum = (shift: number) => {
    const sum = words.reduce((total, word) => b.add(total, b.and(b.shrU(word, shift), EVEN_BYTES)), b.int(0x00020002));
    return b.and(b.shrU(sum, 2), EVEN_BYTES);
  };
  return b.or(quarterOfSum(0), b.shl(quarterOfSum(8), 8));
}

function average(b: Builder, format: ImageFormat, samples: readonly (readonly Value[])[]): Value[] {
  if (format.numeric === 'unorm' && format.channels[0]!.bits === 8) return [averageBytes(b, samples.flat())];
  const [first, second, third, fourth] = samples.map((words) => decodeTexel(b, format, words));
  const mean = (channel: number) => {
    const quarter = (texel: Value[] | undefined) => b.mul(texel![channel]!, 0.25);
    return b.add(b.add(quarter(first), quarter(second)), b.add(quarter(third), quarter(fourth)));
  };
  return encodeTexel(
    b,
    format,
    format.channels.map((_, channel) => mean(channel)),
  );
}

function resolveQuads(b: Builder, format: ImageFormat, planes: Memory): void {
  const words = Array.from({ length: wordCount(format) }, (_, word) => word * WORD_STRIDE);
  b.for(0, PLANE_BYTES, 4 * b.lanes, (position) => {
    const at = (offset: number) => b.add(b.mulAdd(b.laneIndex(), 4, position), offset);
    const samples = SAMPLES.map((sample) => words.map((word) => b.load(planes, at(word + sample * SAMPLE_STRIDE))));
    const differences = samples.flatMap((texel) => texel.map((word, index) => b.xor(word, samples[0]![index]!)));
    // Most pixels lie inside one triangle, and their first sample is the answer already.
    b.if(
      b.ne(
        differences.reduce((any, bits) => b.or(any, bits)),
        0,
      ),
      () => {
        for (const [index, word] of average(b, format, samples).entries()) b.store(planes, at(words[index]!), word);
      },
    );
  });
}

/** An integer format resolves to its first sample. */
export function compileResolve(name: Format): CompiledProgram {
  const format = findImageFormat(name)!;
  const kernel = Builder.function({ name: 'resolve', lanes: 8, paramCount: 1 }, (b, planes) => {
    if (format.kind === 'float') resolveQuads(b, format, { base: planes, access: 'exclusive' });
  });
  return compile([kernel]);
}
