import type { Labelled } from '../api/object.ts';
import type { Event } from '../api/sync.ts';
import { checkOptions } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { ObjectBase } from '../device/object-base.ts';
import { registerWrapper } from '../device/objects.ts';
import { ObjectKind } from '../layout/objects.ts';
import { Event as EventLayout } from '../layout/sync.ts';

export class EventObject extends ObjectBase implements Event {
  get signaled(): boolean {
    this.entry.checkAlive('read');
    return Atomics.load(this.context.i32, (this.address + EventLayout.signaled) >>> 2) !== 0;
  }

  set(): void {
    this.entry.checkAlive('set');
    this.context.kernels.setEvent(this.address);
  }

  reset(): void {
    this.entry.checkAlive('reset');
    Atomics.store(this.context.i32, (this.address + EventLayout.signaled) >>> 2, 0);
  }
}

registerWrapper(ObjectKind.event, (entry) => new EventObject(entry));

export function createEvent(context: DeviceContext, options: Labelled = {}): Event {
  const { label } = checkOptions(options, 'create an event');
  return context.objects.create(ObjectKind.event, { size: EventLayout.SIZE, label }, (entry) => {
    context.u32[(entry.address + EventLayout.slot) >>> 2] = entry.slot;
    return new EventObject(entry);
  });
}
