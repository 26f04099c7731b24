/** Misuse. Thrown by the offending call, which then has had no effect. */
export class ValidationError extends Error {
  override readonly name = 'ValidationError';
  /** The Vulkan valid-usage ID of the broken rule, where Vulkan has one. */
  readonly vuid: string | undefined;

  constructor(message: string, vuid?: string) {
    super(vuid === undefined ? message : `${message} (${vuid})`);
    this.vuid = vuid;
  }
}

/** A failure that correct use can meet too. */
export class DeviceError extends Error {
  override readonly name = 'DeviceError';
  readonly code: 'out-of-host-memory' | 'out-of-device-memory' | 'device-lost';

  constructor(code: DeviceError['code'], message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** A shader that is malformed or uses something unsupported; the message names it. */
export class ShaderError extends Error {
  override readonly name = 'ShaderError';
}

export const messageOf = (cause: unknown): string => (cause instanceof Error ? cause.message : String(cause));

export function failedToStart(cause: unknown): DeviceError {
  const problem = `an executor thread failed to start (${messageOf(cause)}). A device with threads: 0 needs none.`;
  return new DeviceError('device-lost', `Cannot create a device: ${problem}`, { cause });
}
