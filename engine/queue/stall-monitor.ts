// A thread that is terminated cannot say so, and the event that tells of it reaches only its creator, who may be
// blocked. So waiting threads watch for executors that hold work and show no sign of life.
import type { DeviceContext } from '../device/context.ts';
import { reportLoss, seatAddress } from '../device/report-loss.ts';
import { DEVICE_ADDRESS, Device, LossReason, Scheduler, Seat } from '../layout/device.ts';
import { PROGRAM_PROGRESS_OFFSET } from '../layout/program.ts';

/** A live thread can be silent for a while: it may be compiling, or starved of a core. */
const MIN_STALL_MS = 3000;
const QUEUE_BITS = (DEVICE_ADDRESS + Device.scheduler + Scheduler.queueBits) >>> 2;

/** The longest that a waiter sleeps between looks. */
export const LOOK_INTERVAL_MS = 100;

export class StallMonitor {
  readonly #context: DeviceContext;
  readonly #signs: number[] = [];
  readonly #silentMs: number[] = [];
  #unattendedMs = 0;
  #lastLook: number;

  constructor(context: DeviceContext) {
    this.#context = context;
    this.#lastLook = context.now();
  }

  /** Loses the device if a thread has been silent for too long. */
  look(): void {
    const context = this.#context;
    const { u32 } = context;
    const time = context.now();
    if (time - this.#lastLook < LOOK_INTERVAL_MS / 2) return;
    // A long gap means that this thread was suspended, and the executors with it.
    const elapsed = Math.min(time - this.#lastLook, 2 * LOOK_INTERVAL_MS);
    const limit = Math.max(context.watchdogMs, MIN_STALL_MS);
    this.#lastLook = time;

    let allSilent = true;
    for (let seat = 0; seat <= context.threads; seat++) {
      const field = (offset: number) => Atomics.load(u32, (seatAddress(seat) + offset) >>> 2);
      const sign = field(Seat.heartbeat) + Atomics.load(u32, (field(Seat.stack) + PROGRAM_PROGRESS_OFFSET) >>> 2);
      const isSilent = sign === this.#signs[seat];
      const silentMs = isSilent && field(Seat.queue) !== 0 ? this.#silentMs[seat]! + elapsed : 0;
      if (silentMs >= limit) reportLoss(context, LossReason['executor-stalled'], seat);
      this.#signs[seat] = sign;
      this.#silentMs[seat] = silentMs;
      allSilent &&= isSilent;
    }
    this.#unattendedMs = allSilent && Atomics.load(u32, QUEUE_BITS) !== 0 ? this.#unattendedMs + elapsed : 0;
    if (this.#unattendedMs >= limit) reportLoss(context, LossReason['executor-stalled'], 0);
  }
}
