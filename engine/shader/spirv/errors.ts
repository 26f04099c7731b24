import { ShaderError } from '../../device/errors.ts';

export const invalid = (problem: string): ShaderError => new ShaderError(`Invalid SPIR-V: ${problem}.`);
export const unsupported = (problem: string): ShaderError => new ShaderError(`Unsupported SPIR-V: ${problem}.`);

export function tooLarge(what: string, limit: number): ShaderError {
  return new ShaderError(`The shader is too large: it passes the limit of ${limit} ${what}.`);
}
