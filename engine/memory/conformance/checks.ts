import { type CustomStrategy, createDevice, DeviceError, type PoolStrategy } from 'lapilli';
import { demand, MOST_COMMANDS, type Recording, Rig } from './rig.ts';

/** One thing that every strategy must do. */
export interface ConformanceCheck {
  readonly name: string;
  /** Runs on a device of its own, and rejects with what went wrong. */
  run(): Promise<void>;
}

const DEVICE_BYTES = 256 << 20;
/** What a strategy may settle at, beyond what it needed early on, without being said to grow. */
const SLACK_BYTES = 256 << 10;
const SIZES = [0, 1, 3, 700, 15, 2, 120, 40, 5000, 9, 300];

/** A fixed walk through 0 to `count` - 1 that follows no order a strategy could count on. */
const scatter = (step: number, count: number): number => (Math.imul(step + 1, 0x9e3779b1) >>> 8) % count;
const someSize = (step: number): number => SIZES[scatter(step, SIZES.length)]!;

/** Repeats `cycle`, and demands that the pool ends up no larger than it was after the first quarter. */
function demandBounded(rig: Rig, cycles: number, cycle: (step: number) => void): void {
  let early = 0;
  for (let step = 0; step < cycles; step++) {
    cycle(step);
    if (step < cycles / 4) early = Math.max(early, rig.reservedBytes);
  }
  const late = rig.reservedBytes;
  demand(
    late <= 2 * early + SLACK_BYTES,
    `The pool keeps growing: from ${early} to ${late} bytes under the same load.`,
  );
}

function demandEmpty(rig: Rig, after: string): void {
  demand(rig.reservedBytes === 0, `The pool still holds ${rig.reservedBytes} bytes after ${after}.`);
}

const CHECKS: Record<string, (rig: Rig) => Promise<void>> = {
  'holds buffers of every size': (rig) => rig.verify([...SIZES, MOST_COMMANDS].map((size) => rig.record(size))),

  async 'holds a command larger than the usual block'(rig) {
    const recordings = [100, 5000, MOST_COMMANDS - 1].map((words) => {
      const recording = rig.begin();
      rig.appendLarge(recording, words);
      rig.append(recording, 1);
      recording.commandBuffer.end();
      return recording;
    });
    await rig.verify(recordings);
  },

  async 'holds buffers that record in turns'(rig) {
    const recordings = SIZES.map(() => rig.begin());
    for (let step = 0; step < 300; step++) rig.append(recordings[scatter(step, recordings.length)]!, step % 50);
    for (const { commandBuffer } of recordings) commandBuffer.end();
    await rig.verify(recordings);
  },

  async 'keeps buffers intact while others are freed, reset and trimmed in any order'(rig) {
    const live = SIZES.map((size) => rig.record(size));
    for (let step = 0; step < 300; step++) {
      const slot = scatter(step * 7, live.length);
      const isFreed = step % 2 === 0;
      if (isFreed) rig.free([live[slot]!]);
      else live[slot]!.commandBuffer.reset({ releaseResources: step % 4 === 1 });
      if (step % 17 === 0) rig.pool.trim();
      live[slot] = rig.record(someSize(step), isFreed ? undefined : live[slot]!.commandBuffer);
      if (step % 50 === 49) await rig.verify(live);
    }
  },

  async 'reuses its memory after a pool reset'(rig) {
    let live = SIZES.map((size) => rig.record(size));
    demandBounded(rig, 24, () => {
      rig.pool.reset();
      live = live.map(({ commandBuffer }, index) => rig.record(SIZES[index]!, commandBuffer));
    });
    await rig.verify(live);
  },

  async 'stays bounded when buffers come and go beside one that lives on'(rig) {
    const survivor = rig.record(10);
    const inFlight: Recording[] = [];
    demandBounded(rig, 600, (step) => {
      inFlight.push(rig.record(100 + scatter(step, 200)));
      if (inFlight.length > 3) rig.free(inFlight.splice(0, 1));
    });
    await rig.verify([survivor, ...inFlight]);
  },

  async 'returns everything on a reset that releases resources'(rig) {
    const recordings = SIZES.map((size) => rig.record(size));
    rig.pool.reset({ releaseResources: true });
    demandEmpty(rig, 'a reset with releaseResources');
    await rig.verify([rig.record(500, recordings[0]!.commandBuffer)]);
  },

  async 'returns everything on a trim once no buffer is left'(rig) {
    rig.free(SIZES.map((size) => rig.record(size)));
    rig.pool.trim();
    demandEmpty(rig, 'every buffer was freed and the pool was trimmed');
    await rig.verify([rig.record(500)]);
  },

  async 'returns a spike on a trim, and leaves live buffers alone'(rig) {
    const survivor = rig.record(10);
    const unfinished = rig.begin();
    rig.append(unfinished, 10);
    const spike = Array.from({ length: 12 }, () => rig.record(MOST_COMMANDS));
    const peak = rig.reservedBytes;
    rig.free(spike);
    rig.pool.trim();
    demand(rig.reservedBytes <= peak / 2, `A trim kept ${rig.reservedBytes} bytes of a spike of ${peak}.`);
    rig.append(unfinished, 500);
    unfinished.commandBuffer.end();
    await rig.verify([rig.record(5000), survivor, unfinished]);
  },

  async 'runs out of memory cleanly, and recovers'(rig) {
    const survivor = rig.record(10);
    const greedy = rig.begin();
    const commands = Math.ceil(rig.reservedBytes / (4 * MOST_COMMANDS)) + 1;
    rig.isHeapFull = true;
    let failure: unknown;
    try {
      for (let count = 0; count < commands; count++) rig.appendLarge({ ...greedy, words: [] }, MOST_COMMANDS);
      greedy.commandBuffer.end();
    } catch (error) {
      failure = error;
    }
    if (!(failure instanceof DeviceError)) throw failure ?? new Error('Recording went on although the heap was full.');
    rig.isHeapFull = false;
    greedy.commandBuffer.reset();
    await rig.verify([rig.record(5000, greedy.commandBuffer), survivor]);
  },
};

/**
 * The checks that the built-in strategies pass, for any test runner or none:
 * `for (const { name, run } of conformanceChecks(myStrategy)) test(name, run);`
 */
export function conformanceChecks(strategy: PoolStrategy | CustomStrategy): ConformanceCheck[] {
  return Object.entries(CHECKS).map(([name, check]) => ({
    name,
    async run() {
      const device = await createDevice({ threads: 0, memory: DEVICE_BYTES });
      try {
        const rig = new Rig(device, strategy);
        await check(rig);
        // A strategy's mistake in its last release shows only at the next call.
        rig.pool.trim();
      } finally {
        await device.destroy();
      }
    },
  }));
}
