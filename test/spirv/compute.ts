// Runs compute shaders through the public API.
import { createDevice } from 'lapilli';
import { afterAll } from 'vitest';
import { dispatch } from './dispatch.ts';

export const device = await createDevice({ threads: 0, memory: 64 << 20 });
afterAll(() => device.destroy());

export const run = (shader, buffers, options = {}) => dispatch(device, shader, buffers, options);
