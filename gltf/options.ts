// Refuses options that make no sense, before any work is done.
import { ValidationError } from 'lapilli';
import { parseColor } from './color.ts';
import { quote } from './errors.ts';
import type { GltfRendererOptions, GltfRenderOptions } from './types.ts';

const DEFAULT_BACKGROUND = '#dfe3e8';

export function refuse(name: string, value: unknown, wanted: string): never {
  throw new ValidationError(`Cannot render glTF: ${name} is ${quote(value)}, but must be ${wanted}.`);
}

function checkNumber(name: string, value: number | undefined, least = -Infinity, most = Infinity, whole = false): void {
  if (value === undefined || ((whole ? Number.isInteger : Number.isFinite)(value) && value >= least && value <= most))
    return;
  const range = `${least > -Infinity ? ` from ${least}` : ''}${most < Infinity ? ` to ${most}` : ''}`;
  refuse(name, value, `a ${whole ? 'whole ' : ''}number${range}`);
}

export function checkChoice<T>(name: string, value: T | undefined, ...choices: T[]): void {
  if (value !== undefined && !choices.includes(value)) refuse(name, value, choices.map(quote).join(' or '));
}

export function checkRendererOptions({ samples, recorders }: GltfRendererOptions): void {
  checkChoice('samples', samples, 1, 4);
  checkNumber('recorders', recorders, 0, 256, true);
}

/** Gives the background, as the value to clear to. */
export function checkViewOptions(options: GltfRenderOptions): number[] {
  const { camera, background = DEFAULT_BACKGROUND } = options;
  checkNumber('width', options.width, 1, 16_384, true);
  checkNumber('height', options.height, 1, 16_384, true);
  checkNumber('turn', options.turn);
  checkNumber('time', options.time);
  checkNumber('exposure', options.exposure, 0);
  checkChoice('lights', options.lights, 'auto', 'studio', 'file');
  if (typeof camera === 'object') {
    checkNumber('azimuth', camera.azimuth);
    checkNumber('elevation', camera.elevation, -90, 90);
    checkNumber('zoom', camera.zoom, 0.001, 1000);
    checkNumber('fov', camera.fov, 1, 170);
  }
  return (
    parseColor(String(background)) ?? refuse('background', background, 'transparent, white, black or like #336699')
  );
}
