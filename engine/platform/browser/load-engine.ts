import * as engine from '../../device/open.ts';

/** Imported statically: bundlers cannot split the code of a worker that uses the library. */
export const loadEngine = async (): Promise<typeof engine> => engine;
