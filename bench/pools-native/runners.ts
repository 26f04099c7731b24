// lapilli and the drivers behind one interface, so that they can take short turns.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { sum } from '../../cli/bench/pools/estimate.ts';
import { type TrialSetup, warmLoop } from '../../cli/bench/pools/trial.ts';
import { type Driver, environmentFor } from '../peers/drivers.ts';
import { times } from '../peers/kit.ts';

export interface Turn {
  recycleMs: number;
  /** Recycling and recording. */
  totalMs: number;
}

/** One way to play one workload. */
export interface Runner {
  readonly name: string;
  readonly isDriver: boolean;
  /** Ends with the queue idle, so that nothing of this turn runs during the next. */
  play(frames: number): Promise<Turn>;
  close(): void;
}

export function lapilliRunner(setup: TrialSetup, totalFrames: number): Runner {
  const loop = warmLoop(setup, totalFrames);
  return {
    name: String(setup.strategy),
    isDriver: false,
    async play(frames) {
      loop.totals.recycleMs = 0;
      const totalMs = sum(times(frames, () => loop.play()));
      await setup.device.queue.waitIdle();
      return { recycleMs: loop.totals.recycleMs, totalMs };
    },
    // Its pools go with the device.
    close() {},
  };
}

export function driverRunner(program: string, driver: Driver, args: readonly string[]): Runner {
  const child = spawn(program, args, { env: environmentFor(driver), stdio: ['pipe', 'pipe', 'inherit'] });
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  // A program that has died shows as a missing reply.
  child.stdin.on('error', () => {});
  return {
    name: driver.name,
    isDriver: true,
    async play(frames) {
      child.stdin.write(`${frames}\n`);
      const reply = await replies.next();
      if (reply.done) throw new Error(`The program on ${driver.name} ended early.`);
      return JSON.parse(reply.value);
    },
    close: () => void child.stdin.end(),
  };
}
