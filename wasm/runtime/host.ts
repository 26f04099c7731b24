// What the kernels import from JavaScript: see engine/device/kernels.ts.

/** Milliseconds since the device was created, the same on every thread. */
export declare function now(): f64;

/** Instantiates a program on this thread, and gives the table index of its first function. */
export declare function loadProgram(program: usize): u32;

/** Throws through every WASM frame, back to the JavaScript that entered the kernels. */
export declare function unwind(): void;
