// The scenes that are timed.
import type { Scenes } from '../scene.ts';
import compute from './compute.ts';
import geometry from './geometry.ts';
import pixels from './pixels.ts';

export default { ...geometry, ...pixels, ...compute } satisfies Scenes;
