// Runs IR functions on a memory of their own, with no device.
import { PROGRAM_STACK_BYTES } from '../../engine/layout/program.ts';
import { compile } from '../../engine/shader/compile.ts';

/** `allocate` copies a typed array in (or takes a byte count) and gives its address. */
export function createMachine({ megabytes = 16, poll = () => {} } = {}) {
  const memory = new WebAssembly.Memory({ initial: megabytes * 16, maximum: megabytes * 16, shared: true });
  const { buffer } = memory;
  let next = 1024;
  const allocate = (contents) => {
    const address = next;
    next += Math.ceil((contents.byteLength ?? contents) / 64) * 64 + 64;
    if (contents.buffer) {
      new Uint8Array(buffer).set(new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength), address);
    }
    return address;
  };
  const stack = allocate(PROGRAM_STACK_BYTES);
  return {
    buffer,
    allocate,
    /** An unshared copy, for example `read(Float32Array, address, 4)`. */
    read: (View, address, length) => new View(buffer, address, length).slice(),
    /** Compiles IR functions and gives them by name. */
    load(...functions) {
      const { wasm, data } = compile(functions);
      const env = { memory, data: allocate(data), stack, poll };
      return new WebAssembly.Instance(new WebAssembly.Module(wasm), { env }).exports;
    },
  };
}
