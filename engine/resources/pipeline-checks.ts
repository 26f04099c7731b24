// What the checks of a pipeline's options share.
import type { FeatureName } from '../api/capabilities.ts';
import { cannot, checkOneOf } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import type { InterfaceSlot, ScalarKind } from '../shader/interface.ts';

/** The checks of one creation. `action` is such as `create graphics pipeline "sky"`. */
export class PipelineChecks {
  constructor(
    readonly context: DeviceContext,
    readonly action: string,
  ) {}

  refuse(problem: string, vuid?: string): never {
    throw cannot(this.action, problem, vuid);
  }

  /** The first of `allowed` is the default. */
  choice<T extends string>(value: T | undefined, allowed: readonly T[], name: string): T {
    return checkOneOf(value ?? allowed[0], allowed, this.action, name);
  }

  flag(value: boolean | undefined, name: string): boolean {
    if (value === undefined || typeof value === 'boolean') return value === true;
    return this.refuse(`${name} must be true or false.`);
  }

  requireFeature(feature: FeatureName, use: string, vuid?: string): void {
    if (!this.context.features[feature]) this.refuse(`${use} needs the feature ${feature}, which is off.`, vuid);
  }
}

export const KIND_NAMES: Record<ScalarKind, string> = {
  float: 'floats',
  sint: 'signed integers',
  uint: 'unsigned integers',
};

/** Such as `"normal" at location 1`. */
export function describeSlot({ name, location }: InterfaceSlot): string {
  return `${name === '' ? '' : `${JSON.stringify(name)} `}at location ${location}`;
}
