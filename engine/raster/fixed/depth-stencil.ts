// The stencil and depth tests of one sample in each lane.
import { encodeTexel } from '../../formats/codec.ts';
import { findImageFormat } from '../../formats/table.ts';
import type { Builder, Value } from '../../shader/ir/builder.ts';
import type { DepthStencilState } from '../state.ts';
import { compare } from './compare.ts';
import { testStencil, writesStencil } from './stencil.ts';

export interface DepthStencilInputs {
  /** Biased, and clamped to [0, 1]. */
  readonly depth: Value;
  readonly frontFacing: Value;
  readonly covered: Value;
  /** The depth's texel if the format has depth, then the stencil value if it has stencil, each zero-extended. */
  readonly stored: readonly Value[];
  /** The address of a `DynamicState`. */
  readonly dynamic: Value;
}

export const writesDepthStencil = ({ depthWrite, stencil }: DepthStencilState): boolean =>
  depthWrite || (stencil !== undefined && (writesStencil(stencil.front) || writesStencil(stencil.back)));

/** `passed` implies `covered`. `words` replace `stored` in every lane, and are the same nodes where nothing is written. */
export function testDepthStencil(
  b: Builder,
  state: DepthStencilState,
  { depth, frontFacing, covered, stored, dynamic }: DepthStencilInputs,
): { passed: Value; words: Value[] } {
  const format = findImageFormat(state.format)!;
  const words = [...stored];
  const texel = format.hasDepth ? encodeTexel(b, format, [depth])[0]! : undefined;
  const comparable = (word: Value) => b.bitcast(word, format.numeric === 'float' ? 'f32' : 'i32');
  const depthPassed = texel ? compare(b, state.depthCompare, comparable(texel), comparable(stored[0]!)) : b.bool(true);

  let passed = b.and(covered, depthPassed);
  if (state.stencil) {
    const at = format.hasDepth ? 1 : 0;
    const stencil = testStencil(b, state.stencil, { stored: stored[at]!, frontFacing, depthPassed, dynamic });
    words[at] = b.select(covered, stencil.updated, stored[at]!);
    passed = b.and(passed, stencil.passed);
  }
  if (texel && state.depthWrite) words[0] = b.select(passed, texel, b.bitcast(stored[0]!, 'i32'));
  return { passed, words };
}
