// Events, for the command interpreter and the host alike.
import { Event } from '../generated/sync';
import { resumeParkedQueues } from './wake';

export function setEvent(event: usize): void {
  atomic.store<u32>(Event.at(event).signaledAddress, 1);
  resumeParkedQueues();
}

export function resetEvent(event: usize): void {
  atomic.store<u32>(Event.at(event).signaledAddress, 0);
}

/** @inline */
export function isEventSet(event: usize): bool {
  return atomic.load<u32>(Event.at(event).signaledAddress) !== 0;
}
