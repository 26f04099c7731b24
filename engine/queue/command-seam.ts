import type { CommandBuffer } from '../api/commands.ts';
import type { DeviceContext } from '../device/context.ts';

export const Interpreter = { SIZE: 65536 };
export const describeExecution = (_context: DeviceContext, _interpreter: number): string => '';
export const rollBack = (_context: DeviceContext, _address: number): void => {};
export function markPending(
  _context: DeviceContext,
  _buffer: CommandBuffer,
  _target: { family: number; index: number; protected: boolean | undefined },
): number {
  throw new Error('Command buffers cannot be submitted yet.');
}
