import { createRequire } from 'node:module';
import type { Glslang } from '../../glsl/glslang.ts';

const GLOBAL_EVENTS = ['uncaughtException', 'unhandledRejection'];

export async function loadGlslang(print: (line: string) => void): Promise<Glslang> {
  const create: (options: object) => Glslang = createRequire(import.meta.url)('@webgpu/glslang');
  const events: NodeJS.EventEmitter = process;
  const ownListeners = new Set(GLOBAL_EVENTS.flatMap((event) => events.listeners(event)));
  const glslang = create({ print, printErr: print });
  // Its start-up installs handlers that would take over the host process's error handling.
  for (const event of GLOBAL_EVENTS) {
    for (const listener of events.listeners(event)) {
      if (!ownListeners.has(listener)) events.removeListener(event, listener as () => void);
    }
  }
  // The module is a thenable that resolves to itself, so returning it would never settle.
  return { compileGLSL: glslang.compileGLSL };
}
