import { Program, ProgramLink } from '../layout/blob.ts';
import { alignUp, CACHE_LINE } from '../layout/define.ts';
import { DEVICE_ADDRESS, Device } from '../layout/device.ts';
import type { DeviceContext } from './context.ts';

const LAST_SERIAL = (DEVICE_ADDRESS + Device.lastProgramSerial) >>> 2;

/** Generated code in the heap, where every thread finds it. Each instantiates it on first use: see program-loader.ts. */
export class Programs {
  readonly #context: DeviceContext;

  constructor(context: DeviceContext) {
    this.#context = context;
  }

  /** Gives the program's address. It is one heap block, which lasts as long as the device unless an object owns it. */
  create({ wasm, data }: { readonly wasm: Uint8Array; readonly data: Uint8Array }): number {
    const { heap, threads, u8, u32 } = this.#context;
    const wasmOffset = Program.links + (threads + 1) * ProgramLink.SIZE;
    const dataOffset = alignUp(wasmOffset + wasm.length, CACHE_LINE);
    const program = heap.allocate(dataOffset + data.length, 'a compiled shader');
    u8.set(wasm, program + wasmOffset);
    u8.set(data, program + dataOffset);
    u32[(program + Program.wasm) >>> 2] = program + wasmOffset;
    u32[(program + Program.wasmLength) >>> 2] = wasm.length;
    u32[(program + Program.constants) >>> 2] = program + dataOffset;
    // Serials are odd, so that they are never zero, even when they wrap.
    u32[(program + Program.serial) >>> 2] = Atomics.add(u32, LAST_SERIAL, 2) + 1;
    return program;
  }
}
