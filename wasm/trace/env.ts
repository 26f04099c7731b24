/** Milliseconds, on a clock that all threads share. */
export declare function now(): f64;
