import { canBlock } from '#platform/threads';
import type { Labelled } from '../api/object.ts';
import type { Fence } from '../api/sync.ts';
import { cannot, checkArray, checkOptions } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { expectObject, ObjectBase } from '../device/object-base.ts';
import { registerWrapper } from '../device/objects.ts';
import { ObjectKind } from '../layout/objects.ts';
import { Fence as FenceLayout, FenceState } from '../layout/sync.ts';
import { TraceKind } from '../layout/trace.ts';
import { queueName } from './numbering.ts';
import { type Condition, executeHere, throwIfLost, waitUntil, waitUntilSync } from './waiting.ts';

const CREATING_THREAD = 1;

export class FenceObject extends ObjectBase implements Fence {
  get signaled(): boolean {
    this.entry.checkAlive('read');
    return this.#state === FenceState.signaled;
  }

  /** The number of the queue that it was last submitted to. */
  get queue(): number {
    return this.context.i32[(this.address + FenceLayout.queue) >>> 2]!;
  }

  get #state(): number {
    return Atomics.load(this.context.i32, (this.address + FenceLayout.state) >>> 2);
  }

  wait(timeoutMs?: number): Promise<boolean> {
    return waitUntil(this.context, signalOf([this], true), timeoutMs);
  }

  waitSync(timeoutMs = Infinity): boolean {
    if (timeoutMs === Infinity && this.#help()) return true;
    return waitUntilSync(this.context, signalOf([this], true), timeoutMs);
  }

  reset(): void {
    const { i32, kernels, validation } = this.context;
    this.entry.checkAlive('reset');
    const state = (this.address + FenceLayout.state) >>> 2;
    if (Atomics.compareExchange(i32, state, FenceState.signaled, FenceState.unsignaled) !== FenceState.pending) return;
    kernels.settleSignals();
    const settled = Atomics.compareExchange(i32, state, FenceState.signaled, FenceState.unsignaled);
    if (settled !== FenceState.pending || !validation) return;
    throwIfLost(this.context);
    const problem = `it is pending on ${queueName(this.queue)}. Wait for it first.`;
    throw cannot(`reset ${this.entry.describe()}`, problem, 'VUID-vkResetFences-pFences-01123');
  }

  /**
   * Runs the fence's work here, which saves two thread switches. Work cannot be put down half-way, so only a wait
   * with no timeout does; and only on the device's own thread, because a thread that dies executing loses the device.
   */
  #help(): boolean {
    const { context } = this;
    if (!canBlock || context.threadId !== CREATING_THREAD || context.isLost || !this.entry.alive) return false;
    const start = context.tracer?.now();
    const signaled = executeHere(context, context.kernels.helpWithFence, this.address);
    context.tracer?.span(TraceKind.wait, start!, this.entry.describe());
    return signaled;
  }
}

registerWrapper(ObjectKind.fence, (entry) => new FenceObject(entry));

function signalOf(fences: readonly FenceObject[], all: boolean): Condition {
  const isSignaled = (fence: FenceObject) => {
    fence.entry.checkAlive('wait for');
    return fence.signaled;
  };
  return {
    describe: () => fences.map(({ entry }) => entry.describe()).join(', '),
    isMet: () => (all ? fences.every(isSignaled) : fences.some(isSignaled)),
    preferredQueues: () => fences.reduce((mask, fence) => mask | (1 << fence.queue), 0),
  };
}

export function createFence(context: DeviceContext, options: Labelled & { signaled?: boolean } = {}): Fence {
  const { label, signaled } = checkOptions(options, 'create a fence');
  return context.objects.create(ObjectKind.fence, { size: FenceLayout.SIZE, label }, (entry) => {
    if (signaled) context.i32[(entry.address + FenceLayout.state) >>> 2] = FenceState.signaled;
    return new FenceObject(entry);
  });
}

export async function waitForFences(
  context: DeviceContext,
  fences: readonly Fence[],
  options: { all?: boolean; timeoutMs?: number } = {},
): Promise<boolean> {
  const action = 'wait for fences';
  const { all = true, timeoutMs } = checkOptions(options, action);
  const objects = Array.from(checkArray(fences, action, 'the fences'), (fence) =>
    expectObject<FenceObject>(context, fence, ObjectKind.fence, action),
  );
  if (objects.length === 0 && !all) throw cannot(action, 'the list is empty, so none can ever be signaled.');
  return waitUntil(context, signalOf(objects, all), timeoutMs);
}
