// Loads the texels under a filter, as raw words. No load here is bounded at run time: every index is in range by
// construction, in inactive lanes and for NaN coordinates too.
import type { AddressMode, BorderColor } from '../../api/resources.ts';
import { componentConstant, decodeTexel, encodeTexel, loadTexelWords } from '../../formats/codec.ts';
import { type TexelFormat, wordCount } from '../../formats/table.ts';
import type { Builder, Memory, Value } from '../ir/builder.ts';
import { isBorder, wrapIndex } from './addressing.ts';
import { crossCubeEdge } from './cube.ts';
import type { Level } from './view.ts';

/** One 2D slice of a level. */
export interface Slice {
  readonly level: Level;
  readonly format: TexelFormat;
  readonly modes: readonly [AddressMode, AddressMode];
  readonly borderColor: BorderColor;
  /** Below the level's depth. Of a cube, the layer of its first face. */
  readonly index: Value;
  readonly face?: Value;
  /** The whole slice lies in the border. */
  readonly inBorder: Value;
}

type Words = Value[];

const BORDER_COLORS = { 'transparent-black': [0, 0, 0, 0], 'opaque-black': [0, 0, 0, 1], 'opaque-white': [1, 1, 1, 1] };
const QUAD = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
] as const;

function texelOffset(b: Builder, { level, format, index }: Slice, x: Value, y: Value, face?: Value): Value {
  const slice = b.mul(face ? b.add(index, face) : index, level.slicePitch);
  return b.add(b.add(b.mul(y, level.rowPitch), slice), b.mul(x, format.bytes));
}

export function loadTexel(b: Builder, slice: Slice, x: Value, y: Value): Words {
  const { level, format, modes } = slice;
  const wrapped = [x, y].map((index, axis) => wrapIndex(b, modes[axis]!, index, level.size(axis)));
  const words = loadTexelWords(b, format, level.memory, texelOffset(b, slice, wrapped[0]!, wrapped[1]!, slice.face));
  const inBorder = [x, y].reduce(
    (sofar, index, axis) => b.or(sofar, isBorder(b, modes[axis]!, index, level.size(axis))),
    slice.inBorder,
  );
  if (b.constantOf(inBorder) === 0) return words;
  const color = BORDER_COLORS[slice.borderColor].map((value) => componentConstant(b, format, value));
  return encodeTexel(b, format, color).map((border, index) => b.select(inBorder, border, words[index]!));
}

/** The 2 x 2 texels from (x, y) on, in row order. Bits above a short texel's are arbitrary. */
export function loadQuad(b: Builder, slice: Slice, x: Value, y: Value): Words[] {
  const { level, format } = slice;
  const isInterior = b.and(b.and(b.ltU(x, level.last(0)), b.ltU(y, level.last(1))), b.not(slice.inBorder));
  const words = b.choose(
    b.any(b.not(isInterior)),
    () =>
      (slice.face
        ? loadOverCubeEdges(b, slice, slice.face, x, y)
        : QUAD.map(([dx, dy]) => loadTexel(b, slice, b.add(x, dx), b.add(y, dy)))
      ).flat(),
    () => {
      // Inactive lanes read from the start of the level. Images are padded, so that is safe for any size.
      const offset = b.select(isInterior, texelOffset(b, slice, x, y, slice.face), 0);
      const nextRow = { ...level.memory, base: b.add(level.address, level.rowPitch) };
      return [level.memory, nextRow].flatMap((row) => loadPair(b, format, row, offset));
    },
  );
  const count = wordCount(format);
  return QUAD.map((_, texel) => words.slice(texel * count, (texel + 1) * count));
}

/** The words of two adjacent texels, in as few loads as they allow. */
function loadPair(b: Builder, { bytes }: TexelFormat, row: Memory, offset: Value): Value[] {
  if (bytes === 16) return [...b.loadWords(row, offset, 4), ...b.loadWords(row, b.add(offset, 16), 4)];
  if (bytes >= 4) return b.loadWords(row, offset, bytes / 2);
  const both = b.load(row, offset);
  return [both, b.shrU(both, 8 * bytes)];
}

function loadOverCubeEdges(b: Builder, slice: Slice, face: Value, x: Value, y: Value): Words[] {
  const { level, format } = slice;
  const taps = QUAD.map(([dx, dy]) => crossCubeEdge(b, face, b.add(x, dx), b.add(y, dy), level.last(0)));
  const texels = taps.map((tap) =>
    loadTexelWords(b, format, level.memory, texelOffset(b, slice, tap.x, tap.y, tap.face)),
  );
  if (format.kind !== 'float') return texels;

  // Only three texels meet at a corner, and their average stands in for the fourth.
  const average = b.choose(
    b.any(taps.map((tap) => tap.isCorner).reduce((sofar, isCorner) => b.or(sofar, isCorner))),
    () => {
      const thirds = texels.map((words, tap) =>
        decodeTexel(b, format, words).map((value) => b.select(taps[tap]!.isCorner, 0, b.div(value, 3))),
      );
      return encodeTexel(
        b,
        format,
        thirds.reduce((sum, third) => sum.map((value, component) => b.add(value, third[component]!))),
      );
    },
    () => texels[0]!,
  );
  return texels.map((words, tap) => words.map((word, index) => b.select(taps[tap]!.isCorner, average[index]!, word)));
}
