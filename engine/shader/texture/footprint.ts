// Loads the texels under a filter, as raw words. No load here is bounded at run time: every index is in range by
// construction, in inactive lanes and for NaN coordinates too.
import type { AddressMode, BorderColor } from '../../api/resources.ts';
import { componentConstant, decodeTexel, encodeTexel, loadTexelWords } from '../../formats/codec.ts';
import { type TexelFormat, wordCount } from '../../formats/table.ts';
import type { Builder, Memory, Value } from '../ir/builder.ts';
import { isBorder, type LinearIndex, wrapIndex } from './addressing.ts';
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
  /** Positions are folded (see `canFold`), and whatever lies past the edge is harmless at a weight of zero. */
  readonly folded: boolean;
}

type Words = Value[];

const BORDER_COLORS = { 'transparent-black': [0, 0, 0, 0], 'opaque-black': [0, 0, 0, 1], 'opaque-white': [1, 1, 1, 1] };
const QUAD = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
] as const;

/** Sizes and pitches in texels fit 16 bits, so x and y can share a word and most instructions. */
const packPoint = (b: Builder, x: Value, y: Value) => b.permuteBytes(x, b.shl(y, 16), [0, 1, 6, 7]);

function packCorner(b: Builder, column: LinearIndex, row: LinearIndex): Value {
  if (column.bias === undefined || row.bias === undefined) return packPoint(b, column.index, row.index);
  const biased = b.permuteBytes(b.shr(column.fraction, 8), b.shl(row.fraction, 8), [0, 1, 6, 7]);
  const biases = column.bias | (row.bias << 16);
  return biases === 0 ? biased : b.packed('sub16', biased, biases);
}

function texelOffset(b: Builder, { level, format, index }: Slice, point: Value, face?: Value): Value {
  const slice = b.mul(face ? b.add(index, face) : index, level.slicePitch);
  return b.mulAdd(b.packed('dot16', point, level.texelSteps), format.bytes, slice);
}

export function loadTexel(b: Builder, slice: Slice, x: Value, y: Value): Words {
  const { level, format, modes } = slice;
  const wrapped = [x, y].map((index, axis) => wrapIndex(b, modes[axis]!, index, level.size(axis)));
  const words = loadTexelWords(
    b,
    format,
    level.memory,
    texelOffset(b, slice, packPoint(b, wrapped[0]!, wrapped[1]!), slice.face),
  );
  const inBorder = [x, y].reduce(
    (sofar, index, axis) => b.or(sofar, isBorder(b, modes[axis]!, index, level.size(axis))),
    slice.inBorder,
  );
  if (b.constantOf(inBorder) === 0) return words;
  const color = BORDER_COLORS[slice.borderColor].map((value) => componentConstant(b, format, value));
  return encodeTexel(b, format, color).map((border, index) => b.select(inBorder, border, words[index]!));
}

/** The first of the texels that `loadQuad` gives, for any slice but a cube's. */
export function loadFirstOfQuad(b: Builder, slice: Slice, column: LinearIndex, row: LinearIndex): Words {
  if (!slice.folded) return loadTexel(b, slice, column.index, row.index);
  return loadTexelWords(b, slice.format, slice.level.memory, texelOffset(b, slice, packCorner(b, column, row)));
}

/** The 2 x 2 texels from a column and row on, in row order. Bits above a short texel's are arbitrary. */
export function loadQuad(b: Builder, slice: Slice, column: LinearIndex, row: LinearIndex): Words[] {
  const { level, format } = slice;
  const [x, y] = [column.index, row.index];
  const point = packCorner(b, column, row);
  // Images are padded by a row, so any texel's neighbours to the right and below can be read.
  const loadRows = (offset: Value) =>
    [level.memory, { ...level.memory, base: b.add(level.address, level.rowPitch) }].flatMap((memory) =>
      loadPair(b, format, memory, offset),
    );
  const loadEach = () =>
    (slice.face
      ? loadOverCubeEdges(b, slice, slice.face, x, y)
      : QUAD.map(([dx, dy]) => loadTexel(b, slice, b.add(x, dx), b.add(y, dy)))
    ).flat();
  const loadAnywhere = () => {
    const biased = b.packed('addSaturate16', point, level.edgeBias);
    const atEdge = b.or(b.lt(b.or(biased, b.shl(biased, 16)), 0), slice.inBorder);
    return b.choose(
      b.any(atEdge),
      loadEach,
      () => loadRows(b.select(atEdge, 0, texelOffset(b, slice, point, slice.face))),
      'rare',
    );
  };
  const words = slice.folded ? loadRows(texelOffset(b, slice, point)) : loadAnywhere();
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
    loadTexelWords(b, format, level.memory, texelOffset(b, slice, packPoint(b, tap.x, tap.y), tap.face)),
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
