// The scenes that are timed.
import type { Scenes } from '../scene.ts';
import compute from './compute.ts';
import geometry from './geometry.ts';
import pixels from './pixels.ts';
import sampling from './sampling.ts';

export default { ...geometry, ...pixels, ...sampling, ...compute } satisfies Scenes;
