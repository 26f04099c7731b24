import type { KeyedMutex, SyncFactory } from '../api/sync.ts';
import { cannot, checkBigInt, checkOptions } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { expectObject, ObjectBase } from '../device/object-base.ts';
import { type ObjectEntry, registerWrapper, type Wrapper } from '../device/objects.ts';
import { ObjectKind, ObjectSlot } from '../layout/objects.ts';
import { KeyedMutex as MutexLayout } from '../layout/sync.ts';
import { describeMutex } from './explain.ts';
import { type Condition, waitUntil, waitUntilSync } from './waiting.ts';

export const MAX_KEY = 2n ** 63n - 1n;
const HOST = 0;

const mutexIndex = (resourceRecord: number) => (resourceRecord + ObjectSlot.keyedMutex) >>> 2;

class KeyedMutexObject extends ObjectBase implements KeyedMutex {
  async acquire(key: bigint, timeoutMs?: number): Promise<boolean> {
    return waitUntil(this.context, this.#locking(key), timeoutMs);
  }

  acquireSync(key: bigint, timeoutMs?: number): boolean {
    return waitUntilSync(this.context, this.#locking(key), timeoutMs);
  }

  release(key: bigint): void {
    const { kernels } = this.context;
    this.entry.checkAlive('release');
    if (!kernels.unlockMutexOnHost(this.address, checkBigInt(key, MAX_KEY, 'release a keyed mutex', 'the key'))) {
      throw cannot(
        `release ${this.entry.describe()}`,
        `${describeMutex(this.context, this.address)}. Acquire it first.`,
      );
    }
    kernels.resumeParkedQueues();
  }

  protected override onDestroy(): void {
    const { u32, objects } = this.context;
    const resource = objects.recordOf(u32[(this.address + MutexLayout.resource) >>> 2]!);
    // The resource may have gone first, and its slot to another.
    Atomics.compareExchange(u32, mutexIndex(resource), this.entry.slot, 0);
  }

  #locking(key: bigint): Condition {
    checkBigInt(key, MAX_KEY, 'acquire a keyed mutex', 'the key');
    return {
      describe: () => `key ${key} of ${this.entry.describe()}`,
      isMet: () => {
        this.entry.checkAlive('acquire');
        return this.context.kernels.tryToLockMutex(this.address, key, HOST) !== 0;
      },
    };
  }
}

registerWrapper(ObjectKind['keyed-mutex'], (entry) => new KeyedMutexObject(entry));

function expectResource(context: DeviceContext, resource: unknown, action: string): Wrapper {
  const isImage = (resource as Partial<Wrapper> | undefined)?.entry?.kind === ObjectKind.image;
  return expectObject(context, resource, isImage ? ObjectKind.image : ObjectKind.buffer, action);
}

/** The mutex that guards a resource named in a submission. */
export function mutexOf(context: DeviceContext, resource: unknown, action: string): ObjectEntry {
  const { entry } = expectResource(context, resource, action);
  const slot = Atomics.load(context.u32, mutexIndex(entry.record));
  if (slot !== 0) return context.objects.at(slot).entry;
  const problem = `${entry.describe()} has no keyed mutex. Give it one with createKeyedMutex.`;
  throw cannot(action, problem, 'VUID-VkWin32KeyedMutexAcquireReleaseInfoKHR-pAcquireSyncs-00081');
}

export function createKeyedMutex(
  context: DeviceContext,
  options: Parameters<SyncFactory['createKeyedMutex']>[0],
): KeyedMutex {
  const action = 'create a keyed mutex';
  const { label, key = 0n } = checkOptions(options, action);
  const resource = expectResource(context, options.resource, action);
  checkBigInt(key, MAX_KEY, action, 'the key');
  const settings = { size: MutexLayout.SIZE, label: label ?? resource.entry.label, dependencies: [resource] };
  return context.objects.create(ObjectKind['keyed-mutex'], settings, (entry) => {
    context.u64[(entry.address + MutexLayout.state) >>> 3] = key;
    context.u32[(entry.address + MutexLayout.resource) >>> 2] = resource.entry.slot;
    if (Atomics.compareExchange(context.u32, mutexIndex(resource.entry.record), 0, entry.slot) !== 0) {
      throw cannot(action, `${resource.entry.describe()} has one already.`);
    }
    return new KeyedMutexObject(entry);
  });
}
