import { availableParallelism, cpus } from 'node:os';
import { VERSION } from './version.ts';

/** What a measurement was made with. */
export interface Environment {
  lapilli: string;
  node: string;
  platform: string;
  cpu: string;
  cores: number;
}

export function readEnvironment(): Environment {
  return {
    lapilli: VERSION,
    node: process.versions.node,
    platform: `${process.platform} ${process.arch}`,
    cpu: cpus()[0]?.model.trim() || 'unknown',
    cores: availableParallelism(),
  };
}

export const describeEnvironment = ({ lapilli, node, platform, cpu, cores }: Environment): string =>
  `lapilli ${lapilli}, Node ${node}, ${platform}, ${cpu}, ${cores} ${cores === 1 ? 'core' : 'cores'}`;
