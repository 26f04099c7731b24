import { wrap } from 'comlink';

Object.assign(globalThis, { measure: wrap(new Worker('measure.js', { type: 'module' })) });
