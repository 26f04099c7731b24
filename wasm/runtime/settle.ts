import { QUEUE_COUNT } from '../generated/queue';
import { device } from './device';
import { now } from './host';
import { isLost } from './loss';

/** An executor that has died in the middle of signalling must not hold the caller for ever. */
const PATIENCE_MS: f64 = 2000;

/**
 * A batch's signals, and the unpinning of what they signal, are several stores. A thread that has seen the first
 * calls this before it refuses anything as pending, and so sees them as one. It spins for nanoseconds, if at all.
 */
export function settleSignals(): void {
  for (let number: u32 = 0; number < (QUEUE_COUNT as u32); number++) {
    const word = device().queues(number).signallingAddress;
    const seen = atomic.load<u32>(word);
    if ((seen & 1) === 0) continue;
    const deadline = now() + PATIENCE_MS;
    while (atomic.load<u32>(word) === seen && !isLost() && now() < deadline);
  }
}
