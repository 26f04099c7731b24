import type { DeviceObject, Handle } from '../api/object.ts';
import { cannot, show } from './checks.ts';
import type { DeviceContext } from './context.ts';
import type { ValidationError } from './errors.ts';
import { kindName, ObjectEntry, type Wrapper } from './objects.ts';

/** The base of every wrapper. Keep no state in one that another thread would need. */
export abstract class ObjectBase implements DeviceObject, Wrapper {
  readonly entry: ObjectEntry;
  readonly context: DeviceContext;
  /** The object's own struct. */
  readonly address: number;

  constructor(entry: ObjectEntry) {
    this.entry = entry;
    this.context = entry.context;
    this.address = entry.address;
  }

  get handle(): Handle<this> {
    return this.entry.handle;
  }

  get label(): string {
    return this.entry.label;
  }

  /** Destroying twice does nothing. */
  destroy(): void {
    if (!this.context.objects.retire(this.entry)) return;
    try {
      this.onDestroy?.();
    } finally {
      this.context.objects.release(this.entry);
    }
  }

  /** Frees what the entry does not own. The object is stale by now, but its memory is still there. */
  protected onDestroy?(): void;

  [Symbol.dispose](): void {
    this.destroy();
  }
}

/** Whether a user's argument is a live object of this device and kind. Cheap enough for every command. */
export function isLiveObject(context: DeviceContext, value: unknown, kind: number): boolean {
  const entry = (value as Partial<Wrapper> | null | undefined)?.entry;
  return entry?.context === context && entry.kind === kind && entry.alive;
}

/** Gives a user's argument as its wrapper class, or throws. `action` is a constant such as 'fill a buffer'. */
export function expectObject<T extends Wrapper>(
  context: DeviceContext,
  value: unknown,
  kind: number,
  action: string,
  vuid?: string,
): T {
  if (isLiveObject(context, value, kind)) return value as T;
  throw notALiveObject(context, value, kind, action, vuid);
}

/** Explains why `isLiveObject` said no. */
export function notALiveObject(
  context: DeviceContext,
  value: unknown,
  kind: number,
  action: string,
  vuid?: string,
): ValidationError {
  const entry = (value as Partial<Wrapper> | null | undefined)?.entry;
  const isObject = entry instanceof ObjectEntry;
  if (!isObject || entry.kind !== kind) {
    const wanted = `${/^[aeiou]/.test(kindName(kind)) ? 'an' : 'a'} ${kindName(kind)}`;
    const hint = typeof value === 'number' ? ' If that is a handle, pass device.get(handle).' : '';
    return cannot(
      action,
      `it needs ${wanted}, but was given ${isObject ? entry.describe() : show(value)}.${hint}`,
      vuid,
    );
  }
  const problem = entry.context === context ? 'has been destroyed' : 'belongs to another device';
  return cannot(action, `${entry.describe()} ${problem}.`, vuid);
}
