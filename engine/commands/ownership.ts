// Queue family ownership, followed in submission order. A resource's word is zero until a family first uses it.
// Then it holds one more than the owner and, between a release and its acquire, one more than the next owner above that.
import type { DeviceContext } from '../device/context.ts';
import { Ownership, Use } from '../layout/stream.ts';
import { fieldOf } from './record.ts';

const ownedBy = (family: number) => family + 1;
const released = (src: number, dst: number) => ownedBy(src) | (ownedBy(dst) << 8);

/** The word after an `Ownership` command is submitted to `family`, or undefined if it cannot be. */
export function nextOwnership(
  context: DeviceContext,
  command: number,
  family: number,
  word: number,
): number | undefined {
  const src = fieldOf(context, command, Ownership.srcFamily);
  const dst = fieldOf(context, command, Ownership.dstFamily);
  if (src === dst) return word === 0 || word === ownedBy(family) ? ownedBy(family) : undefined;
  if (src === family) return released(src, dst);
  return word === released(src, dst) ? ownedBy(dst) : undefined;
}

/** Why `nextOwnership` said no. The problem follows the command buffer's name. */
export function explainOwnership(
  context: DeviceContext,
  command: number,
  word: number,
): [problem: string, vuid?: string] {
  const src = fieldOf(context, command, Ownership.srcFamily);
  const dst = fieldOf(context, command, Ownership.dstFamily);
  const resource = context.objects.describe(fieldOf(context, command, Use.slot));
  if (src !== dst) {
    const problem = `acquires ${resource} from queue family ${src}, which has not released it to family ${dst}.`;
    return [`${problem} Submit the release first.`, 'VUID-vkQueueSubmit-pCommandBuffers'];
  }
  const owner = (word & 0xff) - 1;
  const next = (word >> 8) - 1;
  const state = next < 0 ? `belongs to queue family ${owner}` : `is on its way from queue family ${owner} to ${next}`;
  return [`uses ${resource}, which is exclusive and ${state}. Release and acquire it with barriers first.`];
}
