// The rules for viewports and scissors, whether a pipeline or a command gives them. NaN breaks every rule.

export interface Problem {
  readonly reason: string;
  readonly vuid: string;
}

export const MAX_VIEWPORT_SIZE = 16384;
const BOUND = 2 * MAX_VIEWPORT_SIZE;

const within = (value: number, low: number, high: number) => typeof value === 'number' && value >= low && value <= high;

function outside(name: string, value: number, low: number, high: number, vuid: string): Problem | undefined {
  if (within(value, low, high)) return undefined;
  return { reason: `${name} is ${value}, but it must be from ${low} to ${high}.`, vuid };
}

export function viewportProblem(
  x: number,
  y: number,
  width: number,
  height: number,
  minDepth: number,
  maxDepth: number,
): Problem | undefined {
  if (!(width > 0)) {
    return { reason: `the viewport's width is ${width}, but it must be above 0.`, vuid: 'VUID-VkViewport-width-01770' };
  }
  return (
    outside("the viewport's width", width, 0, MAX_VIEWPORT_SIZE, 'VUID-VkViewport-width-01771') ??
    outside("the viewport's height", height, -MAX_VIEWPORT_SIZE, MAX_VIEWPORT_SIZE, 'VUID-VkViewport-height-01773') ??
    outside("the viewport's x", x, -BOUND, BOUND, 'VUID-VkViewport-x-01774') ??
    outside("the viewport's x + width", x + width, -BOUND, BOUND, 'VUID-VkViewport-x-01232') ??
    outside("the viewport's y", y, -BOUND, BOUND, 'VUID-VkViewport-y-01775') ??
    outside("the viewport's y + height", y + height, -BOUND, BOUND, 'VUID-VkViewport-y-01233') ??
    outside("the viewport's minDepth", minDepth, 0, 1, 'VUID-VkViewport-minDepth-01234') ??
    outside("the viewport's maxDepth", maxDepth, 0, 1, 'VUID-VkViewport-maxDepth-01235')
  );
}

export function scissorProblem(x: number, y: number, width: number, height: number): Problem | undefined {
  const largest = 2 ** 31 - 1;
  const rule = 'VUID-VkPipelineViewportStateCreateInfo';
  return (
    outside("the scissor's x", x, 0, largest, `${rule}-x-02821`) ??
    outside("the scissor's y", y, 0, largest, `${rule}-x-02821`) ??
    outside("the scissor's width", width, 0, largest - x, `${rule}-offset-02822`) ??
    outside("the scissor's height", height, 0, largest - y, `${rule}-offset-02823`)
  );
}
