// Rectangles and quarter turns, as render passes and their secondaries give them.
import type { Rectangle } from '../api/commands.ts';
import { show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { Rectangle as Layout } from '../layout/pipeline.ts';
import { fieldOf, setField } from './record.ts';

const TRANSFORMS: readonly unknown[] = [0, 90, 180, 270];
const SIDES = ['x', 'y', 'width', 'height'] as const;

/** The number of quarter turns, or -1 if `transform` is not one. */
export const quarterTurnsOf = (transform: unknown): number => TRANSFORMS.indexOf(transform);
export const badTransform = (transform: unknown): string =>
  `the transform must be 0, 90, 180 or 270, but it is ${show(transform)}.`;

/** A copy, so that what was checked is what gets recorded. */
export const copyRectangle = (given: Rectangle): Rectangle => ({
  x: given?.x,
  y: given?.y,
  width: given?.width,
  height: given?.height,
});

export const showRectangle = ({ x, y, width, height }: Rectangle): string =>
  `${show(width)} x ${show(height)} at (${show(x)}, ${show(y)})`;

/** Whether a rectangle has whole sides, is not empty, and lies in `outer`. */
export function liesWithin(inner: Rectangle, outer: Rectangle): boolean {
  return (
    SIDES.every((side) => Number.isInteger(inner[side])) &&
    inner.width > 0 &&
    inner.height > 0 &&
    inner.x >= outer.x &&
    inner.y >= outer.y &&
    inner.x + inner.width <= outer.x + outer.width &&
    inner.y + inner.height <= outer.y + outer.height
  );
}

/** The largest that any framebuffer can be. */
export const largestArea = ({ limits }: DeviceContext): Rectangle => ({
  x: 0,
  y: 0,
  width: limits.maxImageDimension2D,
  height: limits.maxImageDimension2D,
});

export function writeRectangle(context: DeviceContext, address: number, rectangle: Rectangle): void {
  for (const side of SIDES) setField(context, address, Layout[side], rectangle[side]);
}

/** Undefined where the one in memory has no width. */
export function readRectangle(context: DeviceContext, address: number): Rectangle | undefined {
  if (fieldOf(context, address, Layout.width) === 0) return undefined;
  const side = (offset: number) => fieldOf(context, address, offset);
  return { x: side(Layout.x), y: side(Layout.y), width: side(Layout.width), height: side(Layout.height) };
}
