import { loadGlslang } from '#platform/glslang';
import { ShaderError, ValidationError } from '../device/errors.ts';
import type { Stage } from '../shader/interface.ts';
import type { SpirvVersion } from './glslang.ts';
import { repair } from './repair.ts';

export interface GlslOptions {
  /** Names the source in errors. */
  label?: string;
  /** Default '1.3', the first with subgroup operations. */
  spirvVersion?: SpirvVersion;
}

export type GlslCompiler = (source: string, stage: Stage, options?: GlslOptions) => Uint32Array;

/** glslang copies the source to its 5 MB stack, at four bytes a character. */
const MAX_SOURCE_LENGTH = 1_000_000;
const STAGES: readonly string[] = ['vertex', 'fragment', 'compute'];

/** What glslang printed during the current compilation. */
const printed: string[] = [];

export async function loadCompiler(onCrash: () => void = () => {}): Promise<GlslCompiler> {
  const glslang = await loadGlslang((line) => printed.push(line));
  return (source, stage, { label, spirvVersion = '1.3' } = {}) => {
    checkArguments(source, stage, spirvVersion);
    const failure = `Cannot compile the ${stage} shader${label === undefined ? '' : ` "${label}"`}`;
    if (source.length > MAX_SOURCE_LENGTH) {
      throw new ShaderError(`${failure}: it has ${source.length} characters, and the limit is ${MAX_SOURCE_LENGTH}.`);
    }
    printed.length = 0;
    try {
      return repair(glslang.compileGLSL(source.replace(/^\uFEFF/, ''), stage, false, spirvVersion));
    } catch (cause) {
      const crashed = cause instanceof WebAssembly.RuntimeError || cause instanceof RangeError;
      if (crashed) onCrash();
      const reason = crashed ? `glslang stopped with "${cause.message}".` : describeErrors(source);
      throw new ShaderError(`${failure}:\n${reason}`, { cause });
    }
  };
}

function checkArguments(source: string, stage: string, spirvVersion: string): void {
  if (typeof source !== 'string') throw new ValidationError('Cannot compile GLSL: the source must be a string.');
  if (!STAGES.includes(stage)) {
    throw new ValidationError(`Cannot compile GLSL: the stage is "${stage}". Use 'vertex', 'fragment' or 'compute'.`);
  }
  if (!/^1\.[0-5]$/.test(spirvVersion)) {
    throw new ValidationError(`Cannot compile GLSL: spirvVersion is "${spirvVersion}". Use '1.0' to '1.5'.`);
  }
}

/** Each error with its line number, followed by that line of the source. */
function describeErrors(source: string): string {
  const sourceLines = source.split(/\r\n?|\n/);
  const errors = printed.filter((line) => line.startsWith('ERROR: ') && !/compilation (terminated|error)/.test(line));
  const described = errors.map((error) => {
    const [, line, message = ''] = /^ERROR: (?:\d+:(\d+): )?(?:'' : +)?(.*)/.exec(error) ?? [];
    if (line === undefined) return message.trim();
    return `line ${line}: ${message.trim()}\n    ${sourceLines[Number(line) - 1]?.trim().slice(0, 200) ?? ''}`;
  });
  if (!/^\s*#\s*version/m.test(source)) described.unshift('line 1: the source must begin with "#version 450".');
  return (described.length > 0 ? described : printed).join('\n');
}
