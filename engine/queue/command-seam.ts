import type { CommandBuffer } from '../api/commands.ts';
import type { DeviceContext } from '../device/context.ts';

export const Interpreter = { SIZE: 65536 };
export const describeExecution = (_context: DeviceContext, _interpreter: number): string => '';
export class PendingMarks {
  constructor(
    readonly context: DeviceContext,
    readonly family: number,
    readonly index: number,
  ) {}
  add(_buffer: CommandBuffer, _isProtected: boolean | undefined): number {
    throw new Error('Command buffers cannot be submitted yet.');
  }
  keep(): void {}
  rollBack(): void {}
}
