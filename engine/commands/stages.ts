// Pipeline stages, and which queue families have them.
import type { PipelineStage } from '../api/commands.ts';
import { QUEUE_FAMILIES } from '../device/features.ts';

export type Capability = 'graphics' | 'compute' | 'transfer';

export const familySupports = (family: number, capability: Capability): boolean => QUEUE_FAMILIES[family]![capability];

/** What a queue needs to have each stage. Every family with graphics has compute too. */
const NEEDS: Record<PipelineStage, Capability | 'geometry' | 'tessellation'> = {
  none: 'transfer',
  'top-of-pipe': 'transfer',
  'draw-indirect': 'compute',
  'vertex-input': 'graphics',
  'vertex-shader': 'graphics',
  'tessellation-control-shader': 'tessellation',
  'tessellation-evaluation-shader': 'tessellation',
  'geometry-shader': 'geometry',
  'early-fragment-tests': 'graphics',
  'fragment-shader': 'graphics',
  'late-fragment-tests': 'graphics',
  'color-attachment-output': 'graphics',
  'compute-shader': 'compute',
  transfer: 'transfer',
  'conditional-rendering': 'compute',
  'bottom-of-pipe': 'transfer',
  host: 'transfer',
  'all-graphics': 'graphics',
  'all-commands': 'transfer',
};

export type StageProblem = 'unknown' | 'geometry' | 'tessellation' | 'family';

/** Why a queue of this family cannot name the stage, if it cannot. */
export function stageProblem(stage: PipelineStage, family: number): StageProblem | undefined {
  if (!Object.hasOwn(NEEDS, stage)) return 'unknown';
  const needed = NEEDS[stage];
  if (needed === 'geometry' || needed === 'tessellation') return needed;
  return familySupports(family, needed) ? undefined : 'family';
}
