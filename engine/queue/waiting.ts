// How a host thread waits. All waiters sleep on one word: a waiter reads it, sets `hostSleeps`, checks its condition,
// and sleeps if the word is unchanged; wasm/runtime/wake.ts is the other half. Sleeps are cut into slices, so that a
// thread that dies between a store and its wake-up delays a waiter and cannot hang it.
import { canBlock, waitAsync, yieldToEventLoop } from '#platform/threads';
import { cannot, checkNumber } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { deviceLost } from '../device/describe-loss.ts';
import { reportLoss } from '../device/report-loss.ts';
import { DEVICE_ADDRESS, Device, LossReason, Scheduler } from '../layout/device.ts';
import { TraceKind } from '../layout/trace.ts';
import { LOOK_INTERVAL_MS, StallMonitor } from './stall-monitor.ts';

const HOST_SIGNALS = (DEVICE_ADDRESS + Device.scheduler + Scheduler.hostSignals) >>> 2;
const HOST_SLEEPS = (DEVICE_ADDRESS + Device.scheduler + Scheduler.hostSleeps) >>> 2;
/** An async wait that has no need to sleep, because it executes or the device is busy, lets the event loop run this often. */
const YIELD_INTERVAL_MS = 8;
const FOREIGN_POLL_MS = 1;

export interface Condition {
  /** For the trace and for errors, such as `fence "frame"`. */
  readonly describe: () => string;
  /** Reads with atomics. It may throw. */
  readonly isMet: () => boolean;
  /** With no executor threads: a mask of the queues to run first. */
  readonly preferredQueues?: () => number;
  /** True if the condition can come true with no wake-up. */
  readonly needsPolling?: () => boolean;
}

export function throwIfLost(context: DeviceContext): void {
  if (context.isLost) throw deviceLost(context);
}

/** Calls a kernel that executes commands on this thread. Whatever it throws loses the device. */
export function executeHere(context: DeviceContext, kernel: (argument: number) => number, argument: number): boolean {
  try {
    return kernel(argument) !== 0;
  } catch (error) {
    reportLoss(context, LossReason.trap, context.threads, error);
    throw deviceLost(context);
  }
}

/** One wait, apart from how the thread sleeps. */
class Wait {
  readonly #context: DeviceContext;
  readonly #condition: Condition;
  readonly #deadline: number;
  readonly #traceStart: number | undefined;
  #monitor: StallMonitor | undefined;
  /** The value to sleep on, and for how long. Zero milliseconds: look again at once. */
  signals = 0;
  sleepMs = 0;

  constructor(context: DeviceContext, condition: Condition, timeoutMs: number) {
    this.#context = context;
    this.#condition = condition;
    this.#deadline = context.now() + checkNumber(timeoutMs, 0, Infinity, 'wait', 'the timeout');
    this.#traceStart = context.tracer?.now();
  }

  /** Gives the wait's result, or undefined if it goes on. */
  advance(): boolean | undefined {
    const result = this.#look();
    if (result !== undefined) this.#context.tracer?.span(TraceKind.wait, this.#traceStart!, this.#condition.describe());
    return result;
  }

  #isMet(): boolean {
    throwIfLost(this.#context);
    return this.#condition.isMet();
  }

  #look(): boolean | undefined {
    const context = this.#context;
    const { i32, kernels } = context;
    if (this.#isMet()) return true;
    this.signals = Atomics.load(i32, HOST_SIGNALS);
    Atomics.store(i32, HOST_SLEEPS, 1);
    let nextLookMs = this.#condition.needsPolling?.() ? FOREIGN_POLL_MS : LOOK_INTERVAL_MS;
    if (context.threads === 0) {
      nextLookMs = Math.min(nextLookMs, kernels.resumeDueQueues());
      if (executeHere(context, kernels.runOnHost, this.#condition.preferredQueues?.() ?? 0)) nextLookMs = 0;
    } else {
      kernels.wakeWorkerIfNeeded();
    }
    if (this.#isMet()) return true;
    const remainingMs = this.#deadline - context.now();
    if (remainingMs <= 0) return false;
    this.#monitor ??= new StallMonitor(context);
    this.#monitor.look();
    this.sleepMs = Math.min(nextLookMs, remainingMs);
    return undefined;
  }
}

export async function waitUntil(context: DeviceContext, condition: Condition, timeoutMs = Infinity): Promise<boolean> {
  const wait = new Wait(context, condition, timeoutMs);
  let lastYield = context.now();
  for (let result = wait.advance(); ; result = wait.advance()) {
    if (result !== undefined) return result;
    if (wait.sleepMs > 0 && Atomics.load(context.i32, HOST_SIGNALS) === wait.signals) {
      await waitAsync(context.i32, HOST_SIGNALS, wait.signals, wait.sleepMs);
    } else if (context.now() - lastYield >= YIELD_INTERVAL_MS) {
      await yieldToEventLoop();
      lastYield = context.now();
    }
  }
}

export function waitUntilSync(context: DeviceContext, condition: Condition, timeoutMs = Infinity): boolean {
  const refusal = () =>
    cannot(`block on ${condition.describe()}`, "a browser's main thread may not. Await it instead.");
  if (!canBlock && context.threads > 0) throw refusal();
  const wait = new Wait(context, condition, timeoutMs);
  for (let result = wait.advance(); ; result = wait.advance()) {
    if (result !== undefined) return result;
    if (wait.sleepMs === 0) continue;
    if (!canBlock) throw refusal();
    Atomics.wait(context.i32, HOST_SIGNALS, wait.signals, wait.sleepMs);
  }
}
