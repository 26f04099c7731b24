import type { Declarations } from './declarations.ts';
import { invalid, unsupported } from './errors.ts';
import type { EntryPoint } from './module.ts';

/** The modes that are implemented, or that only promise something about the shader. */
const SUPPORTED_MODES = new Set([
  'OriginUpperLeft',
  'EarlyFragmentTests',
  'DepthReplacing',
  'DepthGreater',
  'DepthLess',
  'DepthUnchanged',
  'LocalSize',
  'LocalSizeId',
  'SubgroupUniformControlFlowKHR',
  'MaximallyReconvergesKHR',
  'RoundingModeRTE',
]);

export function checkExecutionModes({ name, modes }: EntryPoint): void {
  for (const mode of modes.keys()) {
    if (SUPPORTED_MODES.has(mode)) continue;
    const hint = mode === 'OriginLowerLeft' ? ", which is OpenGL's. Compile it for Vulkan" : '';
    throw unsupported(`"${name}" has the execution mode ${mode}${hint}`);
  }
}

export function readWorkgroupSize(point: EntryPoint, declarations: Declarations): [number, number, number] {
  if (point.stage !== 'compute') return [1, 1, 1];
  const [literals, ids] = [point.modes.get('LocalSize'), point.modes.get('LocalSizeId')];
  const sizeIn = (axis: number) => {
    const size =
      declarations.workgroupSize?.bits[axis] ??
      literals?.word(2 + axis) ??
      (ids && declarations.integer(ids, 2 + axis));
    if (size === undefined) throw invalid(`"${point.name}" has no workgroup size`);
    if (size === 0) throw invalid(`"${point.name}" has a workgroup size of 0 in ${'xyz'[axis]}`);
    return size >>> 0;
  };
  return [sizeIn(0), sizeIn(1), sizeIn(2)];
}
