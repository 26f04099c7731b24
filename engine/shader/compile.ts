// From IR to a WebAssembly module.
import { ShaderError } from '../device/errors.ts';
import { PROGRAM_STACK_BYTES } from '../layout/program.ts';
import { ControlWriter } from './codegen/control.ts';
import { Frame } from './codegen/frame.ts';
import { DataPool, type EncodedFunction, encodeModule } from './codegen/module.ts';
import type { IrFunction } from './ir/node.ts';
import { optimize } from './passes/optimize.ts';
import { Shapes } from './passes/shapes.ts';

/**
 * The module exports each function under its name, in order. It imports `env.memory`, the addresses `env.data` (a
 * copy of `data`) and `env.stack` (the thread's own), and `env.poll`, which long loops call and which throws to cancel.
 */
export interface CompiledProgram {
  readonly wasm: Uint8Array;
  readonly data: Uint8Array;
}

/** What the WebAssembly JavaScript interface allows one function. */
const MAX_LOCALS = 49_000;
const MAX_BODY_BYTES = 7_000_000;

export function compile(functions: readonly IrFunction[]): CompiledProgram {
  const pool = new DataPool();
  const wasm = encodeModule(functions.map((fn) => generate(optimize(fn), pool)));
  return { wasm, data: pool.bytes.view() };
}

function generate(fn: IrFunction, pool: DataPool): EncodedFunction {
  const frame = new Frame(fn, new Shapes(fn), pool);
  new ControlWriter(frame).writeFunction();
  refuseAbove(PROGRAM_STACK_BYTES, frame.stackBytes, 'bytes of private and workgroup memory');
  const body = frame.w.finish();
  refuseAbove(MAX_LOCALS, frame.w.localCount, 'values at once');
  refuseAbove(MAX_BODY_BYTES, body.length, 'bytes of code');
  return { name: fn.name, paramCount: fn.paramCount, body };
}

function refuseAbove(limit: number, needed: number, what: string): void {
  if (needed > limit)
    throw new ShaderError(`The shader is too large: it needs ${needed} ${what}, and the limit is ${limit}.`);
}
