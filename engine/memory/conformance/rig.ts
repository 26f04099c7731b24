// A pool under test, with command buffers that can prove they are intact. Each command fills one word with a value
// of its own, so a block that was overwritten, lost or swapped shows in what the buffer does when it runs.
import type { Buffer, CommandBuffer, CommandPool, CustomStrategy, Device, PoolStrategy } from 'lapilli';

export const MOST_COMMANDS = 1 << 14;

export interface Recording {
  readonly commandBuffer: CommandBuffer;
  /** The word that each command writes, in order. */
  readonly words: number[];
}

export function demand(condition: boolean, complaint: string): asserts condition {
  if (!condition) throw new Error(complaint);
}

export class Rig {
  readonly pool: CommandPool;
  /** While true, the heap refuses the pool. */
  isHeapFull = false;
  private readonly target: Buffer;
  private nextWord = 1;

  constructor(
    private readonly device: Device,
    strategy: PoolStrategy | CustomStrategy,
  ) {
    const allocationCallbacks = { allocate: () => !this.isHeapFull, free: () => {} };
    this.pool = device.createCommandPool({
      label: 'conformance',
      strategy,
      resetCommandBuffer: true,
      allocationCallbacks,
    });
    this.target = device.createBuffer({ size: 4 * MOST_COMMANDS });
  }

  get reservedBytes(): number {
    return this.pool.stats().reservedBytes;
  }

  begin(commandBuffer = this.pool.allocate()): Recording {
    commandBuffer.begin();
    return { commandBuffer, words: [] };
  }

  append({ commandBuffer, words }: Recording, commands: number): void {
    for (let count = 0; count < commands; count++) {
      commandBuffer.fillBuffer(this.target, this.nextWord, 4 * words.length, 4);
      words.push(this.nextWord++);
    }
  }

  /** One command that carries all its words with it, and so needs one large block. */
  appendLarge({ commandBuffer, words }: Recording, count: number): void {
    const data = Uint32Array.from({ length: count }, () => this.nextWord++);
    commandBuffer.updateBuffer(this.target, data, 4 * words.length);
    for (const word of data) words.push(word);
  }

  record(commands: number, commandBuffer?: CommandBuffer): Recording {
    const recording = this.begin(commandBuffer);
    this.append(recording, commands);
    recording.commandBuffer.end();
    return recording;
  }

  free(recordings: readonly Recording[]): void {
    this.pool.free(recordings.map((recording) => recording.commandBuffer));
  }

  async verify(recordings: readonly Recording[]): Promise<void> {
    const { bytes } = this.target;
    const written = new Uint32Array(bytes.buffer, bytes.byteOffset, MOST_COMMANDS);
    for (const { commandBuffer, words } of recordings) {
      written.fill(0);
      this.device.queue.submit({ commandBuffers: [commandBuffer] });
      await this.device.queue.waitIdle();
      const wrong = written.findIndex((word, index) => word !== (words[index] ?? 0));
      demand(wrong < 0, `A buffer of ${words.length} words did not run as it was recorded, from word ${wrong}.`);
    }
  }
}
