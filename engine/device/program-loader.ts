// Instantiates programs on this thread, and puts their functions in the table that the kernels call through.
import { Program } from '../layout/blob.ts';

interface Loaded {
  readonly serial: number;
  readonly tableBase: number;
  readonly functionCount: number;
}

export interface ProgramEnvironment {
  readonly memory: WebAssembly.Memory;
  readonly stack: number;
  readonly poll: () => void;
}

export class ProgramLoader {
  readonly #table: WebAssembly.Table;
  readonly #u32: Uint32Array;
  readonly #loaded = new Map<number, Loaded>();
  /** Bases of unused runs of the table, by their length. */
  readonly #freeRuns = new Map<number, number[]>();

  constructor(table: WebAssembly.Table, memory: WebAssembly.Memory) {
    this.#table = table;
    this.#u32 = new Uint32Array(memory.buffer);
  }

  /** Gives the table index of the program's first function. */
  load(program: number, environment: ProgramEnvironment): number {
    const field = (offset: number) => this.#u32[(program + offset) >>> 2]!;
    const serial = field(Program.serial);
    const known = this.#loaded.get(program);
    if (known?.serial === serial) return known.tableBase;
    this.#dropFreedPrograms();

    const bytes = new Uint8Array(this.#u32.buffer, field(Program.wasm), field(Program.wasmLength)).slice();
    const module = new WebAssembly.Module(bytes);
    const { exports } = new WebAssembly.Instance(module, { env: { ...environment, data: field(Program.constants) } });
    const functions = WebAssembly.Module.exports(module).filter(({ kind }) => kind === 'function');
    const tableBase = this.#freeRuns.get(functions.length)?.pop() ?? this.#table.grow(functions.length);
    for (const [index, { name }] of functions.entries()) this.#table.set(tableBase + index, exports[name]);
    this.#loaded.set(program, { serial, tableBase, functionCount: functions.length });
    return tableBase;
  }

  #dropFreedPrograms(): void {
    for (const [program, { serial, tableBase, functionCount }] of this.#loaded) {
      if (this.#u32[(program + Program.serial) >>> 2] === serial) continue;
      this.#loaded.delete(program);
      for (let index = 0; index < functionCount; index++) this.#table.set(tableBase + index, null);
      const runs = this.#freeRuns.get(functionCount);
      if (runs) runs.push(tableBase);
      else this.#freeRuns.set(functionCount, [tableBase]);
    }
  }
}
