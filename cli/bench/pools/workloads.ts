import type { PoolWorkload, WorkloadBuffer, WorkloadFrame } from 'lapilli/strategies';
import { seededRandom } from './random.ts';

const times = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));
const buffers = (count: number, commands: number): WorkloadBuffer[] => times(count, () => ({ commands }));

function spikeFrame(frame: number): WorkloadFrame {
  if (frame !== 15) return { buffers: buffers(4, 50), trim: frame === 5 };
  // One buffer from the middle of the spike outlives it, and pins whatever its strategy put it in.
  return { buffers: [...buffers(6, 1000), { commands: 50, lifetime: 48 }, ...buffers(6, 1000)] };
}

function mixedFrames(): WorkloadFrame[] {
  const random = seededRandom(1);
  const anySize = () => Math.round(4 * 100 ** random());
  return times(25, () => ({
    buffers: times(10, (index) => ({
      commands: anySize(),
      lifetime: index % 5 === 2 ? 2 + Math.floor(random() * 20) : 1,
    })),
  }));
}

export const WORKLOADS: Record<string, PoolWorkload> = {
  steady: {
    name: 'steady',
    description: '8 buffers of 125 commands a frame, 3 frames in flight',
    frames: times(10, () => ({ buffers: buffers(8, 125) })),
  },
  tiny: {
    name: 'tiny',
    description: '64 buffers of 4 commands a frame',
    frames: times(10, () => ({ buffers: buffers(64, 4) })),
  },
  spike: {
    name: 'spike',
    description: '200 commands a frame, 12,000 in one frame of 50, and a trim before each spike',
    frames: times(50, spikeFrame),
  },
  mixed: {
    name: 'mixed',
    description: '10 buffers of 4 to 400 commands a frame, 2 of which live for up to 21 frames',
    frames: mixedFrames(),
  },
};
